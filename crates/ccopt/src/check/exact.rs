//! Risks that are computed, not sampled.

use layercake::ExactLaw;

use crate::conic::Affine;
use crate::sparse;
use crate::standard::{Constraint, NoisyRow};

/// The shares of a row's size by which it may be broken, tried in this order.
pub(super) const GIVES: [f64; 3] = [1e-8, 1e-7, 5e-7];
/// The most that any row may be broken by, as a share of its size. Noise smaller than this is
/// rounding, and says nothing of a probability.
pub(crate) const FEASIBILITY: f64 = 1e-6;

/// The amount by which a side of this row may exceed zero at `x` and still hold.
pub(crate) fn give(row: &NoisyRow, x: &[f64]) -> f64 {
    give_at(row, x, &row.weights_at(x), 0.0)
}

/// `share` of the row's size, or the most that is allowed if its noise `y` is mere rounding.
pub(super) fn give_at(row: &NoisyRow, x: &[f64], y: &[f64], share: f64) -> f64 {
    let size = row.size(x);
    let is_rounding = !row.has_constant_weights() && row.law.mix.spread(y) <= FEASIBILITY * size;
    size * if is_rounding { FEASIBILITY } else { share }
}

/// Whether a side with no noise holds at `x`.
pub(crate) fn holds(side: &Affine, x: &[f64]) -> bool {
    side.at(x) <= FEASIBILITY * sparse::magnitude(&side.terms, x).max(side.constant.abs()).max(1.0)
}

/// The risk of a constraint at `x`, if it can be computed.
pub(crate) fn exact_risk(constraint: &Constraint, x: &[f64]) -> Option<f64> {
    risk_with_give(constraint, x, 0.0)
}

/// The risk when each row may be broken by `share` of its size.
pub(crate) fn risk_with_give(constraint: &Constraint, x: &[f64], share: f64) -> Option<f64> {
    if !constraint.certain.iter().all(|side| holds(side, x)) {
        return Some(1.0);
    }
    if !constraint.is_exact() {
        return None;
    }
    let logs = constraint.rows.iter().map(|row| Some((-row_risk(row, x, share)?).ln_1p()));
    Some(logs.sum::<Option<f64>>()?.exp_m1().abs())
}

/// The risk of one row alone, if its law is exact.
pub(super) fn row_risk(row: &NoisyRow, x: &[f64], share: f64) -> Option<f64> {
    let (law, y) = (row.law.exact.as_deref()?, row.weights_at(x));
    let give = give_at(row, x, &y, share);
    let risks = row.sides.iter().map(|side| side_risk(law, &y, give - side.at(x)).ok());
    Some(risks.sum::<Option<f64>>()?.min(1.0))
}

/// P(ζ·y > t), for t of either sign.
fn side_risk(law: &dyn ExactLaw, y: &[f64], t: f64) -> layercake::Result<f64> {
    let half = 0.5 * law.tail(y, t.abs())?;
    Ok(if t >= 0.0 { half } else { 1.0 - half })
}
