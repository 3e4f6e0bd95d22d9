//! One side of an event: its own law, and a convex model of what it adds to the event's risk.

use conic::Affine;
use layercake::MIN_RISK;

use super::sketch::{Draws, Sketch};
use super::tuning::*;
use crate::search::handlers::ellipsoid::{Ellipsoid, matched};
use crate::search::handlers::{Result, Subproblem, tail};
use crate::standard::{NoisyRow, supported_risk};

/// The law of a row's noise at one point, in standard deviations.
#[derive(Debug, Clone)]
pub(super) struct Marginal<'a> {
    row: &'a NoisyRow,
    /// The weights, and the same at unit spread.
    pub(super) weights: Vec<f64>,
    unit: Vec<f64>,
    /// The standard deviation, kept above rounding.
    pub(super) spread: f64,
    /// What stands in for a law with no exact oracle.
    pub(super) sketch: Sketch,
}

impl<'a> Marginal<'a> {
    /// `size` is that of the row at the point.
    pub(super) fn new(row: &'a NoisyRow, weights: Vec<f64>, size: f64) -> Self {
        let mix = &row.law.mix;
        let spread = mix.spread(&weights);
        let direction = if spread > 0.0 { weights.clone() } else { vec![1.0; weights.len()] };
        let length = mix.spread(&direction);
        let least = if row.has_constant_weights() { 0.0 } else { LEAST_SPREAD * size };
        Self {
            row,
            weights,
            unit: direction.iter().map(|y| y / length).collect(),
            spread: spread.max(least),
            sketch: Sketch::default(),
        }
    }

    /// Sketches its law, unless that is exact.
    pub(super) fn sketch_from(&mut self, draws: &Draws<'_>) {
        if self.row.law.exact.is_none() {
            self.sketch = draws.sketch(&self.row.law.mix, &self.unit);
        }
    }

    /// The risk and the density at `z` standard deviations.
    pub(super) fn tail(&self, z: f64) -> Result<(f64, f64)> {
        match self.row.law.signed() {
            Some(law) => tail(law, &self.unit, z),
            None => Ok(self.sketch.tail(z)),
        }
    }

    fn quantile(&self, risk: f64) -> Result<f64> {
        match self.row.law.signed() {
            Some(law) => law.upper_quantile(&self.unit, supported_risk(risk)),
            None => Ok(self.sketch.quantile(risk)),
        }
    }

    /// A norm that matches the quantile at this risk, which is `z`.
    fn norm(&self, risk: f64, z: f64) -> Result<Ellipsoid> {
        let deviations = &self.row.law.mix.deviations;
        match &self.row.law.exact {
            Some(law) => matched(self.row, &**law, &self.unit, (2.0 * risk).max(MIN_RISK)),
            None => {
                let gradient = self
                    .unit
                    .iter()
                    .zip(deviations)
                    .map(|(y, d)| z.max(STEP) * y * d * d)
                    .collect();
                Ok(Ellipsoid::matching(self.unit.clone(), gradient, None, deviations))
            }
        }
    }
}

/// The model `cost + slope·u + ½·curvature·u²`, never below zero, of a side's part in −ln P. The
/// excess u is how far the side has moved in from its anchor, in the anchor's standard deviations.
#[derive(Debug, Clone, Default)]
pub(super) struct SideModel {
    pub(super) spread: f64,
    /// The anchor's distance from the mean.
    pub(super) z: f64,
    /// The quantile as a function of the weights, unless they are constant.
    pub(super) norm: Option<Ellipsoid>,
    cost: f64,
    pub(super) slope: f64,
    curvature: f64,
    /// The side's own density at the anchor.
    pub(super) density: f64,
    /// The greatest excess at which the model is trusted.
    reach: f64,
    hazard: f64,
}

impl SideModel {
    /// The model at the side's own `risk`, of which `factor` times counts against the event. `z`
    /// is the quantile there if it is known. It is trusted up to a risk of `farthest`.
    pub(super) fn new(
        marginal: &Marginal<'_>,
        risk: f64,
        z: Option<f64>,
        factor: f64,
        farthest: f64,
    ) -> Result<Self> {
        let z = z.map_or_else(|| marginal.quantile(risk), Ok)?;
        let density = marginal.tail(z)?.1;
        let slope = factor * density;
        let (bend, hazard) = match marginal.row.law.exact {
            Some(_) => ((marginal.tail(z - STEP)?.1 - density) / STEP, 0.0),
            None => (density * density / risk, density / risk),
        };
        Ok(Self {
            spread: marginal.spread,
            z,
            norm: (!marginal.row.has_constant_weights())
                .then(|| marginal.norm(risk, z))
                .transpose()?,
            cost: factor * risk,
            slope,
            curvature: factor * bend.max(0.0) + slope * slope,
            density,
            hazard: z.clamp(HAZARD.0, HAZARD.1).max(hazard),
            reach: (z - marginal.quantile(farthest)?).max(STEP),
        })
    }

    /// About how fast the logarithm of the side's risk changes with the excess.
    pub(super) fn hazard(&self) -> f64 {
        self.hazard
    }

    /// The excess where the side has this value at the mean and the row has these weights.
    pub(super) fn excess(&self, side: f64, weights: &[f64]) -> f64 {
        self.norm
            .as_ref()
            .map_or(side / self.spread + self.z, |norm| (side + norm.value(weights)) / self.spread)
    }

    /// The excess, or if that is further out, the one where the model has flattened.
    pub(super) fn clipped(&self, excess: f64) -> f64 {
        excess.max(-self.slope / self.curvature)
    }

    pub(super) fn value(&self, excess: f64) -> f64 {
        let u = self.clipped(excess);
        (self.cost + u * (self.slope + 0.5 * self.curvature * u)).max(0.0)
    }

    /// Twice what the model gains over its tangent at this excess and these weights.
    pub(super) fn second_order(&self, excess: f64, weights: &[f64]) -> f64 {
        let bend = self.norm.as_ref().map_or(0.0, |norm| norm.bend(weights) / self.spread);
        self.curvature * excess * excess + 2.0 * self.slope * bend
    }

    /// Writes the model for the greatest of `sides`, each given with what a unit of loosening
    /// takes from it. Returns the variables for the excess, and for the cost as a share of `budget`.
    pub(super) fn write(
        &self,
        sides: &[(Affine, f64)],
        weights: &[Affine],
        budget: f64,
        size: f64,
        subproblem: &mut Subproblem,
    ) -> (usize, usize) {
        let (excess, cost) = (
            subproblem.variable(f64::NEG_INFINITY, self.reach),
            subproblem.variable(0.0, f64::INFINITY),
        );
        for (side, sensitivity) in sides {
            let mut centre = side.clone().with_term(excess, -self.spread);
            match &self.norm {
                Some(norm) => norm.write(&centre, weights, subproblem),
                None => {
                    centre.constant += self.z * self.spread;
                    subproblem.row(centre, *sensitivity);
                }
            }
        }
        let head = Affine {
            terms: vec![(cost, 1.0), (excess, -self.slope / budget)],
            constant: -self.cost / budget,
        };
        subproblem.half_square(
            &head,
            [Affine::variable(excess).scaled((self.curvature / budget).sqrt())],
            size,
        );
        (excess, cost)
    }
}
