//! Paths of integration through the saddle, and the step and length that a tolerance needs.
//!
//! The trapezoidal rule with step `h` has an error of about `exp(−2πd/h)` times the size of the
//! integrand on the edges of a strip of half-width `d` in which it is analytic. Each path is the
//! image of the real line under a map that keeps such a strip clear of the poles, which are all
//! real, and of the directions in which the integrand grows.

use super::saddle::{Integrand, Saddle};

/// The angle between the hyperbola's asymptote and the vertical, and the half-width of its strip.
/// Twice this is under 45°, beyond which a normal factor grows.
const BEND: f64 = 0.37;
/// The half-width of the strip around the vertical path, also under 45°.
const STRIP: f64 = 0.7;
/// Covers the logarithm of the integrand's rise from the saddle to the edges of the strip.
const RISE: f64 = 4.0;

#[derive(Debug, Clone, Copy)]
enum Shape {
    /// `s = c + a·(sin(BEND + iτ) − sin BEND)`. Beyond the support of the uniform terms `e^(−sx)`
    /// outweighs them, so bending to the right makes any integrand decay exponentially.
    Hyperbola { scale: f64 },
    /// `s = c + i·a·asinh(ε sinh τ)`. The nodes are close where the path passes the poles, and
    /// then spread out to the widest spacing that resolves the integrand's oscillation.
    Vertical { scale: f64, squeeze: f64 },
}

/// The upper half of a path, sampled at equal steps of its parameter.
#[derive(Debug, Clone, Copy)]
pub(super) struct Contour {
    shape: Shape,
    pub(super) tilt: f64,
    step: f64,
    /// The number of nodes, which may be far more than can be afforded.
    pub(super) nodes: f64,
    /// The modulus of the last node.
    pub(super) extent: f64,
    /// How far the threshold may move before the path must be planned again.
    pub(super) reach: f64,
}

impl Contour {
    /// Plans a path on which the integral's derivative in `x` is within `tolerance`.
    ///
    /// The derivative converges more slowly than the value, and as slowly as the gradient.
    pub(super) fn plan(integrand: &Integrand, saddle: Saddle, tolerance: f64) -> Self {
        let Saddle { tilt, spread, estimate } = saddle;
        let digits = (tilt * estimate / tolerance).ln().max(3.0) + RISE;
        let clearance = (0.75 * tilt.min(integrand.pole - tilt)).min(2.0 / spread);
        let log_tolerance = tolerance.ln();
        // What lies beyond a node is about the integrand there times its height.
        let excess = |re: f64, im: f64| {
            integrand.log_envelope(re, im) + 0.5 * (im * im * (re * re + im * im)).ln()
                - log_tolerance
        };
        let normal_height = (2.0 * (digits - RISE)).sqrt() / spread;
        let reach = 0.3 * spread;

        if integrand.gap <= 0.0 {
            let reach = reach.min(-0.25 * integrand.gap);
            let scale = clearance / BEND.sin();
            let shape = Shape::Hyperbola { scale };
            let start = (normal_height / scale).asinh();
            let end = first_root(start, |tau| {
                let [shift, height, ..] = shape.at(tau);
                excess(tilt + shift, height) + reach * shift
            });
            let [shift, height, ..] = shape.at(end);
            let step = std::f64::consts::TAU * BEND / digits;
            let extent = (tilt + shift).hypot(height);
            return Self { shape, tilt, step, nodes: end / step + 1.0, extent, reach };
        }

        let support = integrand.gap + integrand.x;
        let reach = reach.min(0.25 * support);
        let frequency = integrand.x + reach + support.min(5.0 * integrand.uniform_variance.sqrt());
        let inner = clearance / STRIP.sin();
        let scale = inner.max(1.5 * digits / (STRIP * frequency));
        let squeeze = inner / scale;
        let height = first_root(normal_height.ln(), |log| excess(tilt, log.exp())).exp();
        let far = height / scale;
        let end = if far > 20.0 { far - squeeze.ln() } else { (far.sinh() / squeeze).asinh() };
        let step = std::f64::consts::TAU / (digits / STRIP + frequency * scale);
        let shape = Shape::Vertical { scale, squeeze };
        Self { shape, tilt, step, nodes: end / step + 1.0, extent: tilt.hypot(height), reach }
    }

    /// The real and imaginary parts of node `k`, then those of its weight `ds/(πi)`.
    pub(super) fn node(&self, k: usize) -> [f64; 4] {
        let [shift, height, shift_rate, height_rate] = self.shape.at(k as f64 * self.step);
        let weight = if k == 0 { 0.5 } else { 1.0 } * self.step / std::f64::consts::PI;
        [self.tilt + shift, height, weight * height_rate, -weight * shift_rate]
    }
}

impl Shape {
    /// The real and imaginary parts of `s − c`, then those of `ds/dτ`.
    fn at(self, tau: f64) -> [f64; 4] {
        let hyperbolic = || {
            let growth = tau.exp();
            (0.5 * (growth - 1.0 / growth), 0.5 * (growth + 1.0 / growth))
        };
        match self {
            Self::Hyperbola { scale } => {
                let (sinh, cosh) = hyperbolic();
                let (across, up) = (scale * BEND.sin(), scale * BEND.cos());
                [across * (cosh - 1.0), up * sinh, across * sinh, up * cosh]
            }
            Self::Vertical { scale, squeeze } if squeeze == 1.0 || tau > 100.0 => {
                [0.0, scale * (tau + squeeze.ln()), 0.0, scale]
            }
            Self::Vertical { scale, squeeze } => {
                let (sinh, cosh) = hyperbolic();
                let inner = squeeze * sinh;
                let root = (1.0 + inner * inner).sqrt();
                let asinh = (inner + inner * inner / (1.0 + root)).ln_1p();
                [0.0, scale * asinh, 0.0, scale * squeeze * cosh / root]
            }
        }
    }
}

/// A point from `start` on, just past where a falling function turns negative, or infinity.
fn first_root(start: f64, function: impl Fn(f64) -> f64) -> f64 {
    let (mut low, mut above) = (start, function(start));
    if above <= 0.0 {
        return start;
    }
    let mut step = 0.2;
    while low < start + 80.0 {
        let mut high = low + step;
        let value = function(high);
        if value <= 0.0 {
            while high - low > 0.25 {
                let middle = 0.5 * (low + high);
                *(if function(middle) <= 0.0 { &mut high } else { &mut low }) = middle;
            }
            return high;
        }
        let secant = if value < above { step * value / (above - value) } else { f64::INFINITY };
        step = (secant + 0.02).min(4.0 * step.max(0.5));
        (low, above) = (high, value);
    }
    f64::INFINITY
}
