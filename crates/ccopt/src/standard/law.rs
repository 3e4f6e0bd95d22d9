//! The law of the base noise that a row or an event uses.

use std::sync::{Arc, OnceLock};

use layercake::density::{Density, Independent, Product, Radial};
use layercake::{Elliptical, ExactLaw, IndependentSum, Scalar};

use crate::model::{Base, Noise};

/// Some coordinates of a model's base noise. They are uncorrelated.
#[derive(Debug, Clone)]
pub(crate) struct Mix {
    /// In increasing order.
    pub(crate) coordinates: Vec<usize>,
    /// The standard deviation of each; for a Student t, its scale.
    pub(crate) deviations: Vec<f64>,
    /// Runs of coordinates, independent of each other, with their lengths.
    runs: Vec<(Base, usize)>,
    density: OnceLock<layercake::Result<Arc<dyn Density>>>,
}

impl Mix {
    pub(super) fn new(noise: &Noise, coordinates: Vec<usize>) -> Self {
        let (mut runs, mut deviations) = (Vec::new(), Vec::with_capacity(coordinates.len()));
        while let Some(&first) = coordinates.get(deviations.len()) {
            let block = noise.block_of_coordinate(first);
            let length =
                coordinates[deviations.len()..].partition_point(|&k| k < block.coordinates.end);
            let alike = |deviation: f64| std::iter::repeat_n(deviation, length);
            match &block.law.base {
                Base::Independent(scalar) => deviations.extend(alike(scalar.variance().sqrt())),
                Base::StudentT(_) => deviations.extend(alike(1.0)),
                Base::Ball => deviations.extend(alike((length as f64 + 2.0).sqrt().recip())),
                Base::Sampled { deviations: own, .. } => deviations.extend(own.iter()),
            }
            runs.push((block.law.base.clone(), length));
        }
        Self { coordinates, deviations, runs, density: OnceLock::new() }
    }

    /// The standard deviation of ζ·y.
    pub(crate) fn spread(&self, y: &[f64]) -> f64 {
        y.iter()
            .zip(&self.deviations)
            .map(|(y, deviation)| (y * deviation).powi(2))
            .sum::<f64>()
            .sqrt()
    }

    pub(crate) fn is_normal(&self) -> bool {
        self.runs.iter().all(|run| matches!(run.0, Base::Independent(Scalar::Normal)))
    }

    pub(crate) fn is_log_concave(&self) -> bool {
        self.runs.iter().all(|run| match &run.0 {
            Base::Independent(_) | Base::Ball => true,
            Base::StudentT(_) => false,
            Base::Sampled { density, .. } => density.is_log_concave(),
        })
    }

    /// The joint density, built on first use.
    pub(crate) fn density(&self) -> layercake::Result<&dyn Density> {
        let build = || -> layercake::Result<Arc<dyn Density>> {
            if let Some(scalars) = self.scalars() {
                return Ok(Arc::new(Independent::new(
                    scalars.into_iter().map(|scalar| (scalar, 1.0)),
                )?));
            }
            let factors = self.runs.iter().map(|(base, length)| density_of(base, *length));
            match factors.collect::<layercake::Result<Vec<_>>>()?.as_slice() {
                [only] => Ok(Arc::clone(only)),
                factors => Ok(Arc::new(Product::new(factors.to_vec())?)),
            }
        };
        self.density.get_or_init(build).as_deref().map_err(Clone::clone)
    }

    /// The law of each coordinate, if they are all independent.
    fn scalars(&self) -> Option<Vec<Scalar>> {
        let mut scalars = Vec::with_capacity(self.coordinates.len());
        for (base, length) in &self.runs {
            let Base::Independent(scalar) = base else { return None };
            scalars.extend(std::iter::repeat_n(*scalar, *length));
        }
        Some(scalars)
    }

    fn elliptical(&self) -> Option<Elliptical> {
        match self.runs[..] {
            _ if self.is_normal() => Some(Elliptical::normal(self.coordinates.len())),
            [(Base::StudentT(dof), length)] => Elliptical::student_t(length, dof).ok(),
            [(Base::Ball, length)] => Some(Elliptical::uniform_ball(length)),
            _ => None,
        }
    }
}

fn density_of(base: &Base, length: usize) -> layercake::Result<Arc<dyn Density>> {
    Ok(match base {
        Base::Independent(scalar) => Arc::new(Independent::new(vec![(*scalar, 1.0); length])?),
        Base::StudentT(dof) => Arc::new(Radial::student_t(length, *dof)?),
        Base::Ball => Arc::new(Radial::uniform_ball(length, 2.0, 1.0)?),
        Base::Sampled { density, .. } => Arc::clone(density),
    })
}

/// The law of one row's noise.
#[derive(Debug, Clone)]
pub(crate) struct RowLaw {
    pub(crate) mix: Mix,
    pub(crate) exact: Option<Arc<dyn ExactLaw>>,
    /// Whether each quantile of |ζ·y| is a multiple of the Euclidean norm of y.
    pub(crate) is_elliptical: bool,
}

impl RowLaw {
    pub(super) fn new(mix: Mix) -> Self {
        let elliptical = mix.elliptical().map(|law| Arc::new(law) as Arc<dyn ExactLaw>);
        let is_elliptical = elliptical.is_some();
        let sum = || {
            mix.scalars().map(|scalars| Arc::new(IndependentSum::new(scalars)) as Arc<dyn ExactLaw>)
        };
        Self { exact: elliptical.or_else(sum), is_elliptical, mix }
    }

    /// Whether each quantile of |ζ·y| is known to be convex in y.
    pub(crate) fn is_gauge(&self) -> bool {
        self.is_elliptical || self.mix.is_log_concave()
    }
}
