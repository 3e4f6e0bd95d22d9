//! The handler `centre + q(y) ≤ 0` for a gauge q that is sampled.

use std::borrow::Cow;

use conic::Affine;
use layercake::sampled::Slab;

use super::ellipsoid::{Ellipsoid, along};
use super::quantile::Source;
use super::sample::{Sample, error_multiple, least_multiple};
use super::tuning::*;
use super::{
    Approximation, Evaluation, Handler, Iterate, Precision, Result, Subproblem, normal_multiple,
    rates, recedes,
};
use crate::model::CustomEvent;
use crate::search::cuts::{Cut, Cuts};
use crate::standard::NoisyRow;
use crate::vector::{dot, norm};

pub(super) struct SampledGauge<'a> {
    centre: Affine,
    weights: Cow<'a, [Affine]>,
    /// The weights are measured in the norm ‖deviations ∘ y‖.
    deviations: Cow<'a, [f64]>,
    source: Source<'a>,
    /// The risk that is allowed.
    risk: f64,
    is_convex: bool,
    model: Option<Ellipsoid>,
    /// The model's curvature as a multiple of a normal law's, learnt from the steps.
    stiffness: f64,
    elasticity: f64,
    sample: Sample<'a>,
}

impl<'a> SampledGauge<'a> {
    /// A row with one side (`sides` is 2) or a slab (`sides` is 1).
    pub(super) fn of_row(
        centre: Affine,
        row: &'a NoisyRow,
        sides: f64,
        risk: f64,
        sample: Sample<'a>,
    ) -> Result<Self> {
        let (weights, deviations) = (Cow::from(&row.weights), Cow::from(&row.law.mix.deviations));
        let source = Source::Row { density: row.law.mix.density()?, sides };
        let model =
            Some(Ellipsoid::round(normal_multiple((sides * risk).min(MOST_TAIL)), &deviations));
        let is_convex = row.law.is_gauge();
        Ok(Self {
            centre,
            weights,
            deviations,
            source,
            risk,
            is_convex,
            model,
            stiffness: 1.0,
            elasticity: 1.0,
            sample,
        })
    }

    pub(super) fn of_event(event: &'a CustomEvent, risk: f64, sample: Sample<'a>) -> Result<Self> {
        let from_safe = |(variable, safe): (&crate::Variable, &f64)| Affine {
            constant: -safe,
            ..Affine::variable(variable.index as usize)
        };
        let weights: Vec<Affine> = event.variables.iter().zip(&event.safe).map(from_safe).collect();
        let source = Source::Custom(event);
        // The variables may have any units, so each is measured by how far it can go alone.
        let mut deviations = vec![0.0; weights.len()];
        for axis in (0..weights.len()).filter(|_| weights.len() <= MOST_AXES) {
            let mut y = vec![0.0; weights.len()];
            y[axis] = 1.0;
            deviations[axis] =
                source.gauge(&y, risk, &sample.sampling)?.map_or(0.0, |gauge| gauge.gradient[axis]);
        }
        let least = deviations.iter().copied().filter(|&d| d > 0.0).reduce(f64::min).unwrap_or(1.0);
        deviations.iter_mut().for_each(|deviation| *deviation = deviation.max(least));
        let (centre, weights, deviations) =
            (Affine::constant(-1.0), weights.into(), deviations.into());
        Ok(Self {
            centre,
            weights,
            deviations,
            source,
            risk,
            is_convex: false,
            model: None,
            stiffness: 1.0,
            elasticity: 1.0,
            sample,
        })
    }

    /// The risk of |ζ·y| that goes with this risk of a row.
    fn tail(&self, risk: f64) -> Option<f64> {
        match self.source {
            Source::Row { sides, .. } => Some(sides * risk),
            Source::Custom(_) => None,
        }
    }

    /// −1 if the row may fail more often than not, so that its noise loosens it.
    fn sign(&self, risk: f64) -> f64 {
        if self.tail(risk).is_some_and(|tail| tail > 1.0) { -1.0 } else { 1.0 }
    }

    fn aim(&self) -> f64 {
        self.risk * self.sample.share()
    }

    fn is_constant(&self) -> bool {
        self.weights.iter().all(Affine::is_constant)
    }

    fn weights_at(&self, x: &[f64]) -> Vec<f64> {
        self.weights.iter().map(|weight| weight.at(x)).collect()
    }

    fn spread(&self, y: &[f64]) -> f64 {
        norm(y.iter().zip(&*self.deviations).map(|(y, d)| y * d))
    }

