//! Positively homogeneous functions, and integrals over their sublevel sets.
//!
//! A function h ≥ 0 is positively homogeneous of degree p if h(αx) = αᵖ h(x) for all α > 0. Let r
//! be another, of degree t, whose sublevel set {r ≤ 1} is bounded. Then
//!
//! ```text
//! ∫ over {r ≤ 1} of h(x) dx  =  1 / Γ(1 + (n + p)/t) · ∫ over ℝⁿ of h(x) exp(−r(x)) dx,
//! ```
//!
//! which turns an integral with a hard edge into one with a continuous integrand. A set given by
//! several functions of one degree is the sublevel set of their [`Maximum`].
//!
//! ```
//! use minkowski::homogeneous::{Function, GaugePower, sublevel_integral};
//! use minkowski::PBall;
//! use rand::SeedableRng;
//!
//! // The integral of x₀² over the unit disc is π/4.
//! let integrand = Function::new(2, 2.0, |x| x[0] * x[0])?;
//! let disc = GaugePower::new(PBall::new(2, 2.0)?, 1.0)?;
//! let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
//! let integral = sublevel_integral(&integrand, &disc, 10_000, &mut rng)?;
//! let error = integral.log_value - std::f64::consts::FRAC_PI_4.ln();
//! assert!(error.abs() < 4.0 * integral.standard_error);
//! # Ok::<(), minkowski::Error>(())
//! ```

use std::fmt::{self, Debug};
use std::sync::Arc;

use rand::Rng;

use crate::error::{Error, Result, check_dimension, check_finite, check_size, require};
use crate::linalg::{largest, scale};
use crate::random::{fill_signed_units, pilot_rng};
use crate::{Body, PBall, Sampler};

/// A non-negative function with h(αx) = αᵖ h(x) for all α > 0.
pub trait Homogeneous: Debug + Send + Sync {
    /// The dimension n of its argument.
    fn dimension(&self) -> usize;

    /// The degree p, which may be any real number.
    fn degree(&self) -> f64;

    /// The value h(x), or NaN for a point of the wrong length.
    fn value(&self, point: &[f64]) -> f64;
}

/// The power ‖x‖ᵖ of a body's gauge.
#[derive(Debug, Clone)]
pub struct GaugePower {
    body: Arc<dyn Body>,
    degree: f64,
}

impl GaugePower {
    /// The gauge of the body to this power.
    pub fn new(body: impl Body + 'static, degree: f64) -> Result<Self> {
        check_finite("the degree", &[degree])?;
        Ok(Self { body: Arc::new(body), degree })
    }
}

impl Homogeneous for GaugePower {
    fn dimension(&self) -> usize {
        self.body.dimension()
    }

    fn degree(&self) -> f64 {
        self.degree
    }

    fn value(&self, point: &[f64]) -> f64 {
        let gauge = self.body.gauge(point);
        if gauge.is_nan() { gauge } else { gauge.powf(self.degree) }
    }
}

type Formula = dyn Fn(&[f64]) -> f64 + Send + Sync;

/// A homogeneous function given by a closure. It need not be convex or symmetric.
#[derive(Clone)]
pub struct Function {
    dimension: usize,
    degree: f64,
    formula: Arc<Formula>,
}

impl Function {
    /// Wraps `formula`, after a spot check of its sign and its degree.
    pub fn new(
        dimension: usize,
        degree: f64,
        formula: impl Fn(&[f64]) -> f64 + Send + Sync + 'static,
    ) -> Result<Self> {
        check_dimension(dimension)?;
        check_finite("the degree", &[degree])?;
        let mut rng = pilot_rng();
        let mut point = vec![0.0; dimension];
        for factor in [0.3, 0.9, 1.7, 3.1].repeat(4) {
            fill_signed_units(&mut rng, &mut point);
            let expected = formula(&point) * f64::powf(factor, degree);
            if expected.is_nan() || expected < 0.0 {
                return Err(Error::PropertyViolated { property: "non-negative" });
            }
            scale(&mut point, factor);
            if !(expected * (1.0 - 1e-8)..=expected * (1.0 + 1e-8)).contains(&formula(&point)) {
                return Err(Error::PropertyViolated { property: "homogeneous of its degree" });
            }
        }
        Ok(Self { dimension, degree, formula: Arc::new(formula) })
    }
}

impl Homogeneous for Function {
    fn dimension(&self) -> usize {
        self.dimension
    }

    fn degree(&self) -> f64 {
        self.degree
    }

