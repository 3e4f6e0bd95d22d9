//! The noise for which the cones of an event all hold at one point. That is a convex set.

use conic::{power_of_two, sparse};
use layercake::sampled::{Check, Chords, ConvexSet, Estimate};

use super::cone::{NoisyCone, Weight};
use super::law::Mix;
use crate::compensated::Compensated;
use crate::vector::{dot, largest, norm};
use crate::watch::Sampling;

/// Draws are tilted toward so many axes of a cone, the noisiest. With more, no single one is a
/// likely way out.
pub(super) const TILTED_AXES: usize = 16;
/// The most coefficients, dense, of the rows that draws are tilted toward.
const MOST_TILTED: usize = 1 << 20;

type Interval = (f64, f64);
const ALL: Interval = (f64::NEG_INFINITY, f64::INFINITY);
const NONE: Interval = (f64::INFINITY, f64::NEG_INFINITY);

/// A cone at a point. Its head comes first.
#[derive(Debug, Clone)]
pub(crate) struct ConeAt {
    pub(crate) centres: Vec<f64>,
    /// Those of each entry, after their places in the noise.
    weights: Vec<Vec<(usize, f64)>>,
    /// The root of the sum of its entries' variances.
    pub(crate) spread: f64,
    /// A power of two that brings its numbers to order one, so that their fourth powers are floats.
    scale: f64,
    /// The square of the head less that of the norm, at the mean and in that scale.
    room: f64,
}

impl ConeAt {
    /// It is right to the last digits however much cancels.
    pub(crate) fn new(cone: &NoisyCone, x: &[f64]) -> Self {
        let precise: Vec<_> = cone.entries.iter().map(|e| e.precise_centre_at(x)).collect();
        let centres: Vec<f64> = precise.iter().map(|centre| centre.value()).collect();
        let at = |weight: &Weight| (weight.place, Compensated::at(&weight.function, x).value());
        let weights: Vec<Vec<_>> =
            cone.entries.iter().map(|entry| entry.weights.iter().map(at).collect()).collect();
        let size = weights.iter().map(|y| sparse::largest(y)).fold(largest(&centres), f64::max);
        let scale = power_of_two(-size.log2());
        let square = |centre: &Compensated| *centre * scale * (*centre * scale);
        let room = precise[1..].iter().fold(square(&precise[0]), |room, c| room + square(c) * -1.0);
        let each = weights.iter().flatten().zip(cone.weights());
        let spread = norm(each.map(|(y, weight)| y.1 * scale * weight.deviation)) / scale;
        Self { centres, weights, spread, scale, room: room.value() }
    }

    /// A cone with no noise, which `holds` always or never.
    pub(crate) fn certain(holds: bool) -> Self {
        let centres = vec![if holds { 1.0 } else { -1.0 }];
        Self { centres, weights: vec![Vec::new()], spread: 0.0, scale: 1.0, room: 1.0 }
    }

    pub(crate) fn weights(&self) -> impl Iterator<Item = f64> {
        self.weights.iter().flatten().map(|weight| weight.1)
    }

    /// By how much the head exceeds the norm at the mean.
    pub(crate) fn slack(&self) -> f64 {
        let head = self.centres[0] * self.scale;
        let length = norm(self.centres[1..].iter().map(|centre| centre * self.scale));
        let is_close = head > 0.0 && length > 0.5 * head;
        (if is_close { self.room / (head + length) } else { head - length }) / self.scale
    }

    /// Adds to the head.
    pub(crate) fn loosen(&mut self, by: f64) {
        self.room += by * self.scale * ((2.0 * self.centres[0] + by) * self.scale);
        self.centres[0] += by;
    }

    /// The radius of a ball of noise about the mean in which it holds. The gain of the weights Y
    /// under the norm is at most the root of the largest row sum of |Y||Y|ᵀ, and of Σy².
    fn inradius(&self, dimension: usize) -> f64 {
        let length = |row: &Vec<(usize, f64)>| norm(row.iter().map(|y| y.1 * self.scale));
        let (rows, mut columns) = (&self.weights[1..], vec![0.0; dimension]);
        rows.iter().flatten().for_each(|&(place, y)| columns[place] += y.abs() * self.scale);
        let sums = rows.iter().map(|row| sparse::magnitude(row, &columns) * self.scale);
        let gain = sums.fold(0.0, f64::max).sqrt().min(norm(rows.iter().map(length)));
        (self.slack() * self.scale / (gain + length(&self.weights[0]))).max(0.0)
    }

