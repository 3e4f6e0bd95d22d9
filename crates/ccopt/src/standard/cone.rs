//! Noisy cones: `head ≥ ‖others‖`, where each entry is `centre(x) + ζ·y(x)`.

use std::ops::Range;

use conic::{Affine, Cone};

use super::law::Mix;
use super::row::{self, NoisyRow, Side};
use crate::compensated::Compensated;
use crate::model::Noise;
use crate::vector::norm;

/// A cone with noise. One that has only a head is a side.
#[derive(Debug, Clone)]
pub(crate) struct NoisyCone {
    /// The head, and then the others.
    pub(crate) entries: Vec<Entry>,
    /// The place among its constraint's rows of its faces, `head ± entry ≥ 0`. They hold wherever
    /// the cone does.
    pub(crate) faces: Range<usize>,
    /// Its own noise.
    pub(crate) mix: Mix,
}

#[derive(Debug, Clone)]
pub(crate) struct Entry {
    /// The value at the mean of the noise.
    pub(crate) centre: Affine,
    /// What rounding took from that when the means were multiplied in.
    remainder: Affine,
    pub(crate) weights: Vec<Weight>,
}

/// The weight of one coordinate of the noise.
#[derive(Debug, Clone)]
pub(crate) struct Weight {
    /// The place of the coordinate in the noise of the whole constraint.
    pub(crate) place: usize,
    pub(crate) deviation: f64,
    pub(crate) function: Affine,
}

/// The parts of an event with cones.
#[derive(Default)]
pub(super) struct Parts {
    pub(super) certain: Vec<Affine>,
    pub(super) certain_cones: Vec<Cone>,
    pub(super) rows: Vec<NoisyRow>,
    /// The entries of each noisy cone, and the place of its faces among the rows.
    pub(super) cones: Vec<(Vec<Side>, Range<usize>)>,
}

/// Sorts sides and cones by whether they have noise. Beside a noisy cone, each noisy side is a
/// cone too, and the rows are the faces of them all.
pub(super) fn gather(
    noise: &Noise,
    sides: impl Iterator<Item = Side>,
    cones: impl Iterator<Item = Vec<Side>>,
) -> Parts {
    let (noisy, certain): (Vec<_>, Vec<_>) = cones.partition(|c| c.iter().any(Side::has_noise));
    let centres = |cone: Vec<Side>| cone.into_iter().map(|side| side.into_parts().0).collect();
    let certain_cones = certain.into_iter().map(|cone| Cone { entries: centres(cone) }).collect();
    let mut parts = Parts { certain_cones, ..Parts::default() };
    if noisy.is_empty() {
        (parts.certain, parts.rows) = row::gather(noise, sides);
        return parts;
    }
    for cone in noisy.into_iter().chain(sides.map(|side| vec![Side::sum(&[(-1.0, &side)])])) {
        let (certain, rows) = row::gather(noise, faces(&cone).into_iter());
        let first = parts.rows.len();
        parts.certain.extend(certain);
        parts.rows.extend(rows);
        if parts.rows.len() > first {
            parts.cones.push((cone, first..parts.rows.len()));
        }
    }
    parts
}

fn faces(cone: &[Side]) -> Vec<Side> {
    match cone {
        [] => Vec::new(),
        [head] => vec![Side::sum(&[(-1.0, head)])],
        [head, others @ ..] => others
            .iter()
            .flat_map(|entry| [1.0, -1.0].map(|sign| Side::sum(&[(-1.0, head), (sign, entry)])))
            .collect(),
    }
}

impl NoisyCone {
    /// `own` is the noise of its faces, and `all` that of the whole constraint.
    pub(super) fn new(entries: Vec<Side>, faces: Range<usize>, own: Mix, all: &Mix) -> Self {
        let weight = |(coordinate, function): (usize, Affine)| {
            let place = all.coordinates.partition_point(|&other| other < coordinate);
            Weight { place, deviation: all.deviations[place], function }
        };
        let entry = |side: Side| {
            let (centre, remainder, weights) = side.into_parts();
            Entry { centre, remainder, weights: weights.into_iter().map(weight).collect() }
        };
        Self { entries: entries.into_iter().map(entry).collect(), faces, mix: own }
    }

    /// The same cone as a function of d, where x = `origin` + `units`∘d.
    pub(super) fn about(&self, origin: &[f64], units: &[f64]) -> Self {
        let weight = |weight: &Weight| Weight {
            function: moved(&weight.function, origin, units),
            ..*weight
        };
        let entry = |entry: &Entry| {
            let centre = entry.precise_centre_at(origin);
            Entry {
                centre: Affine { constant: centre.value(), ..entry.centre.in_units(units) },
                remainder: Affine::constant(centre.remainder()),
                weights: entry.weights.iter().map(weight).collect(),
            }
        };
        let entries = self.entries.iter().map(entry).collect();
        Self { entries, faces: self.faces.clone(), mix: self.mix.clone() }
    }

    pub(crate) fn head(&self) -> &Entry {
        &self.entries[0]
    }

    /// The entries under the norm.
    pub(crate) fn others(&self) -> &[Entry] {
        &self.entries[1..]
    }

    pub(crate) fn weights(&self) -> impl Iterator<Item = &Weight> {
        self.entries.iter().flat_map(|entry| &entry.weights)
    }

    /// The root of the sum of its entries' variances at `x`.
    pub(crate) fn spread(&self, x: &[f64]) -> f64 {
        norm(self.weights().map(|weight| weight.deviation * weight.function.at(x)))
    }

    /// The same where each weight is as large as its largest coefficient.
    pub(crate) fn typical_spread(&self) -> f64 {
        norm(self.weights().map(|weight| weight.deviation * row::typical(&weight.function)))
    }

    /// A chance that it fails no more often than, if at the mean its head exceeds the norm by so
    /// many spreads.
    pub(crate) fn tail_limit(&self, spreads: f64) -> f64 {
        match self.mix.has_known_tails() {
            true => self.mix.norm_tail(spreads / self.noise_factor()),
            false => 1.0,
        }
    }

    /// The spreads at which [`Self::tail_limit`] is at most `risk`, if its law has known tails.
    pub(crate) fn safe_multiple(&self, risk: f64) -> f64 {
        self.noise_factor() * self.mix.norm_multiple(risk)
    }

    /// The noise of the head and the norm of the others' add up to at most this multiple of the
    /// norm of all.
    fn noise_factor(&self) -> f64 {
        let is_noisy = |entry: &Entry| !entry.weights.is_empty();
        match is_noisy(self.head()) && self.others().iter().any(is_noisy) {
            true => std::f64::consts::SQRT_2,
            false => 1.0,
        }
    }
}

impl Entry {
    pub(super) fn precise_centre_at(&self, x: &[f64]) -> Compensated {
        Compensated::at(&self.centre, x) + self.remainder.at(x)
    }
}

/// The same function of d, where x = `origin` + `units`∘d.
pub(super) fn moved(function: &Affine, origin: &[f64], units: &[f64]) -> Affine {
    Affine { constant: Compensated::at(function, origin).value(), ..function.in_units(units) }
}
