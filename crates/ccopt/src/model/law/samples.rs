//! The mean and a factor of the covariance of observations.

use nalgebra::DMatrix;

/// The mean of the rows, and F with FFᵀ their covariance (divisor n − 1).
///
/// F comes from a QR factorisation of the centred data. Forming the covariance first would square
/// the condition number.
pub(super) fn fit(mut observations: DMatrix<f64>) -> Result<(Vec<f64>, DMatrix<f64>), String> {
    let count = observations.nrows();
    if count < 2 {
        return Err(format!("a covariance needs at least 2 observations, and there is {count}"));
    }
    let mean: Vec<f64> = observations.column_iter().map(|column| column.mean()).collect();
    let divisor = ((count - 1) as f64).sqrt();
    for (mut column, centre) in observations.column_iter_mut().zip(&mean) {
        column.apply(|value| *value = (*value - centre) / divisor);
    }
    Ok((mean, observations.qr().unpack_r().transpose()))
}
