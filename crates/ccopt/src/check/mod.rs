//! The check that stands between every method and its user. It sees only the unscaled model and a
//! point, and samples only draws that no search has seen.

mod cones;
mod exact;
mod point;
mod sampled;
#[cfg(test)]
mod tests;
mod trial;
mod tuning;

use rayon::prelude::*;

pub(crate) use exact::{FEASIBILITY, RowAt, ZERO, exact_risk, loosened_risk};
pub(crate) use point::{Checked, Rejection, check};
pub(crate) use sampled::{Look, achievable_width, rough_risk, worst_risk};
pub(crate) use tuning::{HALF_WIDTH, MOST_WIDTH, NEGLIGIBLE};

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
        /// The draws that an interval of the wanted width needs, as this one shows.
        needed: u64,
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

/// The risk of each constraint at `x`, where it can be computed.
pub(crate) fn computed(constraints: &[Constraint], x: &[f64]) -> Vec<Option<Measured>> {
    let compute = |constraint: &Constraint| exact_risk(constraint, x).map(Measured::computed);
    match constraints.len() {
        0..=SERIAL => constraints.iter().map(compute).collect(),
        _ => constraints.par_iter().with_min_len(SERIAL).map(compute).collect(),
    }
}
