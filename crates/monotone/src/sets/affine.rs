use nalgebra::DMatrix;

use crate::error::{self, Error, Result};
use crate::operator::impl_dimension;
use crate::{ConvexSet, vector};

/// A row of length one that comes this near to the span of the others counts as dependent.
const DEPENDENT: f64 = 1e-11;
/// The relative amount by which a dependent equation may disagree with the others.
const CONSISTENT: f64 = 1e-8;
/// Parallel planes this close are one plane, even where both pass near the origin.
const COINCIDENT: f64 = 1e-12;

/// The solutions of `Az = b`. The equations may be dependent.
///
/// Construction makes the rows orthonormal, at `O(rows² × columns)`. A projection then costs
/// `O(rank × columns)`.
#[derive(Clone, Debug)]
pub struct AffineSet {
    dimension: usize,
    /// Equivalent equations with orthonormal rows.
    equations: Vec<(Vec<f64>, f64)>,
}

impl AffineSet {
    /// The set where `matrix · z = right`, or [`Error::EmptySet`] naming an equation in conflict.
    pub fn new(matrix: &DMatrix<f64>, right: &[f64]) -> Result<Self> {
        error::finite("the matrix", matrix.as_slice())?;
        error::vector("the right-hand side", matrix.nrows(), right)?;
        let mut equations: Vec<(Vec<f64>, f64)> = Vec::new();
        for (index, (row, &level)) in matrix.row_iter().zip(right).enumerate() {
            let mut row: Vec<f64> = row.iter().copied().collect();
            let length = vector::norm(&row);
            let (mut level, mut magnitude) = (level, level.abs());
            // Gram-Schmidt is orthogonal to rounding after two passes. Unlike a QR or singular
            // value decomposition, it tells which equation is at fault.
            for (basis, basis_level) in equations.iter().chain(&equations) {
                let overlap = vector::dot(basis, &row);
                vector::add_scaled(&mut row, -overlap, basis);
                level -= overlap * basis_level;
                magnitude = magnitude.max(length * basis_level.abs());
            }
            let remainder = vector::norm(&row);
            if remainder > DEPENDENT * length {
                row.iter_mut().for_each(|entry| *entry /= remainder);
                equations.push((row, level / remainder));
            } else if level.abs() > CONSISTENT * magnitude + COINCIDENT * length {
                let cause = format!("equation {index} cannot hold with those before it");
                return Err(Error::EmptySet { cause });
            }
        }
        Ok(Self { dimension: matrix.ncols(), equations })
    }
}

impl_dimension!(AffineSet, |this| this.dimension);

impl ConvexSet for AffineSet {
    fn project(&self, z: &mut [f64]) -> Result<()> {
        error::vector("the point", self.dimension, z)?;
        for (row, level) in &self.equations {
            vector::add_scaled(z, level - vector::dot(row, z), row);
        }
        Ok(())
    }
}
