//! Assertions, and one-dimensional searches that find reference values without the solver.

use ccopt::file::{self, Format, ReadOptions};
use ccopt::{Conflict, Model, Outcome, Point, Solution};
use proptest::test_runner::{Config, RngSeed, TestCaseError};

pub(super) type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The standard normal quantiles at 0.9, 0.95, 0.975 and 0.99.
pub(super) const Z90: f64 = 1.281_551_565_544_600_4;
pub(super) const Z95: f64 = 1.644_853_626_951_472_2;
pub(super) const Z975: f64 = 1.959_963_984_540_054;
pub(super) const Z99: f64 = 2.326_347_874_040_840_8;

/// The model of this TOML.
pub(super) fn written(toml: &str) -> Result<Model> {
    Ok(file::parse(toml, Format::Toml, &ReadOptions::default())?.model)
}

pub(super) fn normal_cdf(z: f64) -> f64 {
    0.5 * libm::erfc(-z * std::f64::consts::FRAC_1_SQRT_2)
}

#[track_caller]
pub(super) fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance * expected.abs().max(1.0),
        "found {found}, expected {expected}"
    );
}

/// Solves a model with exact laws, which must reach this optimum with a bound that closes the gap.
#[track_caller]
pub(super) fn assert_optimum(model: &Model, expected: f64) -> Result<Point> {
    let solution = model.solve()?;
    let point = optimal(&solution);
    assert_near(point.objective, expected, 2e-7);
    assert_near(solution.bound.ok_or("no bound")?, expected, 1e-6);
    Ok(point.clone())
}

#[track_caller]
pub(super) fn optimal(solution: &Solution) -> &Point {
    match &solution.outcome {
        Outcome::Optimal(point) => point,
        _ => panic!("not optimal: {solution:?}"),
    }
}

#[track_caller]
pub(super) fn feasible(solution: &Solution) -> &Point {
    match &solution.outcome {
        Outcome::Feasible(point) => point,
        _ => panic!("not merely feasible: {solution:?}"),
    }
}

#[track_caller]
pub(super) fn conflict(solution: &Solution) -> &Conflict {
    match &solution.outcome {
        Outcome::Infeasible(conflict) => conflict,
        _ => panic!("not infeasible: {solution:?}"),
    }
}

/// The point between `low` and `high` where `holds` turns from false to true.
pub(super) fn threshold(mut low: f64, mut high: f64, holds: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..60 {
        let middle = 0.5 * (low + high);
        *(if holds(middle) { &mut high } else { &mut low }) = middle;
    }
    high
}

/// The least value of a unimodal function.
pub(super) fn minimum(mut low: f64, mut high: f64, f: impl Fn(f64) -> f64) -> f64 {
    for _ in 0..80 {
        let third = (high - low) / 3.0;
        if f(low + third) < f(high - third) { high -= third } else { low += third }
    }
    f(0.5 * (low + high))
}

/// P(a·u + b·v ≤ t) for u and v uniform on [−1, 1], by the area under the line.
pub(super) fn two_uniforms_below(a: f64, b: f64, t: f64) -> f64 {
    let (a, b) = (a.abs().max(1e-5), b.abs().max(1e-5));
    let ramp = |s: f64| s.max(0.0).powi(2);
    let below = |t: f64| {
        (ramp(t + a + b) - ramp(t + a - b) - ramp(t - a + b) + ramp(t - a - b)) / (8.0 * a * b)
    };
    if t <= 0.0 { below(t) } else { 1.0 - below(-t) }
}

/// Seeded and quick, unless `PROPTEST_CASES` asks for more.
pub(super) fn config() -> Config {
    let cases = std::env::var("PROPTEST_CASES").map_or(48, |_| Config::default().cases);
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Config::default()
    }
}

pub(super) fn fail(error: impl ToString) -> TestCaseError {
    TestCaseError::fail(error.to_string())
}
