//! The deterministic methods against known solutions and their proven rates, and the driver.

use std::ops::ControlFlow;
use std::time::Duration;

use monotone::algorithms::*;
use monotone::resolvents::{L1Norm, NormalCone, Shifted};
use monotone::sets::{Ball, Bounds, Orthant};
use monotone::{Algorithm, Driver, FnOperator, Result, Step, Stop, Yosida};
use proptest::prelude::*;

use crate::support::{Source, config, distance, resolved};

fn residuals(method: &mut dyn Algorithm, count: u64) -> Result<Vec<f64>> {
    let mut residuals = Vec::new();
    let _ = Driver::new().max_iterations(count).observe(method, |progress| {
        if let Step::Bounded(residual) = progress.step {
            residuals.push(residual);
        }
        ControlFlow::Continue(())
    })?;
    Ok(residuals)
}

fn whole_space(n: usize) -> Result<Bounds> {
    Bounds::new(vec![f64::NEG_INFINITY; n], vec![f64::INFINITY; n])
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn property_proximal_point_meets_its_rates(
        n in 1..7usize, seed: u64, step in 0.01..3.0, relaxation in 0.1..1.9,
    ) {
        let mut source = Source::new(n, seed);
        let ((operator, zero), start) = (source.linear(0.0)?, source.list());
        let reach = distance(&start, zero.as_slice()) / step + 1e-9;
        let methods = [
            (ProximalPoint::new(&operator, step, &start)?, 1.0, 0.5),
            (
                ProximalPoint::relaxed(&operator, step, relaxation, &start)?,
                relaxation * (2.0 - relaxation),
                0.5,
            ),
            (ProximalPoint::anchored(&operator, step, &start)?, 1.0, 1.0),
        ];
        for (mut method, factor, power) in methods {
            for (k, residual) in residuals(&mut method, 60)?.into_iter().enumerate() {
                prop_assert!(residual <= reach / (factor * (k + 1) as f64).powf(power));
            }
        }
    }

    /// A complementarity problem built around its solution.
    #[test]
    fn property_every_splitting_finds_the_solution(n in 1..6usize, seed: u64) {
        let mut source = Source::new(n, seed);
        let (matrix, signed) = (source.monotone_matrix(1.0), source.vector());
        let solution = signed.map(|v| v.max(0.0));
        let offset = &solution - signed - &matrix * &solution;
        let field = monotone::resolvents::Linear::new(matrix, offset.as_slice().to_vec())?;
        let (set, start) = (Orthant::new(n), source.list());
        let cone = NormalCone(&set);
        let extragradient = || Extragradient::new(&field, &set, &start);
        let tseng = || ForwardBackwardForward::new(&field, &cone, &start);
        let methods: [&mut dyn Algorithm; 5] = [
            &mut extragradient()?,
            &mut tseng()?,
            &mut DouglasRachford::new(&cone, &field, 0.3, &start)?,
            &mut InexactProximalPoint::new(extragradient()?, 2.0)?,
            &mut InexactProximalPoint::new(tseng()?, 2.0)?.rule(ErrorRule::summable(1.0, 5.0)?),
        ];
        for (index, method) in methods.into_iter().enumerate() {
            prop_assert_eq!(Driver::new().tolerance(1e-7).run(method)?.stop, Stop::Converged);
            prop_assert!(distance(method.point(), solution.as_slice()) < 1e-5, "method {index}");
        }
    }

    #[test]
    fn property_inner_error_bounds_are_true(n in 1..6usize, seed: u64, step in 0.1..5.0) {
        let mut source = Source::new(n, seed);
        let ((field, _), center) = (source.linear(0.0)?, source.vector());
        let exact = resolved(&field, step, &center)?;
        let mut inner = Extragradient::new(&field, whole_space(n)?, &source.list())?;
        inner.restart(0, step, center.as_slice())?;
        for _ in 0..40 {
            let accuracy = inner.advance()?;
            let error = distance(inner.approximation(), exact.as_slice());
            prop_assert!(matches!(accuracy, Accuracy::Within(bound) if error <= bound + 1e-10));
        }
    }

    #[test]
    fn property_inexact_steps_obey_their_rule(n in 1..5usize, seed: u64, relative: bool) {
        let mut source = Source::new(n, seed);
        let ((field, _), mut center) = (source.linear(0.0)?, source.vector());
        let rule = if relative { ErrorRule::relative } else { ErrorRule::summable };
        let inner = Extragradient::new(&field, whole_space(n)?, center.as_slice())?;
        let mut method = InexactProximalPoint::new(inner, 0.5)?.rule(rule(0.5, 2.0)?);
        for k in 1..6 {
            let residual = residuals(&mut method, 1)?[0];
            let unit = if relative { distance(method.point(), center.as_slice()) } else { 1.0 };
            let error = distance(method.point(), resolved(&field, 0.5, &center)?.as_slice());
            prop_assert!(error <= unit * 0.5 / f64::from(k * k) + 1e-10);
            prop_assert!(Yosida::new(&field, 0.5)?.residual(method.point())? <= residual + 1e-10);
            center.copy_from_slice(method.point());
        }
    }
}

#[test]
fn anchoring_finds_the_zero_nearest_to_the_start() -> Result<()> {
    let cone = NormalCone(Ball::new(vec![0.0; 2], 1.0)?);
    let mut method = ProximalPoint::anchored(cone, 1.0, &[3.0, 4.0])?;
    for _ in 0..2000 {
        method.step()?;
    }
    assert!(distance(method.point(), &[0.6, 0.8]) < 1e-2);
    Ok(())
}

#[test]
fn the_line_search_recovers_from_overflow() -> Result<()> {
    let gradient = FnOperator::new(1, |z, value| value[0] = z[0].exp() - 1e4);
    let mut method = Extragradient::new(gradient, whole_space(1)?, &[0.0])?;
    assert_eq!(Driver::new().run(&mut method)?.stop, Stop::Converged);
    assert!((method.point()[0] - 1e4f64.ln()).abs() < 1e-10);
    Ok(())
}

#[test]
fn a_jump_is_never_taken_for_a_small_residual() -> Result<()> {
    let jump = FnOperator::new(1, |z, value| value[0] = if z[0] > 1.0 { 1.0 } else { -1.0 });
    let mut method = Extragradient::new(jump, whole_space(1)?, &[0.3])?;
    match Driver::new().max_steps(2000).run(&mut method) {
        Ok(outcome) => assert_eq!((outcome.stop, outcome.residual), (Stop::StepLimit, 1.0)),
        Err(error) => assert!(matches!(error, monotone::Error::LineSearch)),
    }
    Ok(())
}

#[test]
fn each_limit_has_its_own_stop() -> Result<()> {
    // ∂|z| + 2 has no zero.
    let operator = Shifted::new(L1Norm::new(1), vec![0.0], vec![2.0])?;
    let mut method = ProximalPoint::new(operator, 1.0, &[0.0])?;
    let outcome = Driver::new().max_iterations(3).run(&mut method)?;
    assert_eq!((outcome.stop, outcome.residual), (Stop::IterationLimit, 1.0));
    assert_eq!(Driver::new().max_steps(2).run(&mut method)?.stop, Stop::StepLimit);
    assert_eq!(method.point(), [-5.0]);
    assert_eq!(Driver::new().time_limit(Duration::ZERO).run(&mut method)?.stop, Stop::TimeLimit);
    let outcome = Driver::new().observe(&mut method, |_| ControlFlow::Break(()))?;
    assert_eq!((outcome.stop, outcome.steps), (Stop::Cancelled, 1));
    Ok(())
}
