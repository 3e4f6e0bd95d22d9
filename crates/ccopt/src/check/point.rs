//! The checked point. Its fields are private to this file, so there is no point without the check.

use conic::Program;

use super::{FEASIBILITY, Look, Measured, computed};
use crate::standard::{Constraint, Problem};

/// The most that a linear row is broken by. The rest of [`FEASIBILITY`] covers the rounding of
/// whoever sums the row in another order.
const LINEAR_VIOLATION: f64 = 0.9 * FEASIBILITY;

/// A point within its bounds and linear rows, whose every risk is shown to be within what is allowed.
#[derive(Debug, Clone)]
pub(crate) struct Checked {
    x: Vec<f64>,
    measured: Vec<Measured>,
}

/// Why a point did not pass.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Rejection {
    /// The risk of each chance constraint, of which some is too great or too uncertain.
    TooRisky(Vec<Measured>),
    /// Why its risks were not found.
    Unmeasured(String),
}

/// Checks `x`. The sampled intervals are all right, but for the chance of error of the `look`, which
/// is taken only if the linear rows hold.
pub(crate) fn check<'a>(
    problem: Problem<'_>,
    mut x: Vec<f64>,
    look: impl FnOnce() -> Look<'a>,
) -> Result<Checked, Rejection> {
    // What a method made of the auxiliary variables counts for nothing.
    problem.auxiliary.complete(&mut x);
    if !is_within(problem.program, &x) {
        return Err(Rejection::Unmeasured("the point found breaks a row with no noise".to_owned()));
    }
    let measured = measure(problem.constraints, &x, &look()).map_err(Rejection::Unmeasured)?;
    match problem.constraints.iter().zip(&measured).all(|(c, measured)| measured.meets(c)) {
        true => Ok(Checked { x, measured }),
        false => Err(Rejection::TooRisky(measured)),
    }
}

impl Checked {
    pub(crate) fn x(&self) -> &[f64] {
        &self.x
    }

    /// The risk of each chance constraint.
    pub(crate) fn measured(&self) -> &[Measured] {
        &self.measured
    }

    /// The same point for a `problem` with the same chance constraints but for the one at `index`,
    /// which is checked anew. Variables that only the earlier problem had are dropped.
    pub(crate) fn rechecked<'a>(
        mut self,
        problem: Problem<'_>,
        index: usize,
        look: impl FnOnce() -> Look<'a>,
    ) -> Result<Self, Rejection> {
        self.x.truncate(problem.program.cost.len());
        let alone =
            check(problem.with_constraints(&problem.constraints[index..=index]), self.x, look)?;
        self.measured[index] = alone.measured[0];
        Ok(Self { x: alone.x, measured: self.measured })
    }
}

fn is_within(program: &Program, x: &[f64]) -> bool {
    let bounded =
        |(j, x): (usize, &f64)| x.is_finite() && (program.lower[j]..=program.upper[j]).contains(x);
    x.iter().enumerate().all(bounded) && program.violation(x, 1.0) <= LINEAR_VIOLATION
}

fn measure(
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
