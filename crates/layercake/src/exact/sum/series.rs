//! The cumulant series, which handles any number of small terms through their power sums.

use std::f64::consts::PI;

use super::terms::{Derivatives, Kind, Share, Terms};
use crate::simd::*;

/// The number of even powers that are kept.
pub(super) const ORDER: usize = 16;

/// The coefficients of `z², z⁴, …` in an even series.
pub(super) type Series = [f64; ORDER];

/// The series of one kind of term.
struct Table {
    /// `ln m(z)`.
    log: Series,
    /// `z m′(z)/m(z)`.
    first: Series,
    /// `z² m″(z)/m(z)`.
    second: Series,
}

const TABLES: [Table; 4] =
    [table(Kind::Uniform), table(Kind::Laplace), table(Kind::Logistic), table(Kind::Normal)];

/// Derives the series from the Riccati equation that `T = z m′/m` satisfies.
const fn table(kind: Kind) -> Table {
    let mut table = Table { log: [0.0; ORDER], first: [0.0; ORDER], second: [0.0; ORDER] };
    let mut q = 0;
    while q < ORDER {
        let power = 2.0 * (q + 1) as f64;
        let (mut square, mut k) = (0.0, 0);
        while k < q {
            square += table.first[k] * table.first[q - 1 - k];
            k += 1;
        }
        let leading = if q == 0 { 1.0 } else { 0.0 };
        let first = match kind {
            Kind::Uniform => (leading - square) / (power + 1.0),
            Kind::Laplace => 2.0,
            Kind::Logistic => (PI * PI * leading + square) / (power + 1.0),
            Kind::Normal => leading,
        };
        table.first[q] = first;
        table.log[q] = first / power;
        table.second[q] = (power - 1.0) * first + square;
        q += 1;
    }
    table
}

/// Which terms go through the series, and in what unit of frequency.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Expansion {
    /// The series is in powers of `s/unit`.
    pub(super) unit: f64,
    /// Weights up to this multiple of their kind's radius are small.
    pub(super) cutoff: f64,
}

impl Expansion {
    /// Takes in every term, for series that are used formally.
    pub(super) const FORMAL: Self = Self { unit: 1.0, cutoff: f64::INFINITY };

    #[inline(always)]
    pub(super) fn limit(self, kind: Kind) -> f64 {
        self.cutoff * kind.radius()
    }

    /// The series of `Σ ln m(w·s)` over the small terms.
    pub(super) fn cumulants(self, terms: Terms) -> Series {
        vectorize!(simd => self.cumulants_kernel(simd, terms))
    }

    #[inline(always)]
    fn cumulants_kernel<S: Simd>(self, simd: S, terms: Terms) -> Series {
        let zero = splat(simd, 0.0);
        let mut sums = [zero; ORDER];
        for kind in Kind::ALL {
            for chunk in terms.of(kind).chunks(LANES) {
                let w = load(simd, chunk);
                let z = w.simd_le(self.limit(kind)).select(w * self.unit, zero);
                let square = z * z;
                let mut power = square;
                for (sum, &coefficient) in sums.iter_mut().zip(&TABLES[kind as usize].log) {
                    *sum = power.mul_add(coefficient, *sum);
                    power *= square;
                }
            }
        }
        totals(&sums)
    }

    /// Adds the derivatives in the weights of the small terms.
    pub(super) fn differentiate(self, terms: Terms, moments: &Moments, into: &mut Derivatives) {
        vectorize!(simd => self.differentiate_kernel(simd, terms, moments, into));
    }

    #[inline(always)]
    fn differentiate_kernel<S: Simd>(
        self,
        simd: S,
        terms: Terms,
        moments: &Moments,
        into: &mut Derivatives,
    ) {
        let zero = splat(simd, 0.0);
        for kind in Kind::ALL {
            let (table, range) = (&TABLES[kind as usize], terms.range(kind));
            if range.is_empty() {
                continue;
            }
            for (output, series, moments, odd) in [
                (&mut into.first, &table.first, &moments.value, true),
                (&mut into.mixed, &table.first, &moments.slope, true),
                (&mut into.second, &table.second, &moments.value, false),
            ] {
                let coefficients: Series =
                    std::array::from_fn(|q| series[q] * moments[q] * self.unit * self.unit);
                let outputs = output[range.clone()].chunks_mut(LANES);
                for (chunk, output) in terms.of(kind).chunks(LANES).zip(outputs) {
                    let w = load(simd, chunk);
                    let z = w * self.unit;
                    let sum = polynomial(z * z, &coefficients);
                    let term = if odd { sum * w } else { sum };
                    let small = w.simd_le(self.limit(kind));
                    store(load(simd, output) + small.select(term, zero), output);
                }
            }
        }
    }
}

/// The tail and its slope, with the transform multiplied by each power `(s/unit)², (s/unit)⁴, …`.
///
/// These are the tail's derivatives in the cumulant series, from which those in the weights follow.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Moments {
    value: Series,
    slope: Series,
}

impl Moments {
    /// Adds a part of the tail to the moment at position `q` in the series.
    #[inline(always)]
    pub(super) fn add(&mut self, q: usize, share: Share, value: f64, slope: f64) {
        self.value[q] += share.factor * value;
        self.slope[q] += share.factor * share.direction * slope;
    }
}

/// Adds up the lanes of each coefficient.
#[inline(always)]
pub(super) fn totals<S: Simd>(sums: &[Vector<S>; ORDER]) -> Series {
    let mut totals = [0.0; ORDER];
    for (total, sum) in totals.iter_mut().zip(sums) {
        *total = sum.reduce_sum();
    }
    totals
}
