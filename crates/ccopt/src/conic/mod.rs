//! Solves one linear, quadratic or second-order cone program, and checks the answer.
//!
//! A program is presolved, scaled and handed to Clarabel. Whatever comes back is only a candidate:
//! it is mapped to the caller's program and judged there by [`certificate`], whose tests do not
//! depend on the units of rows, variables or objective. A candidate that falls short is polished,
//! and then the program is solved again in another way.

mod attempts;
mod backend;
mod certificate;
mod condense;
mod convexity;
mod elastic;
mod footprint;
mod magnitudes;
mod polish;
mod postsolve;
mod presolve;
mod program;
mod scaling;
#[cfg(test)]
mod tests;

pub(crate) use attempts::{least_violation, solve};
pub(crate) use certificate::bound;
pub(crate) use condense::{Condenser, States};
pub(crate) use convexity::is_positive_semidefinite;
pub(crate) use footprint::bytes;
pub(crate) use polish::mend;
pub(crate) use program::{Affine, Cone, Duals, Program, Row};
pub(crate) use scaling::{natural_units, power_of_two};

use crate::guard::Stop;

/// How hard to try.
#[derive(Clone, Copy)]
pub(crate) struct Options<'a> {
    /// The target for [`Solved::violation`] and for the gap, relative to max(1, |objective|).
    pub tolerance: f64,
    /// Whether to polish and retry until the target is met, or to take the first usable point.
    pub thorough: bool,
    /// What the solve of a like program found.
    pub lead: Option<&'a Lead>,
    /// A way to make the program smaller, which is tried first.
    pub condenser: Option<Condenser<'a>>,
    pub stop: Stop<'a>,
    /// Told why, if the memory for the solve cannot be had.
    pub give_up: &'a (dyn Fn(&str) + Sync),
}

impl<'a> Options<'a> {
    /// Takes the first usable point, with no help from an earlier solve.
    pub(crate) fn new(tolerance: f64, stop: Stop<'a>) -> Self {
        Self { tolerance, thorough: false, lead: None, condenser: None, stop, give_up: &|_| () }
    }

    /// The violation that a point may have and still be taken, if the solve is not thorough.
    fn usable_violation(&self) -> f64 {
        (1e3 * self.tolerance).clamp(1e-5, 0.1)
    }
}

/// The best point found. It may miss the target: `violation` and `bound` say how good it is.
#[derive(Clone, Debug)]
pub(crate) struct Solved {
    /// Exactly within the variables' bounds.
    pub x: Vec<f64>,
    pub duals: Duals,
    pub objective: f64,
    /// A value that no feasible point beats, verified on the unscaled program.
    pub bound: Option<f64>,
    /// The worst violation of a row or cone, relative to max(1, |side|, Σ|aⱼxⱼ|).
    pub violation: f64,
    /// Which way of solving gave it.
    way: usize,
}

/// What one solve passes to the next: the way of solving that worked, and the sizes to expect.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lead {
    way: usize,
    /// The values of the first variables.
    x: Vec<f64>,
}

impl Solved {
    /// The lead for another program that has the same first `count` variables.
    pub(crate) fn lead(&self, count: usize) -> Lead {
        Lead { way: self.way, x: self.x[..count].to_vec() }
    }
}

/// How a solve ended.
#[derive(Clone, Debug)]
pub(crate) enum Outcome {
    Solved(Solved),
    /// A verified Farkas certificate, zero on the rows and cones that it does not need. It is zero
    /// everywhere if a variable's own bounds cross.
    Infeasible(Duals),
    /// A verified ray along which the objective falls. The program may still be infeasible.
    Unbounded(Vec<f64>),
    /// The iterate at which the solve was stopped, if it had one. It may break any row.
    Stopped(Option<Vec<f64>>),
    Failed(String),
}
