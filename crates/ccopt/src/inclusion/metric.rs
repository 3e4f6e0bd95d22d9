//! A diagonal metric in which an inclusion's operator has a Lipschitz constant near 1.

use std::iter::zip;

use conic::Affine;
use monotone::{Batch, ChaCha8Rng, ConvexSet, Dimension, Result, Stochastic};
use rand::RngExt;

use super::condition::{Condition, Evaluation, Noise};
use super::tuning::*;
use super::{Field, Inclusion};
use crate::vector::{dot, largest, norm};

/// A unit for each variable and each multiplier, in which the conditions' coefficients are near 1.
pub(super) fn units(inclusion: &Inclusion<'_>) -> Vec<f64> {
    let mut columns = vec![1.0; inclusion.variables()];
    // A projection on a user's set stays one only if all variables are scaled alike.
    for _ in (0..EQUILIBRATIONS).filter(|_| inclusion.set.is_none()) {
        let mut tops = vec![0.0_f64; columns.len()];
        for condition in &inclusion.conditions {
            let scaled = || coefficients(condition).map(|(j, a)| (j, a.abs() * columns[j]));
            let top = scaled().fold(0.0, |top, term| term.1.max(top));
            scaled().for_each(|(j, a)| tops[j] = tops[j].max(a / top));
        }
        zip(&mut columns, tops)
            .filter(|pair| pair.1 > 0.0)
            .for_each(|(unit, top)| *unit /= top.sqrt());
    }
    let rows: Vec<f64> =
        inclusion.conditions.iter().map(|condition| inverse(length(condition, &columns))).collect();
    [columns, rows].concat()
}

/// Those of the centre, and the most that the noise can add to each.
fn coefficients(condition: &Condition) -> impl Iterator<Item = (usize, f64)> {
    condition.centre.terms.iter().copied().chain(noisy_coefficients(condition))
}

fn noisy_coefficients(condition: &Condition) -> impl Iterator<Item = (usize, f64)> {
    condition.noise.iter().flat_map(|noise| {
        let multiple = noise.multiple();
        noise.columns.iter().map(move |&(j, deviation)| (j, multiple * deviation))
    })
}

/// The length that a condition's gradient tends to have, wherever it is evaluated.
fn length(condition: &Condition, scales: &[f64]) -> f64 {
    let noisy = noisy_coefficients(condition).map(|(j, a)| a * scales[j]).fold(0.0, f64::max);
    norm(condition.centre.terms.iter().map(|&(j, a)| a * scales[j])).hypot(noisy)
}

fn inverse(length: f64) -> f64 {
    if length.is_normal() { length.recip() } else { 1.0 }
}

/// What a metric is fitted to.
pub(super) struct Anchor<'a> {
    pub(super) z: &'a [f64],
    pub(super) evaluations: &'a [Evaluation],
    /// How far each variable has lately moved.
    pub(super) moves: &'a [f64],
    /// The curvature that every variable is given, in its unit. It sets the length of a step in the
    /// variables against one in the multipliers.
    pub(super) weight: f64,
}

/// The scale of each entry of a point: first so that the Lagrangian's Hessian has a norm of at most
/// about 1, and then so that the conditions' Jacobian has.
pub(super) fn fit(
    inclusion: &Inclusion<'_>,
    units: &[f64],
    anchor: &Anchor<'_>,
) -> Result<Vec<f64>> {
    let hessian = Hessian::new(inclusion, anchor);
    let stiffness =
        zip(hessian.diagonal()?, units).map(|(d, unit)| d + anchor.weight / (unit * unit));
    let mut columns: Vec<f64> = stiffness.map(|stiffness| inverse(stiffness.sqrt())).collect();
    if inclusion.set.is_some() {
        let least = columns.iter().copied().fold(f64::INFINITY, f64::min);
        columns.fill(least);
    }
    let shrink = spectral_norm(&columns, |v| hessian.times(v))?.max(1.0).sqrt();
    columns.iter_mut().for_each(|scale| *scale /= shrink);

    let tangents: Vec<Affine> = zip(&inclusion.conditions, anchor.evaluations)
        .map(|(c, evaluation)| c.tangent(evaluation))
        .collect();
    let row = |(condition, tangent): (&Condition, &Affine)| {
        let here = norm(tangent.terms.iter().map(|&(j, a)| a * columns[j]));
        inverse(here.max(length(condition, &columns)))
    };
    let rows: Vec<f64> = zip(&inclusion.conditions, &tangents).map(row).collect();
    let squared = spectral_norm(&columns, |v| {
        let mut image = vec![0.0; v.len()];
        zip(&tangents, &rows).for_each(|(tangent, e)| add_square(tangent, e * e, v, &mut image));
        Ok(image)
    })?;
    let shrink = squared.max(1.0).sqrt();
    Ok(columns.into_iter().chain(rows.into_iter().map(|scale| scale / shrink)).collect())
}