    /// The weights of the noise in the face that is nearest to the mean.
    fn nearest_face(&self, dimension: usize) -> Vec<f64> {
        let length = norm(self.centres[1..].iter().copied()).max(f64::MIN_POSITIVE);
        self.face((1..self.centres.len()).map(|i| (i, self.centres[i] / length)), dimension)
    }

    /// The weights of the noise in `u·others − head`, for a sparse unit vector u.
    fn face(&self, unit: impl Iterator<Item = (usize, f64)>, dimension: usize) -> Vec<f64> {
        let mut row = vec![0.0; dimension];
        for (entry, share) in unit.chain([(0, -1.0)]) {
            self.weights[entry].iter().for_each(|&(place, y)| row[place] += share * y);
        }
        row
    }

    /// Faces through which the noise is likely to leave, each with the room that it has there.
    fn exits(&self, dimension: usize) -> impl Iterator<Item = (Vec<f64>, f64)> {
        let size = |entry: usize| norm(self.weights[entry].iter().map(|weight| weight.1));
        let mut axes: Vec<usize> = (1..self.centres.len()).filter(|&i| size(i) > 0.0).collect();
        if axes.len() > TILTED_AXES {
            axes.sort_by(|&a, &b| size(b).total_cmp(&size(a)));
            axes.truncate(TILTED_AXES);
        }
        let along = move |axis: usize| {
            let centre = self.centres[axis] * self.scale;
            let room = (self.room + centre * centre).max(0.0).sqrt() - centre.abs();
            (self.face([(axis, 1.0)].into_iter(), dimension), room / self.scale)
        };
        axes.into_iter().map(along).chain([(self.nearest_face(dimension), self.slack())])
    }

    /// The multiples of a direction that it holds for, if each entry rises at these rates along it.
    ///
    /// They are those with `a·t² + 2b·t + c ≥ 0`, and with a head that is not negative.
    fn chord(&self, rates: &[f64]) -> Interval {
        let (head, rate) = (self.centres[0] * self.scale, rates[0] * self.scale);
        if rates.len() == 1 {
            return half_line(head, rate);
        }
        let (mut a, mut b, c) = (rate * rate, head * rate, self.room);
        for (centre, rate) in self.centres[1..].iter().zip(&rates[1..]) {
            let (centre, rate) = (centre * self.scale, rate * self.scale);
            (a, b) = (a - rate * rate, b - centre * rate);
        }
        if a == 0.0 {
            let (square, positive) = (half_line(c, 2.0 * b), half_line(head, rate));
            return (square.0.max(positive.0), square.1.min(positive.1));
        }
        let discriminant = b * b - a * c;
        if a < 0.0 && (discriminant <= 0.0 || head * a > rate * b) {
            return NONE;
        }
        let q = -(b + discriminant.max(0.0).sqrt().copysign(b));
        let (far, near) = (q / a, if discriminant > 0.0 { c / q } else { q / a });
        match (a < 0.0, rate > 0.0) {
            (true, _) => (far.min(near), far.max(near)),
            (false, true) => (far.max(near), f64::INFINITY),
            (false, false) => (f64::NEG_INFINITY, far.min(near)),
        }
    }
}

/// Where `value + rate·t ≥ 0`.
fn half_line(value: f64, rate: f64) -> Interval {
    match rate {
        _ if rate > 0.0 => (-value / rate, f64::INFINITY),
        _ if rate < 0.0 => (f64::NEG_INFINITY, -value / rate),
        _ if value >= 0.0 => ALL,
        _ => NONE,
    }
}

/// Chernoff's bound on the chance that standard normal noise is longer than `radius`.
fn chi_tail(dimension: f64, radius: f64) -> f64 {
    let ratio = (radius * radius / dimension).clamp(1.0, f64::MAX);
    (0.5 * dimension * (1.0 + ratio.ln() - ratio)).exp().min(1.0)
}

/// The cones of an event at one point.
#[derive(Debug, Clone)]
pub(crate) struct Region<'a> {
    mix: &'a Mix,
    pub(crate) cones: Vec<ConeAt>,
    /// Where each cone's entries start among those of all, and where the last end.
    starts: Vec<usize>,
}

impl<'a> Region<'a> {
    pub(crate) fn new(mix: &'a Mix, cones: Vec<ConeAt>) -> Self {
        let mut starts = vec![0];
        cones.iter().for_each(|cone| starts.push(starts[starts.len() - 1] + cone.centres.len()));
        Self { mix, cones, starts }
    }

