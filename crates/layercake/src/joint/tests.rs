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

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn property_the_estimators_agree(count in 1..7_usize, n in 1..7_usize, seed: u64) {
        let (event, lower, upper) = random_event(count, n, seed);
        let sampling = Sampling::new(2_048).with_seed(seed);
        let a = event.estimate(&WorstFace::new(&event.rows, &lower, &upper), &sampling, Purpose::Search);
        let b = event.estimate(&Conditioning::new(&event.rows, &lower, &upper), &sampling, Purpose::Search);
        // The constant allows for a corner that no draw has met.
        let agree = |a: f64, b: f64, error: f64| (a - b).abs() < 7.0 * error + 4e-3;
        prop_assert!(agree(a.risk.value, b.risk.value, a.risk.standard_error + b.risk.standard_error));
        for i in 0..count {
            prop_assert!(agree(a.lower_gradient[i], b.lower_gradient[i], a.lower_errors[i] + b.lower_errors[i]));
            prop_assert!(agree(a.upper_gradient[i], b.upper_gradient[i], a.upper_errors[i] + b.upper_errors[i]));
        }
    }
}

#[test]
fn reverse_mode_gives_the_derivative_of_the_sampled_value() {
    for (count, n) in [(5, 5), (7, 3), (3, 8)] {
        let (event, lower, upper) = random_event(count, n, 3);
        let at = |limits: &[f64]| {
            let kernel = Conditioning::new(&event.rows, &limits[..count], &limits[count..]);
            event.estimate(&kernel, &Sampling::new(128), Purpose::Search)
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
