//! The handler `−ln P ≤ −ln p` for an event that is sampled, has a common shock, or is not known to
//! be convex.
//!
//! Each side is modelled by its own law, scaled so that the whole has the event's value and
//! gradient. The curvature that this misses is learnt from the steps, as a damping term.

mod coupling;
mod faces;
mod memory;
mod model;
mod proof;
mod side;
mod sketch;
mod support;
mod tuning;

use conic::{Affine, Program};
use rayon::prelude::*;

use coupling::Coupling;
use faces::{Face, Observed, Place};
use model::EventModel;
use proof::Proof;
use side::Marginal;
use sketch::Draws;
use tuning::*;

use super::sample::{Sample, least_multiple};
use super::tuning::{GROWTH, LEARNING, NEAR_ERRORS, STALE};
use super::{
    Approximation, Evaluation, Handler, Iterate, Linearisation, Result, Subproblem, rates, recedes,
};
use crate::search::cuts::{Cut, Cuts, Validity};
use crate::standard::{Constraint, JointRows, Shocks, supported_risk};

pub(super) struct Event<'a> {
    constraint: &'a Constraint,
    program: &'a Program,
    faces: Vec<Face>,
    model: EventModel<'a>,
    damping: f64,
    coupling: Option<Coupling>,
    /// Draws to sketch the rows from, if some have no exact oracle.
    draws: Option<Draws<'a>>,
    /// `None` if the risk is computed.
    sample: Option<Sample<'a>>,
    /// The sampler, if the weights never change.
    fixed: Option<JointRows<'a>>,
    /// For each side of each row, a value at the mean that no feasible point exceeds.
    ceilings: Vec<Option<f64>>,
    /// The slope of `−ln P` in each side that would balance the last program's multipliers.
    prices: Option<Vec<f64>>,
}

impl<'a> Event<'a> {
    pub(super) fn new(
        constraint: &'a Constraint,
        program: &'a Program,
        sample: Option<Sample<'a>>,
    ) -> Result<Self> {
        if sample.is_some() {
            JointRows::check_size(constraint, !constraint.is_right_hand_side())?;
        }
        let (risk, faces) = (constraint.risk(), Face::all(constraint));
        let (mut marginals, mut ceilings) = (Vec::new(), Vec::new());
        for row in &constraint.rows {
            let y: Vec<f64> = row
                .weights
                .iter()
                .map(|weight| if weight.is_constant() { weight.constant } else { weight.largest() })
                .collect();
            let least = if row.law.is_gauge() { least_multiple(2.0 * risk) } else { 0.0 };
            ceilings.push(match (row.law.signed(), row.has_constant_weights()) {
                (Some(law), true) => Some(-law.upper_quantile(&y, supported_risk(risk))?),
                (None, true) => (risk <= 0.5).then(|| -least * row.law.mix.spread(&y)),
                (_, false) => (risk <= 0.5).then_some(0.0),
            });
            marginals.push(Marginal::new(row, y, row.largest()));
        }
        let sides =
            constraint.rows.iter().map(|row| vec![f64::NEG_INFINITY; row.sides.len()]).collect();
        let is_sketched = constraint.rows.iter().any(|row| row.law.exact.is_none());
        let draws = is_sketched.then(|| Draws::new(constraint)).transpose()?;
        if let Some(draws) = &draws {
            marginals.par_iter_mut().for_each(|marginal| marginal.sketch_from(draws));
        }
        let place = Place { marginals, sides };
        let fixed = sample.as_ref().filter(|_| constraint.is_right_hand_side());
        let fixed = fixed.map(|sample| place.rows(constraint, sample.watch)).transpose()?;
        let aim = risk * sample.as_ref().map_or(1.0, Sample::share);
        let is_coupled = fixed.is_some() || constraint.shocks.is_some();
        let coupling = is_coupled.then(|| Coupling::new(constraint, &faces, &place)).flatten();
        let model = EventModel::new(constraint, &faces, place, Observed::default(), aim, None)?;
        Ok(Self {
            constraint,
            program,
            faces,
            model,
            damping: 0.0,
            coupling,
            draws,
            sample,
            fixed,
            ceilings,

            prices: None,
        })
    }

