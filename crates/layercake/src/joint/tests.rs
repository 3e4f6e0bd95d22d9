//! The two estimators against each other, on both sides of the crossover.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rand::{RngExt, SeedableRng};

use super::*;

/// Rows of any rank with some limits open, and limits in standard deviations.
fn random_event(count: usize, n: usize, seed: u64) -> (NormalBox, Vec<f64>, Vec<f64>) {
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(seed);
    let mut matrix = DMatrix::from_fn(count, n, |_, _| rng.random_range(-1.0..1.0));
    matrix.row_iter_mut().for_each(|mut row| row /= row.norm());
    let mut limits = |sign: f64| -> Vec<f64> {
        let mut limit =
            || if rng.random_bool(0.3) { f64::INFINITY } else { rng.random_range(0.2..2.0) };
        (0..count).map(|_| sign * limit()).collect()
    };
    (NormalBox::new(&matrix).unwrap(), limits(-1.0), limits(1.0))
}

/// The risk and its derivatives, each with its standard error.
fn entries(e: PolyhedronEstimate) -> Vec<(f64, f64)> {
    let values = [vec![e.risk.value], e.lower_gradient, e.upper_gradient].concat();
    values
        .into_iter()
        .zip([vec![e.risk.standard_error], e.lower_errors, e.upper_errors].concat())
        .collect()
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn property_the_estimators_agree(count in 1..7_usize, n in 1..7_usize, seed: u64) {
        let (event, lower, upper) = random_event(count, n, seed);
        let agree = |draws: u64| {
            let sampling = Sampling::new(draws).with_seed(seed);
            let a = entries(event.estimate(&WorstFace::new(&event.rows, &lower, &upper), &sampling.plan(), Purpose::Search).unwrap());
            let b = entries(event.estimate(&Conditioning::new(&event.rows, &lower, &upper, &()).unwrap(), &sampling.plan(), Purpose::Search).unwrap());
            a.iter().zip(b).all(|(a, b)| (a.0 - b.0).abs() < 7.0 * (a.1 + b.1) + 2e-4)
        };
        // A short run can miss a narrow corner, and its standard error with it.
        prop_assert!(agree(2_048) || agree(1 << 17) || agree(1 << 22));
    }
}

#[test]
fn reverse_mode_gives_the_derivative_of_the_sampled_value() {
    for (count, n) in [(5, 5), (7, 3), (3, 8)] {
        let (event, lower, upper) = random_event(count, n, 3);
        let at = |limits: &[f64]| {
            let kernel =
                Conditioning::new(&event.rows, &limits[..count], &limits[count..], &()).unwrap();
            event.estimate(&kernel, &Sampling::new(128).plan(), Purpose::Search).unwrap()
        };
        let limits = [lower, upper].concat();
        let base = at(&limits);
        for (i, slope) in base.lower_gradient.iter().chain(&base.upper_gradient).enumerate() {
            let mut moved = limits.clone();
            moved[i] += 1e-7;
            assert!(((at(&moved).risk.value - base.risk.value) / 1e-7 - slope).abs() < 1e-6, "{i}");
        }
    }
}
