//! What a solve returns.

use crate::program::Duals;

/// The best point found. It may miss the target: `violation` and `bound` say how good it is.
#[derive(Clone, Debug)]
pub struct Solved {
    /// Exactly within the variables' bounds.
    pub x: Vec<f64>,
    pub duals: Duals,
    pub objective: f64,
    /// A value that no feasible point beats, verified on the unscaled program.
    pub bound: Option<f64>,
    /// The worst violation of a row or cone, relative to max(1, |side|, Σ|aⱼxⱼ|).
    pub violation: f64,
    /// Which way of solving gave it.
    pub(crate) way: usize,
}

/// What one solve passes to the next: the way of solving that worked, and the sizes to expect.
#[derive(Clone, Debug, Default)]
pub struct WarmStart {
    pub(crate) way: usize,
    /// The values of the first variables.
    pub(crate) x: Vec<f64>,
}

impl Solved {
    /// The start for another program that has the same first `count` variables.
    pub fn warm_start(&self, count: usize) -> WarmStart {
        WarmStart { way: self.way, x: self.x[..count].to_vec() }
    }
}

/// How a solve ended.
#[derive(Clone, Debug)]
pub enum Outcome {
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

/// What a run suggests. Multipliers are flat: the rows', then the cone entries'.
#[derive(Debug)]
pub(crate) enum Candidate {
    /// `converged` speaks of the gap and the multipliers. The caller measures the point.
    Point {
        x: Vec<f64>,
        duals: Vec<f64>,
        converged: bool,
    },
    Farkas(Vec<f64>),
    Ray(Vec<f64>),
}

/// How far an objective is from a bound. Being below it counts too: it shows that a violation
/// matters.
pub fn gap(objective: f64, bound: Option<f64>) -> f64 {
    bound.map_or(f64::INFINITY, |bound| (objective - bound).abs() / objective.abs().max(1.0))
}
