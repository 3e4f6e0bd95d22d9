//! Densities that are a function of one gauge.

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};
use std::sync::Arc;

use libm::{lgamma, tgamma};
use minkowski::{Body, PBall, Sampler, Scaled};
use nalgebra::DMatrix;
use rand::{Rng, RngExt};
use rand_distr::Exp1;

use super::radius::{Profile, Radius, power};
use super::rays::{Layer, Rays, Structure};
use super::transport::Transport;
use super::{Density, LinearImage, check_dense, check_dimension, count_points, second_moments};
use crate::error::{Result, check_positive, require};
use crate::special::{gamma_tail, gamma_upper_quantile};

/// Above this p, short of infinity, a ball's edge is too sharp for the table of its coordinates.
const LARGEST_TABULATED_P: f64 = 64.0;
/// Above this dimension nearly all of a ball lies near its surface.
const LARGEST_THICK_BALL: usize = 8;
/// Above this dimension a dense matrix for each draw costs more than tilting gains.
const LARGEST_PARALLELOTOPE: usize = 256;

/// A density that depends on z only through the gauge ‖z‖ of a body.
///
/// Its level sets are multiples of the body, and the radius ‖ζ‖ is independent of the direction
/// ζ/‖ζ‖. The estimators integrate the radius exactly.
///
/// ```
/// use layercake::density::{Density, Radial};
///
/// let disc = Radial::uniform_ball(2, 2.0, 1.0)?;
/// assert!((disc.covariance()?[(0, 0)] - 0.25).abs() < 1e-12);
///
/// let rhombus = minkowski::PBall::new(2, 1.0)?;
/// assert_eq!(Radial::exp_gauge(rhombus, 1.0)?.potential(&[1.0, -2.0]), 3.0);
/// # Ok::<(), layercake::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Radial {
    sampler: Sampler,
    radius: Radius,
    ball: Option<Ball>,
    /// For a parallelotope, the same law as the image of one on a cube, whose draws can be tilted.
    from_cube: Option<Arc<LinearImage>>,
}

/// A p-ball, whose cone measure is the law of X/‖X‖ for independent Xᵢ ∝ exp(−|x|ᵖ).
#[derive(Debug, Clone)]
struct Ball {
    p: f64,
    scale: f64,
    /// Makes Xᵢ from a normal number; for p = 2 a factor does that.
    transport: Option<Transport>,
}

impl Radial {
    /// The uniform law on a body.
    ///
    /// For a p-ball prefer [`uniform_ball`](Self::uniform_ball), whose draws can be tilted.
    pub fn uniform(body: impl Body + 'static) -> Result<Self> {
        Self::new(Sampler::new(body)?, Profile::Flat)
    }

    /// The uniform law on the body of `sampler`, drawn by that sampler's method.
    pub fn uniform_with(sampler: Sampler) -> Result<Self> {
        Self::new(sampler, Profile::Flat)
    }

    /// The uniform law on {z : ‖z‖ₚ ≤ `radius`}, for 1 ≤ p ≤ ∞.
    pub fn uniform_ball(dimension: usize, p: f64, radius: f64) -> Result<Self> {
        Self::on_ball(dimension, p, radius, Profile::Flat)
    }

    /// The density proportional to exp(−‖z‖ᵏ), for the gauge of a body and k ≥ 1.
    pub fn exp_gauge(body: impl Body + 'static, k: f64) -> Result<Self> {
        require((1.0..=1e6).contains(&k), "the exponent k", "from 1 to 1e6", k)?;
        Self::new(Sampler::new(body)?, Profile::Power(k))
    }

    /// The standard normal law.
    pub fn normal(dimension: usize) -> Result<Self> {
        Self::on_ball(dimension, 2.0, SQRT_2, Profile::Power(2.0))
    }

    /// The multivariate Student t law with the identity as its shape. It is not log-concave.
    ///
    /// With `dof` ≤ 2 it has no covariance, and [`Density::covariance`] gives the shape.
    pub fn student_t(dimension: usize, dof: f64) -> Result<Self> {
        require((0.25..=1e8).contains(&dof), "the degrees of freedom", "from 0.25 to 1e8", dof)?;
        Self::on_ball(dimension, 2.0, 1.0, Profile::Student(dof))
    }

