//! `layercake`: exact oracles, densities and sampled estimates.

use std::f64::consts::PI;
use std::sync::Arc;

use layercake::confidence::{bounded_mean, clopper_pearson};
use layercake::density::{Custom, Independent, LinearImage, Product, Radial};
use layercake::joint::NormalBox;
use layercake::minkowski::{Cuboid, PBall, Sampler};
use layercake::nalgebra::DMatrix;
use layercake::sampled::{
    AbsoluteDot, Check, Estimate, Estimator, Homogeneous, Polyhedron, Sampling, Sequence, Slab,
    Sublevel, quantile_gauge, reference,
};
use layercake::special::{normal_cdf, normal_pdf, normal_quantile, normal_tail};
use layercake::{
    Density, Elliptical, ExactLaw, IndependentSum, MIN_RISK, Result, Scalar, Tail, psd_factor,
};
use monotone::rand::{Rng, RngExt};

use crate::{Checked, Z95, Z975, all_near, near};

/// One number, uniform on [−1, 1].
#[derive(Debug)]
pub struct Flat;

impl Density for Flat {
    fn dimension(&self) -> usize {
        1
    }
    fn potential(&self, point: &[f64]) -> f64 {
        if point[0].abs() <= 1.0 { 0.0 } else { f64::INFINITY }
    }
    fn sample(&self, rng: &mut dyn Rng, points: &mut [f64]) -> Result<()> {
        points.fill_with(|| rng.random_range(-1.0..1.0));
        Ok(())
    }
    fn has_independent_draws(&self) -> bool {
        true
    }
}

impl ExactLaw for Flat {
    fn dimension(&self) -> usize {
        1
    }
    fn tail(&self, y: &[f64], t: f64) -> Result<f64> {
        Ok((1.0 - t / y[0].abs()).clamp(0.0, 1.0))
    }
    fn tail_gradient(&self, y: &[f64], t: f64, gradient: &mut [f64]) -> Result<Tail> {
        let density = if (0.0..y[0].abs()).contains(&t) { 1.0 / y[0].abs() } else { 0.0 };
        gradient[0] = density * t / y[0];
        Ok(Tail { risk: self.tail(y, t)?, density })
    }
    fn quantile(&self, y: &[f64], risk: f64) -> Result<f64> {
        Ok((1.0 - risk) * y[0].abs())
    }
    fn quantile_gradient(&self, y: &[f64], risk: f64, gradient: &mut [f64]) -> Result<f64> {
        gradient[0] = (1.0 - risk) * y[0].signum();
        self.quantile(y, risk)
    }
    fn quantile_curvature(
        &self,
        y: &[f64],
        risk: f64,
        gradient: &mut [f64],
        diagonal: &mut [f64],
    ) -> Result<f64> {
        diagonal[0] = 0.0;
        self.quantile_gradient(y, risk, gradient)
    }
}

/// c(x, ζ) = (xζ)², for one variable and one random number.
#[derive(Debug)]
pub struct SquaredProduct;

impl Homogeneous for SquaredProduct {
    fn dimension(&self) -> usize {
        1
    }
    fn variables(&self) -> usize {
        1
    }
    fn degree(&self) -> f64 {
        2.0
    }
    fn value(&self, x: &[f64], noise: &[f64]) -> f64 {
        (x[0] * noise[0]).powi(2)
    }
    fn gradient(&self, x: &[f64], noise: &[f64], gradient: &mut [f64]) {
        gradient[0] = 2.0 * x[0] * noise[0] * noise[0];
    }
}

pub fn run() -> Checked {
    formulas()?;
    exact_laws()?;
    densities()?;
    events()?;
    estimators()
}

fn formulas() -> Checked {
    near(normal_pdf(0.0), (2.0 * PI).sqrt().recip(), 1e-12);
    all_near(&[normal_cdf(Z95), normal_tail(Z95), normal_quantile(0.95)], &[0.95, 0.05, Z95], 1e-9);
    let (low, high) = clopper_pearson(0, 100, 0.95)?;
    all_near(&[low, high], &[0.0, 1.0 - 0.025f64.powf(0.01)], 1e-6);
    let (low, high) = bounded_mean(10_000, 0.5, 0.01, 1.0, 0.99)?;
    assert!(0.48 < low && low < 0.5 && 0.5 < high && high < 0.52);
    assert_eq!(psd_factor(&DMatrix::from_element(2, 2, 1.0))?.shape(), (2, 1));
    let laws = [Scalar::Uniform, Scalar::Triangular, Scalar::Laplace, Scalar::Logistic];
    all_near(&laws.map(Scalar::variance), &[1.0 / 3.0, 1.0 / 6.0, 2.0, PI * PI / 3.0], 1e-12);
    const NORMAL: (&str, f64) = (Scalar::Normal.name(), Scalar::Normal.variance());
    assert_eq!(NORMAL, ("normal", 1.0));
    Ok(())
}

