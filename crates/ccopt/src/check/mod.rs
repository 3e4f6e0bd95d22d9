//! The check that stands between every method and its user. It sees only the unscaled model and a
//! point, and samples only draws that no search has seen.

mod exact;
mod sampled;

use rayon::prelude::*;

pub(crate) use exact::{FEASIBILITY, exact_risk, give, holds, risk_with_give};
pub(crate) use sampled::{HALF_WIDTH, Look, NEGLIGIBLE, achievable_width, rough_risk};

use crate::conic::Program;
use crate::standard::Constraint;

/// So few constraints are not worth waking the threads for.
const SERIAL: usize = 16;

/// A constraint's risk at a point.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Measured {
    pub(crate) risk: f64,
    pub(crate) lower: f64,
    pub(crate) upper: f64,
    /// `None` if the risk was computed.
    pub(crate) standard_error: Option<f64>,
    /// Whether the draws came from Markov chains.
    pub(crate) rests_on_mixing: bool,
}

impl Measured {
    fn computed(risk: f64) -> Self {
        Self { risk, lower: risk, upper: risk, standard_error: None, rests_on_mixing: false }
    }
}

/// Whether `x` is within the bounds and satisfies the linear rows.
pub(crate) fn is_within(program: &Program, x: &[f64]) -> bool {
    let bounded =
        |(j, x): (usize, &f64)| x.is_finite() && (program.lower[j]..=program.upper[j]).contains(x);
    x.iter().enumerate().all(bounded) && program.violation(x, 1.0) <= 0.9 * exact::FEASIBILITY
}

/// Whether every risk is shown to be within what is allowed.
pub(crate) fn passes(constraints: &[Constraint], measured: &[Measured]) -> bool {
    constraints
        .iter()
        .zip(measured)
        .all(|(constraint, measured)| measured.upper <= constraint.risk())
}

/// The risk of each constraint at `x`. The sampled intervals are all right, but for a chance of
/// [`Look::error`].
pub(crate) fn measure(
    constraints: &[Constraint],
    x: &[f64],
    look: &Look<'_>,
) -> Result<Vec<Measured>, String> {
    let computed: Vec<Option<Measured>> = match constraints.len() {
        0..=SERIAL => constraints.iter().map(|c| computed(c, x)).collect(),
        _ => constraints.par_iter().with_min_len(SERIAL).map(|c| computed(c, x)).collect(),
    };
    let sampled = computed.iter().filter(|measured| measured.is_none()).count();
    let complete = |(index, (constraint, measured)): (usize, (&Constraint, Option<Measured>))| {
        match measured {
            Some(measured) => Ok(measured),
            None if constraint.is_exact() => {
                Err("the exact oracle gave no probability at the point".to_owned())
            }
            None => look.measure(constraint, x, index, sampled).map_err(|error| error.to_string()),
        }
    };
    constraints.iter().zip(computed).enumerate().map(complete).collect()
}

/// A row holds when it holds within the feasibility tolerance. So a risk that is too great only
/// without that give is reported as the allowed one.
fn computed(constraint: &Constraint, x: &[f64]) -> Option<Measured> {
    let (risk, allowed) = (exact_risk(constraint, x)?, constraint.risk());
    let holds_with = |&share: &f64| {
        exact::risk_with_give(constraint, x, share).is_some_and(|risk| risk <= allowed)
    };
    Some(Measured::computed(if risk > allowed && exact::GIVES.iter().any(holds_with) {
        allowed
    } else {
        risk
    }))
}