/// Adds `factor·aaᵀv`, for the coefficients `a` of `row`.
fn add_square(row: &Affine, factor: f64, v: &[f64], image: &mut [f64]) {
    let along = factor * row.along(v);
    row.terms.iter().for_each(|&(j, a)| image[j] += along * a);
}

/// The norm of `SMS` for `S = diag(scales)` and a symmetric M, by the power method.
fn spectral_norm(scales: &[f64], times: impl Fn(&[f64]) -> Result<Vec<f64>>) -> Result<f64> {
    // Fractions of multiples of the golden ratio share no pattern with a model.
    let mut v: Vec<f64> =
        (1..=scales.len()).map(|j| (j as f64 * 0.618_034).fract() - 0.4).collect();
    for _ in 0..POWER_STEPS {
        let shrink = inverse(norm(v.iter().copied()));
        zip(&mut v, scales).for_each(|(v, scale)| *v *= shrink * scale);
        v = zip(times(&v)?, scales).map(|(image, scale)| image * scale).collect();
    }
    Ok(norm(v))
}

/// A model of the Lagrangian's Hessian in the variables.
struct Hessian<'a> {
    inclusion: &'a Inclusion<'a>,
    x: &'a [f64],
    /// Each gauge with a multiplier, and its curvature in the norm of its noise's covariance.
    gauges: Vec<(&'a Noise, f64)>,
    /// The gradient of a user's objective at `x`.
    gradient: Vec<f64>,
}

impl<'a> Hessian<'a> {
    fn new(inclusion: &'a Inclusion<'a>, anchor: &Anchor<'a>) -> Self {
        let (x, multipliers) = anchor.z.split_at(inclusion.variables());
        let gauge = |(condition, &multiplier): (&'a Condition, &f64)| {
            let noise = condition.noise.as_ref().filter(|_| multiplier > 0.0)?;
            // A gauge has a kink at y = 0. Steps that pass over it feel a curvature set by their
            // own length, and would stick there if they were shortened to suit the distance to it.
            let stride =
                norm(noise.columns.iter().map(|&(j, deviation)| deviation * anchor.moves[j]));
            let spread = noise.row.law.mix.spread(&noise.row.weights_at(x));
            let radius = spread.max(STRIDE * stride).max(ROUNDING * condition.size(x));
            Some((noise, multiplier * noise.multiple() / radius))
        };
        let gauges = zip(&inclusion.conditions, multipliers).filter_map(gauge).collect();
        let mut gradient = vec![0.0; x.len()];
        if let Some(objective) = inclusion.objective() {
            objective.evaluate(x, &mut gradient);
        }
        Self { inclusion, x, gauges, gradient }
    }

    fn diagonal(&self) -> Result<Vec<f64>> {
        let mut diagonal = vec![0.0; self.x.len()];
        let quadratic = &self.inclusion.standard.program.quadratic;
        quadratic.iter().filter(|e| e.0 == e.1).for_each(|&(j, _, entry)| diagonal[j] += entry);
        for (noise, curvature) in &self.gauges {
            noise.columns.iter().for_each(|&(j, d)| diagonal[j] += curvature * d * d);
        }
        if self.inclusion.objective.is_some() && self.x.len() <= MOST_AXES {
            for (j, entry) in diagonal.iter_mut().enumerate() {
                let mut axis = vec![0.0; self.x.len()];
                axis[j] = 1.0;
                *entry += self.secant(&axis)?[j].max(0.0);
            }
        }
        Ok(diagonal)
    }

