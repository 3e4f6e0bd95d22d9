//! Rows of unit length, in the coordinates that suit quasi-random draws.

use nalgebra::{DMatrix, SymmetricEigen};

/// A principal axis along which the rows reach less than this is rounding error.
const LEAST_REACH: f64 = 1e-12;

/// The rows of a matrix A as lengths and directions, with the same joint law of Aζ.
#[derive(Debug, Clone)]
pub(super) struct Rows {
    /// The standard deviation of each row.
    pub(super) lengths: Vec<f64>,
    /// One column for each row: a unit vector, or zero. The coordinates are the principal axes of
    /// these vectors, the longest first, and there are only as many as their rank.
    pub(super) directions: DMatrix<f64>,
    pub(super) correlations: DMatrix<f64>,
}

impl Rows {
    pub(super) fn new(matrix: &DMatrix<f64>) -> Self {
        let mut directions = matrix.transpose();
        let mut lengths = vec![0.0; matrix.nrows()];
        for (mut direction, length) in directions.column_iter_mut().zip(&mut lengths) {
            let top = direction.amax();
            if top > 0.0 {
                direction /= top;
                *length = top * direction.normalize_mut();
            }
        }
        if directions.nrows() > directions.ncols() {
            directions = directions.qr().unpack_r();
        }
        // Any rotation keeps the law, so the accuracy of the eigenvectors affects only the variance.
        let scatter = &directions * directions.transpose();
        let sweeps = 100 * scatter.nrows();
        if let Some(eigen) = SymmetricEigen::try_new(scatter, f64::EPSILON, sweeps)
            && eigen.eigenvectors.iter().all(|entry| entry.is_finite())
        {
            directions = eigen.eigenvectors.transpose() * directions;
        }
        let reach: Vec<f64> = directions.row_iter().map(|axis| axis.norm()).collect();
        let mut axes: Vec<usize> = (0..reach.len()).filter(|&k| reach[k] > LEAST_REACH).collect();
        axes.sort_by(|&a, &b| reach[b].total_cmp(&reach[a]));
        let directions = directions.select_rows(&axes);
        Self { lengths, correlations: directions.transpose() * &directions, directions }
    }

    pub(super) fn count(&self) -> usize {
        self.lengths.len()
    }

    pub(super) fn rank(&self) -> usize {
        self.directions.nrows()
    }

    pub(super) fn direction(&self, row: usize) -> &[f64] {
        &self.directions.as_slice()[row * self.rank()..][..self.rank()]
    }

    /// 1 − `sign`·(the correlation of two rows), accurate even where they are nearly parallel.
    pub(super) fn gap(&self, first: usize, second: usize, sign: f64) -> f64 {
        let gap = 1.0 - sign * self.correlations[(second, first)];
        if gap > 1e-3 {
            return gap;
        }
        let pairs = self.direction(first).iter().zip(self.direction(second));
        0.5 * pairs.map(|(a, b)| (a - sign * b).powi(2)).sum::<f64>()
    }
}
