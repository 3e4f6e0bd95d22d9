//! Convex events with exact laws, as sums of functions of one row each, held by cuts alone.
//!
//! With zⱼ the distance from the mean to side j of a row, in standard deviations, the row costs
//! `f(z) = −ln P(it holds)`, which is convex, and the costs add up to at most `−ln p`. That covers
//! independent rows with noise on the right-hand side. It covers one band under a normal law too:
//! its deviation σ is then a variable, and the cuts are those of the perspective `σ·f(z)`.

use conic::Affine;
use layercake::SignedLaw;

use super::ellipsoid::Ellipsoid;
use super::tuning::*;
use super::{
    Approximation, Evaluation, Handler, Iterate, Result, Subproblem, rates, recedes, tail,
};
use crate::search::cuts::{Cut, Cuts};
use crate::standard::{Constraint, NoisyRow, supported_risk};
use crate::vector::dot;

/// `f(z) ≥ intercept − slopes·z`.
#[derive(Debug)]
struct Tangent {
    intercept: f64,
    slopes: Vec<f64>,
}

#[derive(Debug)]
struct Term<'a> {
    row: &'a NoisyRow,
    law: &'a dyn SignedLaw,
    /// Weights of unit spread that give the row's law.
    unit: Vec<f64>,
    /// Its variable in the cuts: its share of the budget, or the deviation of a band.
    variable: usize,
    /// Those of its cuts, which show where the next is needed.
    tangents: Vec<Tangent>,
    /// The distances z at the last point.
    latest: Vec<f64>,
}

#[derive(Debug)]
pub(super) struct Separable<'a> {
    constraint: &'a Constraint,
    terms: Vec<Term<'a>>,
    /// −ln p.
    budget: f64,
}

impl Term<'_> {
    /// The cost at `z`, and its tangent there.
    fn touch(&self, z: &[f64]) -> Result<(f64, Tangent)> {
        let tails = z.iter().map(|&z| tail(self.law, &self.unit, z));
        let (risks, densities): (Vec<f64>, Vec<f64>) = tails.collect::<Result<_>>()?;
        let risk = risks.iter().sum::<f64>().min(1.0);
        let slopes: Vec<f64> = densities.iter().map(|density| density / (1.0 - risk)).collect();
        let cost = -(-risk).ln_1p();
        let rise: f64 =
            slopes.iter().zip(z).filter(|pair| *pair.0 > 0.0).map(|(slope, z)| slope * z).sum();
        Ok((cost, Tangent { intercept: cost + rise, slopes }))
    }

    /// Its deviation, and that times its share of the budget.
    fn spread_and_room(&self) -> (Affine, Affine) {
        let own = Affine::variable(self.variable);
        if !self.row.has_constant_weights() {
            return (own.clone(), own);
        }
        let spread = self.row.law.mix.spread(&self.row.weights_at(&[]));
        (Affine::constant(spread), own.scaled(spread))
    }

    fn add(&mut self, z: &[f64], budget: f64, cuts: &mut Cuts) -> Result<()> {
        let (cost, tangent) = self.touch(z)?;
        let rate: f64 = tangent.slopes.iter().sum();
        if cost < MOST_COST && rate > LEAST_SLOPE * budget {
            let ((spread, room), sides) = (self.spread_and_room(), &self.row.sides);
            let parts = tangent.slopes.iter().copied().zip(sides);
            let function =
                Affine::combination(parts.chain([(tangent.intercept, &spread), (-budget, &room)]));
            cuts.push(Cut { is_enforced: true, ..Cut::valid(function.scaled(rate.recip())) });
            self.tangents.push(tangent);
        }
        Ok(())
    }

    /// Cuts at `z` and around it, about as far as the next cuts that there already are.
    fn refine(
        &mut self,
        z: &[f64],
        gap: f64,
        curvature: f64,
        budget: f64,
        cuts: &mut Cuts,
    ) -> Result<()> {
        let reach = (2.0 * gap / curvature).sqrt().min(MOST_REACH);
        self.surround(z, &AROUND.map(|share| share * reach), budget, cuts)
    }

    /// Cuts at `z`, and at these steps from it.
    fn surround(&mut self, z: &[f64], steps: &[f64], budget: f64, cuts: &mut Cuts) -> Result<()> {
        self.add(z, budget, cuts)?;
        for step in steps {
            for second in &[-1.0, 1.0][..z.len()] {
                let moved: Vec<f64> =
                    z.iter().zip([1.0, *second]).map(|(z, sign)| z + sign * step).collect();
                self.add(&moved, budget, cuts)?;
            }
        }
        Ok(())
    }
}

impl<'a> Separable<'a> {
    /// `None` unless every row has an exact law. The problem has so many `variables`.
    pub(super) fn new(
        constraint: &'a Constraint,
        variables: usize,
        cuts: &mut Cuts,
    ) -> Result<Option<Self>> {
        let budget = -(-constraint.risk()).ln_1p();
        let mut terms = Vec::new();
        for row in &constraint.rows {
            let Some(law) = row.law.signed() else { return Ok(None) };
            let weight =
                |weight: &Affine| if row.has_constant_weights() { weight.constant } else { 1.0 };
            let y: Vec<f64> = row.weights.iter().map(weight).collect();
            let unit = y.iter().map(|weight| weight / row.law.mix.spread(&y)).collect();
            let mut term = Term {
                row,
                law,
                unit,
                variable: variables + terms.len(),
                tangents: Vec::new(),
                latest: Vec::new(),
            };
            for share in FIRST_CUTS {
                let z =
                    law.upper_quantile(&term.unit, supported_risk(share * constraint.risk()))?;
                let places: &[&[f64]] = match row.sides.len() {
                    1 => &[&[z]],
                    _ => &[&[z, f64::INFINITY], &[f64::INFINITY, z], &[z, z]],
                };
                places.iter().try_for_each(|z| term.add(z, budget, cuts))?;
            }
            terms.push(term);
        }
        Ok(Some(Self { constraint, terms, budget }))
    }

