//! Noisy rows, gathered from the sides of an event.

use std::collections::HashMap;

use super::{Mix, RowLaw};
use crate::conic::Affine;
use crate::model::{Expr, Noise};
use crate::sparse;

/// `sides[0] + ζ·y ≤ 0` and, if there is a second side, `sides[1] − ζ·y ≤ 0`.
#[derive(Debug, Clone)]
pub(crate) struct NoisyRow {
    /// The value of each side at the mean of the noise.
    pub(crate) sides: Vec<Affine>,
    /// y: the weight of each coordinate of the law.
    pub(crate) weights: Vec<Affine>,
    pub(crate) law: RowLaw,
    /// The largest coefficient or constant of the weights, in magnitude.
    heaviest: f64,
}

impl NoisyRow {
    pub(crate) fn weights_at(&self, x: &[f64]) -> Vec<f64> {
        self.weights.iter().map(|weight| weight.at(x)).collect()
    }

    pub(crate) fn sides_at(&self, x: &[f64]) -> Vec<f64> {
        self.sides.iter().map(|side| side.at(x)).collect()
    }

    /// The largest coefficient or constant, in magnitude.
    pub(crate) fn largest(&self) -> f64 {
        self.sides.iter().map(Affine::largest).fold(self.heaviest, f64::max)
    }

    pub(crate) fn has_constant_weights(&self) -> bool {
        self.weights.iter().all(Affine::is_constant)
    }

    pub(crate) fn is_centred(&self) -> bool {
        matches!(&self.sides[..], [above, below] if above.is_multiple(below, 1.0))
    }

    /// The size against which a violation of this row at `x` is measured: that of its largest
    /// constant or of the sum of its terms, and at least 1, or its largest coefficient if all are
    /// smaller than 1.
    pub(crate) fn size(&self, x: &[f64]) -> f64 {
        let floor = self.largest().min(1.0);
        let size = |side: &Affine| side.constant.abs().max(sparse::magnitude(&side.terms, x));
        self.sides.iter().map(size).fold(floor, f64::max)
    }
}

/// Splits sides into those with no noise and noisy rows. Two sides with opposite noise are one row.
pub(super) fn gather(noise: &Noise, sides: &[Expr]) -> (Vec<Affine>, Vec<NoisyRow>) {
    let (mut certain, mut rows) = (Vec::new(), Vec::<NoisyRow>::new());
    let mut by_coordinates: HashMap<Vec<usize>, Vec<usize>> = HashMap::new();
    for side in sides {
        let (centre, coordinates, weights) = split(noise, side);
        if coordinates.is_empty() {
            certain.push(centre);
            continue;
        }
        let one_sided = by_coordinates.entry(coordinates.clone()).or_default();
        let opposite = |&row: &usize| {
            rows[row].weights.iter().zip(&weights).all(|(a, b)| a.is_multiple(b, -1.0))
        };
        if let Some(place) = one_sided.iter().rposition(opposite) {
            rows[one_sided.remove(place)].sides.push(centre);
        } else {
            one_sided.push(rows.len());
            let law = RowLaw::new(Mix::new(noise, coordinates));
            let heaviest = weights.iter().map(Affine::largest).fold(0.0, f64::max);
            rows.push(NoisyRow { sides: vec![centre], weights, law, heaviest });
        }
    }
    (certain, rows)
}

/// A side's value at the mean, the coordinates of base noise that it needs, and their weights.
fn split(noise: &Noise, side: &Expr) -> (Affine, Vec<usize>, Vec<Affine>) {
    let mut centre = Affine::constant(side.constant);
    let mut entries: Vec<((usize, Option<u32>), f64)> = Vec::with_capacity(side.terms.len());
    for &(monomial, coefficient) in &side.terms {
        let mut mean = 1.0;
        if let Some(term) = monomial.noise {
            mean = noise.mean(term as usize);
            noise.expand(term as usize, |coordinate, weight| {
                entries.push(((coordinate, monomial.first), weight * coefficient))
            });
        }
        add(&mut centre, monomial.first, mean * coefficient);
    }
    sparse::merge(&mut centre.terms);
    sparse::merge(&mut entries);

    let count = entries.chunk_by(|a, b| a.0.0 == b.0.0).count();
    let (mut coordinates, mut weights) = (Vec::with_capacity(count), Vec::with_capacity(count));
    for ((coordinate, variable), value) in entries {
        if coordinates.last().is_none_or(|&last| last < coordinate) {
            coordinates.extend(noise.inseparable(coordinate));
            weights.resize(coordinates.len(), Affine::default());
        }
        let from_end = coordinates[coordinates.len() - 1] - coordinate;
        add(&mut weights[coordinates.len() - 1 - from_end], variable, value);
    }
    (centre, coordinates, weights)
}

fn add(affine: &mut Affine, variable: Option<u32>, value: f64) {
    match variable {
        // Most weights have one term, and `push` would make room for four.
        Some(index) if affine.terms.is_empty() => affine.terms = vec![(index as usize, value)],
        Some(index) => affine.terms.push((index as usize, value)),
        None => affine.constant += value,
    }
}
