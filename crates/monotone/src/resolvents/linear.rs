use std::sync::{Mutex, PoisonError};

use nalgebra::{DMatrix, DVectorView, DVectorViewMut, Dyn, LU};

use crate::error::{self, Error, Result};
use crate::operator::impl_dimension;
use crate::{Operator, Resolvent, SetValued, vector};

/// A negative eigenvalue this small, relative to the largest entry, is put down to rounding.
const ROUNDING: f64 = 1e-12;

/// The affine map `z ↦ Mz + q`, where `M + Mᵀ` is positive semidefinite.
///
/// The resolvent keeps the LU factors of `I + αM` for the last step `α`, so repeated calls with
/// one step cost `O(n²)` each.
#[derive(Debug)]
pub struct Linear {
    matrix: DMatrix<f64>,
    offset: Vec<f64>,
    factors: Mutex<Option<Factors>>,
}

#[derive(Debug)]
struct Factors {
    step: f64,
    lu: LU<f64, Dyn, Dyn>,
}

impl Linear {
    /// The map with this matrix and offset, or [`Error::NotMonotone`].
    pub fn new(matrix: DMatrix<f64>, offset: Vec<f64>) -> Result<Self> {
        let n = matrix.nrows();
        error::positive("the size of the matrix", n as f64)?;
        error::dimension("a row of the matrix", n, matrix.ncols())?;
        error::finite("the matrix", matrix.as_slice())?;
        error::vector("the offset", n, &offset)?;
        let size = matrix.amax().max(f64::MIN_POSITIVE);
        let unit = &matrix / size;
        let least = ((&unit + unit.transpose()) / 2.0).symmetric_eigenvalues().min();
        if least < -ROUNDING * n as f64 {
            return Err(Error::NotMonotone { eigenvalue: least * size });
        }
        Ok(Self { matrix, offset, factors: Mutex::new(None) })
    }
}

impl_dimension!(Linear, |this| this.offset.len());

impl Operator for Linear {
    fn apply(&self, z: &[f64], value: &mut [f64]) -> Result<()> {
        let n = self.offset.len();
        error::evaluation(n, z, value)?;
        value.copy_from_slice(&self.offset);
        let z = DVectorView::from_slice(z, n);
        DVectorViewMut::from_slice(value, n).gemv(1.0, &self.matrix, &z, 1.0);
        Ok(())
    }
}

impl SetValued for Linear {
    fn select(&self, z: &[f64], value: &mut [f64]) -> Result<()> {
        self.apply(z, value)
    }
}

impl Resolvent for Linear {
    fn resolve(&self, step: f64, z: &mut [f64]) -> Result<()> {
        let n = self.offset.len();
        error::resolution(n, step, z)?;
        let mut kept = self.factors.lock().unwrap_or_else(PoisonError::into_inner);
        kept.take_if(|factors| factors.step != step);
        let factors = kept.get_or_insert_with(|| Factors {
            step,
            lu: (DMatrix::identity(n, n) + &self.matrix * step).lu(),
        });
        vector::add_scaled(z, -step, &self.offset);
        if factors.lu.solve_mut(&mut DVectorViewMut::from_slice(z, n)) {
            error::finite("the resolvent", z)
        } else {
            Err(Error::Factorization { what: "LU factors of I + step × matrix" })
        }
    }
}
