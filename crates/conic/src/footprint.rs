//! The memory that a solve takes.

use clarabel::algebra::CscMatrix;

use crate::guard::{Stop, until};
use crate::memory;
use crate::program::Program;

/// An entry of a factor is a value and an index.
const ENTRY_BYTES: f64 = 16.0;

/// The bytes for a program with so many variables, rows or cone entries, and coefficients, apart
/// from fill. The figures are measured peaks, with polishing.
pub fn bytes(variables: usize, lines: usize, coefficients: usize) -> f64 {
    900.0 * variables as f64 + 700.0 * lines as f64 + 220.0 * coefficients as f64
}

/// What is short, if the memory to solve this program cannot be had.
pub(crate) fn shortage(program: &Program) -> Option<String> {
    let lines =
        program.rows.iter().map(|row| &row.terms).chain(program.entries().map(|e| &e.terms));
    let (count, terms) = lines.fold((0, 0), |sum, terms| (sum.0 + 1, sum.1 + terms.len()));
    memory::shortage(bytes(program.cost.len(), count, terms + program.quadratic.len()))
}

/// What is short, if the factor of the system `[hessian matrixᵀ; matrix −I]` cannot be had.
pub(crate) fn factor_shortage(
    hessian: &CscMatrix<f64>,
    matrix: &CscMatrix<f64>,
    stop: Stop<'_>,
) -> Option<String> {
    let (n, size) = (matrix.n, matrix.n + matrix.m);
    // The ordering is only worth its time if a full factor would not fit.
    memory::shortage(ENTRY_BYTES * 0.5 * size as f64 * size as f64)?;
    let (mut starts, mut indices) = (vec![0], Vec::with_capacity(hessian.nnz() + matrix.nnz()));
    for j in 0..n {
        indices.extend(&hessian.rowval[hessian.colptr[j]..hessian.colptr[j + 1]]);
        indices.extend(matrix.rowval[matrix.colptr[j]..matrix.colptr[j + 1]].iter().map(|i| n + i));
        starts.push(indices.len());
    }
    starts.resize(size + 1, indices.len());
    let entries = until(stop, true, move || {
        let (_, _, info) = amd::order(size, &starts, &indices, &amd::Control::default()).ok()?;
        Some(info.lnz)
    })??;
    memory::shortage(ENTRY_BYTES * entries as f64)
}
