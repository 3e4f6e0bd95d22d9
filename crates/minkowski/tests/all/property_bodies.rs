//! The harness: the laws that every body obeys.

use minkowski::Body;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestCaseResult};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use crate::support::{Definition, Specimen, Vector, rng, specimens};

/// A point in general position, or one of the grid {−1, 0, 1}ⁿ, where the kinks are.
fn point(n: usize, rng: &mut ChaCha8Rng) -> Vector {
    let on_grid = rng.random_bool(0.3);
    let mut x = Vector::from_fn(n, |_, _| rng.random_range(-1.5..1.5));
    if on_grid {
        x = x.map(f64::round);
        x[rng.random_range(0..n)] = 1.0;
    }
    x
}

fn close(a: f64, b: f64, tolerance: f64) -> bool {
    (a - b).abs() <= tolerance * b.abs()
}

fn is_a_norm(body: &dyn Body, x: &Vector, y: &Vector, factor: f64) -> TestCaseResult {
    let gauge = |x: &Vector| body.gauge(x.as_slice());
    let (at_x, at_y) = (gauge(x), gauge(y));
    prop_assert!(at_x > 0.0 && at_x.is_finite());
    prop_assert_eq!(gauge(&(x * 0.0)), 0.0);
    prop_assert!(close(gauge(&(x * -factor)), factor * at_x, 1e-9));
    prop_assert!(gauge(&(x + y)) <= (at_x + at_y) * (1.0 + 1e-9));
    prop_assert!(body.contains((x * ((1.0 - 1e-8) / at_x)).as_slice()));
    prop_assert!(!body.contains((x * ((1.0 + 1e-8) / at_x)).as_slice()));
    let mut batch = [0.0; 2];
    body.gauges(&[x.as_slice(), y.as_slice()].concat(), &mut batch)?;
    prop_assert_eq!(batch, [at_x, at_y]);
    Ok(())
}

/// Each maximiser certifies the other function, so the definition of one pins down both.
fn is_dual_to_its_support(specimen: &Specimen, x: &Vector, y: &Vector) -> TestCaseResult {
    let Specimen { body, definition, tolerance, .. } = specimen;
    let (mut normal, mut contact) = (x * f64::NAN, x * f64::NAN);
    let gauge = body.subgradient(x.as_slice(), normal.as_mut_slice())?;
    let support = body.support_point(y.as_slice(), contact.as_mut_slice())?;
    match definition {
        Definition::Gauge(norm) => prop_assert!(close(gauge, norm(x), 1e-12)),
        Definition::Support(norm) => prop_assert!(close(support, norm(y), 1e-12)),
    }
    prop_assert!(close(gauge, body.gauge(x.as_slice()), 1e-12));
    prop_assert!(close(normal.dot(x), gauge, *tolerance), "Euler's identity");
    prop_assert!(normal.dot(y) <= body.gauge(y.as_slice()) * (1.0 + tolerance), "subgradient");
    prop_assert!(close(body.support(normal.as_slice())?, 1.0, *tolerance), "polar boundary");
    prop_assert!(close(contact.dot(y), support, *tolerance), "attainment");
    prop_assert!(close(body.gauge(contact.as_slice()), 1.0, *tolerance), "boundary");
    prop_assert!(x.dot(y).abs() <= gauge * support * (1.0 + tolerance), "Hölder's inequality");
    Ok(())
}

fn obey_the_laws(n: usize, seed: u64, factor: f64) -> TestCaseResult {
    let mut rng = rng(seed);
    specimens(n, &mut rng).iter().try_for_each(|specimen| {
        let [x, y] = [(); 2].map(|()| point(specimen.body.dimension(), &mut rng));
        is_a_norm(&*specimen.body, &x, &y, factor)
            .and_then(|()| is_dual_to_its_support(specimen, &x, &y))
            .map_err(|error| TestCaseError::fail(format!("{}: {error}", specimen.name)))
    })
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 0, ..Config::default() })]

    #[test]
    fn every_body_obeys_the_laws(n in 1..=5_usize, seed: u64, exponent in -100..100) {
        obey_the_laws(n, seed, 10f64.powi(exponent))?;
    }
}

#[test]
fn the_laws_hold_in_twelve_dimensions() {
    (0..3).try_for_each(|seed| obey_the_laws(12, seed, 3.0)).unwrap();
}
