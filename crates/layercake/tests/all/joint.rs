//! `NormalBox` against closed forms and one-dimensional integrals.

#![allow(clippy::unwrap_used)]

use std::f64::consts::{PI, TAU};

use layercake::joint::NormalBox;
use layercake::psd_factor;
use layercake::sampled::{Sampling, Sequence};
use layercake::special::{normal_cdf, normal_pdf, normal_tail};
use nalgebra::DMatrix;

const OPEN: f64 = f64::INFINITY;

/// Variables √ρ·W + √(1 − ρ)·Eᵢ, each times a deviation of its own, within their limits.
struct OneFactor {
    correlation: f64,
    lower: Vec<f64>,
    upper: Vec<f64>,
}

fn deviation(row: usize) -> f64 {
    [1.0, 0.01, 30.0][row % 3]
}

impl OneFactor {
    /// The limits are near `level` deviations, and every fourth row has two.
    fn new(rows: usize, correlation: f64, level: f64) -> Self {
        let limit = |i: usize| deviation(i) * (level + 0.1 * (i % 5) as f64);
        let lower = (0..rows).map(|i| if i % 4 == 1 { -limit(i + 3) } else { -OPEN }).collect();
        Self { correlation, lower, upper: (0..rows).map(limit).collect() }
    }

    fn event(&self) -> NormalBox {
        let (rows, rho) = (self.lower.len(), self.correlation);
        let entry = |i, j| {
            deviation(i) * (rho * f64::from(j == rows) + (1.0 - rho) * f64::from(j == i)).sqrt()
        };
        NormalBox::new(&DMatrix::from_fn(rows, rows + 1, entry)).unwrap()
    }

    /// Given W the rows are independent, and the trapezoidal rule integrates over W.
    fn risk_at(&self, lower: &[f64], upper: &[f64]) -> f64 {
        let given = |w: f64| {
            let score = |limit: f64, i| {
                (limit / deviation(i) - self.correlation.sqrt() * w)
                    / (1.0 - self.correlation).sqrt()
            };
            let failure = |i| normal_cdf(score(lower[i], i)) + normal_tail(score(upper[i], i));
            -(0..lower.len()).map(|i| (-failure(i).min(1.0)).ln_1p()).sum::<f64>().exp_m1()
        };
        (-240..=240).map(|k| f64::from(k) * 0.05).map(|w| 0.05 * normal_pdf(w) * given(w)).sum()
    }
}

#[track_caller]
fn assert_near(found: f64, error: f64, truth: f64) {
    assert!(
        (found - truth).abs() <= 6.0 * error + 1e-5 * truth.abs(),
        "{found} ± {error}, not {truth}"
    );
}

#[test]
fn risks_and_gradients_match_the_one_factor_integral() {
    for (rows, correlation, level) in [
        (6, 0.0, 2.0),
        (10, 0.5, 2.4),
        (10, 0.5, 0.3),
        (50, 0.7, 2.7),
        (8, 0.95, 6.0),
        (200, 0.5, 4.5),
    ] {
        let case = OneFactor::new(rows, correlation, level);
        let (event, truth) = (case.event(), case.risk_at(&case.lower, &case.upper));
        for sequence in [Sequence::Auto, Sequence::PseudoRandom] {
            let sampling = Sampling::new(4_096).with_sequence(sequence);
            let found = event.risk(&case.lower, &case.upper, &sampling).unwrap();
            assert_near(found.risk.value, found.risk.standard_error, truth);
            assert!(found.risk.standard_error < 0.015 * truth);
            let step = 1e-4 * deviation(1);
            let moved =
                |limits: &[f64], by: f64| [&[limits[0], limits[1] + by], &limits[2..]].concat();
            let slope = |risk: &dyn Fn(f64) -> f64| (risk(step) - risk(-step)) / (2.0 * step);
            let by_lower = slope(&|by| case.risk_at(&moved(&case.lower, by), &case.upper));
            let by_upper = slope(&|by| case.risk_at(&case.lower, &moved(&case.upper, by)));
            // If every draw agrees that the other faces hold, a share of about 1/draws is unseen.
            assert_near(
                found.lower_gradient[1],
                found.lower_errors[1] + by_lower / 4_096.0,
                by_lower,
            );
            assert_near(
                found.upper_gradient[1],
                found.upper_errors[1] - by_upper / 4_096.0,
                by_upper,
            );
            assert_eq!(found.lower_gradient[0], 0.0);
        }
    }
}

