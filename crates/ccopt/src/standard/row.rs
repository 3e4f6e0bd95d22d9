//! Noisy rows, gathered from the sides of an event.

use std::collections::HashMap;

use conic::{Affine, sparse};

use super::{Mix, RowLaw};
use crate::compensated::Compensated;
use crate::model::{Expr, Noise};

/// `sides[0] + ζ·y ≤ 0` and, if there is a second side, `sides[1] − ζ·y ≤ 0`.
#[derive(Debug, Clone)]
pub(crate) struct NoisyRow {
    /// The value of each side at the mean of the noise.
    pub(crate) sides: Vec<Affine>,
    /// What rounding took from each side when the means were multiplied in.
    remainders: Vec<Affine>,
    /// y: the weight of each coordinate of the law.
    pub(crate) weights: Vec<Affine>,
    pub(crate) law: RowLaw,
    /// The largest coefficient or constant of the weights, in magnitude.
    heaviest: f64,
    is_centred: bool,
}

/// The sign with which the noise enters this side of a row.
pub(crate) fn orientation(side: usize) -> f64 {
    if side == 0 { 1.0 } else { -1.0 }
}

/// The largest coefficient of a weight, or its value if it has none.
pub(super) fn typical(weight: &Affine) -> f64 {
    if weight.is_constant() { weight.constant } else { sparse::largest(&weight.terms) }
}

/// The lower and the upper limits of the noise of rows whose sides have these values.
pub(super) fn limits<'a>(sides: impl Iterator<Item = &'a Vec<f64>>) -> (Vec<f64>, Vec<f64>) {
    sides.map(|sides| (sides.get(1).copied().unwrap_or(f64::NEG_INFINITY), -sides[0])).unzip()
}

impl NoisyRow {
    pub(crate) fn weights_at(&self, x: &[f64]) -> Vec<f64> {
        self.weights.iter().map(|weight| weight.at(x)).collect()
    }

    pub(crate) fn sides_at(&self, x: &[f64]) -> Vec<f64> {
        self.sides.iter().map(|side| side.at(x)).collect()
    }

    /// As [`Self::weights_at`], but right to the last digits however much cancels.
    pub(crate) fn precise_weights_at(&self, x: &[f64]) -> Vec<f64> {
        self.weights.iter().map(|weight| Compensated::at(weight, x).value()).collect()
    }

    /// As [`Self::sides_at`], but right to the last digits however much cancels.
    pub(crate) fn precise_sides_at(&self, x: &[f64]) -> Vec<f64> {
        let sides = self.sides.iter().zip(&self.remainders);
        sides
            .map(|(side, remainder)| (Compensated::at(side, x) + remainder.at(x)).value())
            .collect()
    }

    /// The same row as a function of d, where x = `origin` + `units`∘d.
    pub(super) fn about(&self, origin: &[f64], units: &[f64]) -> Self {
        let moved = |functions: &[Affine], constants: Vec<f64>| -> Vec<Affine> {
            let each = functions.iter().zip(constants);
            each.map(|(function, constant)| Affine { constant, ..function.in_units(units) })
                .collect()
        };
        let weights = moved(&self.weights, self.precise_weights_at(origin));
        Self {
            sides: moved(&self.sides, self.precise_sides_at(origin)),
            remainders: vec![Affine::default(); self.sides.len()],
            heaviest: weights.iter().map(Affine::largest).fold(0.0, f64::max),
            weights,
            law: self.law.clone(),
            is_centred: self.is_centred,
        }
    }

    /// The weights that are constant, and the largest coefficient of each of the others.
    pub(crate) fn typical_weights(&self) -> Vec<f64> {
        self.weights.iter().map(typical).collect()
    }

    /// Whether a solver that has stopped at `x` may have meant the noise to vanish there, given
    /// that its values are right to the share `zero` of max(1, |x|).
    pub(crate) fn is_near_apex(&self, x: &[f64], zero: f64) -> bool {
        self.weights.iter().all(|weight| {
            let reach: f64 = weight.terms.iter().map(|&(j, b)| b.abs() * x[j].abs().max(1.0)).sum();
            weight.at(x).abs() <= zero * reach
        })
    }

    /// The largest coefficient or constant, in magnitude.
    pub(crate) fn largest(&self) -> f64 {
        self.sides.iter().map(Affine::largest).fold(self.heaviest, f64::max)
    }

    pub(crate) fn has_constant_weights(&self) -> bool {
        self.weights.iter().all(Affine::is_constant)
    }

