//! The centred base noise behind each family of laws.

use std::sync::Arc;

use layercake::Scalar;
use layercake::density::{Density, LinearImage, Radial};
use nalgebra::DMatrix;

use super::matrix::matrix;
use super::{Family, Fault};
use crate::model::noise::Base;

/// Base noise, and the matrix that takes it to the family's own components if they differ.
type Based = (Base, Option<DMatrix<f64>>);

impl Family {
    pub(super) fn base(&self, size: usize) -> Result<Based, Fault> {
        let base = match *self {
            Self::Independent(scalar) => Base::Independent(scalar),
            Self::StudentT { dof } => {
                layercake::Elliptical::student_t(size, dof)
                    .map_err(|error| ("dof", error.to_string()))?;
                Base::StudentT(dof)
            }
            Self::Ball { p } if p.is_nan() || p < 1.0 => {
                return Err(("p", format!("it is {p}, and must be at least 1")));
            }
            Self::Ball { p } if size == 1 || p.is_infinite() => Base::Independent(Scalar::Uniform),
            Self::Ball { p: 2.0 } | Self::Ellipsoid => Base::Ball,
            Self::Ball { p } => p_ball(size, p).map_err(|error| ("size", error.to_string()))?,
            Self::Polytope(ref rows) => {
                return polytope(matrix("normals", rows)?).map_err(|cause| ("normals", cause));
            }
            Self::Custom(ref density) => {
                return uncorrelated(Arc::clone(density)).map_err(|cause| ("density", cause));
            }
        };
        Ok((base, None))
    }
}

/// The variance of a component is Γ(3/p)Γ(1 + n/p) / (Γ(1/p)Γ(1 + (n + 2)/p)).
fn p_ball(size: usize, p: f64) -> layercake::Result<Base> {
    let density = Arc::new(Radial::uniform_ball(size, p, 1.0)?);
    let (n, gamma) = (size as f64, |a: f64| libm::lgamma(a / p));
    let log_variance = gamma(3.0) + gamma(p + n) - gamma(1.0) - gamma(p + n + 2.0);
    Ok(Base::Sampled {
        density,
        deviations: vec![(0.5 * log_variance).exp(); size].into(),
        is_estimated: false,
    })
}

fn polytope(normals: DMatrix<f64>) -> Result<Based, String> {
    let body = minkowski::FacetPolytope::new(&normals).map_err(|error| error.to_string())?;
    // With as many normals as dimensions the body is a linear image of a cube, which is exact.
    if normals.is_square()
        && let Some(inverse) = normals.try_inverse()
    {
        return Ok((Base::Independent(Scalar::Uniform), Some(inverse)));
    }
    uncorrelated(Arc::new(Radial::uniform(body).map_err(|error| error.to_string())?))
}

/// Writes a law as a matrix times one with uncorrelated components, in which the solver can
/// measure a row's spread by a diagonal norm.
fn uncorrelated(density: Arc<dyn Density>) -> Result<Based, String> {
    let covariance = density.covariance().map_err(|error| error.to_string())?;
    let deviations = covariance.diagonal().map(f64::sqrt);
    if !deviations.iter().all(|&deviation| deviation > 0.0 && deviation.is_finite()) {
        return Err("each component must have a positive, finite variance".to_owned());
    }
    if covariance.iter().filter(|&&entry| entry != 0.0).count() == deviations.len() {
        return Ok((
            Base::Sampled { density, deviations: deviations.as_slice().into(), is_estimated: true },
            None,
        ));
    }
    let correlation =
        covariance.map_with_location(|i, j, entry| entry / deviations[i] / deviations[j]);
    let root = layercake::psd_factor(&correlation).map_err(|error| error.to_string())?;
    let inverse =
        root.clone().pseudo_inverse(0.0)?.map_with_location(|_, j, entry| entry / deviations[j]);
    let density = Arc::new(LinearImage::new(density, inverse).map_err(|error| error.to_string())?);
    let factor = root.map_with_location(|i, _, entry| deviations[i] * entry);
    Ok((
        Base::Sampled { density, deviations: vec![1.0; factor.ncols()].into(), is_estimated: true },
        Some(factor),
    ))
}
