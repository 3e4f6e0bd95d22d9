//! Densities whose slabs an exact oracle knows.

use std::sync::Arc;

use layercake::Scalar::{Laplace, Logistic, Normal, Triangular, Uniform};
use layercake::density::{Custom, Independent, LinearImage, Product, Radial};
use layercake::sampled::Estimate;
use layercake::{Density, Elliptical, ExactLaw, IndependentSum, Result, Scalar};
use minkowski::{Ellipsoid, FacetPolytope, PBall, Sampler};
use nalgebra::{DMatrix, DVector};
use rand::RngExt;
use rand_distr::StandardNormal;

pub(super) const Y: [f64; 4] = [1.0, -0.6, 0.8, 0.3];

/// A law on ℝ⁴, as a density and as `matrix` times a vector with the law `exact`.
pub(super) struct Case {
    pub(super) name: &'static str,
    pub(super) density: Arc<dyn Density>,
    exact: Box<dyn ExactLaw>,
    matrix: DMatrix<f64>,
}

impl Case {
    fn new(name: &'static str, density: impl Density, exact: impl ExactLaw + 'static) -> Self {
        Self {
            name,
            density: Arc::new(density),
            exact: Box::new(exact),
            matrix: DMatrix::identity(4, 4),
        }
    }

    fn times(self, matrix: DMatrix<f64>) -> Self {
        Self { matrix, ..self }
    }

    /// Calls the oracle with Mᵀy, and maps the gradient back.
    fn ask(
        &self,
        y: &[f64],
        oracle: impl Fn(&[f64], &mut [f64]) -> Result<f64>,
    ) -> Result<(f64, Vec<f64>)> {
        let weights = self.matrix.tr_mul(&DVector::from_column_slice(y));
        let mut gradient = weights.clone();
        let value = oracle(weights.as_slice(), gradient.as_mut_slice())?;
        Ok((value, (&self.matrix * gradient).as_slice().to_vec()))
    }

    pub(super) fn risk(&self, y: &[f64], t: f64) -> Result<(f64, Vec<f64>)> {
        self.ask(y, |y, gradient| Ok(self.exact.tail_gradient(y, t, gradient)?.risk))
    }

    pub(super) fn quantile(&self, y: &[f64], risk: f64) -> Result<(f64, Vec<f64>)> {
        self.ask(y, |y, gradient| self.exact.quantile_gradient(y, risk, gradient))
    }
}

pub(super) fn independent(families: &[Scalar]) -> Result<Independent> {
    Independent::new(families.iter().map(|&family| (family, 1.0)))
}

pub(super) fn shear(columns: usize) -> DMatrix<f64> {
    DMatrix::from_fn(4, columns, |i, j| f64::from(i == j) + 0.3 * ((i * i + 3 * j) as f64).sin())
}

fn sum(name: &'static str, families: [Scalar; 4]) -> Result<Case> {
    let scales = [1.0, 2.0, 0.5, 1.5];
    let density = Independent::new(families.into_iter().zip(scales))?;
    let case = Case::new(name, density, IndependentSum::new(families.to_vec()));
    Ok(case.times(DMatrix::from_diagonal(&scales.to_vec().into())))
}

fn product(first: impl Density, second: impl Density) -> Result<Product> {
    Product::new(vec![Arc::new(first), Arc::new(second)])
}

