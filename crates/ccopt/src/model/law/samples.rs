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

/// A note if `count` observations of `size` components are too few to trust the fit: fewer than the
/// parameters, than ten for each component, or than thirty.
///
/// The optimum leans on the directions in which the sample happens to vary least, so the error is
/// toward too little risk, and grows with `size / count`.
pub(super) fn scarcity(count: usize, size: usize, fits_mean: bool) -> Option<String> {
    let parameters = size.saturating_mul(size + 1) / 2 + if fits_mean { size } else { 0 };
    let wanted = parameters.max(10 * size).max(30);
    let noun = if parameters == 1 { "parameter" } else { "parameters" };
    (count < wanted).then(|| {
        format!(
            "has {parameters} {noun} estimated from only {count} rows of observations, where \
             {wanted} or more are advisable; the fit is taken as exact, so the true risk can be \
             much higher than stated"
        )
    })
}
