//! The quadrature rule for the divisor of one Student t block.
//!
//! A block is a standard normal vector times `√v`, where `dof/v` is chi-square. With `a = dof/2`,
//! `u = −ln v` has a density proportional to `exp(−a(eᵘ − 1 − u))`. On it the trapezoidal rule of
//! step `h` has the relative error `2|Γ(a + 2πi/h)|/Γ(a)`.

use std::f64::consts::TAU;

use crate::dot::dot;
use crate::root::increasing_root;

/// Nodes with less mass are left out. All of them together cannot show in a tail of 1e-15.
pub(super) const LEAST_MASS: f64 = 1e-25;
/// Minus the logarithm of the rule's relative error, which is then about 1e-12.
const ACCURACY: f64 = 28.0;
/// The normal density and its derivative raise `a` by up to this much.
const SHAPE_MARGIN: f64 = 1.5;
/// Beyond this `a` a block is normal to rounding.
const LARGEST_SHAPE: f64 = 1e18;

/// The law of `v` on finitely many nodes, in order of falling mass.
#[derive(Debug, Clone)]
pub(super) struct Divisor {
    pub(super) masses: Vec<f64>,
    pub(super) variances: Vec<f64>,
}

impl Divisor {
    pub(super) fn new(dof: f64) -> Self {
        let shape = (0.5 * dof).min(LARGEST_SHAPE);
        let step = step(shape + SHAPE_MARGIN);
        let node = |k: i32| {
            let u = f64::from(k) * step;
            ((-shape * exp_remainder(u)).exp(), (-u).exp())
        };
        let matters = |node: &(f64, f64)| node.0 >= LEAST_MASS;
        let mut nodes: Vec<_> = (0..).map(node).take_while(matters).collect();
        nodes.extend((1..).map(|k| node(-k)).take_while(matters));
        nodes.sort_by(|a, b| b.0.total_cmp(&a.0));
        let total: f64 = nodes.iter().rev().map(|node| node.0).sum();
        let (masses, variances) = nodes.into_iter().map(|(mass, v)| (mass / total, v)).unzip();
        Self { masses, variances }
    }

    /// The mean of `v` over the nodes, which is finite even where that of the law is not.
    pub(super) fn mean(&self) -> f64 {
        dot(&self.masses, &self.variances)
    }

    /// How many nodes have a mass of at least `least`.
    pub(super) fn count(&self, least: f64) -> usize {
        self.masses.partition_point(|&mass| mass >= least)
    }
}

/// The step that reaches [`ACCURACY`], by Stirling's formula.
fn step(shape: f64) -> f64 {
    let excess = |frequency: f64| {
        let ratio = frequency / shape;
        frequency * ratio.atan() - 0.5 * (shape - 0.5) * (ratio * ratio).ln_1p() - ACCURACY
    };
    TAU / increasing_root(excess, (2.0 * ACCURACY * shape).sqrt())
}

/// `eᵘ − 1 − u`, without cancellation.
fn exp_remainder(u: f64) -> f64 {
    // Below this four terms of the series are right to 3e-15, and above it the difference to 3e-13.
    const SERIES_REACH: f64 = 1e-3;
    if u.abs() < SERIES_REACH {
        0.5 * u * u * (1.0 + u / 3.0 * (1.0 + u / 4.0 * (1.0 + u / 5.0)))
    } else {
        u.exp_m1() - u
    }
}
