//! The inversion integral along a contour, and its derivatives in the weights.

use std::f64::consts::PI;

use super::contour::Contour;
use super::saddle::Integrand;
use super::series::{Expansion, Moments, ORDER, Series, totals};
use super::terms::{Compensated, Derivatives, Jet, Kind, Share, Terms};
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
    large: Vec<(Kind, usize)>,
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
        for kind in Kind::ALL {
            let limit = self.expansion.limit(kind);
            let large = terms.range(kind).filter(|&i| terms.weights[i] > limit);
            self.large.extend(large.map(|i| (kind, i)));
        }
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
            match kind {
                Kind::Uniform => support.add(terms.weights[i]),
                Kind::Logistic => decay += terms.weights[i],
                Kind::Laplace | Kind::Normal => {}
            }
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
                    product = product
                        * match kind {
                            Kind::Uniform => one_minus_decay(s * w) * (reciprocal * (0.5 / w)),
                            Kind::Logistic => {
                                let v = turned(s, w);
                                one_minus_decay(v).recip() * (v * 2.0)
                            }
                            _ => laplace(s * w),
                        };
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
            let [mut first, mut mixed, mut second] = [zero; 3];
            for block in &self.blocks {
                let s = Complex::load(simd, &block.nodes);
                let term = Complex::load(simd, &block.values);
                let (rate, curvature) = log_derivatives(kind, s, w);
                let weighted = term * rate;
                first += weighted.re;
                mixed -= (weighted * s).re;
                second += (term * curvature).re;
            }
            let sums =
                [first.reduce_sum() / w, mixed.reduce_sum() / w, second.reduce_sum() / (w * w)];
            into.add(i, share, sums);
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
}

/// `v = −iπws`, at which the uniform `m` is the reciprocal of the logistic `m(ws)`.
#[inline(always)]
fn turned<S: Simd>(s: Complex<S>, w: f64) -> Complex<S> {
    Complex { re: s.im * (PI * w), im: s.re * (-PI * w) }
}

/// `1 − e^(−2z)`, without cancellation near zero.
#[inline(always)]
fn one_minus_decay<S: Simd>(z: Complex<S>) -> Complex<S> {
    let (decay, decay_m1) = exp_and_exp_m1((z.re * -2.0).max(-80.0));
    let (sin, cos) = sin_cos(z.im);
    let shared = decay * sin * 2.0;
    Complex { re: shared.mul_sub(sin, decay_m1), im: shared * cos }
}

#[inline(always)]
fn laplace<S: Simd>(z: Complex<S>) -> Complex<S> {
    (z * z * -1.0 + 1.0).recip()
}

/// `z m′(z)/m(z)` and `z² m″(z)/m(z)` at `z = ws`, for a kind other than the normal.
#[inline(always)]
fn log_derivatives<S: Simd>(kind: Kind, s: Complex<S>, w: f64) -> (Complex<S>, Complex<S>) {
    if kind == Kind::Laplace {
        let z = s * w;
        let rate = z * z * laplace(z) * 2.0;
        return (rate, rate * (rate * 2.0 + 1.0));
    }
    let z = if kind == Kind::Uniform { s * w } else { turned(s, w) };
    let square = z * z;
    // z coth z − 1, from its series where the subtraction would cancel.
    let closed = z * (one_minus_decay(z).recip() * 2.0 + -1.0) + -1.0;
    let series = square * (square * (square * (2.0 / 945.0) + -1.0 / 45.0) + 1.0 / 3.0);
    let small = z.norm_squared().simd_lt(1e-3);
    let rate =
        Complex { re: small.select(series.re, closed.re), im: small.select(series.im, closed.im) };
    if kind == Kind::Uniform {
        (rate, square - rate * 2.0)
    } else {
        (rate * -1.0, rate * (rate + 1.0) * 2.0 - square)
    }
}
