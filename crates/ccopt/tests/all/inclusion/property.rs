//! Laws that the inclusion of every model obeys.

use ccopt::inclusion::{Form, Inclusion};
use ccopt::monotone::{ConvexSet, Dimension, Operator};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

fn numbers(rng: &mut ChaCha8Rng, count: usize, size: f64) -> Vec<f64> {
    (0..count).map(|_| rng.random_range(-size..size)).collect()
}

/// A bounded model with every kind of row, in which the origin is feasible.
fn random_model(rng: &mut ChaCha8Rng) -> Result<Model> {
    let (mut model, n) = (Model::new(), rng.random_range(2..6));
    let x = model.variables("x", n, -3.0..=3.0)?;
    let curvature = if rng.random() { 1.0 } else { 0.0 };
    model.minimize(
        dot(numbers(rng, n, 2.0), &x) + curvature * dot(numbers(rng, n, 1.0), &x).squared(),
    )?;
    model.constraint("range", dot(numbers(rng, n, 1.0), &x).between(-0.5, 1.0))?;
    if rng.random() {
        model.constraint("plane", dot(numbers(rng, n, 1.0), &x).equals(0.0))?;
    }
    for index in 0..rng.random_range(1..4) {
        let scales: Vec<f64> = (0..n).map(|_| rng.random_range(0.2..1.0)).collect();
        let law = match rng.random_range(0..6) {
            0 => Law::uniform_ball(n, 2.0),
            1 => Law::student_t(4.0).scale(scales),
            2 => Law::uniform().scale(scales),
            3 => Law::laplace().scale(scales),
            4 => Law::logistic().scale(scales),
            _ => Law::normal().std(scales),
        };
        let name = format!("row{index}");
        let noise = dot(&model.random(&name, law)?, &x);
        let room = dot(numbers(rng, n, 0.3), &x) * if rng.random() { 1.0 } else { 0.0 } + 1.0;
        let row = if rng.random() { noise.le(room) } else { noise.between(-room.clone(), room) };
        model.chance(&name, row, Level::Risk(rng.random_range(0.01..0.4)))?;
    }
    Ok(model)
}

fn is_monotone(seed: u64, form: Form) -> Result {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let model = random_model(rng)?;
    let inclusion = Inclusion::new(&model)?;
    let size = inclusion.dimension();
    for distance in [3.0, 0.3, 0.01] {
        let first = numbers(rng, size, 2.0);
        let second = first.iter().zip(numbers(rng, size, distance)).map(|(z, d)| z + d).collect();
        let (mut z, mut f) = ([first, second], [vec![0.0; size], vec![0.0; size]]);
        for (z, f) in z.iter_mut().zip(&mut f) {
            inclusion.domain().project(z)?;
            inclusion.field(form).apply(z, f)?;
        }
        let product: f64 = (0..size).map(|i| (f[0][i] - f[1][i]) * (z[0][i] - z[1][i])).sum();
        assert!(product >= -1e-7, "{product} between {z:?}");
    }
    Ok(())
}

fn agrees_with_the_default_method(seed: u64) -> Result {
    let model = random_model(&mut ChaCha8Rng::seed_from_u64(seed))?;
    let optimum = point_of(&model.solve()?, Status::Optimal).objective;
    let (solution, size) = (model.solve_with(&vr_spp())?, optimum.abs().max(1.0));
    let error = if solution.status() == Status::Optimal { 2e-6 } else { 1e-2 };
    assert_within(solution.objective().ok_or("no point")?, optimum, error * size);
    assert!(solution.bound.ok_or("no bound")? <= optimum + 1e-7 * size);
    Ok(())
}

/// A step past a narrow slab raises its multiplier, and with it the curvature that the step ignored.
#[test]
fn a_narrow_slab_in_a_wide_box_does_not_throw_vr_spp_off() -> Result {
    for seed in 0..24 {
        let (rng, mut model) = (&mut ChaCha8Rng::seed_from_u64(seed), Model::new());
        let x = model.variables("x", 10, -3.0..=1_000.0)?;
        model.minimize(dot(numbers(rng, 10, 2.0), &x))?;
        model.constraint("total", sum(&x).le(8.0))?;
        for (name, risk) in [("slab", 0.002), ("first", 0.05), ("second", 0.2)] {
            let std: Vec<f64> = (0..10).map(|_| rng.random_range(0.1..0.6)).collect();
            let noise = dot(&model.random(name, Law::normal().std(std))?, &x);
            let row = match name {
                "slab" => noise.between(-1.0, 1.0),
                _ => (noise + dot(numbers(rng, 10, 1.0), &x)).le(3.0),
            };
            model.chance(name, row, Level::Risk(risk))?;
        }
        let optimum = point_of(&model.solve()?, Status::Optimal).objective;
        assert_within(model.solve_with(&vr_spp())?.objective().ok_or("no point")?, optimum, 1e-4);
    }
    Ok(())
}

/// So many cases, unless `PROPTEST_CASES` says otherwise.
fn config(cases: u32) -> Config {
    let usual =
        Config { rng_seed: RngSeed::Fixed(8), failure_persistence: None, ..Config::default() };
    if std::env::var_os("PROPTEST_CASES").is_some() { usual } else { Config { cases, ..usual } }
}

proptest! {
    #![proptest_config(config(128))]

    #[test]
    fn the_operator_is_monotone_in_either_form(seed: u64) {
        is_monotone(seed, Form::Gauge).unwrap();
        is_monotone(seed, Form::Reciprocal).unwrap();
    }
}

proptest! {
    #![proptest_config(config(16))]

    #[test]
    fn vr_spp_agrees_with_the_default_method(seed: u64) {
        agrees_with_the_default_method(seed).unwrap();
    }
}