    pub(crate) fn is_centred(&self) -> bool {
        self.is_centred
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

/// `offset + Σ weight × coordinate ≤ 0`: a side with no variables, whose weights are merged.
#[derive(Debug, Clone)]
pub(crate) struct FixedSide {
    pub(crate) offset: f64,
    pub(crate) weights: Vec<(usize, f64)>,
}

/// A side as functions of the variables.
pub(super) struct Side {
    /// Its value at the mean, and what rounding takes from that.
    centre: [Affine; 2],
    /// The weight of a coordinate of the base noise, times a variable if there is one. Merged.
    entries: Vec<((usize, Option<u32>), f64)>,
}

impl From<&FixedSide> for Side {
    fn from(side: &FixedSide) -> Self {
        let entries = side.weights.iter().map(|&(k, weight)| ((k, None), weight)).collect();
        Self { centre: [Affine::constant(side.offset), Affine::default()], entries }
    }
}

impl Side {
    pub(super) fn new(noise: &Noise, side: &Expr) -> Self {
        let mut entries = Vec::with_capacity(side.terms.len());
        for &(monomial, coefficient) in &side.terms {
            if let Some(term) = monomial.noise {
                noise.expand(term as usize, |coordinate, weight| {
                    entries.push(((coordinate, monomial.first), weight * coefficient))
                });
            }
        }
        sparse::merge(&mut entries);
        Self { centre: at_mean(noise, side), entries }
    }

    /// The sum of these sides, each with its sign.
    pub(super) fn sum(sides: &[(f64, &Self)]) -> Self {
        let (mut terms, mut entries) = (Vec::new(), Vec::new());
        for &(sign, side) in sides {
            for part in &side.centre {
                terms.push((None, (sign * part.constant).into()));
                terms.extend(part.terms.iter().map(|&(j, a)| (Some(j as u32), (sign * a).into())));
            }
            entries.extend(side.entries.iter().map(|&(key, weight)| (key, sign * weight)));
        }
        sparse::merge(&mut entries);
        Self { centre: rounded(terms), entries }
    }

    pub(super) fn has_noise(&self) -> bool {
        !self.entries.is_empty()
    }

    /// Its value at the mean, what rounding takes from that, and the weight of each coordinate.
    pub(super) fn into_parts(self) -> (Affine, Affine, Vec<(usize, Affine)>) {
        let weight = |like: &[((usize, Option<u32>), f64)]| {
            let mut weight = Affine::default();
            like.iter().for_each(|&((_, variable), value)| add(&mut weight, variable, value));
            (like[0].0.0, weight)
        };
        let [centre, remainder] = self.centre;
        (centre, remainder, self.entries.chunk_by(|a, b| a.0.0 == b.0.0).map(weight).collect())
    }
}

/// Splits sides into those with no noise and noisy rows. Two sides with opposite noise are one row.
pub(super) fn gather(
    noise: &Noise,
    sides: impl Iterator<Item = Side>,
) -> (Vec<Affine>, Vec<NoisyRow>) {
    let (mut certain, mut rows) = (Vec::new(), Vec::<NoisyRow>::new());
    let mut by_coordinates: HashMap<Vec<usize>, Vec<usize>> = HashMap::new();
    for Side { centre: [centre, remainder], entries } in sides {
        let (coordinates, weights) = by_coordinate(noise, entries);
        if coordinates.is_empty() {
            certain.push(centre);
            continue;
        }
        let one_sided = by_coordinates.entry(coordinates.clone()).or_default();
        let opposite = |&row: &usize| {
            rows[row].weights.iter().zip(&weights).all(|(a, b)| a.is_multiple(b, -1.0))
        };
        if let Some(place) = one_sided.iter().rposition(opposite) {
            let row = &mut rows[one_sided.remove(place)];
            row.is_centred = row.sides[0].is_multiple(&centre, 1.0);
            row.sides.push(centre);
            row.remainders.push(remainder);
        } else {
            one_sided.push(rows.len());
            let law = RowLaw::new(Mix::new(noise, coordinates));
            let heaviest = weights.iter().map(Affine::largest).fold(0.0, f64::max);
            let (sides, remainders) = (vec![centre], vec![remainder]);
            rows.push(NoisyRow { sides, remainders, weights, law, heaviest, is_centred: false });
        }
    }
    (certain, rows)
}

/// A side's value at the mean, and what rounding takes from that.
fn at_mean(noise: &Noise, side: &Expr) -> [Affine; 2] {
    // Terms with no noise come first. If no variable has noise, nothing is added to them.
    let certain = side.terms.partition_point(|term| term.0.noise.is_none());
    let is_apart = side.terms[certain..].iter().all(|term| term.0.first.is_none());
    let (own, summed) = side.terms.split_at(if is_apart { certain } else { 0 });
    let mut terms = vec![(None, Compensated::from(side.constant))];
    terms.extend(summed.iter().map(|&(monomial, coefficient)| {
        let mean = monomial.noise.map_or(1.0, |term| noise.mean(term as usize));
        (monomial.first, Compensated::from(mean) * coefficient)
    }));
    let [mut centre, remainder] = rounded(terms);
    centre.terms.extend(own.iter().map(|&(term, a)| (term.first.unwrap_or_default() as usize, a)));
    [centre, remainder]
}

/// The sum of these terms, and what rounding takes from it.
fn rounded(mut terms: Vec<(Option<u32>, Compensated)>) -> [Affine; 2] {
    terms.sort_by_key(|term| term.0);
    let mut parts = [Affine::default(), Affine::default()];
    for like in terms.chunk_by(|a, b| a.0 == b.0) {
        let total = like.iter().fold(Compensated::default(), |total, term| total + term.1);
        for (part, value) in parts.iter_mut().zip([total.value(), total.remainder()]) {
            if value != 0.0 {
                add(part, like[0].0, value);
            }
        }
    }
    parts
}

/// The coordinates of base noise that these entries need, and their weights.
fn by_coordinate(
    noise: &Noise,
    entries: Vec<((usize, Option<u32>), f64)>,
) -> (Vec<usize>, Vec<Affine>) {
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
    (coordinates, weights)
}

fn add(affine: &mut Affine, variable: Option<u32>, value: f64) {
    match variable {
        // Most weights have one term, and `push` would make room for four.
        Some(index) if affine.terms.is_empty() => affine.terms = vec![(index as usize, value)],
        Some(index) => affine.terms.push((index as usize, value)),
        None => affine.constant += value,
    }
}
