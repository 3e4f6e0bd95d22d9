//! Draws in the form that the estimators use: a point, and a radius whose law given the point's
//! direction is known.
//!
//! Where it can, a density makes its draws from *latent* standard normal numbers that the caller
//! supplies. Tilting and quasi-random sampling then work in one way for every density.

use std::fmt::Debug;

use rand::{Rng, RngExt};
use rand_distr::Exp1;

use super::Density;
use super::radius::Radius;
use crate::error::Result;

/// Which gauge a draw's radius is measured in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Layer {
    /// The density's own gauge; the radius follows [`Structure::radial_law`].
    Radial,
    /// The same gauge, but the point may be any positive multiple of a draw.
    Direction,
    /// The gauge of a level set drawn by its mass. The point is uniform on that set, so the radius
    /// is that of a uniform law in [`Structure::level_dimension`] dimensions.
    Level,
}

impl Layer {
    /// The same layer, with points that follow the density.
    pub(crate) fn with_true_radius(self) -> Self {
        if self == Self::Direction { Self::Radial } else { self }
    }
}

/// What a density knows of itself beyond its potential.
pub(crate) trait Structure: Debug + Sync {
    /// How many latent normal numbers Z one draw takes.
    fn latent_dimension(&self) -> usize;

    /// Writes about E[Z (ζ·y)], the latent direction in which ζ·y grows.
    fn latent_slope(&self, y: &[f64], slope: &mut [f64]);

    fn radial_law(&self) -> Option<Radius>;

    fn level_dimension(&self) -> usize;

    /// Makes a draw for each entry of `radii`. Negating the latent numbers must give the law of
    /// the negated points.
    fn draw(
        &self,
        layer: Layer,
        latent: &[f64],
        rng: &mut dyn Rng,
        points: &mut [f64],
        radii: &mut [f64],
    ) -> Result<()>;
}

/// A density with its structure, if it has any.
#[derive(Debug, Clone, Copy)]
pub struct Rays<'a> {
    density: &'a dyn Density,
    structure: Option<&'a dyn Structure>,
}

impl<'a> Rays<'a> {
    pub(crate) fn of(density: &'a dyn Density) -> Self {
        density.rays().unwrap_or(Self { density, structure: None })
    }

    pub(super) fn structured(density: &'a (impl Density + Structure)) -> Option<Self> {
        Some(Self { density, structure: Some(density) })
    }
}

impl Structure for Rays<'_> {
    fn latent_dimension(&self) -> usize {
        self.structure.map_or(0, Structure::latent_dimension)
    }

    fn latent_slope(&self, y: &[f64], slope: &mut [f64]) {
        if let Some(structure) = self.structure {
            structure.latent_slope(y, slope);
        }
    }

    fn radial_law(&self) -> Option<Radius> {
        self.structure?.radial_law()
    }

    fn level_dimension(&self) -> usize {
        self.structure.map_or(self.density.dimension(), Structure::level_dimension)
    }

    fn draw(
        &self,
        layer: Layer,
        latent: &[f64],
        rng: &mut dyn Rng,
        points: &mut [f64],
        radii: &mut [f64],
    ) -> Result<()> {
        if let Some(structure) = self.structure {
            return structure.draw(layer, latent, rng, points, radii);
        }
        self.density.sample(rng, points)?;
        for (point, radius) in points.chunks_exact(self.density.dimension()).zip(radii) {
            let depth = self.density.potential(point) + rng.sample::<f64, _>(Exp1);
            *radius = self.density.level_gauge(point, depth);
        }
        Ok(())
    }
}
