//! Uniform and cone-measure draws from any body.

mod hit_and_run;
mod rejection;
mod ziggurat;

use std::sync::Arc;

use rand::Rng;

use crate::error::{Result, check_batch, check_dimension};
use crate::frame::Frame;
use crate::linalg::scale;
use crate::{Body, ExactSampler};
use hit_and_run::HitAndRun;
pub(crate) use rejection::Rejection;
pub(crate) use ziggurat::Ziggurat;

/// Draws points from a body. It is prepared once and can then be shared between threads.
///
/// It takes the first of these methods that applies:
///
/// 1. the body's own [`ExactSampler`];
/// 2. rejection from an enclosing parallelotope of locally least volume, if about one proposal in
///    a thousand or more is accepted;
/// 3. coordinate hit-and-run, in a basis that makes the body round.
///
/// The first two give independent draws and the third does not: ask
/// [`is_independent`](Self::is_independent) before you compute an error bar. The choice depends on
/// the body alone, never on the caller's random numbers.
///
/// ```
/// use minkowski::{Body, PBall, Sampler};
/// use rand::SeedableRng;
///
/// let ball = PBall::new(50, 4.0)?;
/// let sampler = Sampler::new(ball)?;
/// let mut points = vec![0.0; 50 * 100];
/// sampler.uniform(&mut rand_chacha::ChaCha8Rng::seed_from_u64(1), &mut points)?;
/// assert!(sampler.is_independent());
/// assert!(points.chunks(50).all(|point| ball.contains(point)));
/// # Ok::<(), minkowski::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Sampler {
    body: Arc<dyn Body>,
    method: Method,
}

#[derive(Debug, Clone)]
enum Method {
    Exact(Arc<dyn ExactSampler>),
    Chain(Arc<HitAndRun>),
}

impl Sampler {
    /// Prepares the best method for the body.
    pub fn new(body: impl Body + 'static) -> Result<Self> {
        check_dimension(body.dimension())?;
        let body: Arc<dyn Body> = Arc::new(body);
        match independent(&body) {
            Some(exact) => Ok(Self { body, method: Method::Exact(exact.into()) }),
            None => Self::hit_and_run(body),
        }
    }

    /// Prepares hit-and-run, even where independent draws could be had.
    pub fn hit_and_run(body: impl Body + 'static) -> Result<Self> {
        let chain = HitAndRun::rounded(&body, Frame::around(&body)?);
        Ok(Self { body: Arc::new(body), method: Method::Chain(Arc::new(chain)) })
    }

    /// The body that is sampled.
    pub fn body(&self) -> &Arc<dyn Body> {
        &self.body
    }

    /// Whether the draws are independent and follow their law exactly.
    ///
    /// If not, each call runs a new Markov chain from the centre and discards a burn-in of
    /// 50 + 2n sweeps. The points of one call are then correlated, and uniform only as far as the
    /// chain has mixed. Separate calls are still independent of each other, so an error bar can be
    /// had from the means of whole calls.
    pub fn is_independent(&self) -> bool {
        matches!(self.method, Method::Exact(_))
    }

    /// Fills `points` with uniform draws from the body, one after another.
    pub fn uniform(&self, rng: &mut dyn Rng, points: &mut [f64]) -> Result<()> {
        self.check(points)?;
        match &self.method {
            Method::Exact(exact) => exact.uniform(rng, points),
            Method::Chain(chain) => chain.run(&*self.body, rng, points),
        }
        Ok(())
    }

    /// Fills `points` with draws from the cone measure on the boundary: the law of x/‖x‖ for
    /// uniform x.
    pub fn cone(&self, rng: &mut dyn Rng, points: &mut [f64]) -> Result<()> {
        self.check(points)?;
        if matches!(&self.method, Method::Exact(exact) if exact.cone(rng, points)) {
            return Ok(());
        }
        self.uniform(rng, points)?;
        for point in points.chunks_exact_mut(self.body.dimension()) {
            scale(point, self.body.gauge(point).recip());
        }
        Ok(())
    }

    fn check(&self, points: &[f64]) -> Result<()> {
        let n = self.body.dimension();
        check_batch(n, points, points.len().div_ceil(n))
    }
}

/// Independent draws by the body's own method, or else by rejection if that is practical.
pub(crate) fn independent(body: &Arc<dyn Body>) -> Option<Box<dyn ExactSampler>> {
    body.exact_sampler().or_else(|| {
        let frame = Frame::tightest(&**body).ok()?;
        Rejection::if_practical(Arc::clone(body), Box::new(frame))
    })
}
