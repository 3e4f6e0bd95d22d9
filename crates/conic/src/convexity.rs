//! Tests a sparse symmetric matrix for positive semidefiniteness.

use clarabel::algebra::CscMatrix;
use clarabel::qdldl::{QDLDLFactorisation, QDLDLSettings};

use crate::sparse::merge;

/// The negative eigenvalue put down to rounding, once the diagonal is scaled to one.
const ROUNDING: f64 = 1e-9;

/// The upper triangle of a symmetric matrix, from entries on either side that may repeat.
pub(crate) fn upper_triangle(
    n: usize,
    entries: impl Iterator<Item = (usize, usize, f64)>,
) -> CscMatrix<f64> {
    let mut columns = vec![Vec::new(); n];
    for (i, j, value) in entries {
        columns[i.max(j)].push((i.min(j), value));
    }
    let (mut starts, mut indices, mut values) = (vec![0], Vec::new(), Vec::new());
    for column in &mut columns {
        merge(column);
        indices.extend(column.iter().map(|entry| entry.0));
        values.extend(column.iter().map(|entry| entry.1));
        starts.push(indices.len());
    }
    CscMatrix::new(n, n, starts, indices, values)
}

/// Whether the n × n symmetric matrix with this upper triangle is positive semidefinite, up to
/// rounding. The answer does not depend on the units of the variables.
pub fn is_positive_semidefinite(n: usize, entries: &[(usize, usize, f64)]) -> bool {
    if !entries.iter().all(|&(i, j, value)| i.max(j) < n && value.is_finite()) {
        return false;
    }
    let matrix = upper_triangle(n, entries.iter().copied());
    let roots: Vec<f64> = (0..n).map(|j| matrix.get_entry((j, j)).unwrap_or(0.0).sqrt()).collect();
    let mut scaled = Vec::new();
    for (j, span) in matrix.colptr.windows(2).enumerate() {
        for k in span[0]..span[1] {
            let i = matrix.rowval[k];
            let value = matrix.nzval[k] / roots[i] / roots[j];
            // Not finite if a diagonal entry is negative, or is zero in a row that is not.
            if !value.is_finite() {
                return false;
            }
            if i != j {
                scaled.push((i, j, value));
            }
        }
    }
    if scaled.is_empty() {
        return true;
    }
    scaled.extend((0..n).map(|j| (j, j, 1.0 + ROUNDING)));
    let settings = QDLDLSettings { regularize_enable: false, ..QDLDLSettings::default() };
    QDLDLFactorisation::new(&upper_triangle(n, scaled.into_iter()), Some(settings))
        .is_ok_and(|factors| factors.D.iter().all(|&pivot| pivot > 0.0))
}
