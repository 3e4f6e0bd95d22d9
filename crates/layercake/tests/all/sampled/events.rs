//! Polyhedra and homogeneous events against closed forms.

use std::f64::consts::TAU;

use layercake::density::Radial;
use layercake::sampled::{AbsoluteDot, Homogeneous, Polyhedron, Sampling, Sublevel};
use layercake::{Result, Scalar};
use nalgebra::DMatrix;

use super::cases::{Y, all, assert_matches, assert_within, independent};

const INF: f64 = f64::INFINITY;

/// Checks a box on independent logistic coordinates, whose probability is a product.
fn check_logistic_box(lower: &[f64], upper: &[f64], precision: f64) -> Result<()> {
    let n = lower.len();
    let cdf = |x: f64| 1.0 / (1.0 + (-x).exp());
    let pdf = |x: f64| cdf(x) * cdf(-x);
    let mass = |i: usize| cdf(upper[i]) - cdf(lower[i]);
    let inside: f64 = (0..n).map(mass).product();
    let density = independent(&vec![Scalar::Logistic; n])?;
    let event = Polyhedron::new(DMatrix::identity(n, n).as_slice(), lower, upper)?;
    let estimate = event.risk(&density, &Sampling::new(60_000))?;
    assert_within(estimate.risk.value, estimate.risk.standard_error, 1.0 - inside, "risk");
    assert!(
        estimate.risk.standard_error < precision * (1.0 - inside),
        "{}",
        estimate.risk.standard_error
    );
    for i in 0..n {
        let (by_lower, by_upper) =
            (inside / mass(i) * pdf(lower[i]), -inside / mass(i) * pdf(upper[i]));
        assert_within(estimate.lower_gradient[i], estimate.lower_errors[i], by_lower, "lower");
        assert_within(estimate.upper_gradient[i], estimate.upper_errors[i], by_upper, "upper");
        // Stretching a row is the same as shrinking its limits.
        let moments = [by_lower * lower[i], by_upper * upper[i]];
        let by_row = -moments.into_iter().filter(|moment| !moment.is_nan()).sum::<f64>();
        let at = i * (n + 1);
        assert_within(estimate.risk.gradient[at], estimate.risk.gradient_errors[at], by_row, "row");
    }
    let check = event.check(&density, &Sampling::new(30_000), 0.9999)?;
    assert!((check.lower..=check.upper).contains(&(1.0 - inside)), "{check:?}");
    Ok(())
}

#[test]
fn a_box_about_the_origin() -> Result<()> {
    check_logistic_box(&[-3.0, -INF, -4.0], &[2.0, 3.5, INF], 0.01)
}

#[test]
fn a_box_that_misses_the_origin() -> Result<()> {
    check_logistic_box(&[0.5, -2.0, -INF], &[3.0, 1.0, -0.4], 0.01)
}

#[test]
fn many_rows_that_each_rarely_fail() -> Result<()> {
    let upper: Vec<f64> = (0..12).map(|i| 11.0 + 0.1 * f64::from(i)).collect();
    check_logistic_box(&[-INF; 12], &upper, 0.02)
}

#[test]
fn an_orthant_has_its_arcsine_probability_and_a_gradient_at_its_corner() -> Result<()> {
    let event = Polyhedron::new(&[1.0, 0.0, 0.6, 0.8], &[0.0; 2], &[INF; 2])?;
    let estimate = event.risk(&Radial::normal(2)?, &Sampling::new(100_000))?;
    let truth = 0.75 - 0.6f64.asin() / TAU;
    assert_within(estimate.risk.value, estimate.risk.standard_error, truth, "risk");
    assert!((estimate.lower_gradient[0] - 0.5 / TAU.sqrt()).abs() < 0.02, "{estimate:?}");
    Ok(())
}

#[test]
fn zero_rows_and_crossed_limits_decide_the_event_alone() -> Result<()> {
    let (normal, sampling) = (Radial::normal(2)?, Sampling::new(4_000));
    let risk = |row: [f64; 2], lower, upper| {
        Polyhedron::new(&row, &[lower], &[upper])?.risk(&normal, &sampling).map(|e| e.risk.value)
    };
    assert_eq!(risk([0.0; 2], 0.0, 0.0)?, 0.0);
    assert_eq!(risk([0.0; 2], 1.0, 2.0)?, 1.0);
    assert_eq!(risk([1.0; 2], 1.0, -1.0)?, 1.0);
    assert_eq!(risk([1.0; 2], INF, INF)?, 1.0);
    assert_eq!(risk([1.0; 2], -INF, INF)?, 0.0);
    Ok(())
}

#[test]
fn one_side_of_a_row_has_half_the_risk_of_its_slab() -> Result<()> {
    for case in all()? {
        let t = case.quantile(&Y, 0.1)?.0;
        let gradient = case.risk(&Y, t)?.1.iter().map(|g| 0.5 * g).collect();
        let estimate =
            Polyhedron::new(&Y, &[-INF], &[t])?.risk(&*case.density, &Sampling::new(8_000))?;
        assert_matches(&estimate.risk, &(0.05, gradient), 0.06, case.name);
    }
    Ok(())
}

#[test]
fn every_power_of_a_slab_is_the_same_event() -> Result<()> {
    for (case, degree) in all()?.into_iter().zip([0.5, 1.0, 3.0].into_iter().cycle()) {
        let t = case.quantile(&Y, 0.1)?.0;
        let (x, function) = (Y.map(|y| y / t), AbsoluteDot::new(4, degree)?);
        let estimate = Sublevel::new(&function, &x)?.risk(&*case.density, &Sampling::new(8_000))?;
        assert_matches(&estimate, &case.risk(&x, 1.0)?, 0.06, case.name);
    }
    Ok(())
}

/// c(x, ζ) = maxᵢ xᵢζᵢ, which has kinks, is not even, and takes both signs.
#[derive(Debug)]
struct LargestTerm;

impl Homogeneous for LargestTerm {
    fn dimension(&self) -> usize {
        2
    }

    fn variables(&self) -> usize {
        2
    }

    fn degree(&self) -> f64 {
        1.0
    }

    fn value(&self, x: &[f64], z: &[f64]) -> f64 {
        (x[0] * z[0]).max(x[1] * z[1])
    }

    fn gradient(&self, x: &[f64], z: &[f64], gradient: &mut [f64]) {
        let i = usize::from(x[1] * z[1] > x[0] * z[0]);
        gradient[i] = z[i];
    }
}

#[test]
fn a_maximum_has_the_product_of_its_terms_probabilities() -> Result<()> {
    let (square, x) = (independent(&[Scalar::Uniform; 2])?, [2.0, 1.25]);
    let holds = x.map(|x| 0.5 + 0.5 / x);
    let gradient = vec![0.5 * holds[1] / (x[0] * x[0]), 0.5 * holds[0] / (x[1] * x[1])];
    let (event, risk) = (Sublevel::new(&LargestTerm, &x)?, 1.0 - holds[0] * holds[1]);
    assert_matches(
        &event.risk(&square, &Sampling::new(20_000))?,
        &(risk, gradient),
        0.01,
        "maximum",
    );
    let check = event.check(&square, &Sampling::new(20_000), 0.9999)?;
    assert!((check.lower..=check.upper).contains(&risk), "{check:?}");
    Ok(())
}