/// The laws whose draws can be tilted and made quasi-random.
pub(super) fn tiltable() -> Result<Vec<Case>> {
    let terms = |families: &[Scalar]| IndependentSum::new(families.to_vec());
    let cube = |n| Radial::uniform_ball(n, f64::INFINITY, 1.0);
    let normals = shear(4).try_inverse().unwrap_or_default();
    let wide = [Uniform, Laplace, Normal, Uniform, Logistic, Triangular];
    Ok(vec![
        sum("uniform", [Uniform; 4])?,
        sum("triangular", [Triangular; 4])?,
        sum("laplace", [Laplace; 4])?,
        sum("logistic", [Logistic; 4])?,
        sum("normal terms", [Normal; 4])?,
        sum("mixed", [Normal, Uniform, Laplace, Triangular])?,
        Case::new("student", Radial::student_t(4, 3.0)?, Elliptical::student_t(4, 3.0)?),
        Case::new("ball", Radial::uniform_ball(4, 2.0, 1.0)?, Elliptical::uniform_ball(4)),
        Case::new(
            "parallelotope",
            Radial::uniform(FacetPolytope::new(&normals)?)?,
            terms(&[Uniform; 4]),
        )
        .times(shear(4)),
        Case::new(
            "normal",
            LinearImage::normal(&(shear(4) * shear(4).transpose()))?,
            Elliptical::normal(4),
        )
        .times(shear(4)),
        Case::new(
            "wide image",
            LinearImage::new(Arc::new(independent(&wide)?), shear(6))?,
            terms(&wide),
        )
        .times(shear(6)),
        Case::new("cubes", product(cube(3)?, independent(&[Uniform])?)?, terms(&[Uniform; 4])),
        Case::new(
            "normals",
            product(Radial::normal(2)?, independent(&[Normal; 2])?)?,
            Elliptical::normal(4),
        ),
        Case::new(
            "unlike blocks",
            product(Radial::normal(2)?, cube(2)?)?,
            terms(&[Normal, Normal, Uniform, Uniform]),
        ),
    ])
}

/// All laws, the last two of them drawn by Markov chains.
pub(super) fn all() -> Result<Vec<Case>> {
    let laplace = || IndependentSum::new(vec![Laplace; 4]);
    let ellipsoid = Ellipsoid::new(&(shear(4) * shear(4).transpose()))?;
    let own_normal = Custom::with_sampler(
        4,
        |z| -0.5 * z.iter().map(|z| z * z).sum::<f64>(),
        |rng, z| z.iter_mut().for_each(|z| *z = rng.sample(StandardNormal)),
    )?;
    let own_laplace = Custom::new(4, |z| 7.0 - z.iter().map(|z| z.abs()).sum::<f64>())?;
    let half_known =
        product(Radial::exp_gauge(PBall::new(2, 1.0)?, 1.0)?, independent(&[Laplace; 2])?)?;
    let walked = Radial::uniform_with(Sampler::hit_and_run(PBall::new(4, 2.0)?)?)?;
    let mut cases = tiltable()?;
    cases.extend([
        Case::new("ellipsoid", Radial::uniform(ellipsoid)?, Elliptical::uniform_ball(4))
            .times(shear(4)),
        Case::new("exp gauge", Radial::exp_gauge(PBall::new(4, 1.0)?, 1.0)?, laplace()),
        Case::new("partly tiltable", half_known, laplace()),
        Case::new("own sampler", own_normal, Elliptical::normal(4)),
        Case::new("own log-density", own_laplace, laplace()),
        Case::new("hit-and-run", walked, Elliptical::uniform_ball(4)),
    ]);
    Ok(cases)
}

#[track_caller]
pub(super) fn assert_within(found: f64, error: f64, truth: f64, what: &str) {
    let allowed = 5.0 * error + 1e-7 * truth.abs() + 1e-15;
    assert!((found - truth).abs() <= allowed, "{what}: {found} ± {error} is not {truth}");
}

/// The value and the gradient are right, and the value's relative error is at most `precision`.
#[track_caller]
pub(super) fn assert_matches(
    estimate: &Estimate,
    truth: &(f64, Vec<f64>),
    precision: f64,
    what: &str,
) {
    assert_within(estimate.value, estimate.standard_error, truth.0, what);
    assert!(estimate.standard_error <= precision * truth.0, "{what}: {estimate:?}");
    assert_eq!(estimate.gradient.len(), truth.1.len());
    for ((&found, &error), &truth) in
        estimate.gradient.iter().zip(&estimate.gradient_errors).zip(&truth.1)
    {
        assert_within(found, error, truth, &format!("{what}, gradient"));
    }
}
