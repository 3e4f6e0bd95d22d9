//! A convex quadratic model of the logarithm of the risk, in the features.
//!
//! Loosening a cone never adds risk, though a quadratic would say so in the end. So the model may
//! tighten each cone by any amount, and its value is the least that this gives.

use conic::Affine;
use nalgebra::{DMatrix, DVector};

use super::boundary::Observed;
use super::features::Features;
use super::place::Place;
use super::tuning::*;
use crate::search::handlers::tuning::FIRST_DRAWS;
use crate::search::handlers::{Precision, Result, Subproblem};
use crate::vector::dot;
use crate::watch::Sampling;

pub(super) struct Model<'a> {
    pub(super) place: Place<'a>,
    /// The features there.
    anchor: Vec<f64>,
    /// The logarithm of the risk there, over the aim.
    excess: f64,
    risk: f64,
    gradient: Vec<f64>,
    /// The estimated Hessian is `rootᵀ·root`.
    root: DMatrix<f64>,
    /// What probes have multiplied the root by, from the left.
    correction: DMatrix<f64>,
    /// The draws that gave the Hessian, and the risk and the gradient on them.
    rough: (Sampling<'a>, f64, Vec<f64>),
    /// Its loss is for the estimated Hessian.
    pub(super) precision: Precision,
}

/// The way from the anchor to a point.
pub(super) struct Step<'a> {
    /// The point, with the cones tightened as the model would.
    end: Place<'a>,
    /// The logarithm of the risk over the aim that the model expects there.
    pub(super) value: f64,
    /// The share of the risk by which that may be wrong, or that further steps may still gain.
    pub(super) uncertainty: f64,
    /// The second-order term by the estimated Hessian.
    pub(super) bend: f64,
}

/// The true curvature along a direction, as a multiple of the estimated one.
pub(super) struct Probe {
    direction: DVector<f64>,
    pub(super) stiffness: f64,
}

impl<'a> Model<'a> {
    /// The model where `observed` was taken, on these draws.
    pub(super) fn new(
        place: Place<'a>,
        observed: &Observed,
        aim: f64,
        features: &Features,
        sampling: &Sampling<'a>,
    ) -> Result<Self> {
        let (mut few, risk) = (*sampling, observed.risk);
        let share = (CARRYING.0 + CARRYING.1 * features.len() as f64) / observed.effective_draws;
        few.draws = ((share * few.draws as f64) as u64).max(FIRST_DRAWS).min(few.draws);
        // The rate at which the logarithm of the risk falls, for each spread of loosening.
        let hazard = place.rate(&observed.gradient) / risk;
        let hazards = hazards(&place, observed, hazard);
        let rough = place.observe(features, Some(&hazards), &few)?;
        let hessian = hessian(observed, &rough, &hazards, hazard) / risk;
        let wasted = |(error, square): (&f64, &f64)| 0.5 * error * error / (hazard * square * risk);
        let losses = observed.gradient_errors.iter().zip(&observed.squares).map(wasted);
        let root = layercake::psd_factor(&hessian)?.transpose();
        Ok(Self {
            anchor: place.features(features),
            place,
            excess: (risk / aim).ln(),
            risk,
            gradient: log_gradient(observed),
            correction: DMatrix::identity(root.nrows(), root.nrows()),
            root,
            rough: (few, rough.risk, log_gradient(&rough)),
            precision: Precision {
                error: observed.error / risk,
                loss: losses.filter(|loss| loss.is_finite()).sum(),
            },
        })
    }

    /// Gives it the curvatures that these probes found, the later over the earlier.
    pub(super) fn correct(&mut self, probes: &[Probe]) {
        self.correction.fill_with_identity();
        for Probe { direction, stiffness } in probes {
            let estimated = &self.root * direction;
            let present = &self.correction * &estimated;
            let factor = (stiffness * estimated.norm_squared() / present.norm_squared()).sqrt();
            if factor.is_normal() {
                let (unit, correction) = (present.normalize(), &mut self.correction);
                correction.ger(factor - 1.0, &unit, &correction.tr_mul(&unit), 1.0);
            }
        }
    }

    /// The cones that it may tighten, with their spreads. Tightening a lone one never pays.
    fn tightened(&self) -> Vec<(usize, f64)> {
        let mut cones: Vec<_> = self.place.spreads().enumerate().collect();
        cones.retain(|&(cone, _)| self.gradient[cone] < 0.0);
        if cones.len() > 1 { cones } else { Vec::new() }
    }

