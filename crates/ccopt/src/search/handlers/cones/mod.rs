//! The handler `ln risk ≤ ln ε` for an event on cones.
//!
//! The risk and its gradient are sampled on common draws, and its Hessian is estimated from the
//! same boundary. Before a step is taken to be the last, a probe measures the true curvature along
//! it.

mod boundary;
mod features;
mod model;
mod place;
mod proof;
mod tuning;

use conic::{Affine, Program};

use features::Features;
use model::{Model, Probe, Step};
use place::Place;
use tuning::*;

use super::norms::Norms;
use super::sample::Sample;
use super::tuning::{GROWTH, NEAR_ERRORS};
use super::{Approximation, Evaluation, Handler, Iterate, Result, Subproblem, rates, recedes};
use crate::search::cuts::{Cut, Cuts, Validity};
use crate::standard::{Constraint, NoisyCone};
use crate::vector::norm;

pub(super) struct Cones<'a> {
    constraint: &'a Constraint,
    program: &'a Program,
    features: Features,
    model: Option<Model<'a>>,
    /// Oldest first.
    probes: Vec<Probe>,
    /// The cones whose noise had all but vanished at the last answer.
    faint: Vec<usize>,
    sample: Sample<'a>,
}

impl<'a> Cones<'a> {
    pub(super) fn new(
        constraint: &'a Constraint,
        program: &'a Program,
        sample: Sample<'a>,
    ) -> Result<Self> {
        let (features, (most, requirement)) = (Features::fewest(&constraint.cones), MOST_FEATURES);
        if features.len() > most {
            let name = "the number of norms, rows and variables under norms in a sampled event";
            return Err(layercake::Error::Parameter {
                name,
                value: features.len() as f64,
                requirement,
            });
        }
        let (probes, faint) = Default::default();
        Ok(Self { constraint, program, features, model: None, probes, faint, sample })
    }

    /// Moves the model to a place where some cone has noise.
    fn anchor(&mut self, place: &Place<'a>) -> Result<()> {
        let Self { features, sample, .. } = self;
        let aim = self.constraint.risk() * sample.share();
        let depth = self.model.as_ref().map_or(FIRST_DEPTH, |model| model.place.depth());
        let (anchor, observed) = place.near(aim, depth, features, &sample.sampling)?;
        let mut model = Model::new(anchor, &observed, aim, features, &sample.sampling)?;
        model.correct(&self.probes);
        let softest = self.probes.iter().map(|probe| probe.stiffness).fold(1.0, f64::min);
        sample.precision = model.precision;
        sample.precision.loss /= softest;
        sample.matters =
            model.step(place, features).value + NEAR_ERRORS * model.precision.error >= BINDING.ln();
        sample.is_current = true;
        self.model = Some(model);
        Ok(())
    }

    /// The uncertainty of a step, once its true curvature has been measured, and that measurement.
    fn probe(&self, model: &Model<'a>, step: &Step<'a>) -> Result<(f64, Option<Probe>)> {
        let least = if self.constraint.is_convex() { STIFFNESS.0 } else { LEAST_LOCAL_STIFFNESS };
        let is_worth_it = self.sample.is_current && step.value >= BINDING.ln();
        let probed = if is_worth_it { model.probe(step, least, &self.features)? } else { None };
        let factor = probed.as_ref().map_or(1.0, |(_, ratio)| ratio.max(ratio.recip()));
        Ok((factor * step.uncertainty, probed.map(|probed| probed.0)))
    }

    /// Moves the model to a place, unless it is good enough there. Returns whether it has changed
    /// in a way that matters.
    fn follow(&mut self, place: Place<'a>, cuts: &mut Cuts) -> Result<bool> {
        if place.spreads().all(|spread| spread == 0.0) {
            (self.model, self.sample.matters) = (None, false);
            return Ok(false);
        }
        let (mut was_binding, mut shorter) = (false, None);
        if let Some(model) = &self.model {
            let step = model.step(&place, &self.features);
            let (uncertainty, probe) = self.probe(model, &step)?;
            was_binding = step.value >= BINDING.ln();
            if self.sample.ignores(uncertainty) {
                self.sample.matters |= was_binding;
                return Ok(false);
            }
            if uncertainty > LONG_STEP {
                let (sensitivity, validity) = (model.rate(), Validity::Local);
                let tangent = Cut::valid(model.tangent(&self.features));
                cuts.push(Cut { sensitivity, validity, is_enforced: true, ..tangent });
                if was_binding && self.sample.is_current {
                    shorter = model.shortened(&step, &self.features)?;
                }
            }
            let kept = if step.bend > MOST_BEND { 0 } else { REMEMBERED };
            self.probes.extend(probe.filter(|_| shorter.is_none()));
            self.probes.drain(..self.probes.len().saturating_sub(kept));
        }
        self.anchor(&shorter.filter(|place| place.depth().is_finite()).unwrap_or(place))?;
        // With too few draws the steps only fit their noise, and never settle.
        let noise = self.sample.precision.loss / NOISY;
        if was_binding && noise > 1.0 {
            self.sample.multiply((GROWTH.0 * noise).clamp(GROWTH.0, GROWTH.1));
        }
        Ok(self.sample.matters || was_binding)
    }

