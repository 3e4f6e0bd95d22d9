//! The forward-backward trial step that the extragradient and Tseng methods share.

use crate::error::{self, Error, Result};
use crate::{Operator, Resolvent, vector};

/// A step `γ` passes if `γ‖F(y) − F(z)‖ ≤ ACCEPTED·‖y − z‖`; anything below 1 converges.
const ACCEPTED: f64 = 0.9;
/// The next step aims at this ratio, which contracts a rotation fastest.
const AIMED: f64 = 0.7;
const GROWTH: f64 = 1.2;
const MAX_STEP: f64 = 1e12;
const MAX_TRIALS: usize = 200;

/// The state of a search on `F + B`, or on `F + B + (· − center)/α` as an inner solver.
#[derive(Clone, Debug)]
pub(super) struct LineSearch<F, B> {
    forward: F,
    pub(super) backward: B,
    /// `1/α`, or zero with no proximal term.
    pull: f64,
    center: Vec<f64>,
    next_step: f64,
    pub(super) iterate: Vec<f64>,
    pub(super) at_iterate: Vec<f64>,
    pub(super) trial: Vec<f64>,
    pub(super) at_trial: Vec<f64>,
    /// The argument of the resolvent that gave `trial`.
    argument: Vec<f64>,
}

/// An accepted trial.
pub(super) struct Accepted {
    pub(super) step: f64,
    /// The norm of an element of the whole operator at the trial point.
    pub(super) residual: f64,
}

impl<F: Operator, B: Resolvent> LineSearch<F, B> {
    pub(super) fn new(forward: F, backward: B, start: &[f64]) -> Result<Self> {
        error::dimension("the backward part", forward.dimension(), backward.dimension())?;
        error::vector("the start", forward.dimension(), start)?;
        let [center, iterate, at_iterate, trial, at_trial, argument] =
            [start; 6].map(<[f64]>::to_vec);
        Ok(Self {
            forward,
            backward,
            pull: 0.0,
            center,
            next_step: 1.0,
            iterate,
            at_iterate,
            trial,
            at_trial,
            argument,
        })
    }

    /// Turns to the resolvent at `center`, keeping the step that has been learnt.
    pub(super) fn restart(&mut self, step: f64, center: &[f64]) -> Result<()> {
        error::resolution(self.center.len(), step, center)?;
        self.pull = step.recip();
        self.center.copy_from_slice(center);
        self.iterate.copy_from_slice(center);
        Ok(())
    }

    /// The distance to the resolvent that a residual proves, by strong monotonicity.
    pub(super) fn distance_bound(&self, residual: f64) -> f64 {
        residual / self.pull
    }

    /// Finds `trial = J_{γB}(iterate − γF(iterate))` for a step `γ` that passes.
    pub(super) fn search(&mut self) -> Result<Accepted> {
        let evaluate = |z: &[f64], value: &mut [f64]| {
            self.forward.apply(z, value)?;
            for ((value, z), center) in value.iter_mut().zip(z).zip(&self.center) {
                *value += self.pull * (z - center);
            }
            Ok::<_, Error>(())
        };
        evaluate(&self.iterate, &mut self.at_iterate)?;
        error::finite("the operator's value", &self.at_iterate)?;
        let mut step = self.next_step;
        for _ in 0..MAX_TRIALS {
            self.argument.copy_from_slice(&self.iterate);
            vector::add_scaled(&mut self.argument, -step, &self.at_iterate);
            self.trial.copy_from_slice(&self.argument);
            self.backward.resolve(step, &mut self.trial)?;
            evaluate(&self.trial, &mut self.at_trial)?;
            let moved = vector::distance(&self.trial, &self.iterate);
            let change = step * vector::distance(&self.at_trial, &self.at_iterate);
            if change <= ACCEPTED * moved {
                // `min` passes over the NaN of a trial that did not move.
                self.next_step = (step * (AIMED * moved / change).min(GROWTH)).min(MAX_STEP);
                // (argument − trial)/γ is in B(trial). It is taken from the argument as rounded, so
                // a step too short to move the iterate cannot pass for a solution.
                let parts = self.argument.iter().zip(&self.trial).zip(&self.at_trial);
                let residual = vector::length(parts.map(|((w, y), f)| (w - y) / step + f));
                return Ok(Accepted { step, residual });
            }
            // An overflow at the trial point gives NaN here, and so the strongest cut.
            step *= (AIMED * moved / change).max(0.1);
        }
        Err(Error::LineSearch)
    }
}

/// Implements both roles for a method with a field `search` and a function `iterate`.
macro_rules! impl_roles {
    ($name:ident, $backward:ident) => {
        impl<F: Operator, B: $backward> $crate::Algorithm for $name<F, B> {
            fn step(&mut self) -> Result<$crate::Step> {
                self.iterate().map($crate::Step::Bounded)
            }

            fn point(&self) -> &[f64] {
                &self.search.trial
            }
        }

        impl<F: Operator, B: $backward> super::InnerSolver for $name<F, B> {
            fn restart(&mut self, _outer: u64, step: f64, center: &[f64]) -> Result<()> {
                self.search.restart(step, center)
            }

            fn advance(&mut self) -> Result<super::Accuracy> {
                let residual = self.iterate()?;
                Ok(super::Accuracy::Within(self.search.distance_bound(residual)))
            }

            fn approximation(&self) -> &[f64] {
                &self.search.trial
            }
        }
    };
}
pub(super) use impl_roles;