    fn value(&self, point: &[f64]) -> f64 {
        if point.len() == self.dimension { (self.formula)(point) } else { f64::NAN }
    }
}

impl Debug for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Function")
            .field("dimension", &self.dimension)
            .field("degree", &self.degree)
            .finish_non_exhaustive()
    }
}

/// The pointwise maximum of homogeneous functions of one degree.
#[derive(Debug, Clone)]
pub struct Maximum {
    parts: Vec<Arc<dyn Homogeneous>>,
}

impl Maximum {
    /// The maximum of one or more functions of the same dimension and degree.
    pub fn new(parts: Vec<Arc<dyn Homogeneous>>) -> Result<Self> {
        require(!parts.is_empty(), "the number of parts", "at least 1", 0.0)?;
        for part in &parts {
            check_size("each part's argument", parts[0].dimension(), part.dimension())?;
            let degree = part.degree();
            require(degree == parts[0].degree(), "each degree", "equal to the first", degree)?;
        }
        Ok(Self { parts })
    }
}

impl Homogeneous for Maximum {
    fn dimension(&self) -> usize {
        self.parts[0].dimension()
    }

    fn degree(&self) -> f64 {
        self.parts[0].degree()
    }

    fn value(&self, point: &[f64]) -> f64 {
        largest(self.parts.iter().map(|part| part.value(point)))
    }
}

/// ln Γ(1 + (n + p)/t): the logarithm of the ratio of ∫ h·exp(−r) to the integral of h over {r ≤ 1}.
///
/// Both integrals are finite only if t > 0 and n + p > 0, so anything else is refused.
pub fn log_integral_ratio(integrand: &dyn Homogeneous, bound: &dyn Homogeneous) -> Result<f64> {
    check_size("the integrand's argument", bound.dimension(), integrand.dimension())?;
    let (n, p, t) = (bound.dimension() as f64, integrand.degree(), bound.degree());
    require(t > 0.0, "the degree of the bound", "positive", t)?;
    require(n + p > 0.0, "the degree of the integrand", "above minus the dimension", p)?;
    Ok(libm::lgamma(1.0 + (n + p) / t))
}

/// An estimate of a non-negative integral.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Integral {
    /// The natural logarithm of the integral.
    pub log_value: f64,
    /// The standard error of the logarithm. It is infinite if every draw gave zero.
    pub standard_error: f64,
}

/// Estimates the integral of `integrand` h over the set where `bound` r is at most 1.
///
/// Each ray is integrated exactly, which leaves vol(B) · n/(n + p) · E[h(θ) r(θ)^(−(n+p)/t)] over
/// directions θ of the Euclidean ball B. The variance grows quickly with n unless the set is
/// nearly round.
pub fn sublevel_integral(
    integrand: &dyn Homogeneous,
    bound: &dyn Homogeneous,
    draws: usize,
    rng: &mut dyn Rng,
) -> Result<Integral> {
    log_integral_ratio(integrand, bound)?;
    require(draws >= 2, "the number of draws", "at least 2", draws as f64)?;
    let ball = PBall::new(bound.dimension(), 2.0)?;
    let (n, count) = (bound.dimension() as f64, draws as f64);
    let order = n + integrand.degree();
    let sphere = Sampler::new(ball)?;
    let mut direction = vec![0.0; bound.dimension()];
    // The sums are in units of exp(top), which cannot overflow.
    let (mut top, mut sum, mut squares) = (f64::MIN, 0.0, 0.0);
    for _ in 0..draws {
        sphere.cone(rng, &mut direction)?;
        let (height, level) = (integrand.value(&direction), bound.value(&direction));
        require(level > 0.0, "the bound", "positive away from the origin", level)?;
        let in_range = height >= 0.0 && height.is_finite();
        require(in_range, "the integrand", "finite and non-negative", height)?;
        let log_term = height.ln() - order / bound.degree() * level.ln();
        let shrink = (top - log_term).min(0.0).exp();
        top = top.max(log_term);
        let term = (log_term - top).exp();
        sum = sum * shrink + term;
        squares = squares * shrink * shrink + term * term;
    }
    let variance = (count * squares / (sum * sum) - 1.0) / (count - 1.0);
    Ok(Integral {
        log_value: ball.log_volume(1.0, rng)?.value + (n / order * sum / count).ln() + top,
        standard_error: if sum > 0.0 { variance.abs().sqrt() } else { f64::INFINITY },
    })
}