#[test]
fn a_trivariate_orthant_has_sheppards_probability() {
    let [a, b, c] = [0.6, -0.4, 0.2_f64];
    let factor =
        psd_factor(&DMatrix::from_row_slice(3, 3, &[1.0, a, b, a, 1.0, c, b, c, 1.0])).unwrap();
    let found = NormalBox::new(&factor)
        .unwrap()
        .risk(&[0.0; 3], &[OPEN; 3], &Sampling::new(4_096))
        .unwrap();
    let truth = 0.125 + (a.asin() + b.asin() + c.asin()) / (4.0 * PI);
    assert_near(found.risk.value, found.risk.standard_error, 1.0 - truth);
}

#[test]
fn a_polygon_has_more_rows_than_dimensions() {
    let sides = 24;
    let normals = DMatrix::from_fn(sides, 2, |i, j| {
        (TAU * (i as f64 / sides as f64 + 0.25 * j as f64)).cos()
    });
    let event = NormalBox::new(&normals).unwrap();
    for radius in [0.8, 2.5, 5.0] {
        let secants =
            (0..1_000).map(|k| ((f64::from(k) + 0.5) / 1e3 * PI / sides as f64).cos().recip());
        let tails = secants.map(|s| (s * s, (-0.5 * (radius * s).powi(2)).exp() / 1e3));
        let (risk, slope) =
            tails.fold((0.0, 0.0), |sum, (s2, tail)| (sum.0 + tail, sum.1 - radius * s2 * tail));
        let found =
            event.risk(&vec![-OPEN; sides], &vec![radius; sides], &Sampling::new(8_192)).unwrap();
        assert_near(found.risk.value, found.risk.standard_error, risk);
        for (entry, error) in found.upper_gradient.iter().zip(&found.upper_errors) {
            assert_near(*entry, *error, slope / sides as f64);
            assert!(*error < 0.02 * entry.abs());
        }
    }
}

#[test]
fn parallel_rows_are_counted_once() {
    for tilt in [0.0, 1e-15, 1e-10, 1e-8] {
        let rows =
            DMatrix::from_row_slice(4, 2, &[0.6, 0.8, 1.2, 1.6 + tilt, -0.6, -0.8, 0.0, 0.0]);
        let event = NormalBox::new(&rows).unwrap();
        for limit in [2.0, 0.25] {
            let (lower, upper) = ([-OPEN, -OPEN, -limit, 0.0], [limit, 2.0 * limit, 3.0, 0.0]);
            let found = event.risk(&lower, &upper, &Sampling::new(1_024)).unwrap();
            assert_near(
                found.risk.value,
                found.risk.standard_error,
                normal_tail(limit) + normal_tail(3.0),
            );
            let slope =
                found.upper_gradient[0] + 2.0 * found.upper_gradient[1] - found.lower_gradient[2];
            assert_near(slope, found.upper_errors[0], -normal_pdf(limit));
        }
    }
}

