//! The check that stands between every method and its user. It sees only the unscaled model and a
//! point, and samples only draws that no search has seen.

mod exact;
mod sampled;

use conic::Program;
use rayon::prelude::*;

pub(crate) use exact::{FEASIBILITY, RowAt, exact_risk, loosened_risk};
pub(crate) use sampled::{HALF_WIDTH, Look, NEGLIGIBLE, achievable_width, rough_risk};

use crate::standard::Constraint;

/// So few constraints are not worth waking the threads for.
const SERIAL: usize = 16;
/// The share by which a computed risk may pass the allowed one: the error of the oracles.
const ORACLE_ERROR: f64 = 1e-9;

/// A constraint's risk at a point.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Measured {
    pub(crate) risk: f64,
    pub(crate) lower: f64,
    pub(crate) upper: f64,
    pub(crate) basis: Basis,
}

/// Where a risk comes from.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Basis {
    Computed,
    Sampled {
        standard_error: f64,
        /// Whether the draws came from Markov chains.
        rests_on_mixing: bool,
    },
    /// Nothing could be drawn, and the risk is the most that the rows alone allow.
    Bounded,
}

impl Measured {
    fn computed(risk: f64) -> Self {
        Self { risk, lower: risk, upper: risk, basis: Basis::Computed }
    }

    /// Whether the risk is shown to be within what the constraint allows.
    pub(crate) fn meets(&self, constraint: &Constraint) -> bool {
        let error = if self.basis == Basis::Computed { ORACLE_ERROR } else { 0.0 };
        self.upper <= constraint.risk() * (1.0 + error)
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
    constraints.iter().zip(measured).all(|(constraint, measured)| measured.meets(constraint))
}

/// The risk of each constraint at `x`. The sampled intervals are all right, but for a chance of
/// [`Look::error`].
pub(crate) fn measure(
    constraints: &[Constraint],
    x: &[f64],
    look: &Look<'_>,
) -> Result<Vec<Measured>, String> {
    let computed = computed(constraints, x);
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

/// The risk of each constraint at `x`, where it can be computed.
pub(crate) fn computed(constraints: &[Constraint], x: &[f64]) -> Vec<Option<Measured>> {
    let compute = |constraint: &Constraint| exact_risk(constraint, x).map(Measured::computed);
    match constraints.len() {
        0..=SERIAL => constraints.iter().map(compute).collect(),
        _ => constraints.par_iter().with_min_len(SERIAL).map(compute).collect(),
    }
}
