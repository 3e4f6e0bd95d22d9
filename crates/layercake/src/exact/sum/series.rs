//! The cumulant series, which handles any number of small terms through their power sums.

use super::terms::{Derivatives, Share, Terms};
use crate::scalar::for_each_term;
use crate::scalar::transform::{ORDER, Series, Transform, square};
use crate::simd::*;

/// The series of one kind of term.
struct Table {
    /// `ln m(z)`.
    log: Series,
    /// `z m′(z)/m(z)`.
    first: Series,
    /// `z² m″(z)/m(z)`.
    second: Series,
}

/// Derives the other series from that of `z m′/m`.
const fn table(first: Series) -> Table {
    let mut table = Table { log: first, first, second: first };
    let mut q = 0;
    while q < ORDER {
        let power = 2.0 * (q + 1) as f64;
        table.log[q] = first[q] / power;
        table.second[q] = (power - 1.0) * first[q] + square(&first, q);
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
    pub(super) fn limit<T: Transform>(self) -> f64 {
        self.cutoff * T::RADIUS
    }

    /// The series of `Σ ln m(w·s)` over the small terms.
    pub(super) fn cumulants(self, terms: Terms) -> Series {
        vectorize!(simd => self.cumulants_kernel(simd, terms))
    }

    #[inline(always)]
    fn cumulants_kernel<S: Simd>(self, simd: S, terms: Terms) -> Series {
        let zero = splat(simd, 0.0);
        let mut sums = [zero; ORDER];
        for_each_term!(T => {
            const TABLE: Table = table(T::SERIES);
            for chunk in terms.of(T::SCALAR).chunks(LANES) {
                let w = load(simd, chunk);
                let z = w.simd_le(self.limit::<T>()).select(w * self.unit, zero);
                let square = z * z;
                let mut power = square;
                for (sum, &coefficient) in sums.iter_mut().zip(&TABLE.log) {
                    *sum = power.mul_add(coefficient, *sum);
                    power *= square;
                }
            }
        });
        totals(&sums)
    }

    /// Adds the derivatives in the weights of the small terms.
    pub(super) fn differentiate(self, terms: Terms, moments: &Moments, into: &mut Derivatives) {
        vectorize!(simd => {
            for_each_term!(T => {
                self.differentiate_kernel::<_, T>(simd, terms, moments, into);
            });
        });
    }

    #[inline(always)]
    fn differentiate_kernel<S: Simd, T: Transform>(
        self,
        simd: S,
        terms: Terms,
        moments: &Moments,
        into: &mut Derivatives,
    ) {
        let zero = splat(simd, 0.0);
        let (table, range) = (&const { table(T::SERIES) }, terms.range(T::SCALAR));
        if range.is_empty() {
            return;
        }
        for (output, series, moments, odd) in [
            (&mut into.first, &table.first, &moments.value, true),
            (&mut into.mixed, &table.first, &moments.slope, true),
            (&mut into.second, &table.second, &moments.value, false),
        ] {
            let coefficients: Series =
                std::array::from_fn(|q| series[q] * moments[q] * self.unit * self.unit);
            let outputs = output[range.clone()].chunks_mut(LANES);
            for (chunk, output) in terms.of(T::SCALAR).chunks(LANES).zip(outputs) {
                let w = load(simd, chunk);
                let z = w * self.unit;
                let sum = polynomial(z * z, &coefficients);
                let term = if odd { sum * w } else { sum };
                let small = w.simd_le(self.limit::<T>());
                store(load(simd, output) + small.select(term, zero), output);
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