    /// Moves the damping toward what the last step showed to be missing.
    fn adapt(&mut self, missing: f64) {
        if missing.is_finite() {
            self.damping = missing
                .clamp(self.damping / LEARNING.0, LEARNING.1 * self.damping + FIRST_DAMPING)
                .min(MOST_DAMPING);
        }
    }

    /// How fast the risk of the last evaluation falls when all the rows are loosened.
    fn rate(&self) -> f64 {
        self.model.observed.by_side.iter().flatten().sum()
    }

    /// The quadrature of an event whose tangents are valid cuts.
    fn convex_shocks(&self) -> Option<&'a Shocks> {
        self.constraint.shocks.as_deref().filter(|_| self.constraint.is_convex())
    }

    /// Adds the exact tangent at these values of the sides, if it is a valid cut.
    fn cut_at(&self, sides: &[Vec<f64>], cuts: &mut Cuts) -> Result<()> {
        let Some(shocks) = self.convex_shocks() else { return Ok(()) };
        support::tangent(self.constraint, shocks, sides)?
            .into_iter()
            .for_each(|cut| cuts.add(Cut::valid(cut)));
        // The last two touch the model, and would take its multiplier.
        cuts.enforce_all_but(2, Validity::Global);
        Ok(())
    }

    fn evaluate_exactly(
        &mut self,
        x: &[f64],
        place: Place<'a>,
        cuts: &mut Cuts,
    ) -> Result<Evaluation> {
        let step = self.model.step(self.constraint, &self.faces, &place);
        let observed = place.compute(self.constraint)?;
        self.cut_at(&support::without_idle(&place, &observed), cuts)?;
        let model = EventModel::new(
            self.constraint,
            &self.faces,
            place,
            observed,
            self.constraint.risk(),
            self.coupling.as_ref(),
        )?;
        let Observed { risk, ref by_side, .. } = model.observed;
        let total = -(-risk).ln_1p();
        if self.model.is_in_place && step.distance > EXACT_STEP * model.budget() {
            self.adapt(2.0 * (total - step.value) / step.distance);
        }
        let rates = self
            .constraint
            .rows
            .iter()
            .zip(by_side)
            .map(|(row, slopes)| row.size(x) * slopes.iter().sum::<f64>());
        let rate = rates.sum::<f64>().max(LEAST_RATE) / (1.0 - risk);
        let violation =
            if risk < 1.0 { ((total - model.budget()) / rate).clamp(-1.0, 1.0) } else { 1.0 };
        let violation = super::confirmed(self.constraint, x, violation);
        let error = if model.is_in_place {
            ((total - step.value) / rate).abs()
        } else {
            violation.max(0.0)
        };
        self.model = model;
        Ok(Evaluation { violation, error, unsettled: false })
    }

    /// The model of a sampled evaluation, after the laws of the rows have followed their weights.
    fn model_at(
        &mut self,
        mut place: Place<'a>,
        observed: Observed,
        aim: f64,
    ) -> Result<EventModel<'a>> {
        if self.fixed.is_none() {
            self.coupling = Coupling::new(self.constraint, &self.faces, &place);
        }
        for (marginal, earlier) in place.marginals.iter_mut().zip(&self.model.place.marginals) {
            match &self.draws {
                Some(draws) if marginal.weights != earlier.weights => marginal.sketch_from(draws),
                _ => marginal.sketch.clone_from(&earlier.sketch),
            }
        }
        EventModel::new(self.constraint, &self.faces, place, observed, aim, self.coupling.as_ref())
    }

    /// What makes valid cuts of a sampled event, if it is convex.
    fn proof(&self) -> Option<Proof<'_>> {
        let Self { constraint, program, ref ceilings, .. } = *self;
        let rows = self.fixed.as_ref().filter(|_| constraint.is_convex())?;
        Some(Proof { constraint, rows, program, ceilings })
    }

    /// Compares the `−ln P` that a recalled model `expected` with the first evaluation. If they
    /// agree, that gives a valid cut too.
    fn test_recalled(
        &self,
        expected: f64,
        place: &Place<'_>,
        observed: &Observed,
        sample: &mut Sample<'_>,
        cuts: &mut Cuts,
    ) -> Result<()> {
        let (total, budget) = (-(-observed.risk).ln_1p(), self.model.budget());
        let is_idle = total.max(expected) < BINDING * budget;
        let error = sample.bear_out(is_idle || (total - expected).abs() <= STALE * budget);
        if let (Some(error), Some(proof), false) = (error, self.proof(), is_idle)
            && let Some(cut) = proof.cut(place, observed, error)?
        {
            sample.is_certified = true;
            cuts.push(Cut::valid(cut));
        }
        Ok(())
    }

    fn evaluate_by_sampling(
        &mut self,
        x: &[f64],
        place: Place<'a>,
        sample: &mut Sample<'a>,
        cuts: &mut Cuts,
    ) -> Result<Evaluation> {
        let (step, budget) =
            (self.model.step(self.constraint, &self.faces, &place), self.model.budget());
        let uncertainty = step.uncertainty / budget * (1.0 + self.damping).powi(2);
        if self.model.is_in_place && sample.ignores(uncertainty) {
            return Ok(Evaluation::default());
        }
        let observed = match &self.fixed {
            Some(rows) => place.sample(rows, false, &sample.sampling)?,
            None => {
                place.sample(&place.rows(self.constraint, sample.watch)?, true, &sample.sampling)?
            }
        };
        let aim = self.constraint.risk() * sample.share();
        if sample.is_in_doubt() {
            self.test_recalled(step.value, &place, &observed, sample, cuts)?;
        }
        let model = self.model_at(place, observed, aim)?;
        if sample.is_current && self.model.is_in_place && model.observed.risk < 1.0 {
            // A step too short to show any curvature is no reason to keep the next one short.
            let missing = self.model.secant(&self.faces, &model) - step.second_order;
            self.adapt(if step.distance > SAMPLED_STEP * budget {
                missing / step.distance
            } else {
                0.0
            });
        }
        self.model = model;

        let Observed { risk, error, .. } = self.model.observed;
        let room = -(1.0 - risk) * ((-risk).ln_1p() + self.model.budget());
        // Tangents on the present draws steady the search where a convex event bends sharply.
        cuts.retain_local(|tangent| sample.is_current && tangent.at(x) <= (room + error) / aim);
        if self.constraint.is_convex() && room.is_finite() && self.rate() > 0.0 {
            let gradient = self.model.gradient(self.constraint, &self.faces);
            let tangent = Affine { constant: room - gradient.along(x), ..gradient };
            let (function, sensitivity) = (tangent.scaled(aim.recip()), self.rate() / aim);
            cuts.push(Cut { sensitivity, validity: Validity::Local, ..Cut::valid(function) });
        }
        cuts.enforce_all_but(1, Validity::Local);
        sample.is_current = true;
        sample.matters = risk + NEAR_ERRORS * error >= BINDING * aim;
        if risk < 1.0 {
            sample.precision = self.model.precision(self.constraint, &self.faces);
        }
        let was_binding = step.value + 0.5 * self.damping * step.distance >= BINDING * budget
            || step.uncertainty.is_infinite();
        // With too few draws the steps only fit their noise, and never settle.
        let noise = sample.precision.loss * (aim / risk).min(1.0) / NOISY;
        if was_binding && (risk == 0.0 || noise > 1.0) {
            sample.multiply((GROWTH.0 * noise).clamp(GROWTH.0, GROWTH.1));
        }
        Ok(Evaluation { unsettled: sample.matters || was_binding, ..Evaluation::default() })
    }

    fn write_ceilings(&self, subproblem: &mut Subproblem) {
        for (row, ceiling) in self.constraint.rows.iter().zip(&self.ceilings) {
            for (side, ceiling) in row.sides.iter().filter_map(|side| Some((side, (*ceiling)?))) {
                subproblem.row(Affine { constant: side.constant - ceiling, ..side.clone() }, 1.0);
            }
        }
    }
}

