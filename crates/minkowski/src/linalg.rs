//! Vector operations on slices, working memory, and checked factorisations.

use std::cell::RefCell;

use nalgebra::DMatrix;

use crate::error::{Error, Result, check_dense_dimension, check_finite};

/// The inner product, in `N` running sums so that it vectorises, which `total` adds up.
///
/// More sums suit longer vectors. It serves the other crates of ccopt, and is not stable.
#[inline]
pub fn dot_in_lanes<const N: usize>(a: &[f64], b: &[f64], total: impl Fn([f64; N]) -> f64) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<N>(), b.as_chunks::<N>());
    let mut sums = [0.0; N];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..N {
            sums[lane] += a[lane] * b[lane];
        }
    }
    total(sums) + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

#[inline]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    dot_in_lanes(a, b, |[p, q, r, s]| (p + r) + (q + s))
}

#[inline]
pub(crate) fn scale(values: &mut [f64], factor: f64) {
    values.iter_mut().for_each(|value| *value *= factor);
}

#[inline]
pub(crate) fn add_scaled(target: &mut [f64], factor: f64, source: &[f64]) {
    target.iter_mut().zip(source).for_each(|(target, source)| *target += factor * source);
}

/// `out = M x`.
pub(crate) fn apply(matrix: &DMatrix<f64>, x: &[f64], out: &mut [f64]) {
    out.fill(0.0);
    for (column, &weight) in matrix.as_slice().chunks_exact(matrix.nrows()).zip(x) {
        add_scaled(out, weight, column);
    }
}

/// `out = Mᵀ x`.
pub(crate) fn apply_transpose(matrix: &DMatrix<f64>, x: &[f64], out: &mut [f64]) {
    for (column, out) in matrix.as_slice().chunks_exact(matrix.nrows()).zip(out) {
        *out = dot(column, x);
    }
}

/// Replaces each point x of a batch by `M x`, for a square matrix.
pub(crate) fn transform_points(matrix: &DMatrix<f64>, points: &mut [f64]) {
    with_scratch(matrix.nrows(), |image| {
        for point in points.chunks_exact_mut(image.len()) {
            apply(matrix, point, image);
            point.copy_from_slice(image);
        }
    });
}

/// The largest of non-negative values, or NaN if any is NaN.
#[inline]
pub(crate) fn largest(values: impl Iterator<Item = f64>) -> f64 {
    // Without their signs, floats are ordered as their bits are, with NaN on top.
    f64::from_bits(values.fold(0, |best, value| best.max(value.abs().to_bits())))
}

/// The index and value of the item that is largest in magnitude.
pub(crate) fn arg_largest(values: impl Iterator<Item = f64>) -> (usize, f64) {
    values.enumerate().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())).unwrap_or((0, 0.0))
}

/// Lends `work` a zeroed buffer from the thread's pool. Calls may nest.
pub(crate) fn with_scratch<T>(len: usize, work: impl FnOnce(&mut [f64]) -> T) -> T {
    thread_local! {
        static POOL: RefCell<Vec<Vec<f64>>> = const { RefCell::new(Vec::new()) };
    }
    let mut buffer = POOL.with_borrow_mut(Vec::pop).unwrap_or_default();
    buffer.clear();
    buffer.resize(len, 0.0);
    let result = work(&mut buffer);
    POOL.with_borrow_mut(|pool| pool.push(buffer));
    result
}

/// Checks that the columns are finite and span the space, whatever the units of its coordinates.
pub(crate) fn check_spanning(columns: &DMatrix<f64>, otherwise: Error) -> Result<()> {
    let n = columns.nrows();
    check_dense_dimension(n)?;
    check_finite("each entry of the matrix", columns.as_slice())?;
    if columns.ncols() < n {
        return Err(otherwise);
    }
    let mut balanced = columns.transpose();
    for mut coordinate in balanced.column_iter_mut() {
        coordinate /= coordinate.amax().max(f64::MIN_POSITIVE);
    }
    for mut vector in balanced.row_iter_mut() {
        vector /= vector.amax().max(f64::MIN_POSITIVE);
    }
    let pivots = balanced.full_piv_lu().u().diagonal();
    if pivots.iter().all(|pivot| pivot.abs() > 1e-12) { Ok(()) } else { Err(otherwise) }
}

/// ln |det M| of a square matrix, without overflow.
pub(crate) fn log_abs_determinant(matrix: &DMatrix<f64>) -> f64 {
    matrix.clone().lu().u().diagonal().iter().map(|pivot| pivot.abs().ln()).sum()
}