    /// How fast the logarithm of the risk falls as all the heads grow.
    pub(super) fn rate(&self) -> f64 {
        -self.gradient[..self.place.region.cones.len()].iter().sum::<f64>()
    }

    /// The model to first order.
    pub(super) fn tangent(&self, features: &Features) -> Affine {
        let change = features.change(&self.gradient, &self.anchor);
        Affine { constant: change.constant + self.excess, ..change }
    }

    pub(super) fn write(&self, features: &Features, subproblem: &mut Subproblem) {
        let (root, rate) = (&self.correction * &self.root, self.rate());
        let part = |i: usize| features.change(root.row(i).transpose().as_slice(), &self.anchor);
        let mut parts: Vec<Affine> = (0..root.nrows()).map(part).collect();
        let mut row = self.tangent(features).scaled(rate.recip());
        for (cone, spread) in self.tightened() {
            let amount = subproblem.variable(0.0, f64::INFINITY);
            row.terms.push((amount, -spread * self.gradient[cone] / rate));
            for (part, entry) in parts.iter_mut().zip(&root.column(cone)).filter(|p| *p.1 != 0.0) {
                part.terms.push((amount, -spread * entry));
            }
        }
        let bend = subproblem.variable(0.0, f64::INFINITY);
        subproblem.half_square(&Affine::variable(bend), parts, USUAL_BEND);
        subproblem.row(row.with_term(bend, rate.recip()), 1.0);
    }

    fn change(&self, end: &Place<'_>, features: &Features) -> DVector<f64> {
        DVector::from_vec(end.features(features)) - DVector::from_column_slice(&self.anchor)
    }

    /// What the model adds to each head at `end`, by coordinate descent. None is positive.
    fn shifts(&self, end: &Place<'_>, features: &Features) -> Vec<f64> {
        let (cones, mut shifts) = (self.tightened(), vec![0.0; end.region.cones.len()]);
        let heads = &self.correction * self.root.columns(0, shifts.len());
        let mut parts = &self.correction * (&self.root * self.change(end, features));
        for &(cone, _) in cones.iter().cycle().take(SWEEPS * cones.len()) {
            let column = heads.column(cone);
            let newton = -(self.gradient[cone] + column.dot(&parts)) / column.norm_squared();
            let step = newton.min(-shifts[cone]);
            if step.is_finite() {
                shifts[cone] += step;
                parts.axpy(step, &column, 1.0);
            }
        }
        shifts
    }

    pub(super) fn step(&self, end: &Place<'a>, features: &Features) -> Step<'a> {
        let end = end.clone().shifted(&self.shifts(end, features));
        let change = self.change(&end, features);
        let (linear, estimated) = (dot(&self.gradient, change.as_slice()), &self.root * change);
        let corrected = &self.correction * &estimated;
        // What the pull of the objective would gain if the estimated Hessian were the true one.
        let pulled = self.correction.tr_mul(&corrected).norm_squared();
        let along = linear * linear / (1.0 - self.risk);
        // Where the noise has shrunk, the same change is so many more spreads.
        let shrinkage = self.place.shrinkage(&end);
        let second_order = 0.5 * (pulled.max(corrected.norm_squared()) + along);
        Step {
            end,
            value: self.excess + linear + 0.5 * corrected.norm_squared(),
            uncertainty: second_order * shrinkage * shrinkage + linear.abs() * (shrinkage - 1.0),
            bend: 0.5 * estimated.norm_squared(),
        }
    }

    /// A place part of the way along a step that overshoots, by Armijo's rule on the Lagrangian. A
    /// quadratic lets a cone with little risk go much too far, and full steps would only take turns
    /// at which cone that is.
    pub(super) fn shortened(
        &self,
        step: &Step<'a>,
        features: &Features,
    ) -> Result<Option<Place<'a>>> {
        let (change, (few, risk, start)) = (self.change(&step.end, features), &self.rough);
        let slope = dot(start, change.as_slice());
        let gain = 0.5 * (&self.correction * (&self.root * change)).norm_squared();
        if gain > FAR_BEND {
            return Ok(None);
        }
        // The logarithm of −ln P has no ceiling. This factor gives it the slope of that of the risk.
        let cost = |risk: f64| -(-risk.min(1.0)).ln_1p();
        let factor = cost(*risk) * (1.0 - risk) / risk;
        let mut share = 1.0;
        while share > LEAST_SHARE {
            let seen = self.place.toward(&step.end, share).observe(features, None, few)?.risk;
            let rise = factor * (cost(seen) / cost(*risk)).ln() - share * slope;
            if rise <= OVERSHOOT * share * gain + TOLERATED {
                break;
            }
            share *= 0.5;
        }
        Ok((share < 1.0).then(|| self.place.toward(&step.end, share)))
    }

