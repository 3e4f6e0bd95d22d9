//! An enclosing parallelotope, found from subgradients alone.
//!
//! Every subgradient a of the gauge gives a slab |a·x| ≤ 1 that holds the body, and n of them give a
//! parallelotope {Σ uᵢvᵢ : |uᵢ| ≤ 1}. If an axis vᵢ lies outside the body, exchanging slab i for the
//! subgradient at vᵢ divides the volume by ‖vᵢ‖. When no exchange helps, the axes lie on the
//! boundary (an Auerbach basis), and the body holds the parallelotope shrunk by a factor of n.

use nalgebra::DMatrix;
use rand::Rng;

use crate::ExactSampler;
use crate::error::{Error, Result, check_dense_dimension};
use crate::linalg::{add_scaled, apply_transpose, scale, transform_points};
use crate::norm::Norm;
use crate::random::{fill_signed_units, pilot_rng};

const MAX_SWEEPS: usize = 20;
/// An exchange must shrink the volume by more than this factor.
const LEAST_GAIN: f64 = 1.001;
/// Widens the parallelotope, when it is sampled, beyond the error of numerical subgradients.
pub(crate) const MARGIN: f64 = 1.0 + 1e-5;

#[derive(Debug, Clone)]
pub(crate) struct Frame {
    /// The axes vᵢ, as columns.
    pub(crate) axes: DMatrix<f64>,
    log_determinant: f64,
}

impl Frame {
    /// Stands in while a body that stores its frame is being built.
    pub(crate) fn unset() -> Self {
        Self { axes: DMatrix::zeros(0, 0), log_determinant: 0.0 }
    }

    /// A parallelotope of locally least volume.
    pub(crate) fn around<B: Norm + ?Sized>(body: &B) -> Result<Self> {
        let n = body.dimension();
        check_dense_dimension(n)?;
        Self { axes: DMatrix::identity(n, n), log_determinant: 0.0 }.fit(body)
    }

    /// The smallest parallelotope from several starts, where those are cheap.
    pub(crate) fn tightest<B: Norm + ?Sized>(body: &B) -> Result<Self> {
        let n = body.dimension();
        let mut best = Self::around(body)?;
        let mut rng = pilot_rng();
        for _ in 0..(256 / n).min(16) {
            let mut random = DMatrix::zeros(n, n);
            fill_signed_units(&mut rng, random.as_mut_slice());
            let start = Self { axes: &best.axes * random.qr().q(), ..best };
            let candidate = start.fit(body)?;
            if candidate.log_determinant < best.log_determinant - LEAST_GAIN.ln() {
                best = candidate;
            }
        }
        Ok(best)
    }

    fn fit<B: Norm + ?Sized>(mut self, body: &B) -> Result<Self> {
        let n = body.dimension();
        let (mut normal, mut products) = (vec![0.0; n], vec![0.0; n]);
        for sweep in 0..MAX_SWEEPS {
            let mut improved = false;
            for i in 0..n {
                let gauge = body.subgradient(self.axes.column(i).as_slice(), &mut normal)?;
                if !gauge.is_normal() {
                    return Err(if gauge < 1.0 { Error::Unbounded } else { Error::Flat });
                }
                // The slabs that we start from need not hold the body, so each is replaced once.
                if sweep == 0 || gauge > LEAST_GAIN {
                    apply_transpose(&self.axes, &normal, &mut products);
                    exchange(self.axes.as_mut_slice(), i, &products);
                    self.log_determinant -= products[i].abs().ln();
                    improved = true;
                }
            }
            if !improved {
                break;
            }
        }
        if self.log_determinant.is_finite() { Ok(self) } else { Err(Error::Unbounded) }
    }

    /// The log-volume of the parallelotope that is sampled.
    pub(crate) fn log_volume(&self) -> f64 {
        self.axes.nrows() as f64 * (2.0 * MARGIN).ln() + self.log_determinant
    }
}

/// Updates the axes when slab `leaving` gives way to a normal a, where `products[i]` is a·vᵢ.
pub(crate) fn exchange(axes: &mut [f64], leaving: usize, products: &[f64]) {
    let n = products.len();
    let (before, rest) = axes.split_at_mut(leaving * n);
    let (pivot, after) = rest.split_at_mut(n);
    scale(pivot, products[leaving].recip());
    let others = products[..leaving].iter().chain(&products[leaving + 1..]);
    for (axis, product) in before.chunks_exact_mut(n).chain(after.chunks_exact_mut(n)).zip(others) {
        add_scaled(axis, -product, pivot);
    }
}

impl ExactSampler for Frame {
    fn uniform(&self, rng: &mut dyn Rng, points: &mut [f64]) {
        fill_signed_units(rng, points);
        scale(points, MARGIN);
        transform_points(&self.axes, points);
    }
}
