//! The estimators of Zhang, Shanbhag, Lagoa and Bardakci's Theorems 1 and 2.
//!
//! They estimate the probability of the event, not its risk. They are here for comparison: their
//! variance grows exponentially with the dimension, so that from about 20 dimensions they return a
//! small number with a small standard error, both wrong. Ask [`Estimate::has_collapsed`] before you
//! trust one.
//!
//! ```
//! use layercake::density::Radial;
//! use layercake::sampled::{AbsoluteDot, Sampling, Sublevel, reference};
//!
//! let slab = AbsoluteDot::new(2, 1.0)?;
//! let event = Sublevel::new(&slab, &[1.0 / 1.959_964, 0.0])?;
//! let estimate = reference::theorem_2(&Radial::normal(2)?, &event, &Sampling::new(50_000))?;
//! assert!(!estimate.has_collapsed());
//! assert!((estimate.value - 0.95).abs() < 4.0 * estimate.standard_error);
//! # Ok::<(), layercake::Error>(())
//! ```

use std::f64::consts::{LN_2, SQRT_2};

use libm::lgamma;
use minkowski::Body;
use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rand_distr::Exp1;

use super::batch::Batch;
use super::settings::Purpose;
use super::source::{Integrand, Source};
use super::{Estimate, Estimator, Sampling, Sublevel};
use crate::density::Density;
use crate::density::radius::{Profile, Radius};
use crate::error::{Error, Result, check_length};

/// Theorem 1: P(c(x, ζ) ≤ 1) for ζ uniform on the body K, as the mean of
///
/// exp(−max(c(x, ξ), ‖ξ‖ᵏ)) / (vol K · Γ(1 + n/k) · p(ξ))
///
/// over ξ from the `proposal` p, which must be positive everywhere and have a known
/// [peak](Density::log_peak). A volume that has no formula is estimated, and the standard errors
/// include its error.
pub fn theorem_1(
    body: &dyn Body,
    proposal: &dyn Density,
    event: &Sublevel,
    sampling: &Sampling,
) -> Result<Estimate> {
    let (n, degree) = (event.function.dimension(), event.function.degree());
    check_length("the event's random vector", n, body.dimension())?;
    let source = Source::new(proposal, n, sampling.plan(), Purpose::Search)?.with_true_radii();
    let target_error = (sampling.draws as f64).sqrt().recip().max(0.005);
    let volume = body.log_volume(target_error, &mut sampling.rng(Purpose::Pilot, 0))?;
    let constant = -volume.value - lgamma(1.0 + n as f64 / degree) - log_peak(proposal)?;
    let term = |point: &mut [f64], _, _: &mut ChaCha8Rng| {
        (constant + proposal.potential(point), body.gauge(point))
    };
    let mut estimate = Estimate::of(&source, &Exponential { event, power: degree, term })?;
    estimate.standard_error = estimate.standard_error.hypot(estimate.value * volume.standard_error);
    for (error, entry) in estimate.gradient_errors.iter_mut().zip(&estimate.gradient) {
        *error = error.hypot(entry * volume.standard_error);
    }
    Ok(estimate)
}

/// Theorem 2 with its missing factor β = p(0): P(c(x, ζ) ≤ 1) as the mean of
///
/// β · vol S(τ) · 2^(n/2) · exp(−max(c(x, ξ)^(2/k), ‖ξ‖²) + ‖ξ‖²/2),
///
/// where τ is uniform on (0, β], ‖·‖ is the gauge of S(τ), and ξ is a χₙ radius times a
/// cone-measure direction of S(τ).
///
/// It needs the volume of every level set, and so a density with a
/// [radial law](Estimator::RadialLaw). For others use [`theorem_2_with_proposal`].
pub fn theorem_2(density: &dyn Density, event: &Sublevel, sampling: &Sampling) -> Result<Estimate> {
    let sampling = sampling.with_estimator(Estimator::RadialLaw);
    let source =
        Source::new(density, event.function.dimension(), sampling.plan(), Purpose::Search)?;
    let law = source.law;
    let half_chi = Radius::new(Profile::Power(2.0), law.dimension);
    let term = |point: &mut [f64], radius: f64, rng: &mut ChaCha8Rng| {
        let (level, chi) = (law.level(rng.sample(Exp1)), SQRT_2 * half_chi.sample(rng));
        point.iter_mut().for_each(|z| *z *= chi * level / radius);
        let log_factor = law.dimension as f64 * (level.ln() + 0.5 * LN_2) - law.log_mass;
        (log_factor + 0.5 * chi * chi, chi)
    };
    Estimate::of(&source, &Exponential { event, power: 2.0, term })
}

/// Theorem 2 in the form of Theorem 1, which needs the gauges of the level sets and no volume: the
/// mean of
///
/// β · exp(−max(c(x, ξ)^(2/k), ‖ξ‖²)) / (Γ(1 + n/2) · p(ξ)),
///
/// where τ is uniform on (0, β], ‖·‖ is the gauge of S(τ), and ξ comes from the `proposal` p. Both
/// densities must have a known [peak](Density::log_peak).
pub fn theorem_2_with_proposal(
    density: &dyn Density,
    proposal: &dyn Density,
    event: &Sublevel,
    sampling: &Sampling,
) -> Result<Estimate> {
    let n = event.function.dimension();
    check_length("the event's random vector", n, density.dimension())?;
    let source = Source::new(proposal, n, sampling.plan(), Purpose::Search)?.with_true_radii();
    let constant = log_peak(density)? - lgamma(1.0 + 0.5 * n as f64) - log_peak(proposal)?;
    let term = |point: &mut [f64], _, rng: &mut ChaCha8Rng| {
        (constant + proposal.potential(point), density.level_gauge(point, rng.sample(Exp1)))
    };
    Estimate::of(&source, &Exponential { event, power: 2.0, term })
}

fn log_peak(density: &dyn Density) -> Result<f64> {
    let needs = "densities whose normalising constants are known";
    density.log_peak().ok_or(Error::Unavailable { what: "the reference estimator", needs })
}

/// The integrand exp(a − max(c(x, ξ)^(power/k), g^power)), where `term` turns a draw and its
/// radius into ξ and returns a and the gauge g.
struct Exponential<'a, F> {
    event: &'a Sublevel<'a>,
    power: f64,
    term: F,
}

impl<F> Integrand for Exponential<'_, F>
where
    F: Fn(&mut [f64], f64, &mut ChaCha8Rng) -> (f64, f64) + Sync,
{
    fn width(&self) -> usize {
        self.event.x.len()
    }

    fn evaluate(&self, _: &Radius, batch: &mut Batch, values: &mut [f64], gradient: &mut [f64]) {
        let Sublevel { function, x } = *self.event;
        let exponent = self.power / function.degree();
        let points = batch.points.chunks_exact_mut(function.dimension());
        for ((point, &radius), value) in points.zip(&batch.radii).zip(values) {
            let (log_factor, gauge) = (self.term)(point, radius, &mut batch.rng);
            let c = function.value(x, point);
            let (of_event, of_gauge) = (c.max(0.0).powf(exponent), gauge.powf(self.power));
            let larger = if (c + gauge).is_nan() { f64::NAN } else { of_event.max(of_gauge) };
            *value = (log_factor - larger).exp();
            if of_event > of_gauge && *value > 0.0 {
                let factor = -*value * exponent * of_event / c;
                self.event.add_gradient(gradient, factor, point, &mut batch.scratch);
            }
        }
    }
}