    /// Notes the cones that are faint at a place. Returns whether those are others than before.
    fn hold_faint(&mut self, place: &Place<'_>) -> bool {
        let faint = place.spreads().enumerate().filter(|cone| cone.1 == 0.0).map(|cone| cone.0);
        std::mem::replace(&mut self.faint, faint.collect()) != self.faint
    }

    /// A point along a ray, so far out that the ray all but decides the cones.
    fn far_along(&self, direction: &[f64]) -> Option<Vec<f64>> {
        let origin = vec![0.0; direction.len()];
        let start = self.model.as_ref().map_or(&origin, |model| &model.place.x);
        let functions = || self.constraint.cones.iter().flat_map(functions);
        let size = norm(functions().map(|function| function.at(start).abs() + function.largest()));
        let length = FAR_ALONG * size / norm(functions().map(|function| function.along(direction)));
        let moved = start.iter().zip(direction).map(|(x, d)| x + length * d);
        length.is_finite().then(|| moved.collect())
    }
}

/// The centres and the weights of a cone.
fn functions(cone: &NoisyCone) -> impl Iterator<Item = &Affine> {
    let centres = cone.entries.iter().map(|entry| &entry.centre);
    centres.chain(cone.weights().map(|weight| &weight.function))
}

/// Whether every noise for which the cone holds at a point lets it hold further along a direction.
fn widens(cone: &NoisyCone, direction: &[f64]) -> bool {
    let all = rates(&functions(cone).cloned().collect::<Vec<_>>(), direction);
    let (centres, weights) = all.split_at(cone.entries.len());
    weights.iter().all(|&rate| rate == 0.0)
        && recedes(&cone.head().centre.scaled(-1.0), direction, norm(centres[1..].iter().copied()))
}

impl<'a> Handler<'a> for Cones<'a> {
    fn approximation(&self) -> Approximation {
        Approximation::Local
    }

    fn scale(&self) -> f64 {
        self.constraint.cones.iter().flat_map(functions).map(Affine::largest).fold(0.0, f64::max)
    }

    /// A faint cone is held by its safe form, which brings the answer right onto its apex.
    fn write_model(&self, subproblem: &mut Subproblem) {
        let risk = FAINT_SHARE * self.constraint.risk() / self.faint.len().max(1) as f64;
        let safe = |&cone: &usize| Norms::sufficient(&self.constraint.cones[cone], risk).ok();
        self.faint.iter().filter_map(safe).for_each(|safe| safe.write_model(subproblem));
        self.model.iter().for_each(|model| model.write(&self.features, subproblem));
    }

    /// Other handlers hold what is known without sampling.
    fn write_relaxation(&self, _: &mut Subproblem) {}

    /// Tangents keep long steps from cycling. They are not exact, so none may bind at the end.
    ///
    /// A convex event takes no start. The other handlers have just its rays, which a quadratic would
    /// hide, so the first round is theirs alone.
    fn evaluate(&mut self, iterate: &Iterate<'_>, cuts: &mut Cuts) -> Result<Evaluation> {
        let Iterate { x, duals, .. } = *iterate;
        if duals.is_none() && self.model.is_none() && self.constraint.is_convex() {
            return Ok(Evaluation { unsettled: true, ..Evaluation::default() });
        }
        let is_current = self.sample.is_current;
        let place = Place::new(self.constraint, x);
        let has_faded = duals.is_some() && self.hold_faint(&place);
        let has_moved = self.follow(place, cuts)? || has_faded;
        let before = cuts.iter().len();
        cuts.retain_local(|tangent| is_current && (has_moved || tangent.at(x) < -TOUCHING));
        Ok(Evaluation {
            unsettled: has_moved || cuts.iter().len() < before,
            ..Evaluation::default()
        })
    }

    fn test_ray(&mut self, direction: &[f64], _: f64, _: &mut Cuts) -> Result<bool> {
        if self.constraint.cones.iter().all(|cone| widens(cone, direction)) {
            return Ok(true);
        }
        let far = self.far_along(direction).map(|x| Place::new(self.constraint, &x));
        if let Some(place) = far.filter(|place| place.depth().is_finite()) {
            self.probes.clear();
            self.anchor(&place)?;
        }
        Ok(false)
    }

    fn tangent(&self) -> Option<Affine> {
        let model = self.model.as_ref().filter(|_| self.sample.matters)?;
        Some(model.tangent(&self.features).scaled(model.rate().recip()))
    }

    fn sample(&self) -> Option<&Sample<'a>> {
        Some(&self.sample)
    }

    fn sample_mut(&mut self) -> Option<&mut Sample<'a>> {
        Some(&mut self.sample)
    }

    fn certify(&mut self, _: &[f64], error: f64, cuts: &mut Cuts) -> Result<()> {
        let Self { constraint, program, sample, .. } = self;
        if let Some(model) =
            self.model.as_ref().filter(|_| sample.matters && constraint.is_convex())
        {
            let cut = proof::cut(constraint, program, &model.place, &sample.fresh(), error)?;
            cut.into_iter().for_each(|cut| cuts.push(Cut::valid(cut)));
        }
        Ok(())
    }
}