fn exact_laws() -> Checked {
    let four = DMatrix::from_element(1, 1, 4.0);
    let cases: [(&dyn ExactLaw, f64); 6] = [
        (&Flat, 0.95),
        (&Elliptical::uniform_ball(1), 0.95),
        (&Elliptical::normal(1).with_shape(&four)?, 2.0 * Z975),
        (&Elliptical::normal(1).with_factor(four.clone())?, 4.0 * Z975),
        (&Elliptical::student_t(1, 1.0)?, (0.475 * PI).tan()),
        (&IndependentSum::new(vec![Scalar::Laplace]), 20f64.ln()),
    ];
    for (law, q) in cases {
        let (mut gradient, mut diagonal) = ([0.0], [0.0]);
        assert_eq!(law.dimension(), 1);
        near(law.quantile(&[1.0], 0.05)?, q, 1e-7);
        assert!(law.quantile(&[1.0], MIN_RISK)? > q);
        near(law.tail(&[1.0], q)?, 0.05, 1e-7);
        near(law.probability(&[1.0], q)?, 0.95, 1e-7);
        let Tail { risk, density } = law.tail_gradient(&[1.0], q, &mut gradient)?;
        all_near(&[risk, gradient[0]], &[0.05, density * q], 1e-6);
        near(law.quantile_gradient(&[2.0], 0.05, &mut gradient)?, 2.0 * q, 1e-7);
        near(law.quantile_curvature(&[2.0], 0.05, &mut gradient, &mut diagonal)?, 2.0 * q, 1e-7);
        near(gradient[0], q, 1e-6);
    }
    Ok(())
}

fn densities() -> Checked {
    let four = DMatrix::from_element(1, 1, 4.0);
    let flat = |z: &[f64]| if z[0].abs() <= 1.0 { 0.5f64.ln() } else { f64::NEG_INFINITY };
    let draw = |rng: &mut dyn Rng, z: &mut [f64]| z[0] = rng.random_range(-1.0..1.0);
    let cauchy = (0.4 * PI).tan();
    let normal = normal_quantile(0.9);
    let cases: [(&dyn Density, f64); 14] = [
        (&Flat, 0.8),
        (&Custom::new(1, |z| -z[0].abs())?, 5f64.ln()),
        (&Custom::with_sampler(1, flat, draw)?.normalized(), 0.8),
        (&Independent::new([(Scalar::Uniform, 2.0)])?, 1.6),
        (&Product::new(vec![Arc::new(Flat)])?, 0.8),
        (&LinearImage::new(Arc::new(Flat), four.clone())?, 3.2),
        (&LinearImage::normal(&four)?, 2.0 * normal),
        (&LinearImage::student_t(&four, 1.0)?, 2.0 * cauchy),
        (&Radial::uniform(Cuboid::new(vec![2.0])?)?, 1.6),
        (&Radial::uniform_with(Sampler::new(PBall::new(1, 2.0)?)?)?, 0.8),
        (&Radial::uniform_ball(1, 3.0, 2.0)?, 1.6),
        (&Radial::exp_gauge(PBall::new(1, 2.0)?, 1.0)?, 5f64.ln()),
        (&Radial::normal(1)?, normal),
        (&Radial::student_t(1, 1.0)?, cauchy),
    ];
    for (density, q) in cases {
        near(quantile_gauge(density, &[1.0], 0.2, &Sampling::new(40_000))?.value, q, 0.06);
    }

    let normal = Radial::normal(2)?;
    assert!(normal.is_log_concave() && normal.has_independent_draws());
    near(normal.potential(&[2.0, 0.0]), 2.0, 1e-9);
    near(normal.log_peak().unwrap(), -(2.0 * PI).ln(), 1e-9);
    near(normal.covariance()?[(1, 1)], 1.0, 1e-9);
    near(normal.level_gauge(&[1.0, 0.0], 2.0), 0.5, 1e-9);
    near(Arc::new(normal).level_set(2.0)?.gauge(&[1.0, 0.0]), 0.5, 1e-9);
    Ok(())
}

