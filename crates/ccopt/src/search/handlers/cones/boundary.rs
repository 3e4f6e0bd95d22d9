//! Integrals over the boundary of the noise for which some cones hold.
//!
//! Let g be a cone's norm less its head, and ω the density of g at zero where no other cone fails.
//! The gradient of the risk is ∫ω∇g. If the risk through that cone falls at the rate κ as it is
//! loosened, the Hessian is about ∫ω(κ∇g∇gᵀ + ∇²g), and a term for each edge between two cones.

use layercake::sampled::{Chords, Crossing, Estimate};
use nalgebra::DMatrix;

use super::features::Features;
use super::tuning::EDGE;
use crate::search::handlers::Result;
use crate::standard::Region;
use crate::vector::{dot, norm};
use crate::watch::Sampling;

/// What a sample shows of the risk. Derivatives are in the features.
#[derive(Debug, Clone)]
pub(super) struct Observed {
    pub(super) risk: f64,
    pub(super) error: f64,
    pub(super) effective_draws: f64,
    pub(super) gradient: Vec<f64>,
    pub(super) gradient_errors: Vec<f64>,
    /// The diagonal of ∫ω∇g∇gᵀ, with each cone's part divided by its spread.
    pub(super) squares: Vec<f64>,
    /// The risk on the lines that leave through each cone.
    pub(super) by_cone: Vec<f64>,
    /// It is empty unless it was asked for.
    pub(super) hessian: DMatrix<f64>,
}

/// The region as a set whose boundary is integrated.
#[derive(Debug, Clone, Copy)]
pub(super) struct Boundary<'a> {
    pub(super) region: &'a Region<'a>,
    pub(super) features: &'a Features,
    /// The κ of each cone, if the Hessian is wanted.
    pub(super) hazards: Option<&'a [f64]>,
}

/// A sparse gradient in the features of all the cones.
type Gradient = Vec<(usize, f64)>;

impl Boundary<'_> {
    pub(super) fn observe(&self, sampling: &Sampling<'_>) -> Result<Observed> {
        let Estimate {
            value,
            standard_error,
            mut gradient,
            mut gradient_errors,
            effective_draws,
            ..
        } = self.region.risk(self, sampling)?;
        let count = self.features.len();
        let order = if self.hazards.is_some() { count } else { 0 };
        let hessian = gradient.split_off(gradient.len() - order * order);
        let (by_cone, squares) = (gradient.split_off(2 * count), gradient.split_off(count));
        gradient_errors.truncate(count);
        Ok(Observed {
            risk: value,
            error: standard_error,
            effective_draws,
            gradient,
            gradient_errors,
            squares,
            by_cone,
            hessian: DMatrix::from_vec(order, order, hessian),
        })
    }

    /// Writes the gradient of a cone's g in its entries at a crossing. Returns g, and the norm.
    fn normal(
        &self,
        cone: usize,
        at: &Crossing<'_>,
        rates: &[f64],
        normal: &mut [f64],
    ) -> [f64; 2] {
        let entries = self.region.cones[cone].centres.iter().zip(self.region.rates(rates, cone));
        normal
            .iter_mut()
            .zip(entries)
            .for_each(|(v, (centre, rate))| *v = centre + at.multiple * rate);
        let (head, length) = (normal[0], norm(normal[1..].iter().copied()));
        normal.iter_mut().for_each(|v| *v /= length.max(f64::MIN_POSITIVE));
        normal[0] = -1.0;
        [length - head, length]
    }

    /// `factor` times the gradient of `shares·entries` for a cone.
    fn gradient(&self, cone: usize, at: &Crossing<'_>, shares: &[f64], factor: f64) -> Gradient {
        let dependence = &self.features.cones[cone];
        let mut own = vec![0.0; dependence.features.len()];
        dependence.pull_back(shares, (at.multiple, at.direction), &mut own);
        dependence.features.iter().zip(own).map(|(&f, slope)| (f, factor * slope)).collect()
    }

    /// Adds the part of a crossing that has this `flux` ω.
    fn add_hessian(&self, at: &Crossing<'_>, rates: &[f64], flux: f64, hessian: &mut [f64]) {
        let (Some(hazards), cone, count) = (self.hazards, at.piece, self.features.len()) else {
            return;
        };
        let mut add = |weight: f64, gradient: &Gradient| {
            for &(i, a) in gradient {
                let column = &mut hessian[i * count..][..count];
                gradient.iter().for_each(|&(j, b)| column[j] += weight * a * b);
            }
        };
        let mut normal = vec![0.0; self.region.cones[cone].centres.len()];
        let [_, length] = self.normal(cone, at, rates, &mut normal);
        let own = self.gradient(cone, at, &normal, hazards[cone]);
        add(flux / hazards[cone], &own);
        if length > 0.0 {
            add(flux / length, &self.gradient(cone, at, &across(&normal, at.multiple), 1.0));
        }
        for other in (0..hazards.len()).filter(|&other| other != cone && hazards[other] > 0.0) {
            normal.resize(self.region.cones[other].centres.len(), 0.0);
            if hazards[other] * self.normal(other, at, rates, &mut normal)[0] > -EDGE {
                let mut difference = self.gradient(other, at, &normal, -hazards[other]);
                difference.extend(&own);
                // Each edge is met from both its cones.
                add(0.5 * flux / (hazards[cone] * EDGE), &difference);
            }
        }
    }
}