    /// Refines the cuts where the rows have these spreads and their sides these values. Returns
    /// the loosening that is needed, as a share of the rows' `sizes`.
    fn learn(&mut self, places: &[(f64, Vec<f64>)], sizes: &[f64], cuts: &mut Cuts) -> Result<f64> {
        let (mut total, mut slope, mut seen) = (0.0, 0.0, Vec::new());
        for ((term, (spread, sides)), size) in self.terms.iter_mut().zip(places).zip(sizes) {
            if *spread <= UNSEEN * size && !term.row.has_constant_weights() {
                return Ok(sides
                    .iter()
                    .fold(f64::NEG_INFINITY, |most, side| most.max(side / size)));
            }
            let z: Vec<f64> = sides.iter().map(|side| -side / spread).collect();
            let (cost, cut) = term.touch(&z)?;
            total += cost;
            let rate: f64 = cut.slopes.iter().sum();
            slope += rate * size / spread;
            let gap = cost
                - term
                    .tangents
                    .iter()
                    .map(|cut| cut.intercept - dot(&cut.slopes, &z))
                    .fold(0.0, f64::max);
            term.latest.clone_from(&z);
            seen.push((z, gap, rate * rate / cost));
        }
        let excess = total - self.budget;
        let worth = (WORTH_A_CUT * excess.min(1.0) / self.terms.len() as f64)
            .max(LEAST_WORTH * self.budget);
        for (term, (z, gap, curvature)) in
            self.terms.iter_mut().zip(seen).filter(|(_, seen)| excess > 0.0 && seen.1 > worth)
        {
            term.refine(&z, gap, curvature, self.budget, cuts)?;
        }
        Ok(if excess.is_finite() { (excess / slope).clamp(-1.0, 1.0) } else { 1.0 })
    }
}

impl<'a> Handler<'a> for Separable<'a> {
    fn approximation(&self) -> Approximation {
        Approximation::Outer
    }

    fn scale(&self) -> f64 {
        self.terms.iter().map(|term| term.row.largest()).fold(0.0, f64::max)
    }

    fn write_model(&self, subproblem: &mut Subproblem) {
        let mut shares = Affine::constant(-1.0);
        for Term { row, .. } in &self.terms {
            if row.has_constant_weights() {
                shares.terms.push((subproblem.variable(0.0, f64::INFINITY), 1.0));
            } else {
                let spread = Affine::variable(subproblem.free_variable());
                let norm = Ellipsoid::round(1.0, &row.law.mix.deviations);
                subproblem
                    .cone([spread].into_iter().chain(norm.entries(&row.weights)).collect(), 0.0);
            }
        }
        if !shares.is_constant() {
            subproblem.row(shares, 0.0);
        }
    }

    fn evaluate(&mut self, iterate: &Iterate<'_>, cuts: &mut Cuts) -> Result<Evaluation> {
        let x = iterate.x;
        let place =
            |Term { row, .. }: &Term<'_>| (row.law.mix.spread(&row.weights_at(x)), row.sides_at(x));
        let places: Vec<_> = self.terms.iter().map(place).collect();
        let sizes: Vec<f64> = self.terms.iter().map(|term| term.row.size(x)).collect();
        Ok(Evaluation::of(super::confirmed(self.constraint, x, self.learn(&places, &sizes, cuts)?)))
    }

    /// The distances of the sides, which a change of the means or the scales leaves as they are.
    fn remember(&self) -> Vec<f32> {
        let distances = self.terms.iter().flat_map(|term| &term.latest);
        distances.map(|z| z.clamp(-FARTHEST_RECALLED, FARTHEST_RECALLED) as f32).collect()
    }

    fn recall(&mut self, numbers: &[f32], _: &[f64], cuts: &mut Cuts) -> Result<bool> {
        let is_in_range = numbers.iter().all(|&z| f64::from(z).abs() <= FARTHEST_RECALLED);
        if numbers.len() != self.constraint.sides() || !is_in_range {
            return Ok(false);
        }
        let mut distances = numbers.iter().map(|&z| f64::from(z));
        for term in &mut self.terms {
            let z: Vec<f64> = distances.by_ref().take(term.row.sides.len()).collect();
            term.surround(&z, &AROUND_RECALLED, self.budget, cuts)?;
        }
        Ok(true)
    }

    fn test_ray(&mut self, direction: &[f64], _: f64, cuts: &mut Cuts) -> Result<bool> {
        let first = self.terms[0].row;
        let spread = first.law.mix.spread(&rates(&first.weights, direction));
        if spread == 0.0 {
            return Ok(self
                .terms
                .iter()
                .flat_map(|term| &term.row.sides)
                .all(|side| recedes(side, direction, 0.0)));
        }
        Ok(self.learn(&[(spread, rates(&first.sides, direction))], &[spread], cuts)? <= 0.0)
    }
}