#[track_caller]
fn estimates(estimate: &Estimate, truth: f64) {
    near(estimate.value, truth, 0.03);
    assert!(estimate.standard_error < 0.02 && !estimate.has_collapsed());
    assert!(estimate.draws > 0 && estimate.effective_draws > 0.0 && !estimate.rests_on_mixing);
    assert_eq!(estimate.gradient.len(), estimate.gradient_errors.len());
}

#[track_caller]
fn covers(check: &Check, truth: f64) {
    near(check.risk, truth, 0.02);
    assert!(check.lower - 1e-9 <= truth && truth <= check.upper + 1e-9);
    assert!(check.standard_error < 0.01 && check.draws > 0 && !check.rests_on_mixing);
}

fn events() -> Checked {
    let (sampling, confidence) = (Sampling::new(40_000), 0.999_999);
    let slab = Slab::new(&[1.0], 0.8)?;
    estimates(&slab.risk(&Flat, &sampling)?, 0.2);
    let check = slab.check(&Flat, &sampling, confidence)?;
    covers(&check, 0.2);
    assert!(check.draws_for(1e-4, confidence)? > check.draws);

    let event = Sublevel::new(&SquaredProduct, &[1.25])?;
    estimates(&event.risk(&Flat, &sampling)?, 0.2);
    covers(&event.check(&Flat, &sampling, confidence)?, 0.2);

    let interval = Polyhedron::new(&[1.0], &[-0.9], &[0.5])?;
    let found = interval.risk(&Flat, &sampling)?;
    estimates(&found.risk, 0.3);
    all_near(&[found.lower_gradient[0], found.upper_gradient[0]], &[0.5, -0.5], 0.15);
    assert!(found.lower_errors[0] >= 0.0 && found.upper_errors[0] >= 0.0);
    covers(&interval.check(&Flat, &sampling, confidence)?, 0.3);

    // Two standard normal numbers with correlation 1/2 are both positive with probability 1/3.
    let rows = NormalBox::new(&DMatrix::from_row_slice(2, 2, &[1.0, 0.0, 0.5, 0.75f64.sqrt()]))?;
    let (lower, upper) = ([0.0; 2], [f64::INFINITY; 2]);
    near(rows.risk(&lower, &upper, &sampling)?.risk.value, 2.0 / 3.0, 0.01);
    covers(&rows.check(&lower, &upper, &sampling, confidence)?, 2.0 / 3.0);
    assert!(NormalBox::MAX_ROWS >= 2_048);
    Ok(())
}

fn estimators() -> Checked {
    let normal = Radial::normal(2)?;
    let function = AbsoluteDot::new(2, 1.0)?;
    let event = Sublevel::new(&function, &[1.0 / Z95, 0.0])?;
    for (estimator, sequence) in [
        (Estimator::Auto, Sequence::QuasiRandom),
        (Estimator::RadialLaw, Sequence::Auto),
        (Estimator::LevelByMass, Sequence::PseudoRandom),
    ] {
        let sampling = Sampling::new(20_000).with_seed(3).with_stream(4).with_tilting(false);
        let sampling = sampling.with_estimator(estimator).with_sequence(sequence);
        assert_eq!((sampling.draws, sampling.seed, sampling.stream), (20_000, 3, 4));
        assert_eq!((sampling.estimator, sampling.sequence), (estimator, sequence));
        assert!(!sampling.tilting);
        estimates(&event.risk(&normal, &sampling)?, 0.1);
    }
    let sampling = Sampling::new(100_000);
    let wide = LinearImage::normal(&(DMatrix::identity(2, 2) * 4.0))?;
    let strip = Cuboid::new(vec![2.0 * Z95, 1.0])?;
    near(reference::theorem_1(&strip, &wide, &event, &sampling)?.value, 0.5, 0.05);
    near(reference::theorem_2(&normal, &event, &sampling)?.value, 0.9, 0.05);
    near(reference::theorem_2_with_proposal(&normal, &wide, &event, &sampling)?.value, 0.9, 0.05);
    Ok(())
}
