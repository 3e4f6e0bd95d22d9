//! The inversion integral along a contour, and its derivatives in the weights.

use super::contour::Contour;
use super::saddle::Integrand;
use super::series::{Expansion, Moments, totals};
use super::terms::{Compensated, Derivatives, Jet, Share, Terms};
use crate::scalar::transform::{ORDER, Series, Transform, turned};
use crate::scalar::{Scalar, for_each_term, with_term};
use crate::simd::*;

/// The share of the radius of convergence up to which the series serves at the last node, where
/// the integrand is negligible, and at the saddle, where it is not.
const SERIES_RANGE: (f64, f64) = (0.65, 0.36);

/// A vector of nodes, and the integrand at each times its weight.
#[derive(Debug, Clone, Copy, Default)]
struct Block {
    nodes: [[f64; LANES]; 2],
    values: [[f64; LANES]; 2],
}

/// The sampled integrand. Its buffers serve one integral after another.
#[derive(Debug, Default)]
pub(super) struct Quadrature {
    blocks: Vec<Block>,
    /// The terms that are too large for the series.
    large: Vec<(Scalar, usize)>,
    expansion: Expansion,
    x: f64,
}

impl Quadrature {
    /// Samples the integrand at the nodes of the contour.
    pub(super) fn sample(&mut self, integrand: &Integrand, contour: &Contour) {
        let terms = integrand.terms;
        let count = contour.nodes as usize + 1;
        self.blocks.clear();
        self.blocks.resize(count.div_ceil(LANES), Block::default());
        let mut last = [0.0; 4];
        for k in 0..self.blocks.len() * LANES {
            // Spare lanes repeat the last node, with no weight.
            last = if k < count { contour.node(k) } else { [last[0], last[1], 0.0, 0.0] };
            let (Block { nodes, values }, lane) = (&mut self.blocks[k / LANES], k % LANES);
            [nodes[0][lane], nodes[1][lane], values[0][lane], values[1][lane]] = last;
        }

        let unit = last[0].hypot(last[1]);
        let cutoff = (SERIES_RANGE.0 / unit).min(SERIES_RANGE.1 / contour.tilt);
        self.expansion = Expansion { unit, cutoff };
        self.large.clear();
        for_each_term!(T => {
            let limit = self.expansion.limit::<T>();
            let large = terms.range(T::SCALAR).filter(|&i| terms.weights[i] > limit);
            self.large.extend(large.map(|i| (T::SCALAR, i)));
        });
        self.x = integrand.x;
        let cumulants = self.expansion.cumulants(terms);
        vectorize!(simd => self.sample_kernel(simd, terms, &cumulants));
    }

    #[inline(always)]
    fn sample_kernel<S: Simd>(&mut self, simd: S, terms: Terms, cumulants: &Series) {
        // The exponential growth of the large factors is gathered into one exponent, where it
        // cancels against `e^(−sx)` before anything is rounded.
        let (mut support, mut decay) = (Compensated::default(), 0.0);
        for &(kind, i) in &self.large {
            if kind == Scalar::Uniform {
                support.add(terms.weights[i]);
            }
            decay += with_term!(kind, T => T::DECAY) * terms.weights[i];
        }
        for block in &mut self.blocks {
            let s = Complex::load(simd, &block.nodes);
            let (reciprocal, scaled) = (s.recip(), s * self.expansion.unit.recip());
            let square = scaled * scaled;
            let mut exponent = Complex::real(simd, 0.0);
            for &coefficient in cumulants.iter().rev() {
                exponent = (exponent + coefficient) * square;
            }
            exponent = exponent + s * support.minus(self.x) - turned(s, decay);

            let mut product = Complex::real(simd, 1.0);
            for group in self.large.chunks(4) {
                for &(kind, i) in group {
                    let w = terms.weights[i];
                    product = product * with_term!(kind, T => T::factor(w, s, reciprocal));
                }
                exponent.re += product.normalize();
            }
            let mut weight = Complex::load(simd, &block.values);
            for _ in 0..=terms.depth() {
                weight = weight * reciprocal;
            }
            block.values = (weight * (product * exponent.exp())).to_arrays();
        }
    }

    /// The integral at the threshold `x`, which must be within the contour's reach.
    pub(super) fn integral(&mut self, x: f64) -> Jet {
        vectorize!(simd => self.integral_kernel(simd, x))
    }

    #[inline(always)]
    fn integral_kernel<S: Simd>(&mut self, simd: S, x: f64) -> Jet {
        let shift = std::mem::replace(&mut self.x, x) - x;
        let [mut value, mut slope, mut bend] = [splat(simd, 0.0); 3];
        for block in &mut self.blocks {
            let s = Complex::load(simd, &block.nodes);
            let mut term = Complex::load(simd, &block.values);
            if shift != 0.0 {
                term = term * (s * shift).exp();
                block.values = term.to_arrays();
            }
            value += term.re;
            slope -= (term * s).re;
            bend += (term * s * s).re;
        }
        Jet { value: value.reduce_sum(), slope: slope.reduce_sum(), bend: bend.reduce_sum() }
    }

    /// Adds the derivatives of the last integral in the weights.
    pub(super) fn differentiate(&self, terms: Terms, share: Share, into: &mut Derivatives) {
        let moments = vectorize!(simd => self.differentiate_kernel(simd, terms, share, into));
        self.expansion.differentiate(terms, &moments, into);
    }

    /// Differentiates in the large weights, and returns what the series needs for the small ones.
    #[inline(always)]
    fn differentiate_kernel<S: Simd>(
        &self,
        simd: S,
        terms: Terms,
        share: Share,
        into: &mut Derivatives,
    ) -> Moments {
        let zero = splat(simd, 0.0);
        for &(kind, i) in &self.large {
            let w = terms.weights[i];
            into.add(i, share, with_term!(kind, T => self.differentiate_term::<S, T>(simd, w)));
        }

        let (mut values, mut slopes) = ([zero; ORDER], [zero; ORDER]);
        for block in &self.blocks {
            let s = Complex::load(simd, &block.nodes);
            let scaled = s * self.expansion.unit.recip();
            let square = scaled * scaled;
            let mut term = Complex::load(simd, &block.values);
            for (value, slope) in values.iter_mut().zip(&mut slopes) {
                term = term * square;
                *value += term.re;
                *slope -= (term * s).re;
            }
        }
        let mut moments = Moments::default();
        for (q, (value, slope)) in totals(&values).into_iter().zip(totals(&slopes)).enumerate() {
            moments.add(q, share, value, slope);
        }
        moments
    }

    /// The [`Derivatives`] in the weight `w` of one large term.
    #[inline(always)]
    fn differentiate_term<S: Simd, T: Transform>(&self, simd: S, w: f64) -> [f64; 3] {
        let [mut first, mut mixed, mut second] = [splat(simd, 0.0); 3];
        for block in &self.blocks {
            let s = Complex::load(simd, &block.nodes);
            let term = Complex::load(simd, &block.values);
            let (rate, curvature) = T::log_derivatives(w, s);
            let weighted = term * rate;
            first += weighted.re;
            mixed -= (weighted * s).re;
            second += (term * curvature).re;
        }
        [first.reduce_sum() / w, mixed.reduce_sum() / w, second.reduce_sum() / (w * w)]
    }
}
