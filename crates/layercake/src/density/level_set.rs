//! A level set of any density, as a body.

use std::sync::Arc;

use minkowski::Body;

use super::Density;
use crate::error::{Error, Result, check_positive};

#[derive(Debug)]
pub(super) struct LevelSet<D: ?Sized> {
    density: Arc<D>,
    depth: f64,
}

impl<D: Density + ?Sized> LevelSet<D> {
    pub(super) fn new(density: Arc<D>, depth: f64) -> Result<Self> {
        check_positive("the depth", depth)?;
        if density.potential(&vec![0.0; density.dimension()]).is_nan() {
            return Err(Error::Unavailable { what: "a level set", needs: "a law with a density" });
        }
        Ok(Self { density, depth })
    }
}

impl<D: Density + ?Sized> Body for LevelSet<D> {
    fn dimension(&self) -> usize {
        self.density.dimension()
    }

    fn gauge(&self, point: &[f64]) -> f64 {
        self.density.level_gauge(point, self.depth)
    }
}
