//! Inner loops over slices.

use nalgebra::{DMatrix, DMatrixView, DMatrixViewMut, Dyn};

/// The inner product, in eight partial sums so that it vectorises.
#[inline]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    minkowski::dot_in_lanes::<8>(a, b, |sums| sums.iter().sum())
}

/// Adds `factor` times `x` to `sum`.
#[inline]
pub(crate) fn add_scaled(sum: &mut [f64], factor: f64, x: &[f64]) {
    sum.iter_mut().zip(x).for_each(|(sum, x)| *sum += factor * x);
}

/// Writes the inner products of the first column with all `points`, then those of the second, and
/// so on.
pub(crate) fn project(columns: &DMatrix<f64>, points: &[f64], products: &mut Vec<f64>) {
    let (n, width) = columns.shape();
    let count = points.len() / n;
    products.resize(width * count, 0.0);
    // Below these sizes nalgebra does not use its blocked product.
    if n.min(width).min(count) > 5 {
        let points = DMatrixView::from_slice_with_strides_generic(
            points,
            Dyn(count),
            Dyn(n),
            Dyn(n),
            Dyn(1),
        );
        DMatrixViewMut::from_slice(products, count, width).gemm(1.0, &points, columns, 0.0);
        return;
    }
    for (column, products) in
        columns.as_slice().chunks_exact(n).zip(products.chunks_exact_mut(count))
    {
        let pairs = products.iter_mut().zip(points.chunks_exact(n));
        pairs.for_each(|(product, point)| *product = dot(column, point));
    }
}