impl<'a> Handler<'a> for Event<'a> {
    fn approximation(&self) -> Approximation {
        Approximation::Local
    }

    fn scale(&self) -> f64 {
        self.constraint.rows.iter().map(|row| row.largest()).fold(0.0, f64::max)
    }

    fn write_model(&self, subproblem: &mut Subproblem) {
        let damping = if self.damping < LEAST_DAMPING { 0.0 } else { self.damping };
        self.model.write(self.constraint, &self.faces, damping, subproblem);
        self.write_ceilings(subproblem);
    }

    fn write_relaxation(&self, subproblem: &mut Subproblem) {
        self.write_ceilings(subproblem);
    }

    fn evaluate(&mut self, iterate: &Iterate<'_>, cuts: &mut Cuts) -> Result<Evaluation> {
        let place = Place::at(self.constraint, iterate.x);
        // The model writes a row for each side, and then the one that holds their sum.
        self.prices = iterate.duals.filter(|_| self.convex_shocks().is_some()).and_then(|duals| {
            let (total, sides) = duals.rows.get(..=self.constraint.sides())?.split_last()?;
            let factor = Some(self.model.budget() / total).filter(|factor| factor.is_normal())?;
            Some(sides.iter().map(|price| price.max(0.0) * factor).collect())
        });
        let Some(mut sample) = self.sample.take() else {
            return self.evaluate_exactly(iterate.x, place, cuts);
        };
        let evaluation = self.evaluate_by_sampling(iterate.x, place, &mut sample, cuts);
        self.sample = Some(sample);
        evaluation
    }

    fn linearise(&mut self, cuts: &mut Cuts) -> Result<Option<Linearisation>> {
        if let (Some(shocks), Some(prices)) = (self.convex_shocks(), self.prices.take()) {
            self.cut_at(&support::supporting(shocks, &self.model.place, &prices)?, cuts)?;
        }
        Ok(None)
    }

    fn soften(&mut self) -> bool {
        let was_damped = self.damping > 1.0;
        if was_damped {
            self.damping /= LEARNING.1;
        }
        was_damped
    }

    fn test_ray(&mut self, direction: &[f64], _: f64, _: &mut Cuts) -> Result<bool> {
        let rows = &self.constraint.rows;
        let is_still =
            rows.iter().all(|row| rates(&row.weights, direction).iter().all(|&rate| rate == 0.0));
        let holds = is_still
            && rows.iter().flat_map(|row| &row.sides).all(|side| recedes(side, direction, 0.0));
        if !holds {
            self.adapt(MOST_DAMPING);
        }
        Ok(holds)
    }

    fn tangent(&self) -> Option<Affine> {
        let is_smooth = self.model.is_in_place
            && self.rate() > 0.0
            && self.faces.iter().all(|face| face.0.len() == 1);
        is_smooth
            .then(|| self.model.gradient(self.constraint, &self.faces).scaled(self.rate().recip()))
    }

    fn sample(&self) -> Option<&Sample<'a>> {
        self.sample.as_ref()
    }

    fn sample_mut(&mut self) -> Option<&mut Sample<'a>> {
        self.sample.as_mut()
    }

    fn remember(&self) -> Vec<f32> {
        memory::write(&self.model.place, &self.model.observed, self.damping)
    }

    fn recall(&mut self, numbers: &[f32], x: &[f64], _: &mut Cuts) -> Result<bool> {
        let mut place = Place::at(self.constraint, x);
        let Some((observed, damping)) = memory::read(numbers, self.constraint, &mut place) else {
            return Ok(false);
        };
        let aim = self.constraint.risk() * self.sample.as_ref().map_or(1.0, Sample::share);
        (self.model, self.damping) = (self.model_at(place, observed, aim)?, damping);
        Ok(true)
    }

    fn certify(&mut self, x: &[f64], error: f64, cuts: &mut Cuts) -> Result<()> {
        let Some(sample) = self.sample.as_mut().filter(|sample| sample.matters) else {
            return Ok(());
        };
        if std::mem::take(&mut sample.is_certified) {
            return Ok(());
        }
        let is_broken = self.model.observed.risk > self.constraint.risk();
        let (for_bands, for_cut) = (is_broken.then(|| sample.fresh()), sample.fresh());
        let (Some(proof), error) = (self.proof(), 0.5 * error) else { return Ok(()) };
        let cut = match for_bands {
            Some(sampling) if proof.is_too_narrow(&sampling, error)? => Some(Affine::constant(1.0)),
            _ => {
                let place = Place::at(self.constraint, x);
                proof.cut(&place, &place.sample(proof.rows, false, &for_cut)?, error)?
            }
        };
        cut.into_iter().for_each(|cut| cuts.push(Cut::valid(cut)));
        Ok(())
    }
}
