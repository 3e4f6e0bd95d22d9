//! A central section of a body: the polar of a shadow of its polar.

use nalgebra::DMatrix;

use crate::error::{Result, check_query};
use crate::frame::Frame;
use crate::linalg::{apply, apply_transpose, with_scratch};
use crate::{Body, Polar};

/// The body {y : Mᵀy ∈ K}, for a matrix M of full row rank.
#[derive(Debug)]
pub(super) struct Section {
    body: Polar,
    matrix: DMatrix<f64>,
    frame: Frame,
}

impl Section {
    pub(super) fn new(body: Polar, matrix: DMatrix<f64>) -> Result<Self> {
        let mut section = Self { body, matrix, frame: Frame::unset() };
        section.frame = Frame::around(&section)?;
        Ok(section)
    }
}

impl Body for Section {
    fn dimension(&self) -> usize {
        self.matrix.nrows()
    }

    fn gauge(&self, point: &[f64]) -> f64 {
        with_scratch(point.len(), |slope| self.subgradient(point, slope)).unwrap_or(f64::NAN)
    }

    fn subgradient(&self, point: &[f64], subgradient: &mut [f64]) -> Result<f64> {
        check_query(self.dimension(), point, subgradient)?;
        with_scratch(2 * self.matrix.ncols(), |memory| {
            let (embedded, slope) = memory.split_at_mut(self.matrix.ncols());
            apply_transpose(&self.matrix, point, embedded);
            let gauge = self.body.subgradient(embedded, slope)?;
            apply(&self.matrix, slope, subgradient);
            Ok(gauge)
        })
    }

    fn support_point(&self, direction: &[f64], point: &mut [f64]) -> Result<f64> {
        self.frame.maximize(self, direction, point)
    }
}
