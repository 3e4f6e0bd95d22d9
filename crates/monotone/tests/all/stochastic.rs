//! The sampled scheme against exact resolvents.

use monotone::algorithms::*;
use monotone::rand::RngExt;
use monotone::resolvents::{L1Norm, Linear, NormalCone, Shifted};
use monotone::sets::Ball;
use monotone::*;
use rand_distr::StandardNormal;

use crate::support::{Source, distance, resolved};

/// A linear map under standard normal noise; a batch's mean is drawn in one go.
struct Noisy<'a>(&'a Linear);

impl Dimension for Noisy<'_> {
    fn dimension(&self) -> usize {
        self.0.dimension()
    }
}

impl Stochastic for Noisy<'_> {
    fn estimate(&self, z: &[f64], batch: Batch, rng: &mut ChaCha8Rng, v: &mut [f64]) -> Result<()> {
        self.0.apply(z, v)?;
        for entry in v {
            *entry += rng.sample::<f64, _>(StandardNormal) / (batch.size as f64).sqrt();
        }
        Ok(())
    }
}

fn wide_ball(n: usize) -> Result<NormalCone<Ball>> {
    Ball::new(vec![0.0; n], 20.0).map(NormalCone)
}

#[test]
fn the_polynomial_schedule_is_that_of_theorem_4() -> Result<()> {
    let schedule = Schedule::polynomial(0.75, 1.05)?;
    assert_eq!([0, 1, 2, 9].map(|k| schedule.inner_steps(k)), [1, 5, 11, 126]);
    assert_eq!([1, 2, 3].map(|j| schedule.step_size(j)), [0.75, 0.375, 0.25]);
    assert_eq!([1, 2, 3, 100].map(|j| schedule.batch(5, j).size), [2, 8, 16, 17_778]);
    assert_eq!(schedule.batch(0, 3).regularizer, 0.5);
    Ok(())
}

/// Proposition 2: the mean squared inner error falls at least as fast as `1/j`.
#[test]
fn the_inner_error_falls_as_one_over_j() -> Result<()> {
    let mut source = Source::new(3, 4);
    let ((field, _), center) = (source.linear(0.0)?, source.vector());
    let exact = resolved(&field, 0.2, &center)?;
    let schedule = Schedule::polynomial(0.2, 1.5)?;
    let mut errors = [0.0; 1000];
    for seed in 0..20 {
        let mut inner =
            StochasticApproximation::new(Noisy(&field), wide_ball(3)?, schedule, seed, &[0.0; 3])?;
        inner.restart(9, 0.2, center.as_slice())?;
        for (index, error) in errors.iter_mut().enumerate() {
            assert_eq!(inner.advance()? == Accuracy::Finished, index == 999);
            *error += distance(inner.approximation(), exact.as_slice()).powi(2);
        }
    }
    assert!(errors[99] <= errors[9] / 10.0 && errors[999] <= errors[99] / 10.0);
    Ok(())
}

#[test]
fn both_schedules_reach_the_zero_and_repeat_with_their_seed() -> Result<()> {
    let (field, zero) = Source::new(3, 5).linear(2.0)?;
    for schedule in [Schedule::polynomial(0.2, 1.05)?, Schedule::geometric(0.01, 60, 4, 1.3)?] {
        let solve = |seed| {
            let (noisy, ball) = (Noisy(&field), wide_ball(3)?);
            let inner = StochasticApproximation::new(noisy, ball, schedule, seed, &[0.0; 3])?;
            let mut method = InexactProximalPoint::new(inner, 0.2)?;
            // However loose the tolerance, an estimate does not count as convergence.
            let outcome = Driver::new().tolerance(1e9).max_iterations(40).run(&mut method)?;
            assert_eq!(outcome.stop, Stop::IterationLimit);
            let batches = (0..40).flat_map(|k| (1..=schedule.inner_steps(k)).map(move |j| (k, j)));
            assert_eq!(
                method.inner().draws(),
                batches.map(|(k, j)| schedule.batch(k, j).size).sum()
            );
            Ok::<_, Error>(method.point().to_vec())
        };
        assert!(distance(&solve(1)?, zero.as_slice()) < 0.01);
        assert_eq!(solve(1)?, solve(1)?);
        assert_ne!(solve(1)?, solve(2)?);
    }
    Ok(())
}

#[test]
fn a_selection_of_a_set_valued_operator_is_enough() -> Result<()> {
    let kink = Noiseless(Shifted::new(L1Norm::new(2), vec![1.0, -2.0], vec![0.3; 2])?);
    let schedule = Schedule::polynomial(1.0, 1.2)?;
    let inner = StochasticApproximation::new(kink, wide_ball(2)?, schedule, 0, &[0.0; 2])?;
    let mut method = InexactProximalPoint::new(inner, 1.0)?;
    let _ = Driver::new().max_iterations(20).run(&mut method)?;
    assert!(distance(method.point(), &[1.0, -2.0]) < 0.01);
    Ok(())
}