    /// The length of a gradient's error, in the norm dual to the spread.
    fn length(&self, errors: &[f64]) -> f64 {
        norm(errors.iter().zip(&*self.deviations).map(|(e, d)| e / d))
    }

    fn cut_row(&self, gradient: &[f64]) -> Affine {
        Affine::combination([(1.0, &self.centre), (1.0, &along(gradient, &self.weights))])
    }

    /// Moves the model to `y`, and returns the gauge there.
    fn anchor(&mut self, y: &[f64]) -> Result<f64> {
        let spread = self.spread(y);
        let anchor: Vec<f64> = y.iter().map(|y| y / spread).collect();
        let Some(gauge) = self.source.gauge(&anchor, self.aim(), &self.sample.sampling)? else {
            self.model = None;
            return Ok(0.0);
        };
        let mut model = Ellipsoid::matching(anchor, gauge.gradient, None, &self.deviations);
        let secant = self
            .model
            .as_ref()
            .filter(|_| self.sample.is_current)
            .and_then(|earlier| model.secant(earlier));
        // On a short step the gradients differ by their noise, not by the curvature.
        if let Some((ratio, _)) =
            secant.filter(|secant| secant.1 * gauge.elasticity > self.sample.precision.loss)
        {
            self.stiffness = ratio
                .clamp(self.stiffness / LEARNING.0, self.stiffness * LEARNING.1)
                .clamp(STIFFNESS.0, STIFFNESS.1);
        }
        model.stiffen(self.stiffness);
        let level = model.level();
        let loss =
            0.5 * (self.length(&gauge.gradient_errors) / level).powi(2) / self.stiffness.min(1.0);
        let loss = if self.is_constant() { 0.0 } else { loss };
        self.sample.precision =
            Precision { error: gauge.elasticity * gauge.error, loss: gauge.elasticity * loss };
        (self.elasticity, self.sample.is_current, self.model) =
            (gauge.elasticity, true, Some(model));
        Ok(spread * level)
    }
}