#[test]
fn certain_and_impossible_events_are_exact() {
    let event = NormalBox::new(&DMatrix::from_row_slice(2, 2, &[1.0, 2.0, 0.0, 0.0])).unwrap();
    let nothing = NormalBox::new(&DMatrix::zeros(2, 3)).unwrap();
    for (event, lower, upper, risk) in [
        (&event, [-OPEN; 2], [OPEN; 2], 0.0),
        (&event, [-1e300, 0.0], [1e300, 0.0], 0.0),
        (&nothing, [-1.0; 2], [0.0; 2], 0.0),
        (&event, [-1.0, 0.5], [1.0, OPEN], 1.0),
        (&event, [1.0, -1.0], [-1.0, 1.0], 1.0),
        (&event, [OPEN, -1.0], [OPEN, 1.0], 1.0),
        (&event, [-OPEN; 2], [-1e300, 1.0], 1.0),
    ] {
        let found = event.risk(&lower, &upper, &Sampling::new(1)).unwrap();
        assert_eq!(
            (found.risk.value, found.lower_gradient, found.upper_gradient),
            (risk, vec![0.0; 2], vec![0.0; 2])
        );
        let check = event.check(&lower, &upper, &Sampling::new(1), 0.99).unwrap();
        assert!(check.lower <= risk && risk <= check.upper && check.upper - check.lower < 1e-100);
    }
}

#[test]
fn the_value_is_continuous_where_the_tightest_row_changes() {
    let event = OneFactor::new(5, 0.6, 2.0).event();
    let [before, after] = [-1e-9, 1e-9].map(|by| {
        let upper = [2.0 + by, 0.02, 60.0, 2.0, 0.02];
        event.risk(&[-OPEN; 5], &upper, &Sampling::new(256)).unwrap().risk.value
    });
    assert!((before - after).abs() < 1e-9);
}

#[test]
fn intervals_cover_the_truth_and_reach_the_width_foretold() {
    for level in [0.5, 2.2, 4.0] {
        let case = OneFactor::new(8, 0.7, level);
        let (event, truth) = (case.event(), case.risk_at(&case.lower, &case.upper));
        let check = |draws, seed, confidence| {
            event
                .check(&case.lower, &case.upper, &Sampling::new(draws).with_seed(seed), confidence)
                .unwrap()
        };
        let checks: Vec<_> = (0..200).map(|seed| check(256, seed, 0.9)).collect();
        assert!(checks.iter().filter(|c| c.lower <= truth && truth <= c.upper).count() >= 180);
        let spread: f64 =
            checks.iter().map(|c| ((c.risk - truth) / c.standard_error).powi(2)).sum();
        assert!((130.0..300.0).contains(&spread), "{spread}");
        let long = check(checks[0].draws_for(0.01 * truth, 0.9998).unwrap(), 200, 0.9998);
        assert!(
            long.lower <= truth && truth <= long.upper && long.upper - long.lower < 0.025 * truth
        );
    }
}

#[test]
fn results_do_not_depend_on_the_number_of_threads() {
    for level in [0.5, 2.5] {
        let case = OneFactor::new(12, 0.4, level);
        let (event, sampling) = (case.event(), Sampling::new(4_096));
        let [one, three] = [1, 3].map(|threads| {
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
                let check = event.check(&case.lower, &case.upper, &sampling, 0.99).unwrap();
                (event.risk(&case.lower, &case.upper, &sampling).unwrap(), check)
            })
        });
        assert_eq!(one, three);
    }
}

#[test]
fn bad_input_is_refused() {
    for (rows, columns) in [(0, 2), (2, 0), (NormalBox::MAX_ROWS + 1, 1)] {
        assert!(NormalBox::new(&DMatrix::zeros(rows, columns)).is_err());
    }
    let error =
        NormalBox::new(&DMatrix::from_row_slice(2, 2, &[1.0, f64::NAN, 0.0, 1.0])).unwrap_err();
    assert!(error.to_string().contains("[0][1]"));
    assert!(NormalBox::new(&DMatrix::from_element(1, 4, f64::MAX)).is_err());
    let (event, sampling) = (NormalBox::new(&DMatrix::identity(2, 2)).unwrap(), Sampling::new(10));
    assert!(event.risk(&[0.0], &[1.0; 2], &sampling).is_err());
    assert!(event.risk(&[0.0; 2], &[1.0, f64::NAN], &sampling).is_err());
    assert!(event.risk(&[0.0; 2], &[1.0; 2], &Sampling::new(0)).is_err());
    assert!(event.check(&[0.0; 2], &[1.0; 2], &sampling, 95.0).is_err());
}