    fn times(&self, v: &[f64]) -> Result<Vec<f64>> {
        let mut image = self.secant(v)?;
        self.inclusion
            .standard
            .program
            .hessian()
            .for_each(|(i, j, entry)| image[i] += entry * v[j]);
        for (noise, curvature) in &self.gauges {
            for (weight, d) in zip(&noise.row.weights, &noise.row.law.mix.deviations) {
                add_square(weight, curvature * d * d, v, &mut image);
            }
        }
        Ok(image)
    }

    /// The rate at which the gradient of a user's objective changes along `v`, within `X`.
    fn secant(&self, v: &[f64]) -> Result<Vec<f64>> {
        let mut ahead = vec![0.0; v.len()];
        let Some(objective) = self.inclusion.objective() else { return Ok(ahead) };
        let step = PROBE * largest(self.x).max(PROBE) * inverse(largest(v));
        let probe = |step: f64| -> Result<(f64, Vec<f64>)> {
            let mut x: Vec<f64> = zip(self.x, v).map(|(x, v)| x + step * v).collect();
            self.inclusion.project(&mut x)?;
            Ok((step, x))
        };
        let (forward, backward) = (probe(step)?, probe(-step)?);
        let is_freer = dot(&forward.1, v) - dot(self.x, v) >= dot(self.x, v) - dot(&backward.1, v);
        let (step, x) = if is_freer { forward } else { backward };
        objective.evaluate(&x, &mut ahead);
        let rate = |(ahead, here): (f64, &f64)| (ahead - here) / step;
        let finite = |rate: f64| if rate.is_finite() { rate } else { 0.0 };
        Ok(zip(ahead, &self.gradient).map(rate).map(finite).collect())
    }
}

/// An inclusion in the coordinates `u = z/scales`. It is both the operator and the domain.
#[derive(Clone, Copy)]
pub(super) struct Scaled<'a> {
    pub(super) field: Field<'a>,
    pub(super) scales: &'a [f64],
}

impl Scaled<'_> {
    pub(super) fn to_scaled(self, z: &[f64]) -> Vec<f64> {
        zip(z, self.scales).map(|(z, scale)| z / scale).collect()
    }

    /// The point of the domain with these coordinates, rounding undone.
    pub(super) fn to_point(self, u: &[f64]) -> Result<Vec<f64>> {
        let mut z: Vec<f64> = zip(u, self.scales).map(|(u, scale)| u * scale).collect();
        self.field.inclusion.domain().project(&mut z)?;
        Ok(z)
    }

    /// The natural residual `u − Π(u − F(u))` at `z`, where the conditions have these evaluations.
    pub(super) fn residual(&self, z: &[f64], evaluations: &[Evaluation]) -> Result<Vec<f64>> {
        let mut moved = vec![0.0; z.len()];
        self.field.assemble(z, evaluations, &mut moved);
        zip(&mut moved, zip(z, self.scales)).for_each(|(f, (z, s))| *f = z - s * s * *f);
        self.field.inclusion.domain().project(&mut moved)?;
        Ok(zip(moved, zip(z, self.scales)).map(|(moved, (z, s))| (z - moved) / s).collect())
    }
}

impl Dimension for Scaled<'_> {
    fn dimension(&self) -> usize {
        self.scales.len()
    }
}

impl Stochastic for Scaled<'_> {
    fn estimate(&self, u: &[f64], batch: Batch, rng: &mut ChaCha8Rng, f: &mut [f64]) -> Result<()> {
        self.field.estimate_screened(&self.to_point(u)?, (batch, rng.random()), f)?;
        zip(f, self.scales).for_each(|(f, scale)| *f *= scale);
        Ok(())
    }
}

impl ConvexSet for Scaled<'_> {
    fn project(&self, u: &mut [f64]) -> Result<()> {
        let z = self.to_point(u)?;
        zip(u, zip(z, self.scales)).for_each(|(u, (z, scale))| *u = z / scale);
        Ok(())
    }
}
