//! The laws of the radius ρ = ‖ζ‖, for densities that depend on ζ through a gauge alone.

use libm::lgamma;
use rand::{Rng, RngExt};
use rand_distr::{Gamma, Open01};

use crate::special::{Side, beta_split, gamma_tail};

/// Radii are cut here, so that their squares stay finite under the heaviest tails.
const LARGEST: f64 = 1e100;

/// How the density falls with the gauge r.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Profile {
    /// 1 for r ≤ 1, and 0 beyond.
    Flat,
    /// exp(−rᵏ).
    Power(f64),
    /// (1 + r²/ν)^(−(n + ν)/2).
    Student(f64),
}

/// The law on r > 0 whose density is proportional to rⁿ⁻¹ times a profile.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Radius {
    pub(crate) profile: Profile,
    pub(crate) dimension: usize,
    /// The logarithm of the integral of the profile over ℝⁿ, for a body of volume 1.
    pub(crate) log_mass: f64,
}

impl Radius {
    pub(crate) fn new(profile: Profile, dimension: usize) -> Self {
        let n = dimension as f64;
        let log_mass = match profile {
            Profile::Flat => 0.0,
            Profile::Power(k) => lgamma(1.0 + n / k),
            Profile::Student(dof) => {
                0.5 * n * dof.ln() + lgamma(1.0 + 0.5 * n) + lgamma(0.5 * dof)
                    - lgamma(0.5 * (n + dof))
            }
        };
        Self { profile, dimension, log_mass }
    }

    /// Minus the logarithm of the profile.
    pub(crate) fn potential(&self, r: f64) -> f64 {
        match self.profile {
            Profile::Flat if r <= 1.0 => 0.0,
            Profile::Flat => r * f64::INFINITY,
            Profile::Power(k) => power(r, k),
            Profile::Student(dof) => 0.5 * (self.dimension as f64 + dof) * (r * r / dof).ln_1p(),
        }
    }

    /// The largest r whose potential is at most `depth`.
    pub(crate) fn level(&self, depth: f64) -> f64 {
        match self.profile {
            Profile::Flat => 1.0,
            Profile::Power(k) => power(depth, k.recip()),
            Profile::Student(dof) => {
                (dof * (2.0 * depth / (self.dimension as f64 + dof)).exp_m1()).sqrt()
            }
        }
    }

    /// P(ρ > r), and its slope −dP/d ln r, which is r times the density.
    #[inline]
    pub(crate) fn tail(&self, r: f64) -> (f64, f64) {
        let n = self.dimension as f64;
        let tail = match self.profile {
            Profile::Flat if r >= 1.0 => return (0.0, 0.0),
            Profile::Flat => {
                let inside = r.powi(self.dimension as i32);
                return (1.0 - inside, n * inside);
            }
            _ if r >= LARGEST => return (0.0, 0.0),
            _ if r == 0.0 => return (1.0, 0.0),
            Profile::Power(k) => gamma_tail(n / k, power(r, k).min(LARGEST)),
            Profile::Student(dof) => {
                let total = dof + r * r;
                beta_split(0.5 * dof, 0.5 * n, dof / total, r * r / total).mass(Side::Lower)
            }
        };
        (tail, n * (n * r.ln() - self.potential(r) - self.log_mass).exp())
    }

    /// The mean of ρ². A Student law that has none gives n, so that its covariance is its shape.
    pub(crate) fn mean_square(&self) -> f64 {
        let n = self.dimension as f64;
        match self.profile {
            Profile::Flat => n / (n + 2.0),
            Profile::Power(k) => {
                n / (n + 2.0) * (lgamma(1.0 + (n + 2.0) / k) - self.log_mass).exp()
            }
            Profile::Student(dof) if dof > 2.0 => n * dof / (dof - 2.0),
            Profile::Student(_) => n,
        }
    }

    pub(crate) fn sample(&self, rng: &mut dyn Rng) -> f64 {
        let n = self.dimension as f64;
        let uniform = |rng: &mut dyn Rng| rng.sample::<f64, _>(Open01).powf(n.recip());
        match self.profile {
            Profile::Flat => uniform(rng),
            // A level, then a uniform point of its level set: this cannot underflow for large k.
            Profile::Power(k) => uniform(rng) * self.level(gamma(1.0 + n / k, rng)),
            Profile::Student(dof) => {
                (dof * gamma(0.5 * n, rng) / gamma(0.5 * dof, rng)).sqrt().min(LARGEST)
            }
        }
    }
}

/// rᵏ, quick for the common exponents.
#[inline]
pub(super) fn power(r: f64, k: f64) -> f64 {
    match k {
        1.0 => r,
        2.0 => r * r,
        0.5 => r.sqrt(),
        _ => r.powf(k),
    }
}

fn gamma(shape: f64, rng: &mut dyn Rng) -> f64 {
    Gamma::new(shape, 1.0).map_or(f64::NAN, |law| rng.sample(law))
}
