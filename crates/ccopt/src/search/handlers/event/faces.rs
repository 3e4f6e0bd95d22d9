//! An event as the search sees it: its faces, and its risk and gradient at a point.

use conic::Affine;

use super::side::Marginal;
use super::tuning::PARALLEL;
use crate::check::{FEASIBILITY, ZERO};
use crate::search::handlers::Result;
use crate::standard::{Constraint, JointRows, orientation};
use crate::watch::{Sampling, Watch};

/// One side of one row.
#[derive(Debug, Clone, Copy)]
pub(super) struct Member {
    pub(super) row: usize,
    pub(super) side: usize,
    /// What takes it to the units of its face's first member.
    pub(super) factor: f64,
}

/// Sides with parallel constant weights. Only the tightest counts, so the risk has a kink where
/// they cross, which a model of their maximum does not.
#[derive(Debug)]
pub(super) struct Face(pub(super) Vec<Member>);

impl Face {
    pub(super) fn all(constraint: &Constraint) -> Vec<Self> {
        let mut faces: Vec<Self> = Vec::new();

        for (row, own) in constraint.rows.iter().enumerate() {
            let y = own.has_constant_weights().then(|| own.weights_at(&[]));
            for side in 0..own.sides.len() {
                let factor_to = |face: &Self| {
                    let (y, first) = (y.as_ref()?, &constraint.rows[face.row()]);
                    if first.law.mix.coordinates != own.law.mix.coordinates
                        || !first.has_constant_weights()
                    {
                        return None;
                    }
                    let factor =
                        first.law.mix.spread(&first.weights_at(&[])) / own.law.mix.spread(y);
                    let signed = factor * orientation(side) * face.orientation();
                    let close = |(a, b): (&Affine, &f64)| {
                        (a.constant - signed * b).abs() <= PARALLEL * a.constant.abs()
                    };
                    first.weights.iter().zip(y).all(close).then_some(factor)
                };
                match faces
                    .iter()
                    .enumerate()
                    .find_map(|(index, face)| Some((index, factor_to(face)?)))
                {
                    Some((index, factor)) => faces[index].0.push(Member { row, side, factor }),
                    None => faces.push(Self(vec![Member { row, side, factor: 1.0 }])),
                }
            }
        }
        faces
    }

    /// The row whose weights and law it has.
    pub(super) fn row(&self) -> usize {
        self.0[0].row
    }

    /// 1 if the noise of its row pushes it up, and −1 if down.
    pub(super) fn orientation(&self) -> f64 {
        orientation(self.0[0].side)
    }

    /// Its value at the mean of the noise.
    pub(super) fn value(&self, place: &Place<'_>) -> f64 {
        self.0
            .iter()
            .map(|m| m.factor * place.sides[m.row][m.side])
            .fold(f64::NEG_INFINITY, f64::max)
    }

    /// The derivative in its value, from those in each side of each row.
    pub(super) fn total(&self, by_side: &[Vec<f64>]) -> f64 {
        self.0.iter().map(|m| by_side[m.row][m.side] / m.factor).sum()
    }
}

/// The rows of an event at a point.
#[derive(Debug, Clone)]
pub(super) struct Place<'a> {
    pub(super) marginals: Vec<Marginal<'a>>,
    /// The value of each side of each row at the mean of the noise, less its tolerance.
    pub(super) sides: Vec<Vec<f64>>,
}

/// The risk of an event, with its derivatives and their standard errors.
#[derive(Debug, Clone, Default)]
pub(super) struct Observed {
    pub(super) risk: f64,
    pub(super) error: f64,
    pub(super) effective_draws: f64,
    pub(super) by_side: Vec<Vec<f64>>,
    pub(super) side_errors: Vec<Vec<f64>>,
    /// Empty unless weights vary and the risk is sampled.
    pub(super) by_weights: Vec<Vec<f64>>,
    pub(super) weight_errors: Vec<Vec<f64>>,
}