/// Signs that vary with `seed`, projected across a cone's normal u. The mean of their outer product
/// is I − uuᵀ, so one gradient stands for as many as the cone has entries.
fn across(normal: &[f64], seed: f64) -> Vec<f64> {
    let mut state = seed.to_bits() | 1;
    let mut sign = || {
        // Knuth's linear congruential generator, whose top bit is good enough.
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        if state >> 63 == 0 { 1.0 } else { -1.0 }
    };
    let mut signs: Vec<f64> = normal.iter().map(|_| sign()).collect();
    let along = dot(&signs[1..], &normal[1..]);
    signs.iter_mut().zip(normal).for_each(|(sign, u)| *sign -= along * u);
    signs[0] = 0.0;
    signs
}

impl Chords for Boundary<'_> {
    fn dimension(&self) -> usize {
        self.region.dimension()
    }

    /// After the rates, the scratch has room for a normal and a gradient at either end.
    fn chord(&self, direction: &[f64], scratch: &mut Vec<f64>) -> [(f64, usize); 2] {
        let ends = self.region.chord(direction, scratch);
        let need = |cone: usize| {
            self.region.cones[cone].centres.len() + self.features.cones[cone].features.len()
        };
        scratch.resize(scratch.len() + need(ends[0].1).max(need(ends[1].1)), 0.0);
        ends
    }

    fn parameters(&self) -> usize {
        let count = self.features.len();
        2 * count + self.region.cones.len() + self.hazards.map_or(0, |_| count * count)
    }

    fn add_gradient(&self, at: &Crossing<'_>, scratch: &mut [f64], sums: &mut [f64]) {
        let (cone, dependence) = (&self.region.cones[at.piece], &self.features.cones[at.piece]);
        let (rates, rest) = scratch.split_at_mut(self.region.entries());
        let (normal, rest) = rest.split_at_mut(cone.centres.len());
        self.normal(at.piece, at, rates, normal);
        let flux = at.density / dot(normal, self.region.rates(rates, at.piece)).abs();
        if !flux.is_finite() {
            return;
        }
        let (own, count) = (&mut rest[..dependence.features.len()], self.features.len());
        dependence.pull_back(normal, (at.multiple, at.direction), own);
        for (&feature, &slope) in dependence.features.iter().zip(&*own) {
            sums[feature] += flux * slope;
            sums[count + feature] += flux * slope * slope / cone.spread;
        }
        sums[2 * count + at.piece] += at.risk;
        self.add_hessian(at, rates, flux, &mut sums[2 * count + self.region.cones.len()..]);
    }
}