impl<'a> Handler<'a> for SampledGauge<'a> {
    fn approximation(&self) -> Approximation {
        Approximation::Local
    }

    fn scale(&self) -> f64 {
        self.centre
            .largest()
            .max(self.spread(&self.weights.iter().map(Affine::largest).collect::<Vec<_>>()))
    }

    fn write_model(&self, subproblem: &mut Subproblem) {
        match &self.model {
            Some(model) if self.is_constant() => {
                let noise = self.sign(self.aim()) * model.value(&self.weights_at(&[]));
                subproblem.row(
                    Affine { constant: self.centre.constant + noise, ..self.centre.clone() },
                    1.0,
                );
            }
            Some(model) => model.write(&self.centre, &self.weights, subproblem),
            None => subproblem.row(self.centre.clone(), 1.0),
        }
    }

    fn write_relaxation(&self, subproblem: &mut Subproblem) {
        if let Some(tail) = self.tail(self.risk).filter(|&tail| tail <= 1.0) {
            let least = if self.is_convex { least_multiple(tail) } else { 0.0 };
            Ellipsoid::round(least, &self.deviations).write(
                &self.centre,
                &self.weights,
                subproblem,
            );
        }
    }

    fn evaluate(&mut self, iterate: &Iterate<'_>, _: &mut Cuts) -> Result<Evaluation> {
        let (centre, y) = (self.centre.at(iterate.x), self.weights_at(iterate.x));
        if self.spread(&y) <= APEX * self.scale() {
            self.sample.matters = false;
            return Ok(Evaluation::default());
        }
        let expected = self.model.as_ref().map_or(0.0, |model| model.value(&y));
        let bend = self
            .model
            .as_ref()
            .map_or(f64::INFINITY, |model| model.bend(&y) / expected * self.elasticity);
        let is_known = self.sample.ignores(bend * self.stiffness.max(1.0));
        let value = if is_known { expected } else { self.anchor(&y)? };
        let sign = self.sign(self.aim());
        // Within this share of the gauge, sampling error may decide whether the row holds.
        let margin = (NEAR_SHARE + NEAR_ERRORS * self.sample.precision.error) / self.elasticity;
        let is_near = |value: f64| centre + (sign + margin) * value >= 0.0;
        self.sample.matters = is_near(value);
        let is_idle = !(is_near(value) || is_near(expected));
        self.sample.bear_out(is_idle || (value / expected).ln().abs() * self.elasticity <= STALE);
        Ok(Evaluation { unsettled: !(is_known || is_idle), ..Evaluation::default() })
    }

    fn test_ray(&mut self, direction: &[f64], error: f64, _: &mut Cuts) -> Result<bool> {
        let (y, room) = (rates(&self.weights, direction), -self.centre.along(direction));
        if self.spread(&y) == 0.0 {
            return Ok(recedes(&self.centre, direction, 0.0));
        }
        if self.anchor(&y)? > room {
            return Ok(false);
        }
        let Source::Row { density, sides } = self.source else { return Ok(false) };
        let holds = Slab::new(&y, room)?.check(density, &self.sample.fresh(), 1.0 - error)?.upper
            <= sides * self.risk;
        if !holds {
            self.sample.multiply(RAY_GROWTH);
        }
        Ok(holds)
    }

    fn tangent(&self) -> Option<Affine> {
        let model = self.model.as_ref().filter(|_| self.sample.matters)?;
        Some(self.cut_row(&model.gradient))
    }

    fn sample(&self) -> Option<&Sample<'a>> {
        Some(&self.sample)
    }

    fn sample_mut(&mut self) -> Option<&mut Sample<'a>> {
        Some(&mut self.sample)
    }

    /// The stiffness and the elasticity, and then the anchor and the gradient at the whole risk, in
    /// units of the deviations. A gauge that has no model has no numbers.
    fn remember(&self) -> Vec<f32> {
        let Some(model) = self.model.as_ref().filter(|model| !model.anchor.is_empty()) else {
            return Vec::new();
        };
        let anchor = model.anchor.iter().zip(&*self.deviations).map(|(y, d)| y * d);
        let factor = self.sample.share().powf(self.elasticity.recip());
        let gradient = model.gradient.iter().zip(&*self.deviations).map(|(g, d)| factor * g / d);
        let numbers = [self.stiffness, self.elasticity].into_iter().chain(anchor).chain(gradient);
        numbers.map(|number| number as f32).collect()
    }

    fn recall(&mut self, numbers: &[f32], _: &[f64], _: &mut Cuts) -> Result<bool> {
        let count = self.weights.len();
        let numbers: Vec<f64> = numbers.iter().map(|&number| number.into()).collect();
        let [stiffness, elasticity, ref vectors @ ..] = numbers[..] else {
            return Ok(numbers.is_empty());
        };
        let anchor: Vec<f64> = vectors.iter().zip(&*self.deviations).map(|(y, d)| y / d).collect();
        let gradient = vectors.iter().skip(count).zip(&*self.deviations).map(|(g, d)| g * d);
        let (gradient, spread): (Vec<f64>, _) = (gradient.collect(), self.spread(&anchor));
        if vectors.len() != 2 * count || elasticity <= 0.0 || dot(&anchor, &gradient) <= 0.0 {
            return Ok(false);
        }
        (self.stiffness, self.elasticity) = (stiffness.clamp(STIFFNESS.0, STIFFNESS.1), elasticity);
        // The risk falls as the gauge to the power of the elasticity.
        let factor = self.sample.share().powf(-elasticity.recip());
        let anchor = anchor.iter().map(|y| y / spread).collect();
        let gradient = gradient.iter().map(|g| factor * g).collect();
        let mut model = Ellipsoid::matching(anchor, gradient, None, &self.deviations);
        model.stiffen(self.stiffness);
        self.model = Some(model);
        Ok(true)
    }

    /// A true subgradient g has `g·y ≤ q(y)`. The error e of its estimate has `|e·y|` at most its
    /// length times the spread of y, which is at most a known multiple of q(y).
    fn certify(&mut self, x: &[f64], error: f64, cuts: &mut Cuts) -> Result<()> {
        let y = self.weights_at(x);
        let Some(tail) = self.tail(self.risk) else { return Ok(()) };
        let applies =
            (self.is_convex || self.is_constant()) && self.sample.matters && self.spread(&y) > 0.0;
        let Some(multiple) = error_multiple(error, y.len()).filter(|_| applies) else {
            return Ok(());
        };
        let sampling = self.sample.fresh();
        let Some(gauge) = self.source.gauge(&y, self.risk, &sampling)? else { return Ok(()) };
        let sign = self.sign(self.risk);
        let factor = match self.is_constant() {
            true => sign - multiple * gauge.error,
            false => (1.0 + multiple * self.length(&gauge.gradient_errors) / least_multiple(tail))
                .recip(),
        };
        if factor.is_finite() && dot(&gauge.gradient, &y) > 0.0 {
            let gradient: Vec<f64> = gauge.gradient.iter().map(|g| factor * g).collect();
            cuts.push(Cut::valid(self.cut_row(&gradient)));
        }
        Ok(())
    }
}