impl<'a> Place<'a> {
    pub(super) fn at(constraint: &'a Constraint, x: &[f64]) -> Self {
        let (marginals, sides) = constraint
            .rows
            .iter()
            .map(|row| {
                let (weights, size) = (row.weights_at(x), row.size(x));
                // What is left of the noise at an apex says nothing of a probability.
                let has_vanished =
                    row.is_near_apex(x, ZERO) && row.law.mix.spread(&weights) <= FEASIBILITY * size;
                let tolerance = if has_vanished { FEASIBILITY * size } else { 0.0 };
                (
                    Marginal::new(row, weights, size),
                    row.sides.iter().map(|side| side.at(x) - tolerance).collect(),
                )
            })
            .unzip();
        Self { marginals, sides }
    }

    /// The risk of an event that is not sampled.
    pub(super) fn compute(&self, constraint: &Constraint) -> Result<Observed> {
        let (total, mut by_side) = match &constraint.shocks {
            Some(shocks) => shocks.slopes(&self.sides)?,
            None => self.independent_slopes()?,
        };
        by_side.iter_mut().flatten().for_each(|slope| *slope *= (-total).exp());
        Ok(Observed { risk: -(-total).exp_m1(), by_side, ..Observed::default() })
    }

    /// `−ln P` for independent rows, and its derivative in each side.
    fn independent_slopes(&self) -> Result<(f64, Vec<Vec<f64>>)> {
        let (mut by_side, mut chances) = (Vec::<Vec<f64>>::new(), Vec::new());
        for (marginal, sides) in self.marginals.iter().zip(&self.sides) {
            let tails = sides.iter().map(|side| marginal.tail(-side / marginal.spread));
            let (risks, densities): (Vec<f64>, Vec<f64>) = tails.collect::<Result<_>>()?;
            let risk = risks.iter().sum::<f64>().min(1.0);
            by_side.push(
                densities.iter().map(|density| density / marginal.spread / (1.0 - risk)).collect(),
            );
            chances.push((-risk).ln_1p());
        }
        Ok((-chances.iter().sum::<f64>(), by_side))
    }

    /// The event's rows with the weights of this place.
    pub(super) fn rows(
        &self,
        constraint: &'a Constraint,
        watch: &Watch<'_>,
    ) -> Result<JointRows<'a>> {
        let weights: Vec<Vec<f64>> =
            self.marginals.iter().map(|marginal| marginal.weights.clone()).collect();
        JointRows::new(constraint, &weights, !constraint.is_right_hand_side(), &|| watch.stopped())
    }

    pub(super) fn sample(
        &self,
        rows: &JointRows<'_>,
        by_weights: bool,
        sampling: &Sampling<'_>,
    ) -> Result<Observed> {
        let estimate = rows.risk(&self.sides, sampling)?;
        let each = 0..self.sides.len();
        // The first side is minus the upper limit, and the second is the lower limit.
        let by_side = each
            .clone()
            .map(|i| vec![-estimate.upper_gradient[i], estimate.lower_gradient[i]])
            .collect();
        let side_errors = each
            .clone()
            .map(|i| vec![estimate.upper_errors[i], estimate.lower_errors[i]])
            .collect();
        let by_row =
            |all: &[f64]| each.clone().filter(|_| by_weights).map(|i| rows.part(all, i)).collect();
        let risk = &estimate.risk;
        Ok(Observed {
            risk: risk.value.clamp(0.0, 1.0),
            error: risk.standard_error,
            effective_draws: risk.effective_draws,
            by_side,
            side_errors,
            by_weights: by_row(&risk.gradient),
            weight_errors: by_row(&risk.gradient_errors),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Z95, assert_near, with};

    #[test]
    fn what_is_left_of_the_noise_at_an_apex_is_no_risk() {
        let toml = r#"
        variables.x = { size = 2 }
        random.a = { law = "normal", std = [1, 1] }
        chance.c = { holds = ["a[0]*x[0] <= 0", "a[1]*x[1] <= 1"], risk = 0.1 }
    "#;
        with(toml, |_, frame| {
            let event = &frame.constraints[0];
            assert_near(
                Place::at(event, &[1e-10, 1.0 / Z95]).compute(event).unwrap().risk,
                0.05,
                1e-12,
            );
        });
    }
}
