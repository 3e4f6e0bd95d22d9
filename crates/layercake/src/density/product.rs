//! Independent blocks, side by side.

use std::ops::Range;
use std::sync::Arc;

use nalgebra::DMatrix;
use rand::Rng;

use super::radius::{Profile, Radius, power};
use super::rays::{Layer, Rays, Structure};
use super::{Density, check_dense, check_dimension, count_points};
use crate::error::Result;

/// The law of (ζ₁, ζ₂, …) for independent vectors ζᵢ.
///
/// ```
/// use std::sync::Arc;
/// use layercake::density::{Density, Product, Radial};
///
/// let ball = Arc::new(Radial::uniform_ball(3, 4.0, 1.0)?);
/// let noise = Product::new(vec![ball, Arc::new(Radial::normal(2)?)])?;
/// assert_eq!(noise.dimension(), 5);
/// # Ok::<(), layercake::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Product {
    factors: Vec<Factor>,
    dimension: usize,
    latent_dimension: usize,
    radial_law: Option<Radius>,
}

#[derive(Debug, Clone)]
struct Factor {
    density: Arc<dyn Density>,
    coordinates: Range<usize>,
    latent: Range<usize>,
}

impl Factor {
    fn rays(&self) -> Rays<'_> {
        Rays::of(&*self.density)
    }

    /// Copies this factor's draws into its coordinates of `points`, which have dimension `n`.
    fn scatter(&self, part: &[f64], points: &mut [f64], n: usize) {
        let parts = part.chunks_exact(self.coordinates.len());
        for (point, part) in points.chunks_exact_mut(n).zip(parts) {
            point[self.coordinates.clone()].copy_from_slice(part);
        }
    }
}

impl Product {
    /// The product of the densities, with their coordinates in the order given.
    pub fn new(densities: Vec<Arc<dyn Density>>) -> Result<Self> {
        let (mut dimension, mut latent_dimension) = (0, 0);
        let mut factors = Vec::with_capacity(densities.len());
        for density in densities {
            check_dimension(density.dimension())?;
            let coordinates = dimension..dimension + density.dimension();
            let latent =
                latent_dimension..latent_dimension + Rays::of(&*density).latent_dimension();
            (dimension, latent_dimension) = (coordinates.end, latent.end);
            factors.push(Factor { density, coordinates, latent });
        }
        check_dimension(dimension)?;
        let laws = factors.iter().map(|factor| factor.rays().radial_law());
        let radial_law = laws.reduce(|a, b| joint_radial_law(a?, b?)).flatten();
        Ok(Self { factors, dimension, latent_dimension, radial_law })
    }
}

/// Uniform laws are uniform on the product body, and exp(−aᵏ)·exp(−bᵏ) is exp(−‖(a, b)‖ₖᵏ).
fn joint_radial_law(a: Radius, b: Radius) -> Option<Radius> {
    let joins = a.profile == b.profile && !matches!(a.profile, Profile::Student(_));
    joins.then(|| Radius::new(a.profile, a.dimension + b.dimension))
}

impl Density for Product {
    fn dimension(&self) -> usize {
        self.dimension
    }

    fn potential(&self, point: &[f64]) -> f64 {
        if point.len() != self.dimension {
            return f64::NAN;
        }
        self.factors.iter().map(|f| f.density.potential(&point[f.coordinates.clone()])).sum()
    }

    fn sample(&self, rng: &mut dyn Rng, points: &mut [f64]) -> Result<()> {
        let count = count_points(self.dimension, points)?;
        let mut part = Vec::new();
        for factor in &self.factors {
            part.resize(count * factor.coordinates.len(), 0.0);
            factor.density.sample(rng, &mut part)?;
            factor.scatter(&part, points, self.dimension);
        }
        Ok(())
    }

    fn has_independent_draws(&self) -> bool {
        self.factors.iter().all(|factor| factor.density.has_independent_draws())
    }

    fn is_log_concave(&self) -> bool {
        self.factors.iter().all(|factor| factor.density.is_log_concave())
    }

    fn covariance(&self) -> Result<DMatrix<f64>> {
        check_dense(self.dimension)?;
        let mut covariance = DMatrix::zeros(self.dimension, self.dimension);
        for Factor { density, coordinates, .. } in &self.factors {
            let block = density.covariance()?;
            crate::error::check_length("the covariance", block.nrows(), coordinates.len())?;
            crate::error::check_length("the covariance", block.ncols(), coordinates.len())?;
            covariance.view_range_mut(coordinates.clone(), coordinates.clone()).copy_from(&block);
        }
        Ok(covariance)
    }

    fn log_peak(&self) -> Option<f64> {
        self.factors.iter().map(|factor| factor.density.log_peak()).sum()
    }

    fn rays(&self) -> Option<Rays<'_>> {
        Rays::structured(self)
    }
}

impl Structure for Product {
    fn latent_dimension(&self) -> usize {
        self.latent_dimension
    }

    fn latent_slope(&self, y: &[f64], slope: &mut [f64]) {
        for f in &self.factors {
            f.rays().latent_slope(&y[f.coordinates.clone()], &mut slope[f.latent.clone()]);
        }
    }

    fn radial_law(&self) -> Option<Radius> {
        self.radial_law
    }

    fn level_dimension(&self) -> usize {
        self.factors.iter().map(|factor| factor.rays().level_dimension()).sum()
    }

    fn draw(
        &self,
        layer: Layer,
        latent: &[f64],
        rng: &mut dyn Rng,
        points: &mut [f64],
        radii: &mut [f64],
    ) -> Result<()> {
        // The direction of the whole depends on the radii of its factors.
        let layer = if self.factors.len() > 1 { layer.with_true_radius() } else { layer };
        let exponent = match (layer, self.radial_law.map(|law| law.profile)) {
            (Layer::Radial, Some(Profile::Power(k))) => Some(k),
            _ => None,
        };
        let (mut part, mut part_latent) = (Vec::new(), Vec::new());
        let mut part_radii = vec![0.0; radii.len()];
        radii.fill(0.0);
        for factor in &self.factors {
            part.resize(radii.len() * factor.coordinates.len(), 0.0);
            part_latent.clear();
            for latent in latent.chunks_exact(self.latent_dimension.max(1)) {
                part_latent.extend_from_slice(&latent[factor.latent.clone()]);
            }
            factor.rays().draw(layer, &part_latent, rng, &mut part, &mut part_radii)?;
            factor.scatter(&part, points, self.dimension);
            for (radius, &part) in radii.iter_mut().zip(&part_radii) {
                let (larger, smaller) =
                    if *radius > part { (*radius, part) } else { (part, *radius) };
                *radius = match exponent {
                    Some(k) if smaller > 0.0 => {
                        larger * power(1.0 + power(smaller / larger, k), k.recip())
                    }
                    _ => larger,
                };
            }
        }
        Ok(())
    }
}
