//! A matrix that is given as rows.

use nalgebra::DMatrix;

use super::{Fault, Rows};

pub(super) fn matrix(name: &'static str, rows: &Rows) -> Result<DMatrix<f64>, Fault> {
    let width = rows.first().map_or(0, Vec::len);
    for (i, row) in rows.iter().enumerate() {
        if row.len() != width {
            return Err((
                name,
                format!("row {i} has {} entries, but row 0 has {width}", row.len()),
            ));
        }
        if let Some(j) = row.iter().position(|value| !value.is_finite()) {
            return Err((name, format!("row {i}, entry {j} is {}, and must be finite", row[j])));
        }
    }
    Ok(DMatrix::from_fn(rows.len(), width, |i, j| rows[i][j]))
}
