//! Bad input is an error that names its cause.

use std::fmt::Debug;
use std::sync::Arc;

use layercake::confidence::{bounded_mean, clopper_pearson};
use layercake::density::{Custom, Independent, LinearImage, Product, Radial};
use layercake::sampled::{
    Estimator, Homogeneous, Polyhedron, Sampling, Slab, Sublevel, quantile_gauge,
};
use layercake::{Density, Result, Scalar};
use minkowski::PBall;
use nalgebra::DMatrix;

use super::cases::{Y, independent};

#[track_caller]
fn refused(result: Result<impl Debug>, cause: &str) {
    let message = result.expect_err("a refusal").to_string();
    assert!(message.contains(cause), "{message}");
}

#[test]
fn densities() -> Result<()> {
    refused(Independent::new([]), "dimension");
    refused(Independent::new(std::iter::repeat((Scalar::Normal, 1.0))), "dimension");
    refused(Independent::new([(Scalar::Normal, f64::NAN)]), "scale");
    refused(Radial::normal(usize::MAX), "dimension");
    refused(Radial::uniform_ball(2, 0.5, 1.0), "0.5");
    refused(Radial::uniform_ball(2, 2.0, 0.0), "radius");
    refused(Radial::student_t(2, 0.0), "degrees of freedom");
    refused(Radial::exp_gauge(PBall::new(2, 2.0)?, 0.5), "exponent");
    refused(Product::new(Vec::new()), "dimension");
    refused(Custom::new(1_000, |_| 0.0), "without a sampler");
    refused(Radial::normal(5_000)?.covariance(), "dense");
    let normal = Arc::new(Radial::normal(2)?);
    refused(LinearImage::new(normal.clone(), DMatrix::zeros(2, 3)), "length 3");
    refused(
        Arc::new(LinearImage::new(normal.clone(), DMatrix::zeros(2, 2))?).level_set(1.0),
        "a density",
    );
    refused(normal.level_set(-1.0), "depth");
    Ok(())
}

#[test]
fn events_and_settings() -> Result<()> {
    let (density, sampling) = (independent(&[Scalar::Logistic; 4])?, Sampling::new(100));
    let slab = Slab::new(&Y, 1.0)?;
    refused(Slab::new(&[1.0, f64::NAN], 1.0), "y[1]");
    refused(Slab::new(&Y, -1.0), "half-width");
    refused(Slab::new(&Y[..3], 1.0)?.risk(&density, &sampling), "length 3");
    refused(slab.risk(&density, &Sampling::new(0)), "draws");
    refused(slab.risk(&density, &Sampling::new(u64::MAX)), "draws");
    refused(slab.risk(&density, &sampling.with_estimator(Estimator::RadialLaw)), "one gauge");
    refused(slab.check(&density, &sampling, 1.0), "confidence");
    refused(quantile_gauge(&density, &Y, 0.0, &sampling), "risk");
    refused(Polyhedron::new(&Y, &[], &[]), "rows");
    refused(Polyhedron::new(&Y, &[0.0; 3], &[1.0; 3]), "the rows");
    refused(Polyhedron::new(&Y, &[f64::NAN], &[1.0]), "limit");
    refused(clopper_pearson(3, 2, 0.9), "hits");
    refused(bounded_mean(10, 2.0, 0.1, 1.0, 0.9), "mean");
    Ok(())
}

/// Claims degree 1 for a function of ζ₀.
#[derive(Debug)]
struct Claimed(fn(f64) -> f64);

impl Homogeneous for Claimed {
    fn dimension(&self) -> usize {
        1
    }

    fn variables(&self) -> usize {
        0
    }

    fn degree(&self) -> f64 {
        1.0
    }

    fn value(&self, _: &[f64], noise: &[f64]) -> f64 {
        self.0(noise[0])
    }

    fn gradient(&self, _: &[f64], _: &[f64], _: &mut [f64]) {}
}

#[test]
fn functions_that_break_their_word() -> Result<()> {
    refused(Sublevel::new(&Claimed(|z| z * z), &[]), "degree");
    let undefined_far_out = Claimed(|z| if z > 2.0 { f64::NAN } else { z });
    let event = Sublevel::new(&undefined_far_out, &[])?;
    refused(event.check(&Radial::normal(1)?, &Sampling::new(1_000), 0.9), "not a finite number");
    Ok(())
}