    /// Measures the curvature along a step, at a constant risk. Also returns that as a multiple of
    /// what the model has now. No curvature is taken to be below `least` times the estimate.
    pub(super) fn probe(
        &self,
        step: &Step<'a>,
        least: f64,
        features: &Features,
    ) -> Result<Option<(Probe, f64)>> {
        let rise = dot(&self.gradient, self.change(&step.end, features).as_slice());
        let by = rise / self.place.rate(&self.gradient);
        let level = self.place.spreads().map(|spread| by * spread).collect::<Vec<_>>();
        let level = step.end.clone().shifted(&level);
        let bend = 0.5 * (&self.root * self.change(&level, features)).norm_squared();
        if !(LEAST_BEND..=MOST_BEND).contains(&bend) {
            return Ok(None);
        }
        let end = self.place.toward(&level, (PROBE_BEND / bend).sqrt().max(1.0));
        let (direction, (few, risk, start)) = (self.change(&end, features), &self.rough);
        let (seen, slope) = (end.observe(features, None, few)?, dot(start, direction.as_slice()));
        // Where the risk has risen nearly to 1, only its value shows that.
        let by_value = 2.0 * ((seen.risk / risk).ln() - slope);
        let curvature = by_value.max(dot(&log_gradient(&seen), direction.as_slice()) - slope);
        let estimated = &self.root * &direction;
        let measured = (curvature / estimated.norm_squared()).max(least).min(STIFFNESS.1);
        let present = (&self.correction * &estimated).norm_squared() / estimated.norm_squared();
        let stiffness = measured.max(present / SOFTENING);
        Ok(Some((Probe { direction, stiffness }, measured / present)))
    }
}

/// The gradient of the logarithm of the risk.
fn log_gradient(observed: &Observed) -> Vec<f64> {
    observed.gradient.iter().map(|slope| slope / observed.risk).collect()
}

/// The rate at which the logarithm of the risk through each cone falls as its head grows. One that
/// no line has met gets the `common` rate for each spread, and one that is left out gets none.
fn hazards(place: &Place<'_>, observed: &Observed, common: f64) -> Vec<f64> {
    let met = observed.by_cone.iter().sum::<f64>() / observed.risk;
    let hazard = |(cone, spread): (usize, f64)| {
        let own = -observed.gradient[cone] * met / observed.by_cone[cone];
        [own, common / spread].into_iter().find(|hazard| hazard.is_normal()).unwrap_or(0.0)
    };
    place.spreads().enumerate().map(hazard).collect()
}

/// The risk times the Hessian of its logarithm, from the moments of a `rough` sample. What it has
/// missed of the `full` one goes on the diagonal, lest a slope have no curvature to limit its use.
fn hessian(full: &Observed, rough: &Observed, hazards: &[f64], common: f64) -> DMatrix<f64> {
    let masses = hazards.iter().zip(&rough.gradient).filter(|cone| *cone.0 > 0.0);
    let mass: f64 = masses.map(|(hazard, slope)| -slope / hazard).sum();
    let mut hessian = rough.hessian.clone();
    for (i, (full, rough)) in full.squares.iter().zip(&rough.squares).enumerate() {
        hessian[(i, i)] = (1.0 + RIDGE) * hessian[(i, i)] + common * (SEEN * full - rough).max(0.0);
    }
    if mass.is_normal() {
        let gradient = DVector::from_column_slice(&rough.gradient);
        hessian.ger(-mass.recip(), &gradient, &gradient, 1.0);
    }
    // Where the moments cancel, their rounding is all the difference across the diagonal.
    hessian.fill_upper_triangle_with_lower_triangle();
    hessian
}
