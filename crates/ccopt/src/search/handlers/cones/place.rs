//! Where a model is anchored: a point, with the heads of the cones moved until the risk is near the
//! aim. So the draws show the boundary that matters, however safe or unsafe the point is.

use layercake::special::{normal_pdf, normal_quantile};

use super::boundary::{Boundary, Observed};
use super::features::Features;
use super::tuning::*;
use crate::search::handlers::Result;
use crate::standard::{ConeAt, Constraint, NoisyCone, Region};
use crate::watch::Sampling;

#[derive(Debug, Clone)]
pub(super) struct Place<'a> {
    constraint: &'a Constraint,
    pub(super) x: Vec<f64>,
    /// What has been added to each head.
    shifts: Vec<f64>,
    /// Without the cones whose noise has all but vanished.
    pub(super) region: Region<'a>,
}

impl<'a> Place<'a> {
    pub(super) fn new(constraint: &'a Constraint, x: &[f64]) -> Self {
        let at = |cone: &NoisyCone| {
            let at = ConeAt::new(cone, x);
            if at.spread > FAINT * cone.typical_spread() { at } else { ConeAt::certain(true) }
        };
        let region = Region::new(&constraint.mix, constraint.cones.iter().map(at).collect());
        Self { constraint, x: x.to_vec(), shifts: vec![0.0; region.cones.len()], region }
    }

    pub(super) fn spreads(&self) -> impl Iterator<Item = f64> {
        self.region.cones.iter().map(|cone| cone.spread)
    }

    /// The least slack of a cone at the mean, in its spreads. It is infinite if none has noise.
    pub(super) fn depth(&self) -> f64 {
        self.region.cones.iter().map(|c| c.slack() / c.spread).fold(f64::INFINITY, f64::min)
    }

    /// The most that a cone's spread is divided by on the way to `other`, and at least 1. It is
    /// huge if they do not leave out the same cones.
    pub(super) fn shrinkage(&self, other: &Self) -> f64 {
        let ratio = |(own, others): (f64, f64)| match (own > 0.0, others > 0.0) {
            (true, true) => own / others,
            (false, false) => 1.0,
            _ => f64::EPSILON.recip(),
        };
        self.spreads().zip(other.spreads()).map(ratio).fold(1.0, f64::max)
    }

    pub(super) fn features(&self, features: &Features) -> Vec<f64> {
        let mut values = features.at(&self.x);
        values.iter_mut().zip(&self.shifts).for_each(|(head, shift)| *head += shift);
        values
    }

    /// The same with these amounts added to the heads.
    pub(super) fn shifted(mut self, by: &[f64]) -> Self {
        self.shifts.iter_mut().zip(by).for_each(|(shift, by)| *shift += by);
        // A cone that is left out stays so.
        let by: Vec<f64> = self.spreads().zip(by).map(|(s, by)| f64::from(s > 0.0) * by).collect();
        Self { region: self.region.loosened(&by), ..self }
    }

    /// The same with each cone loosened by so many of its spreads.
    pub(super) fn loosened(&self, spreads: f64) -> Self {
        self.clone().shifted(&self.spreads().map(|own| spreads * own).collect::<Vec<_>>())
    }

    /// The place at this multiple of the way to `other`.
    pub(super) fn toward(&self, other: &Self, multiple: f64) -> Self {
        let between = |own: &[f64], others: &[f64]| -> Vec<f64> {
            own.iter().zip(others).map(|(a, b)| a + multiple * (b - a)).collect()
        };
        Self::new(self.constraint, &between(&self.x, &other.x))
            .shifted(&between(&self.shifts, &other.shifts))
    }

    /// How fast a function with this gradient falls as the cones are loosened by their spreads.
    pub(super) fn rate(&self, gradient: &[f64]) -> f64 {
        -self.spreads().zip(gradient).map(|(spread, slope)| spread * slope).sum::<f64>()
    }

    /// How far each cone must be loosened for the mean to be clear of its boundary, if any must.
    /// No line crosses a boundary at the mean, and one that is near it has a noisy gradient.
    pub(super) fn clearances(&self, draws: u64) -> Option<Vec<f64>> {
        let clearance = |(cone, spread): (&ConeAt, f64)| {
            let (slack, least) = (cone.slack(), spread / (draws as f64).cbrt());
            if slack.abs() < least { least.copysign(slack) - slack } else { 0.0 }
        };
        let each = self.region.cones.iter().zip(self.region.nearest_spreads());
        Some(each.map(clearance).collect()).filter(|by: &Vec<f64>| by.iter().any(|&by| by != 0.0))
    }

    /// The risk here, and its derivatives where the mean is clear of the boundary.
    pub(super) fn observe(
        &self,
        features: &Features,
        hazards: Option<&[f64]>,
        sampling: &Sampling<'_>,
    ) -> Result<Observed> {
        let here = Boundary { region: &self.region, features, hazards };
        let observed = here.observe(sampling)?;
        let Some(by) = self.clearances(sampling.draws) else { return Ok(observed) };
        let clear =
            Boundary { region: &self.region.clone().loosened(&by), ..here }.observe(sampling)?;
        Ok(Observed { risk: observed.risk, error: observed.error, ..clear })
    }

    /// This place, loosened until its risk is near `aim`, by Newton's method on the normal quantile
    /// of the risk inside a bracket. The answer is thought to have about this `depth`.
    pub(super) fn near(
        &self,
        aim: f64,
        depth: f64,
        features: &Features,
        sampling: &Sampling<'_>,
    ) -> Result<(Self, Observed)> {
        let (aim, way) = (aim.min(GREATEST_AIM), depth - self.depth());
        let start = if way.abs() > 0.5 * depth.abs().max(1.0) { way } else { 0.0 };
        let (mut low, mut high, mut spreads) = (f64::NEG_INFINITY, f64::INFINITY, start);
        let mut nearest = (f64::INFINITY, None);
        for _ in 0..MOST_STEPS {
            let place = self.loosened(spreads);
            let observed = place.observe(features, None, sampling)?;
            let (risk, rate) = (observed.risk.min(1.0), place.rate(&observed.gradient));
            let miss = (risk * (1.0 - aim) / (aim * (1.0 - risk))).ln().abs();
            if rate > 0.0 && miss < nearest.0 {
                nearest = (miss, Some((place, observed)));
            }
            if nearest.0 <= NEAR {
                break;
            }
            *(if risk > aim { &mut low } else { &mut high }) = spreads;
            let (z, reach) = (normal_quantile(risk), REACH * (spreads - start).abs().max(1.0));
            let step = (z - normal_quantile(aim)) * normal_pdf(z) / rate;
            spreads += if step.abs() < reach { step } else { reach.copysign(risk - aim) };
            if (high - low).is_finite() && !(low < spreads && spreads < high) {
                spreads = 0.5 * (low + high);
            }
        }
        let what = "the search for the edge of an event on a norm";
        nearest.1.ok_or(layercake::Error::NotConverged { what })
    }
}
