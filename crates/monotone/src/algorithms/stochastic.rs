use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::{Accuracy, InnerSolver, Schedule};
use crate::error::{self, Result};
use crate::{Resolvent, Stochastic, vector};

/// Stochastic approximation of the resolvent of `F + B`, with growing batches.
///
/// From `y = z`, it repeats `y ← J_{γB}(y − γ(v + (y − z)/α))`, where `v` estimates `F(y)`. With a
/// normal cone for `B` this is the scheme (10)–(11) of Zhang, Shanbhag, Lagoa and Bardakci. The
/// [crate's front page](crate#a-sampled-operator) has an example.
#[derive(Clone, Debug)]
pub struct StochasticApproximation<F, B> {
    forward: F,
    backward: B,
    schedule: Schedule,
    rng: ChaCha8Rng,
    /// `1/α`, or zero before the first restart.
    pull: f64,
    outer: u64,
    inner: u64,
    draws: u64,
    center: Vec<f64>,
    iterate: Vec<f64>,
    average: Vec<f64>,
    estimate: Vec<f64>,
}

impl<F: Stochastic, B: Resolvent> StochasticApproximation<F, B> {
    /// The scheme for `forward + backward`. One seed gives one sequence of iterates.
    ///
    /// `forward` is first estimated at `start`, which should be in the domain of `backward`.
    pub fn new(
        forward: F,
        backward: B,
        schedule: Schedule,
        seed: u64,
        start: &[f64],
    ) -> Result<Self> {
        error::dimension("the backward part", forward.dimension(), backward.dimension())?;
        error::vector("the start", forward.dimension(), start)?;
        let [center, iterate, average, estimate] = [start; 4].map(<[f64]>::to_vec);
        Ok(Self {
            forward,
            backward,
            schedule,
            rng: ChaCha8Rng::seed_from_u64(seed),
            pull: 0.0,
            outer: 0,
            inner: 0,
            draws: 0,
            center,
            iterate,
            average,
            estimate,
        })
    }

    /// The draws asked for so far, over all outer iterations.
    pub fn draws(&self) -> u64 {
        self.draws
    }
}

impl<F: Stochastic, B: Resolvent> InnerSolver for StochasticApproximation<F, B> {
    fn restart(&mut self, outer: u64, step: f64, center: &[f64]) -> Result<()> {
        error::resolution(self.center.len(), step, center)?;
        self.schedule.admit(step)?;
        (self.outer, self.inner, self.pull) = (outer, 0, step.recip());
        for buffer in [&mut self.center, &mut self.iterate, &mut self.average] {
            buffer.copy_from_slice(center);
        }
        Ok(())
    }

    fn advance(&mut self) -> Result<Accuracy> {
        let inner = self.inner + 1;
        let (size, batch) =
            (self.schedule.step_size(inner), self.schedule.batch(self.outer, inner));
        self.forward.estimate(&self.iterate, batch, &mut self.rng, &mut self.estimate)?;
        error::finite("the operator's estimate", &self.estimate)?;
        (self.inner, self.draws) = (inner, self.draws.saturating_add(batch.size));
        for ((y, v), z) in self.iterate.iter_mut().zip(&self.estimate).zip(&self.center) {
            *y -= size * (v + self.pull * (*y - z));
        }
        self.backward.resolve(size, &mut self.iterate)?;
        match self.schedule.weight(inner) {
            1.0 => self.average.copy_from_slice(&self.iterate),
            weight => vector::move_toward(&mut self.average, weight, &self.iterate),
        }
        let finished = inner >= self.schedule.inner_steps(self.outer);
        Ok(if finished { Accuracy::Finished } else { Accuracy::Unfinished })
    }

    fn approximation(&self) -> &[f64] {
        &self.average
    }
}
