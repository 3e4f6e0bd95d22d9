//! Constraint handlers: the search knows a chance constraint, or a part of one, only through these
//! callbacks. Each writes a convex model of itself, mends that model when it is shown a point, and
//! adds cuts to the pool.

mod ball;
mod build;
mod cones;
mod ellipsoid;
mod event;
mod gauge;
mod linear;
mod norms;
mod quantile;
mod sample;
mod sampled_gauge;
mod separable;
mod tuning;

use conic::{Affine, sparse};
use layercake::SignedLaw;

pub(crate) use build::Formulation;
pub(super) use build::{Built, build};
pub(super) use sample::Sample;
pub(crate) use sample::{Aim, Precision};
use tuning::*;

use super::cuts::Cuts;
use super::subproblem::{Linearisation, OwnDuals, Subproblem};
use crate::check::{FEASIBILITY, loosened_risk};
use crate::standard::Constraint;

type Result<T> = layercake::Result<T>;

/// A point that the search shows to a handler.
#[derive(Debug, Clone, Copy)]
pub(super) struct Iterate<'a> {
    pub(super) x: &'a [f64],
    /// The handler's multipliers in the program that gave the point, if one did.
    pub(super) duals: Option<&'a OwnDuals>,
    /// Whether the search is slow enough to need every cut.
    pub(super) struggling: bool,
}

/// What a handler finds at a point. Amounts are shares of the size of its rows.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Evaluation {
    /// How far its rows would have to be loosened for the point to satisfy it.
    pub(super) violation: f64,
    /// How far its model was from the truth, where that matters.
    pub(super) error: f64,
    /// Whether it has changed a sampled model that matters here, so that the point is not final.
    pub(super) unsettled: bool,
}

impl Evaluation {
    fn of(violation: f64) -> Self {
        Self { violation, error: violation.max(0.0), unsettled: false }
    }

    pub(super) fn worst(self, other: Self) -> Self {
        Self {
            violation: self.violation.max(other.violation),
            error: self.error.max(other.error),
            unsettled: self.unsettled || other.unsettled,
        }
    }
}

/// How a handler's model stands to the truth.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Approximation {
    /// It is the truth.
    Exact,
    /// It cuts off no feasible point.
    Outer,
    /// It may, but [`Handler::linearise`] gives rows that do not.
    Matched,
    /// It is only local or sampled.
    Local,
}

pub(super) trait Handler<'a>: Send + Sync {
    fn approximation(&self) -> Approximation;

    /// The size of the numbers in its rows.
    fn scale(&self) -> f64;

    /// Writes its model, apart from its cuts.
    fn write_model(&self, subproblem: &mut Subproblem);

    /// Writes only what every feasible point satisfies.
    fn write_relaxation(&self, subproblem: &mut Subproblem) {
        self.write_model(subproblem);
    }

    /// Measures its constraint at a point, and moves its model there.
    fn evaluate(&mut self, iterate: &Iterate<'_>, cuts: &mut Cuts) -> Result<Evaluation>;

    /// Tightens the relaxation at a point, and returns the violation there if it is computed.
    fn separate(&mut self, x: &[f64], cuts: &mut Cuts) -> Result<Option<f64>> {
        match self.approximation() {
            Approximation::Local => Ok(None),
            _ => Ok(Some(
                self.evaluate(&Iterate { x, duals: None, struggling: false }, cuts)?.violation,
            )),
        }
    }

    /// Whether a feasible point is shown to stay feasible along this direction. If not, the model
    /// learns from it. A sampled proof may be wrong with chance `error`.
    fn test_ray(&mut self, direction: &[f64], error: f64, cuts: &mut Cuts) -> Result<bool>;

    /// Valid rows, with multipliers, that do nearly what its cone did at the last iterate.
    fn linearise(&mut self, _cuts: &mut Cuts) -> Result<Option<Linearisation>> {
        Ok(None)
    }

    /// The gradient in x at the last evaluation, for a unit multiplier, unless the model's own is
    /// true.
    fn tangent(&self) -> Option<Affine> {
        None
    }

    /// How it samples, if it does.
    fn sample(&self) -> Option<&Sample<'a>> {
        None
    }

    fn sample_mut(&mut self) -> Option<&mut Sample<'a>> {
        None
    }

    /// The numbers from which [`Self::recall`] can build its model again, if a point alone
    /// does not give it cheaply.
    fn remember(&self) -> Vec<f32> {
        Vec::new()
    }

    /// Builds the model that these numbers describe, about the point `x` that they came with, and
    /// draws nothing. Returns whether it could. They may be any finite numbers.
    fn recall(&mut self, _numbers: &[f32], _x: &[f64], _cuts: &mut Cuts) -> Result<bool> {
        Ok(false)
    }

    /// Lets the model reach farther from where it was evaluated. Returns whether it had held back.
    fn soften(&mut self) -> bool {
        false
    }

    /// Adds a valid cut at `x` from fresh draws, wrong with chance `error`.
    fn certify(&mut self, _x: &[f64], _error: f64, _cuts: &mut Cuts) -> Result<()> {
        Ok(())
    }
}

/// Whether a function does not grow along a direction, but for rounding.
fn recedes(function: &Affine, direction: &[f64], extra: f64) -> bool {
    function.along(direction) + extra <= FLAT_RAY * sparse::magnitude(&function.terms, direction)
}

/// The rate of change of each weight along a direction, with rounding taken for zero.
fn rates(weights: &[Affine], direction: &[f64]) -> Vec<f64> {
    let rate = |weight: &Affine| {
        let rate = weight.along(direction);
        if rate.abs() <= STILL_WEIGHT * sparse::magnitude(&weight.terms, direction) {
            0.0
        } else {
            rate
        }
    };
    weights.iter().map(rate).collect()
}

/// The quantile of |ζ| at `risk` for a standard normal ζ.
fn normal_multiple(risk: f64) -> f64 {
    -layercake::special::normal_quantile(0.5 * risk)
}

/// P(ζ·y > t), and the density of ζ·y at t.
fn tail(law: &dyn SignedLaw, y: &[f64], t: f64) -> Result<(f64, f64)> {
    let tail = law.upper_tail_gradient(y, t, &mut vec![0.0; y.len()])?;
    Ok((tail.risk, tail.density))
}

/// Raises a small `violation` of an exact event, estimated from the slope of its risk, until about
/// that much loosening is enough. A narrow row at the edge of its law's support has a steep slope
/// and no risk to give up.
fn confirmed(constraint: &Constraint, x: &[f64], violation: f64) -> f64 {
    if violation <= 0.0 {
        return violation;
    }
    let falls_short =
        |share: f64| loosened_risk(constraint, x, share).is_some_and(|r| r > constraint.risk());
    let mut share = violation.max(UNSEEN);
    while share < FEASIBILITY && falls_short(CURVED * share) {
        share *= 2.0;
    }
    share
}
