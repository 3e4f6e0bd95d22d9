//! `monotone`: sets, resolvents, algorithms and the driver.

use std::ops::ControlFlow;
use std::time::Duration;

use monotone::algorithms::{
    Accuracy, DouglasRachford, ErrorRule, Extragradient, ForwardBackwardForward,
    InexactProximalPoint, InnerSolver, ProximalPoint, Schedule, StochasticApproximation,
};
use monotone::nalgebra::DMatrix;
use monotone::rand::RngExt;
use monotone::resolvents::{
    EuclideanNorm, Inverse, L1Norm, Linear, LogBarrier, Maximum, NormalCone, Scaled, Shifted,
};
use monotone::sets::{
    AffineSet, Ball, Bounds, HalfSpace, Orthant, Product, SecondOrderCone, Simplex,
};
use monotone::{
    Algorithm, Batch, ChaCha8Rng, ConvexSet, Dimension, Driver, FnOperator, Noiseless, Operator,
    Resolvent, Result, SetValued, Step, Stochastic, Stop, Yosida,
};

use crate::{Checked, all_near, near};

/// The operator z − 2 on the line.
struct Pull;

impl Dimension for Pull {
    fn dimension(&self) -> usize {
        1
    }
}

impl Operator for Pull {
    fn apply(&self, z: &[f64], value: &mut [f64]) -> Result<()> {
        value[0] = z[0] - 2.0;
        Ok(())
    }
}

impl SetValued for Pull {
    fn select(&self, z: &[f64], value: &mut [f64]) -> Result<()> {
        self.apply(z, value)
    }
}

impl Resolvent for Pull {
    fn resolve(&self, step: f64, z: &mut [f64]) -> Result<()> {
        z[0] = (z[0] + 2.0 * step) / (1.0 + step);
        Ok(())
    }
}

impl Stochastic for Pull {
    fn estimate(&self, z: &[f64], batch: Batch, rng: &mut ChaCha8Rng, v: &mut [f64]) -> Result<()> {
        let total: f64 = (0..batch.size).map(|_| rng.random_range(1.5..2.5)).sum();
        v[0] = z[0] - total / batch.size as f64;
        Ok(())
    }
}

/// The half-line z ≤ 1.
pub struct AtMostOne;

impl Dimension for AtMostOne {
    fn dimension(&self) -> usize {
        1
    }
}

impl ConvexSet for AtMostOne {
    fn project(&self, z: &mut [f64]) -> Result<()> {
        z[0] = z[0].min(1.0);
        Ok(())
    }
}

/// Finds the resolvent of `Pull` in one step.
struct Direct {
    step: f64,
    point: [f64; 1],
}

impl InnerSolver for Direct {
    fn restart(&mut self, _outer: u64, step: f64, center: &[f64]) -> Result<()> {
        *self = Self { step, point: [center[0]] };
        Ok(())
    }
    fn advance(&mut self) -> Result<Accuracy> {
        Pull.resolve(self.step, &mut self.point)?;
        Ok(Accuracy::Within(0.0))
    }
    fn approximation(&self) -> &[f64] {
        &self.point
    }
}

/// Halves its distance from zero.
struct Halving([f64; 1]);

impl Algorithm for Halving {
    fn step(&mut self) -> Result<Step> {
        self.0[0] /= 2.0;
        Ok(Step::Bounded(self.0[0]))
    }
    fn point(&self) -> &[f64] {
        &self.0
    }
}

pub fn run() -> Checked {
    sets()?;
    resolvents()?;
    algorithms()?;
    sampled()?;
    driver()
}

fn sets() -> Checked {
    let cases: [(&dyn ConvexSet, [f64; 2]); 9] = [
        (&AffineSet::new(&DMatrix::from_element(1, 2, 1.0), &[1.0])?, [4.0, -3.0]),
        (&Ball::new(vec![0.0; 2], 1.0)?, [0.6, -0.8]),
        (&Bounds::new(vec![-1.0; 2], vec![2.0; 2])?, [2.0, -1.0]),
        (&HalfSpace::new(vec![1.0, 0.0], 1.0)?, [1.0, -4.0]),
        (&Orthant::new(2), [3.0, 0.0]),
        (&Product::new().with(AtMostOne).with(Orthant::new(1)), [1.0, 0.0]),
        (&SecondOrderCone::new(2)?, [3.5, -3.5]),
        (&Simplex::new(2)?, [1.0, 0.0]),
        (&Simplex::with_total(2, 9.0)?, [8.0, 1.0]),
    ];
    for (set, projection) in cases {
        let mut z = [3.0, -4.0];
        set.project(&mut z)?;
        all_near(&z, &projection, 1e-9);
    }
    Ok(())
}

