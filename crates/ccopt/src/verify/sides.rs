//! The sides of an event at a point, read from the model as its user wrote it.
//!
//! This is a second opinion on the solver's check, so it shares neither its standard form nor its
//! arithmetic: sums here are exact, by Shewchuk's expansions.

use conic::sparse;

use crate::model::{Expr, Noise};
use crate::standard::FixedSide;

/// The share of its size by which a row with no noise may be broken.
pub(super) const TOLERANCE: f64 = 1e-6;
/// The share of its terms that a sum may owe to the rounding of the model's own numbers.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// A sum of floats with no rounding, as parts that do not overlap, the smallest first.
#[derive(Debug, Default)]
struct Expansion {
    parts: Vec<f64>,
    /// The sum of the magnitudes that were added.
    size: f64,
}

impl Expansion {
    fn add(&mut self, mut value: f64) {
        self.size += value.abs();
        self.parts.retain_mut(|part| {
            let (large, small) =
                if value.abs() < part.abs() { (*part, value) } else { (value, *part) };
            value = large + small;
            *part = small - (value - large);
            *part != 0.0 && part.is_finite()
        });
        self.parts.push(value);
    }

    fn add_product(&mut self, a: f64, b: f64) {
        self.add(a * b);
        self.add(a.mul_add(b, -(a * b)));
    }

    fn value(&self) -> f64 {
        self.parts.iter().sum()
    }
}

/// A side or a cone at a point.
#[derive(Debug)]
pub(super) enum Part {
    Side(FixedSide),
    /// The head, and then the other entries. Some have noise.
    Cone(Vec<FixedSide>),
}

impl Part {
    /// Whether it holds whatever the noise is.
    pub(super) fn is_sure(&self) -> bool {
        matches!(self, Self::Side(side) if side.weights.is_empty() && side.offset <= 0.0)
    }

    pub(super) fn is_finite(&self) -> bool {
        let size =
            |side: &FixedSide| side.weights.iter().fold(side.offset, |sum, w| sum + w.1.abs());
        match self {
            Self::Side(side) => size(side).is_finite(),
            Self::Cone(entries) => entries.iter().all(|entry| size(entry).powi(2).is_finite()),
        }
    }
}

/// An expression at a point.
struct Value {
    side: FixedSide,
    /// Whether it has no noise at any point.
    is_certain: bool,
    /// How far it may be broken as a linear row, and as a row whose noise has vanished.
    tolerances: [f64; 2],
}

/// The side at `x`. Where it has no noise there, it gets the tolerance of a linear row.
pub(super) fn fixed(noise: &Noise, side: &Expr, x: impl Fn(usize) -> f64) -> FixedSide {
    let Value { mut side, is_certain, tolerances } = value(noise, side, x);
    if side.weights.is_empty() {
        side.offset -= tolerances[usize::from(!is_certain)];
    }
    side
}

/// The cone at `x`. Where it has no noise there it is a side, with the tolerance of one.
pub(super) fn fixed_cone(noise: &Noise, cone: &[Expr], x: impl Fn(usize) -> f64) -> Part {
    let values: Vec<Value> = cone.iter().map(|entry| value(noise, entry, &x)).collect();
    if values.iter().any(|value| !value.side.weights.is_empty()) {
        return Part::Cone(values.into_iter().map(|value| value.side).collect());
    }
    let kind = usize::from(!values.iter().all(|value| value.is_certain));
    let tolerance = values.iter().map(|value| value.tolerances[kind]).fold(0.0, f64::max);
    let norm = values[1..].iter().fold(0.0, |norm, value| value.side.offset.hypot(norm));
    Part::Side(FixedSide { offset: norm - values[0].side.offset - tolerance, weights: Vec::new() })
}

fn value(noise: &Noise, side: &Expr, x: impl Fn(usize) -> f64) -> Value {
    let (mut offset, mut weights, mut has_noise) = (Expansion::default(), Vec::new(), false);
    offset.add(side.constant);
    for terms in side.terms.chunk_by(|a, b| a.0.noise == b.0.noise) {
        let mut factor = Expansion::default();
        for (monomial, coefficient) in terms {
            factor.add_product(*coefficient, monomial.first.map_or(1.0, |j| x(j as usize)));
        }
        let random = terms[0].0.noise.map(|term| term as usize);
        let mean = random.map_or(1.0, |term| noise.mean(term));
        factor.parts.iter().for_each(|&part| offset.add_product(mean, part));
        offset.size += mean.abs() * (factor.size - factor.value().abs());
        if let Some(term) = random {
            let value = factor.value();
            let is_rounding = value.abs() <= 0.25 * ROUNDING * factor.size;
            noise.expand(term, |coordinate, weight| {
                weights.push((coordinate, weight * value));
                has_noise |= !is_rounding;
            });
        }
    }
    let is_certain = weights.is_empty();
    weights.retain(|_| has_noise);
    sparse::merge(&mut weights);
    let size = offset.size - side.constant.abs();
    let tolerances = [
        TOLERANCE * size.max(side.constant.abs()).max(1.0),
        // Neither tiny units nor a far origin may stretch it.
        TOLERANCE * scale(noise, side, offset.size) + ROUNDING * offset.size,
    ];
    Value { side: FixedSide { offset: offset.value(), weights }, is_certain, tolerances }
}

/// What a side of this `size` is measured against where its noise has vanished.
fn scale(noise: &Noise, side: &Expr, size: f64) -> f64 {
    let (mut constant, mut slopes) = (side.constant, 0.0);
    for (monomial, coefficient) in &side.terms {
        let value = coefficient * monomial.noise.map_or(1.0, |term| noise.mean(term as usize));
        match monomial.first {
            Some(_) => slopes += value.abs(),
            None => constant += value,
        }
    }
    if constant == 0.0 { slopes } else { size.min(slopes.max(1.0)) }
}