    /// The same with these amounts added to the heads.
    pub(crate) fn loosened(mut self, by: &[f64]) -> Self {
        self.cones.iter_mut().zip(by).for_each(|(cone, &by)| cone.loosen(by));
        self
    }

    /// The standard deviation of each cone's noise across the face that is nearest to the mean.
    pub(crate) fn nearest_spreads(&self) -> impl Iterator<Item = f64> {
        self.cones.iter().map(|cone| self.mix.spread(&cone.nearest_face(self.dimension())))
    }

    /// The number of entries of all the cones.
    pub(crate) fn entries(&self) -> usize {
        self.starts[self.cones.len()]
    }

    /// Of the rates that [`Chords::chord`] leaves in its scratch, those of one cone's entries.
    pub(crate) fn rates<'r>(&self, scratch: &'r [f64], cone: usize) -> &'r [f64] {
        &scratch[self.starts[cone]..self.starts[cone + 1]]
    }

    /// The risk, and the integrals over the boundary that `set` takes. It must have these chords.
    pub(crate) fn risk(
        &self,
        set: &dyn Chords,
        sampling: &Sampling<'_>,
    ) -> layercake::Result<Estimate> {
        let (rows, limits) = self.exits();
        ConvexSet::new(set, &rows, &limits)?.risk(self.mix.density()?, sampling)
    }

    /// The risk from independent draws, with an interval.
    pub(crate) fn check(
        &self,
        sampling: &Sampling<'_>,
        confidence: f64,
    ) -> layercake::Result<Check> {
        let (rows, limits) = self.exits();
        ConvexSet::new(self, &rows, &limits)?.check(self.mix.density()?, sampling, confidence)
    }

    /// The rows to tilt the draws toward, and their limits. There are none if they are too many.
    fn exits(&self) -> (Vec<f64>, Vec<f64>) {
        let (mut rows, mut limits) = (Vec::new(), Vec::new());
        let exits = self.cones.iter().flat_map(|cone| cone.exits(self.dimension()));
        for (row, limit) in exits.filter(|(row, _)| dot(row, row).is_normal()) {
            if rows.len() + row.len() > MOST_TILTED {
                return Default::default();
            }
            rows.extend(row);
            limits.push(limit);
        }
        (rows, limits)
    }
}

impl Chords for Region<'_> {
    fn dimension(&self) -> usize {
        self.mix.coordinates.len()
    }

    /// The length of normal noise does not depend on its direction.
    fn line_risk(&self) -> f64 {
        if !self.mix.is_normal() {
            return 1.0;
        }
        let radii = self.cones.iter().map(|cone| cone.inradius(self.dimension()));
        chi_tail(self.dimension() as f64, radii.fold(f64::MAX, f64::min))
    }

    fn chord(&self, direction: &[f64], scratch: &mut Vec<f64>) -> [(f64, usize); 2] {
        scratch.clear();
        let (mut first, mut last) = ((ALL.0, 0), (ALL.1, 0));
        for (index, cone) in self.cones.iter().enumerate() {
            scratch.extend(cone.weights.iter().map(|weights| sparse::dot(weights, direction)));
            let (enters, leaves) = cone.chord(self.rates(scratch, index));
            first = if enters > first.0 { (enters, index) } else { first };
            last = if leaves < last.0 { (leaves, index) } else { last };
        }
        [first, last]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Small whole numbers reach every degenerate case: lines along the cone, and through its apex.
    #[test]
    fn a_chord_has_just_the_points_of_its_line_that_are_in_the_cone() {
        let digit = |code: i32, place: u32| f64::from(code / 5_i32.pow(place) % 5 - 2);
        for code in 0..5_i32.pow(6) {
            let [centres, rates] = [0, 3].map(|first| [0, 1, 2].map(|k| digit(code, first + k)));
            let room = centres[0].powi(2) - centres[1].powi(2) - centres[2].powi(2);
            let cone = ConeAt { centres: centres.to_vec(), room, ..ConeAt::certain(true) };
            let (first, last) = cone.chord(&rates);
            for t in (-40..40).map(|k| 0.317 * (f64::from(k) + 0.41)) {
                let [head, u, v] = [0, 1, 2].map(|k| centres[k] + t * rates[k]);
                let slack = head - u.hypot(v);
                assert_eq!(slack > -1e-12, first <= t && t <= last, "{centres:?} + {t} {rates:?}");
            }
        }
    }
}
