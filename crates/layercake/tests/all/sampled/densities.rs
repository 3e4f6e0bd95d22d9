//! Draws, covariances, peaks and level sets.

use std::sync::Arc;

use layercake::density::{Custom, Independent, LinearImage, Product, Radial};
use layercake::sampled::{Sampling, quantile_gauge};
use layercake::{Density, Result, Scalar};
use minkowski::PBall;
use nalgebra::{DMatrix, DVector};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::cases::{Y, all, assert_within, independent};

#[test]
fn draws_have_the_exact_tail_and_the_stated_covariance() -> Result<()> {
    let y = DVector::from_column_slice(&Y);
    for case in all()? {
        let mut points = DMatrix::zeros(4, 20_000);
        case.density.sample(&mut ChaCha8Rng::seed_from_u64(1), points.as_mut_slice())?;
        let (heights, t) = (points.tr_mul(&y), case.quantile(&Y, 0.2)?.0);
        for sign in [-1.0, 1.0] {
            let share = heights.iter().filter(|&height| sign * height > t).count() as f64 / 2e4;
            assert!((share - 0.1).abs() < 0.01, "{}: {share}", case.name);
        }
        // A Student law with three degrees of freedom has no fourth moment.
        if case.name != "student" {
            let (stated, found) = (case.density.covariance()?, &points * points.transpose() / 2e4);
            assert!((found - &stated).norm() < 0.07 * stated.norm(), "{}", case.name);
        }
    }
    Ok(())
}

#[test]
fn densities_integrate_to_one() -> Result<()> {
    let skew = DMatrix::from_row_slice(2, 2, &[1.0, 0.5, -0.3, 0.8]);
    let densities: [Arc<dyn Density>; 7] = [
        Arc::new(Independent::new([(Scalar::Logistic, 0.5), (Scalar::Triangular, 3.0)])?),
        Arc::new(Independent::new([(Scalar::Laplace, 0.7), (Scalar::Uniform, 2.0)])?),
        Arc::new(Radial::uniform_ball(2, 3.0, 4.0)?),
        Arc::new(Radial::exp_gauge(PBall::new(2, 1.5)?, 2.5)?),
        Arc::new(Radial::student_t(2, 9.0)?),
        Arc::new(LinearImage::new(Arc::new(independent(&[Scalar::Normal; 2])?), skew)?),
        Arc::new(Product::new(vec![
            Arc::new(Radial::normal(1)?),
            Arc::new(Radial::student_t(1, 9.0)?),
        ])?),
    ];
    for density in densities {
        let grid = || (-200..200).map(|i| 0.04 * (f64::from(i) + 0.5));
        let points = grid().flat_map(|a| grid().map(move |b| [a, b]));
        let mass: f64 = points.map(|z| 0.04 * 0.04 * (-density.potential(&z)).exp()).sum();
        let total = mass * density.log_peak().map_or(f64::NAN, f64::exp);
        assert!((total - 1.0).abs() < 2e-3, "{density:?}: {total}");
    }
    Ok(())
}

#[test]
fn a_level_set_ends_where_the_potential_passes_its_depth() -> Result<()> {
    for case in all()?.into_iter().filter(|case| case.name != "wide image") {
        for depth in [0.01, 1.0, 9.0] {
            let gauge = Arc::clone(&case.density).level_set(depth)?.gauge(&Y);
            let potential = |factor: f64| case.density.potential(&Y.map(|y| factor * y / gauge));
            assert!(
                potential(1.0 - 1e-8) <= depth && potential(1.0 + 1e-8) > depth,
                "{}",
                case.name
            );
            assert!((case.density.level_gauge(&Y, depth) / gauge - 1.0).abs() < 1e-10);
        }
    }
    Ok(())
}

#[test]
fn the_chain_copes_with_a_long_thin_law() -> Result<()> {
    // z₀ + z₁ and z₀ − z₁ are normal, with standard deviations 100 and 0.01.
    let thin = Custom::new(2, |z| {
        -0.5 * ((z[0] + z[1]) / 100.0).powi(2) - 0.5 * ((z[0] - z[1]) / 0.01).powi(2)
    })?;
    for (y, spread) in [([1.0, 1.0], 100.0), ([1.0, -1.0], 0.01)] {
        let quantile = quantile_gauge(&thin, &y, 0.05, &Sampling::new(16_000))?;
        assert_within(quantile.value, quantile.standard_error, 1.959_964 * spread, "quantile");
        assert!(quantile.standard_error < 0.03 * spread);
    }
    Ok(())
}

#[test]
fn spot_checks_name_what_a_log_density_lacks() {
    let refusal = |f: fn(&[f64]) -> f64| Custom::new(2, f).unwrap_err().to_string();
    assert!(refusal(|z| -z[0] * z[0] - z[1] * z[1] + 0.01 * z[1]).ends_with("not symmetric"));
    assert!(refusal(|z| -3.0 * (z[0] * z[0] + z[1] * z[1]).ln_1p()).ends_with("not concave"));
    assert!(refusal(|z| -(z[0] * z[0] - 1.0).powi(2) - z[1] * z[1]).ends_with("not concave"));
    assert!(refusal(|z| -z[0] * z[0]).ends_with("not falling in every direction"));
    assert!(refusal(|z| -(z[0] - z[1]).abs()).ends_with("not falling in every direction"));
    assert!(
        refusal(|z| (1.0 - z[0] * z[0] - z[1] * z[1]).ln()).ends_with("not a number everywhere")
    );
    assert!(refusal(|z| z[0].abs().ln()).contains("at the origin"));
}

#[test]
fn a_sampler_that_does_not_fit_its_log_density_is_refused() {
    use rand::RngExt;
    use rand_distr::StandardNormal;

    let refusal = |shift: f64, scale: f64| {
        let draw = move |rng: &mut dyn rand::Rng, z: &mut [f64]| {
            z.iter_mut().for_each(|z| *z = shift + scale * rng.sample::<f64, _>(StandardNormal));
        };
        Custom::with_sampler(3, |z| -0.5 * z.iter().map(|z| z * z).sum::<f64>(), draw).err()
    };
    assert_eq!(refusal(0.0, 1.0), None);
    for (shift, scale) in [(0.0, 2.0), (0.0, 0.5), (0.5, 0.87), (f64::NAN, 1.0)] {
        assert!(refusal(shift, scale).is_some(), "{shift}, {scale}");
    }
}
