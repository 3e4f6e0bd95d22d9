//! The terms of a sum, grouped by the form of their moment generating function `m`.

use std::ops::Range;

use super::buffer::Buffer;
use crate::Scalar;

const _: () = assert!(Scalar::Uniform as usize == 0, "uniform terms are peeled off the front");

/// Where each law's group starts, and where the last ends. A law that stands as terms of another
/// has an empty group.
pub(super) type Bounds = [usize; Scalar::COUNT + 1];

/// The terms of a sum that have not been peeled off. Their weights are not negative.
#[derive(Debug, Clone, Copy)]
pub(super) struct Terms<'a> {
    pub(super) weights: &'a [f64],
    /// The first is the number of peeled terms.
    pub(super) bounds: Bounds,
}

impl<'a> Terms<'a> {
    /// The number of uniform terms that were peeled off.
    pub(super) fn depth(self) -> usize {
        self.bounds[0]
    }

    #[inline(always)]
    pub(super) fn range(self, kind: Scalar) -> Range<usize> {
        self.bounds[kind as usize]..self.bounds[kind as usize + 1]
    }

    #[inline(always)]
    pub(super) fn of(self, kind: Scalar) -> &'a [f64] {
        &self.weights[self.range(kind)]
    }
}

/// A function of the threshold `x` with its first two derivatives.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Jet {
    pub(super) value: f64,
    pub(super) slope: f64,
    pub(super) bend: f64,
}

/// For each weight `w`, the derivatives of the tail `G` at the threshold `t`.
#[derive(Debug)]
pub(super) struct Derivatives {
    /// `∂G/∂w`.
    pub(super) first: Buffer,
    /// `∂²G/∂w∂t`.
    pub(super) mixed: Buffer,
    /// `∂²G/∂w²`.
    pub(super) second: Buffer,
}

impl Derivatives {
    pub(super) fn zeros(count: usize) -> Self {
        let [first, mixed, second] = [count; 3].map(Buffer::zeros);
        Self { first, mixed, second }
    }

    /// Adds the derivatives of one part of the tail, which are taken in its own threshold.
    #[inline(always)]
    pub(super) fn add(&mut self, index: usize, share: Share, [first, mixed, second]: [f64; 3]) {
        self.first[index] += share.factor * first;
        self.mixed[index] += share.factor * share.direction * mixed;
        self.second[index] += share.factor * second;
    }

    pub(super) fn swap(&mut self, a: usize, b: usize) {
        for values in [&mut self.first, &mut self.mixed, &mut self.second] {
            values.swap(a, b);
        }
    }
}

/// How a part `F(x)` enters the tail: as `factor · F(direction · t + constant)`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Share {
    pub(super) factor: f64,
    pub(super) direction: f64,
}

impl Share {
    pub(super) const WHOLE: Self = Self { factor: 1.0, direction: 1.0 };
}

/// A sum that keeps its rounding errors. Near the edge of the support they are the answer.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Compensated {
    sum: f64,
    error: f64,
}

impl Compensated {
    #[inline(always)]
    pub(super) fn add(&mut self, value: f64) {
        let sum = self.sum + value;
        let added = sum - self.sum;
        self.error += (self.sum - (sum - added)) + (value - added);
        self.sum = sum;
    }

    #[inline(always)]
    pub(super) fn minus(self, value: f64) -> f64 {
        (self.sum - value) + self.error
    }
}
