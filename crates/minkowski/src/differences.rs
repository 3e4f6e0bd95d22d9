//! Subgradients from values of the gauge.
//!
//! Differences across a kink need not give a subgradient: at (1, 1, 1) they give (½, ½, ½) for the
//! cube. The gradient at a smooth point nearby is a valid normal, and nearly tight.

use crate::error::{Error, Result, check_query};
use crate::linalg::with_scratch;
use crate::norm::Norm;
use crate::random::{fill_signed_units, pilot_rng};

/// Pairs of a displacement and a difference step, relative to the body's reach along each axis.
const ATTEMPTS: [(f64, f64); 5] =
    [(0.0, 1e-6), (1e-6, 1e-8), (1e-5, 1e-8), (1e-4, 1e-8), (1e-3, 1e-8)];

pub(crate) fn subgradient<B: Norm + ?Sized>(
    body: &B,
    point: &[f64],
    subgradient: &mut [f64],
) -> Result<f64> {
    let n = body.dimension();
    check_query(n, point, subgradient)?;
    let gauge = body.gauge(point);
    if gauge == 0.0 {
        subgradient.fill(0.0);
        return Ok(0.0);
    }
    with_scratch(2 * n, |memory| {
        let (reach, near) = memory.split_at_mut(n);
        for i in 0..n {
            near[i] = 1.0;
            reach[i] = body.gauge(near).recip();
            near[i] = 0.0;
        }
        let mut rng = pilot_rng();
        for (displacement, step) in ATTEMPTS.into_iter().flat_map(|attempt| [attempt; 2]) {
            fill_signed_units(&mut rng, near);
            for i in 0..n {
                near[i] = point[i] / gauge + displacement * reach[i] * near[i];
            }
            if gradient_if_smooth(body, near, reach, step, subgradient) {
                return Ok(gauge);
            }
        }
        Err(Error::NotConverged { quantity: "numerical subgradient" })
    })
}

/// Takes central differences, and says whether the one-sided ones agree along every axis.
fn gradient_if_smooth<B: Norm + ?Sized>(
    body: &B,
    point: &mut [f64],
    reach: &[f64],
    step: f64,
    gradient: &mut [f64],
) -> bool {
    let centre = body.gauge(point);
    (0..point.len()).all(|i| {
        let original = point[i];
        let (high, low) = (original + step * reach[i], original - step * reach[i]);
        let [ahead, behind] = [high, low].map(|coordinate| {
            point[i] = coordinate;
            body.gauge(point)
        });
        point[i] = original;
        gradient[i] = (ahead - behind) / (high - low);
        (ahead + behind - 2.0 * centre).abs() <= 2e-6 * step
    })
}
