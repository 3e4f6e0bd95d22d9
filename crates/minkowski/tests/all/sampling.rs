//! The law of the draws. Each comparison allows 5.5 standard errors, so that a new seed raises a
//! false alarm in this file less than once in a thousand times.

use minkowski::nalgebra::DMatrix;
use minkowski::{Body, FacetPolytope, MembershipBody, Sampler};

use crate::support::{Specimen, ball, rng, specimens};

/// The mean of `statistic` over 100 independent calls of `each` draws, and its standard error.
fn mean(sampler: &Sampler, each: usize, statistic: impl Fn(&[f64]) -> f64) -> (f64, f64) {
    let n = sampler.body().dimension();
    let (mut rng, mut points) = (rng(u64::from(sampler.is_independent())), vec![0.0; n * each]);
    let calls = [(); 100].map(|()| {
        sampler.uniform(&mut rng, &mut points).unwrap();
        points.chunks(n).map(&statistic).sum::<f64>() / each as f64
    });
    let mean = calls.iter().sum::<f64>() / 100.0;
    (mean, (calls.iter().map(|call| (call - mean).powi(2)).sum::<f64>() / 9_900.0).sqrt())
}

fn assert_near((found, error): (f64, f64), truth: f64, name: &str) {
    assert!((found - truth).abs() < 5.5 * error, "{name}: {found} ± {error}, not {truth}");
}

#[test]
fn draws_from_every_body_have_the_radial_law_and_cone_draws_lie_on_the_boundary() {
    for specimen in specimens(3, &mut rng(1)) {
        let (name, body) = (specimen.name, &specimen.body);
        let sampler = Sampler::new(body.clone()).unwrap();
        assert!(sampler.is_independent(), "{name}");
        // The n-th power of the gauge of a uniform point is uniform on (0, 1).
        let power = |x: &[f64]| {
            let gauge = body.gauge(x);
            assert!(gauge <= 1.0 + 1e-9, "{name}");
            gauge.powi(x.len() as i32)
        };
        assert_near(mean(&sampler, 10, power), 0.5, name);
        let mut points = vec![0.0; 20 * body.dimension()];
        sampler.cone(&mut rng(2), &mut points).unwrap();
        assert!(
            points.chunks(body.dimension()).all(|x| (body.gauge(x) - 1.0).abs() < 1e-9),
            "{name}"
        );
    }
}

#[test]
fn exact_draws_and_hit_and_run_agree_on_every_body() {
    for Specimen { name, body, .. } in specimens(2, &mut rng(3)) {
        let statistic = |x: &[f64]| (x[0] - 0.5 * x[x.len() - 1]).abs();
        // A chain's burn-in on a body whose gauge is iterative would take seconds.
        if !["shadow", "polar of an intersection"].contains(&name) {
            let exact = mean(&Sampler::new(body.clone()).unwrap(), 50, statistic);
            let chain = mean(&Sampler::hit_and_run(body).unwrap(), 50, statistic);
            assert_near((chain.0, chain.1.hypot(exact.1)), exact.0, name);
        }
    }
}

#[test]
fn ball_draws_have_the_second_moment_of_the_formula() {
    for (n, p) in [(1, 3.0), (2, 1.0), (7, 1.5), (7, 2.0), (50, 4.0), (5, 2.7), (3, 500.0)] {
        let log_gamma = |a: f64| libm::lgamma(a / p);
        let size = n as f64;
        let on_boundary =
            (log_gamma(3.0) - log_gamma(1.0) + log_gamma(size) - log_gamma(size + 2.0)).exp();
        let sampler = Sampler::new(ball(n, p)).unwrap();
        assert_near(
            mean(&sampler, 200, |x| x[0] * x[0]),
            on_boundary * size / (size + 2.0),
            "uniform",
        );
        let mut points = vec![0.0; n * 20_000];
        sampler.cone(&mut rng(4), &mut points).unwrap();
        let found = points.iter().map(|x| x * x).sum::<f64>() / points.len() as f64;
        assert!((found / on_boundary - 1.0).abs() < 0.02, "cone, n = {n}, p = {p}");
    }
}

#[test]
fn hit_and_run_mixes_on_a_thin_slanted_box() {
    let n = 12;
    let normals = DMatrix::from_fn(n, n, |i, j| f64::from(j <= i) * 3f64.powi(i as i32));
    let sampler = Sampler::hit_and_run(FacetPolytope::new(&normals).unwrap()).unwrap();
    for row in [0, n - 1] {
        let height = |x: &[f64]| normals.row(row).iter().zip(x).map(|(a, x)| a * x).sum::<f64>();
        assert_near(mean(&sampler, 50, |x| height(x).powi(2)), 1.0 / 3.0, "thin box");
    }
}

#[test]
fn a_sampler_says_when_its_draws_are_correlated() {
    let round = MembershipBody::new(20, |x| x.iter().map(|x| x * x).sum::<f64>() <= 1.0).unwrap();
    let sampler = Sampler::new(round).unwrap();
    assert!(!sampler.is_independent());
    assert_near(mean(&sampler, 20, |x| x[0] * x[0]), 1.0 / 22.0, "ball");
}

#[test]
fn one_seed_gives_the_same_draws_from_separately_built_samplers() {
    let [first, second] = [(); 2].map(|()| {
        let draw = |specimen: Specimen| {
            let mut points = vec![0.0; 3 * specimen.body.dimension()];
            Sampler::new(specimen.body).unwrap().uniform(&mut rng(6), &mut points).unwrap();
            points
        };
        specimens(2, &mut rng(5)).into_iter().map(draw).collect::<Vec<_>>()
    });
    assert_eq!(first, second);
}