    fn new(sampler: Sampler, profile: Profile) -> Result<Self> {
        let dimension = sampler.body().dimension();
        check_dimension(dimension)?;
        let normals = sampler.body().facet_normals().filter(|a| a.len() == dimension * dimension);
        let edges = normals
            .filter(|_| sampler.is_independent() && dimension <= LARGEST_PARALLELOTOPE)
            .and_then(|normals| {
                DMatrix::from_row_slice(dimension, dimension, normals).try_inverse()
            });
        let from_cube = edges.map(|edges| {
            let cube = Self::on_ball(dimension, f64::INFINITY, 1.0, profile)?;
            LinearImage::new(Arc::new(cube), edges).map(Arc::new)
        });
        Ok(Self { from_cube: from_cube.transpose()?, ..Self::plain(sampler, profile) })
    }

    fn plain(sampler: Sampler, profile: Profile) -> Self {
        let radius = Radius::new(profile, sampler.body().dimension());
        Self { sampler, radius, ball: None, from_cube: None }
    }

    fn on_ball(dimension: usize, p: f64, scale: f64, profile: Profile) -> Result<Self> {
        check_dimension(dimension)?;
        check_positive("the radius", scale)?;
        let sampler = Sampler::new(Scaled::new(PBall::new(dimension, p)?, scale)?)?;
        let ball = (p <= LARGEST_TABULATED_P || p.is_infinite()).then(|| {
            let transport = (p != 2.0).then(|| Transport::new(|tail| coordinate_quantile(p, tail)));
            Ball { p, scale, transport }
        });
        Ok(Self { ball, ..Self::plain(sampler, profile) })
    }

    /// A radius for a direction whose point was made with this gauge.
    ///
    /// In a uniform ball it has the same quantile as the gauge, whose p-th power has a gamma law.
    /// A tilt of the latent numbers then moves a draw toward the surface, as well as turning it.
    fn radius_for(&self, gauge: f64, rng: &mut dyn Rng) -> f64 {
        match (&self.ball, self.radius.profile) {
            (Some(Ball { p, .. }), Profile::Flat) if self.dimension() <= LARGEST_THICK_BALL => {
                let n = self.dimension() as f64;
                (1.0 - gamma_tail(n / p, power(gauge, *p))).powf(n.recip())
            }
            _ => self.radius.sample(rng),
        }
    }

    fn body(&self) -> &Arc<dyn Body> {
        self.sampler.body()
    }
}

/// The x with P(|X| > x) = `tail` for X ∝ exp(−|x|ᵖ), and the density of |X| there.
fn coordinate_quantile(p: f64, tail: f64) -> (f64, f64) {
    if p.is_infinite() {
        return (1.0 - tail, 1.0);
    }
    let x = if tail < 1.0 { gamma_upper_quantile(p.recip(), tail).powf(p.recip()) } else { 0.0 };
    (x, (-x.powf(p)).exp() / tgamma(1.0 + p.recip()))
}

impl Ball {
    /// The mean square of a coordinate under the cone measure.
    fn cone_variance(&self, n: f64) -> f64 {
        let log_factorial = |k: f64| lgamma(1.0 + k / self.p);
        let log =
            log_factorial(3.0) - log_factorial(1.0) + log_factorial(n) - log_factorial(n + 2.0);
        self.scale * self.scale * (n + 2.0) / (3.0 * n) * log.exp()
    }
}

impl Density for Radial {
    fn dimension(&self) -> usize {
        self.radius.dimension
    }

    fn potential(&self, point: &[f64]) -> f64 {
        self.radius.potential(self.body().gauge(point))
    }