fn resolvents() -> Checked {
    let cases: [(&dyn Resolvent, f64); 9] = [
        (&EuclideanNorm::new(1), 2.0),
        (&L1Norm::new(1), 2.0),
        (&Maximum::new(1), 2.0),
        (&LogBarrier::new(1), (3.0 + 13f64.sqrt()) / 2.0),
        (&Linear::new(DMatrix::identity(1, 1), vec![1.0])?, 1.0),
        (&NormalCone(AtMostOne), 1.0),
        (&Inverse(Pull), 0.5),
        (&Scaled::new(Pull, 3.0)?, 2.25),
        (&Shifted::new(Pull, vec![1.0], vec![2.0])?, 2.0),
    ];
    for (operator, resolvent) in cases {
        let mut z = [3.0];
        operator.resolve(1.0, &mut z)?;
        near(z[0], resolvent, 1e-9);
    }
    near(Yosida::new(Pull, 1.0)?.residual(&[3.0])?, 0.5, 1e-12);
    Ok(())
}

fn algorithms() -> Checked {
    let closure = FnOperator::new(1, |z, value| value[0] = z[0] - 2.0);
    let inexact = || InexactProximalPoint::new(Direct { step: 1.0, point: [0.0] }, 1.0);
    let cases: [(&mut dyn Algorithm, f64); 8] = [
        (&mut ProximalPoint::new(Pull, 1.0, &[0.0])?, 2.0),
        (&mut ProximalPoint::relaxed(Pull, 1.0, 1.5, &[0.0])?, 2.0),
        (&mut ProximalPoint::anchored(Pull, 1.0, &[0.0])?, 2.0),
        (&mut DouglasRachford::new(Pull, NormalCone(AtMostOne), 1.0, &[0.0])?, 1.0),
        (&mut Extragradient::new(closure, AtMostOne, &[0.0])?, 1.0),
        (&mut ForwardBackwardForward::new(Pull, L1Norm::new(1), &[0.0])?, 1.0),
        (&mut inexact()?.rule(ErrorRule::summable(1.0, 2.0)?), 2.0),
        (&mut inexact()?.rule(ErrorRule::relative(0.5, 2.0)?), 2.0),
    ];
    for (algorithm, zero) in cases {
        assert_eq!(Driver::new().tolerance(1e-4).run(algorithm)?.stop, Stop::Converged);
        near(algorithm.point()[0], zero, 1e-3);
    }
    Ok(())
}

fn sampled() -> Checked {
    let schedule = Schedule::geometric(0.25, 16, 10, 1.5)?;
    assert_eq!((schedule.inner_steps(0), schedule.step_size(1)), (16, 0.25));
    assert_eq!((schedule.batch(0, 1).size, Batch::new(10).regularizer), (10, 0.0));
    let paper = Schedule::polynomial(1.0, 2.0)?;
    assert!(paper.inner_steps(3) > paper.inner_steps(1));

    let inner = StochasticApproximation::new(Pull, L1Norm::new(1), schedule, 7, &[0.0])?;
    let mut noisy = InexactProximalPoint::new(inner, 1.0)?;
    let inner = StochasticApproximation::new(Noiseless(Pull), L1Norm::new(1), schedule, 7, &[0.0])?;
    let mut quiet = InexactProximalPoint::new(inner, 1.0)?;
    for algorithm in [&mut noisy as &mut dyn Algorithm, &mut quiet] {
        assert_eq!(Driver::new().max_iterations(12).run(algorithm)?.stop, Stop::IterationLimit);
        near(algorithm.point()[0], 1.0, 0.02);
    }
    assert!(noisy.inner().draws() >= 12 * 16 * 10);
    Ok(())
}

fn driver() -> Checked {
    let outcome = Driver::new().max_steps(3).run(&mut Halving([8.0]))?;
    assert_eq!((outcome.stop, outcome.steps, outcome.iterations), (Stop::StepLimit, 3, 3));
    assert_eq!(outcome.residual, 1.0);
    let outcome = Driver::new().time_limit(Duration::ZERO).run(&mut Halving([8.0]))?;
    assert_eq!(outcome.stop, Stop::TimeLimit);
    let outcome = Driver::new().observe(&mut Halving([8.0]), |progress| {
        assert_eq!((progress.step, progress.iterations), (Step::Bounded(4.0), 1));
        assert_eq!(progress.point, [4.0]);
        ControlFlow::Break(())
    })?;
    assert_eq!(outcome.stop, Stop::Cancelled);
    assert_ne!(Step::Inner, Step::Estimated(0.0));
    assert_ne!(Accuracy::Unfinished, Accuracy::Finished);
    Ok(())
}
