//! Risks that are computed, not sampled.
//!
//! A noisy row gets no tolerance: a millionth of a mean of 1e9 is a thousand deviations of a unit
//! noise. Its slack is summed with compensation, and taken as it is.

use conic::{Affine, Cone, sparse};

use crate::standard::{Constraint, NoisyRow, orientation};
use crate::vector::norm;

/// The most that a row with no noise may be broken by, as a share of its size.
pub(crate) const FEASIBILITY: f64 = 1e-6;
/// A solver's value this near to zero or to a bound may be meant to be there.
pub(crate) const ZERO: f64 = 1e-7;
/// A weight within this share of its terms is zero but for the rounding of its coefficients.
const VANISHED: f64 = 2.0 * f64::EPSILON;
/// The share of its terms by which a row may be broken where its weights have vanished.
const AT_APEX: f64 = 1e-7;
/// What rounding alone can do to a row, as a share of its terms.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// A noisy row at a point: it holds when `sides[0] + ζ·weights ≤ 0` and `sides[1] − ζ·weights ≤ 0`.
#[derive(Debug, Clone)]
pub(crate) struct RowAt {
    pub(crate) sides: Vec<f64>,
    pub(crate) weights: Vec<f64>,
}

impl RowAt {
    pub(crate) fn new(row: &NoisyRow, x: &[f64]) -> Self {
        let (mut sides, mut weights) = (row.precise_sides_at(x), row.precise_weights_at(x));
        let vanishes = |(weight, y): (&Affine, &f64)| has_vanished(weight, *y, x);
        if row.weights.iter().zip(&weights).all(vanishes) {
            weights.fill(0.0);
            for (value, side) in sides.iter_mut().zip(&row.sides) {
                *value -= tolerance(side, x);
            }
        }
        Self { sides, weights }
    }

    /// The weights y for which this side fails where `ζ·y` is above minus its value.
    pub(crate) fn oriented(&self, side: usize) -> Vec<f64> {
        self.weights.iter().map(|weight| orientation(side) * weight).collect()
    }

    pub(crate) fn has_vanished(&self) -> bool {
        self.weights.iter().all(|&weight| weight == 0.0)
    }

    /// The least and the most that the risk of this row alone can be, without sampling.
    pub(super) fn risk_limits(&self, row: &NoisyRow) -> (f64, f64) {
        if let Some(risk) = self.risk(row) {
            return (risk, risk);
        }
        let most = self.sides.iter().map(|side| row.law.mix.tail_limit(&self.weights, -side));
        (0.0, most.sum::<f64>().min(1.0))
    }

    /// The risk of this row alone, if its law is exact or its noise has vanished.
    pub(crate) fn risk(&self, row: &NoisyRow) -> Option<f64> {
        if self.has_vanished() {
            return Some(if self.sides.iter().all(|&side| side <= 0.0) { 0.0 } else { 1.0 });
        }
        let law = row.law.signed()?;
        let risks =
            (0..self.sides.len()).map(|k| law.upper_tail(&self.oriented(k), -self.sides[k]).ok());
        Some(risks.sum::<Option<f64>>()?.min(1.0))
    }
}

/// Whether a weight that has this `value` at `x` is zero there but for rounding.
pub(super) fn has_vanished(weight: &Affine, value: f64, x: &[f64]) -> bool {
    value.abs() <= VANISHED * weight.magnitude(x)
}

/// How far a side may be broken where its noise has vanished. Neither a far origin nor tiny units
/// may stretch that, so only a side with no constant to give it a scale is measured against 1.
pub(super) fn tolerance(side: &Affine, x: &[f64]) -> f64 {
    let (size, unit) = (side.magnitude(x), side.terms.iter().map(|term| term.1.abs()).sum::<f64>());
    AT_APEX * if side.constant == 0.0 { unit } else { size.min(unit.max(1.0)) } + ROUNDING * size
}

/// Whether a side with no noise holds at `x`.
pub(super) fn holds(side: &Affine, x: &[f64]) -> bool {
    side.at(x) <= FEASIBILITY * size(side, x)
}

/// Whether a cone with no noise holds at `x`.
fn holds_cone(Cone { entries }: &Cone, x: &[f64]) -> bool {
    let size = entries.iter().map(|entry| size(entry, x)).fold(0.0, f64::max);
    norm(entries[1..].iter().map(|entry| entry.at(x))) - entries[0].at(x) <= FEASIBILITY * size
}

fn size(function: &Affine, x: &[f64]) -> f64 {
    sparse::magnitude(&function.terms, x).max(function.constant.abs()).max(1.0)
}

/// The risk of a constraint at `x`, if it can be computed.
pub(crate) fn exact_risk(constraint: &Constraint, x: &[f64]) -> Option<f64> {
    loosened_risk(constraint, x, 0.0)
}

/// The risk that it would have if each row were loosened by `share` of its size.
pub(crate) fn loosened_risk(constraint: &Constraint, x: &[f64], share: f64) -> Option<f64> {
    if !constraint.certain.iter().all(|side| holds(side, x))
        || !constraint.certain_cones.iter().all(|cone| holds_cone(cone, x))
    {
        return Some(1.0);
    }
    if !constraint.is_exact() {
        return None;
    }
    let rows = constraint.rows.iter().map(|row| {
        let mut at = RowAt::new(row, x);
        if share > 0.0 {
            at.sides.iter_mut().for_each(|side| *side -= share * row.size(x));
        }
        at
    });
    if let Some(shocks) = &constraint.shocks {
        return shocks.risk(&rows.map(|at| at.sides).collect::<Vec<_>>()).ok();
    }
    let logs = rows.zip(&constraint.rows).map(|(at, row)| Some((-at.risk(row)?).ln_1p()));
    Some(logs.sum::<Option<f64>>()?.exp_m1().abs())
}
