//! Factors of positive semidefinite matrices.

use nalgebra::{DMatrix, DVector};

use crate::{Error, Result};

/// The share of a variable's variance below which what is left of it is rounding error.
const RANK_TOLERANCE: f64 = 1e-13;
/// The largest correlation that may be left unexplained when no variance is.
const RESIDUAL_TOLERANCE: f64 = 1e-11;
/// The largest difference between mirrored correlations.
const SYMMETRY_TOLERANCE: f64 = 1e-6;
/// The error of a correlation that was typed with three decimals.
const TYPING_ERROR: f64 = 5e-4;

/// Factors a positive semidefinite matrix `S` as `F Fᵀ`, where `F` has as many columns as `S` has
/// rank. Rounding can add a column, which holds a negligible share of each variance.
///
/// This is Cholesky's method with pivoting, applied to the correlation matrix, so the result does
/// not depend on the units of the variables. `F` is lower triangular up to the order of its rows.
///
/// Rounding the entries of a singular matrix usually makes it slightly indefinite. If no eigenvalue
/// of the `n × n` correlation matrix is below `−0.0005·√n`, the negative ones are raised to zero,
/// which lowers the variance of no combination of the variables.
///
/// # Errors
///
/// Refuses a matrix that is not square, finite, symmetric and positive semidefinite in this sense,
/// and names the entry at fault.
///
/// ```
/// use nalgebra::DMatrix;
///
/// let factor = layercake::psd_factor(&DMatrix::from_row_slice(2, 2, &[4.0, 6.0, 6.0, 9.0]))?;
/// assert_eq!(factor, DMatrix::from_row_slice(2, 1, &[2.0, 3.0]));
/// # Ok::<(), layercake::Error>(())
/// ```
pub fn psd_factor(matrix: &DMatrix<f64>) -> Result<DMatrix<f64>> {
    let (rows, columns) = matrix.shape();
    if rows != columns {
        return Err(Error::NotSquare { rows, columns });
    }
    check_entries(matrix)?;
    if let Some(index) = (0..rows).find(|&i| matrix[(i, i)] < 0.0) {
        return Err(Error::NotPositiveSemidefinite { index });
    }
    let deviations = matrix.diagonal().map(f64::sqrt);
    let correlation = correlation(matrix, &deviations)?;
    let mut factor = pivoted_cholesky(&correlation);
    if !reproduces(&factor, &correlation) {
        check_nearly_semidefinite(&correlation)?;
        let mut eigen = correlation.symmetric_eigen();
        eigen.eigenvalues.apply(|value| *value = value.max(0.0));
        factor = pivoted_cholesky(&eigen.recompose());
    }
    for mut column in factor.column_iter_mut() {
        column.component_mul_assign(&deviations);
    }
    Ok(factor)
}

pub(super) fn check_entries(matrix: &DMatrix<f64>) -> Result<()> {
    let rows = matrix.nrows();
    match matrix.iter().position(|entry| !entry.is_finite()) {
        Some(at) => Err(Error::MatrixNotFinite { row: at % rows, column: at / rows }),
        None => Ok(()),
    }
}

/// The correlation matrix, with a zero row and column for a variable that does not vary.
fn correlation(matrix: &DMatrix<f64>, deviations: &DVector<f64>) -> Result<DMatrix<f64>> {
    let mut correlation = DMatrix::from_diagonal(&deviations.map(|d| f64::from(d > 0.0)));
    for row in 0..matrix.nrows() {
        for column in 0..row {
            let (below, above) = (matrix[(row, column)], matrix[(column, row)]);
            let unit = deviations[row] * deviations[column];
            if (below - above).abs() > SYMMETRY_TOLERANCE * unit {
                return Err(Error::NotSymmetric { row, column });
            }
            let value = if below == 0.0 { 0.0 } else { 0.5 * (below / unit + above / unit) };
            if value.abs() > 2.0 {
                return Err(Error::NotPositiveSemidefinite { index: row });
            }
            correlation[(row, column)] = value;
            correlation[(column, row)] = value;
        }
    }
    Ok(correlation)
}

/// Eliminates variables until none has variance left.
fn pivoted_cholesky(matrix: &DMatrix<f64>) -> DMatrix<f64> {
    let n = matrix.nrows();
    let mut left = matrix.diagonal();
    let mut factor = DMatrix::zeros(n, n);
    for rank in 0..n {
        let largest = left.max();
        if largest <= RANK_TOLERANCE {
            return factor.columns(0, rank).into_owned();
        }
        // The first pivot that is large enough keeps a banded or block matrix sparse.
        let pivot = left.iter().position(|&variance| variance >= 0.1 * largest).unwrap_or(0);
        let mut column = eliminated_column(matrix, &factor, rank, pivot) / left[pivot].sqrt();
        for (entry, variance) in column.iter_mut().zip(left.iter_mut()) {
            let eliminated = *variance == f64::NEG_INFINITY;
            if eliminated || entry.abs() < f64::EPSILON {
                *entry = 0.0;
            }
            *variance -= *entry * *entry;
        }
        left[pivot] = f64::NEG_INFINITY;
        factor.set_column(rank, &column);
    }
    factor
}

/// A column of `matrix − F Fᵀ`, where `F` is the first `rank` columns of `factor`.
fn eliminated_column(
    matrix: &DMatrix<f64>,
    factor: &DMatrix<f64>,
    rank: usize,
    index: usize,
) -> DVector<f64> {
    let mut column = matrix.column(index).into_owned();
    for known in factor.column_iter().take(rank).filter(|known| known[index] != 0.0) {
        column.axpy(-known[index], &known, 1.0);
    }
    column
}

fn reproduces(factor: &DMatrix<f64>, matrix: &DMatrix<f64>) -> bool {
    let rank = factor.ncols();
    rank == matrix.nrows()
        || (0..matrix.nrows())
            .all(|i| eliminated_column(matrix, factor, rank, i).amax() <= RESIDUAL_TOLERANCE)
}

/// Factors the matrix plus the allowed ridge in the given order, to find the first row at fault.
fn check_nearly_semidefinite(correlation: &DMatrix<f64>) -> Result<()> {
    let n = correlation.nrows();
    let ridge = TYPING_ERROR * (n as f64).sqrt();
    let mut factor = DMatrix::zeros(n, n);
    for index in 0..n {
        let mut column = eliminated_column(correlation, &factor, index, index);
        let pivot = column[index] + ridge;
        if pivot <= 0.0 {
            return Err(Error::NotPositiveSemidefinite { index });
        }
        column.rows_mut(0, index + 1).fill(0.0);
        factor.set_column(index, &(column / pivot.sqrt()));
    }
    Ok(())
}
