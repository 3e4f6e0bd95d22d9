//! Densities that are symmetric about the origin, and their level sets.
//!
//! | density | built by |
//! | --- | --- |
//! | independent uniform, triangular, Laplace, logistic and normal terms | [`Independent::new`] |
//! | uniform on a body | [`Radial::uniform`], [`Radial::uniform_ball`] |
//! | exp(−‖z‖ᵏ) for a body's gauge | [`Radial::exp_gauge`] |
//! | normal | [`Radial::normal`], [`LinearImage::normal`] |
//! | multivariate Student t | [`Radial::student_t`], [`LinearImage::student_t`] |
//! | independent blocks | [`Product::new`] |
//! | Aζ | [`LinearImage::new`] |
//! | any log-density | [`Custom::new`], or implement [`Density`] |

mod custom;
mod elliptical;
mod independent;
mod level_set;
mod linear_image;
mod product;
mod radial;
pub(crate) mod radius;
pub(crate) mod rays;
mod transport;

use std::fmt::Debug;
use std::sync::Arc;

use minkowski::Body;
use nalgebra::DMatrix;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub use custom::Custom;
pub use independent::Independent;
pub use linear_image::LinearImage;
pub use product::Product;
pub use radial::Radial;

use crate::error::{Result, check_length, require};
use crate::root::increasing_root;

/// The largest dimension of a density.
const MAX_DIMENSION: usize = 1_000_000;
/// The largest dimension in which square matrices are formed.
const MAX_DENSE_DIMENSION: usize = 4_096;

/// A density p on ℝⁿ with p(−z) = p(z) whose level sets S(τ) = {z : p(z) ≥ τ} are convex bodies.
///
/// Levels are given by their *depth* ln(p(0)/τ), which stays in range in any dimension and needs
/// no normalising constant.
///
/// ```
/// use std::sync::Arc;
/// use layercake::density::{Density, Radial};
///
/// // A standard normal density falls to e⁻² of its peak on the sphere of radius 2.
/// let level_set = Arc::new(Radial::normal(3)?).level_set(2.0)?;
/// assert!((level_set.gauge(&[0.0, 1.0, 0.0]) - 0.5).abs() < 1e-12);
/// # Ok::<(), layercake::Error>(())
/// ```
pub trait Density: Debug + Send + Sync + 'static {
    /// The dimension n.
    fn dimension(&self) -> usize;

    /// The potential ln p(0) − ln p(z), which is infinite outside the support.
    ///
    /// It is NaN for a point of the wrong length, and for a law with no density at hand (a
    /// [`LinearImage`] by a matrix that is not invertible).
    fn potential(&self, point: &[f64]) -> f64;

    /// Fills `points` with draws, one after another.
    fn sample(&self, rng: &mut dyn Rng, points: &mut [f64]) -> Result<()>;

    /// Whether [`sample`](Self::sample) gives independent draws that follow the law exactly.
    ///
    /// If not, each call runs a new Markov chain. The draws of one call are then correlated, and
    /// follow the law only as far as the chain has mixed; separate calls are independent.
    fn has_independent_draws(&self) -> bool;

    /// Whether the potential is convex. Only then is the quantile gauge known to be convex.
    fn is_log_concave(&self) -> bool {
        true
    }

    /// The covariance, in up to 4,096 dimensions: exact where there is a formula, and otherwise
    /// estimated to a few percent from a fixed seed.
    fn covariance(&self) -> Result<DMatrix<f64>> {
        second_moments(self.dimension(), |rng, points| self.sample(rng, points))
    }

    /// The logarithm of the peak β = p(0), where it is known.
    fn log_peak(&self) -> Option<f64> {
        None
    }

    /// The gauge at `point` of the level set {z : potential(z) ≤ `depth`}.
    fn level_gauge(&self, point: &[f64], depth: f64) -> f64 {
        let mut scaled = point.to_vec();
        let excess = |factor: f64| {
            scaled.iter_mut().zip(point).for_each(|(scaled, z)| *scaled = factor * z);
            self.potential(&scaled) - depth
        };
        increasing_root(excess, 1.0).recip()
    }

    /// The level set {z : potential(z) ≤ `depth`}, which is S(τ) for τ = p(0)·exp(−`depth`).
    fn level_set(self: Arc<Self>, depth: f64) -> Result<Arc<dyn Body>> {
        Ok(Arc::new(level_set::LevelSet::new(self, depth)?))
    }

    /// What the estimators can exploit in this crate's own densities.
    #[doc(hidden)]
    fn rays(&self) -> Option<rays::Rays<'_>> {
        None
    }
}

fn check_dimension(n: usize) -> Result<()> {
    require((1..=MAX_DIMENSION).contains(&n), "the dimension", "from 1 to 1,000,000", n as f64)
}

fn check_dense(n: usize) -> Result<()> {
    let holds = (1..=MAX_DENSE_DIMENSION).contains(&n);
    require(holds, "the dimension", "from 1 to 4,096 where a dense matrix is needed", n as f64)
}

/// The number of points of dimension `n` in `points`.
fn count_points(n: usize, points: &[f64]) -> Result<usize> {
    let count = points.len().div_ceil(n);
    check_length("the batch of points", points.len(), n * count)?;
    Ok(count)
}

/// The generator of pilot runs and spot checks, whose outcome must depend on the density alone.
fn pilot_rng() -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(0)
}

/// The mean of zzᵀ over draws from a fixed seed.
fn second_moments(
    n: usize,
    mut sample: impl FnMut(&mut dyn Rng, &mut [f64]) -> Result<()>,
) -> Result<DMatrix<f64>> {
    const BATCH: usize = 1_024;
    check_dense(n)?;
    let batches = 16.max(n / 32);
    let mut rng = pilot_rng();
    let mut points = DMatrix::zeros(n, BATCH);
    let mut moments = DMatrix::zeros(n, n);
    for _ in 0..batches {
        sample(&mut rng, points.as_mut_slice())?;
        moments.gemm(((batches * BATCH) as f64).recip(), &points, &points.transpose(), 1.0);
    }
    Ok(moments)
}
