//! The terms of a sum, grouped by the form of their moment generating function `m`.

use std::f64::consts::PI;
use std::ops::Range;

use super::buffer::Buffer;

/// The form of a term. A triangular term is two uniform ones of half its weight.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// `m(z) = sinh(z)/z`.
    Uniform,
    /// `m(z) = 1/(1 − z²)`.
    Laplace,
    /// `m(z) = πz/sin(πz)`.
    Logistic,
    /// `m(z) = exp(z²/2)`.
    Normal,
}

impl Kind {
    pub(super) const ALL: [Self; 4] = [Self::Uniform, Self::Laplace, Self::Logistic, Self::Normal];

    /// The radius of convergence of the series of `ln m`.
    pub(super) fn radius(self) -> f64 {
        match self {
            Self::Uniform => PI,
            Self::Laplace | Self::Logistic => 1.0,
            Self::Normal => f64::INFINITY,
        }
    }
}

/// The terms of a sum that have not been peeled off. Their weights are not negative.
#[derive(Debug, Clone, Copy)]
pub(super) struct Terms<'a> {
    pub(super) weights: &'a [f64],
    /// Where each kind starts, and where the last ends. The first is the number of peeled terms.
    pub(super) bounds: [usize; 5],
}

impl<'a> Terms<'a> {
    /// The number of uniform terms that were peeled off.
    pub(super) fn depth(self) -> usize {
        self.bounds[0]
    }

    #[inline(always)]
    pub(super) fn range(self, kind: Kind) -> Range<usize> {
        self.bounds[kind as usize]..self.bounds[kind as usize + 1]
    }

    #[inline(always)]
    pub(super) fn of(self, kind: Kind) -> &'a [f64] {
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