    fn sample(&self, rng: &mut dyn Rng, points: &mut [f64]) -> Result<()> {
        count_points(self.dimension(), points)?;
        if self.radius.profile == Profile::Flat {
            return Ok(self.sampler.uniform(rng, points)?);
        }
        self.sampler.cone(rng, points)?;
        for point in points.chunks_exact_mut(self.dimension()) {
            let radius = self.radius.sample(rng);
            point.iter_mut().for_each(|z| *z *= radius);
        }
        Ok(())
    }

    fn has_independent_draws(&self) -> bool {
        self.sampler.is_independent()
    }

    fn is_log_concave(&self) -> bool {
        !matches!(self.radius.profile, Profile::Student(_))
    }

    fn covariance(&self) -> Result<DMatrix<f64>> {
        let n = self.dimension();
        check_dense(n)?;
        if let Some(image) = &self.from_cube {
            return image.covariance();
        }
        let cone = match &self.ball {
            Some(ball) => DMatrix::from_diagonal_element(n, n, ball.cone_variance(n as f64)),
            None => second_moments(n, |rng, points| Ok(self.sampler.cone(rng, points)?))?,
        };
        Ok(cone * self.radius.mean_square())
    }

    fn log_peak(&self) -> Option<f64> {
        Some(-self.body().exact_log_volume()? - self.radius.log_mass)
    }

    fn level_gauge(&self, point: &[f64], depth: f64) -> f64 {
        self.body().gauge(point) / self.radius.level(depth)
    }

    fn level_set(self: Arc<Self>, depth: f64) -> Result<Arc<dyn Body>> {
        check_positive("the depth", depth)?;
        Ok(Arc::new(Scaled::new(Arc::clone(self.body()), self.radius.level(depth))?))
    }

    fn rays(&self) -> Option<Rays<'_>> {
        self.from_cube.as_ref().map_or(Rays::structured(self), |image| image.rays())
    }
}

impl Structure for Radial {
    fn latent_dimension(&self) -> usize {
        if self.ball.is_some() { self.dimension() } else { 0 }
    }

    fn latent_slope(&self, y: &[f64], slope: &mut [f64]) {
        if let Some(ball) = &self.ball {
            let variance = ball.cone_variance(y.len() as f64) * self.radius.mean_square();
            slope.iter_mut().zip(y).for_each(|(slope, y)| *slope = variance.sqrt() * y);
        }
    }

    fn radial_law(&self) -> Option<Radius> {
        Some(self.radius)
    }

    fn level_dimension(&self) -> usize {
        self.dimension()
    }

    fn draw(
        &self,
        layer: Layer,
        latent: &[f64],
        rng: &mut dyn Rng,
        points: &mut [f64],
        radii: &mut [f64],
    ) -> Result<()> {
        // Whether the gauge of the points made below already has the right law.
        let mut keep_radius = false;
        match &self.ball {
            Some(Ball { p, scale, transport }) => {
                let own = if p.is_finite() { Profile::Power(*p) } else { Profile::Flat };
                keep_radius = self.radius.profile == own;
                let pairs = points.iter_mut().zip(latent);
                match transport {
                    Some(transport) => pairs.for_each(|(x, &z)| *x = scale * transport.apply(z)),
                    None => pairs.for_each(|(x, z)| *x = scale * FRAC_1_SQRT_2 * z),
                }
            }
            None => self.sampler.uniform(rng, points)?,
        }
        keep_radius |= self.ball.is_none() && self.radius.profile == Profile::Flat;
        self.body().gauges(points, radii)?;
        if layer == Layer::Direction {
            return Ok(());
        }
        for (point, radius) in points.chunks_exact_mut(self.dimension()).zip(radii) {
            if !keep_radius {
                let drawn = self.radius_for(*radius, rng);
                let factor = drawn / radius.max(f64::MIN_POSITIVE);
                point.iter_mut().for_each(|z| *z *= factor);
                *radius = drawn;
            }
            if layer == Layer::Level && self.radius.profile != Profile::Flat {
                let depth = self.radius.potential(*radius) + rng.sample::<f64, _>(Exp1);
                *radius /= self.radius.level(depth);
            }
        }
        Ok(())
    }
}
