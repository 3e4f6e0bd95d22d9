//! What the inversion of a sum asks of its terms' moment generating functions.

use std::f64::consts::PI;

use super::Scalar;
use crate::simd::*;

/// The number of even powers that a [`Series`] keeps.
pub(crate) const ORDER: usize = 16;

/// The coefficients of `z², z⁴, …` in an even series.
pub(crate) type Series = [f64; ORDER];

/// Stands in for a zero argument, at which the closed forms are `0/0`.
pub(super) const NEAR_ZERO: f64 = 1e-40;

/// The function `m(z) = E exp(zX)` of a log-concave law, whose poles must be real. On the imaginary
/// axis it is the characteristic function.
///
/// Its methods are [kernels](crate::simd), for a term of weight `w ≥ 0` at `z = ws`. The inversion
/// keeps the edge of the uniform terms' support itself, so for them alone
/// [`add_cumulant`](Self::add_cumulant), [`add_envelope`](Self::add_envelope) and
/// [`factor`](Self::factor) take `m(z)·exp(−z)` in place of `m(z)`.
pub(crate) trait Transform {
    /// The law that has this transform.
    const SCALAR: Scalar;
    /// The series of `z m′(z)/m(z)`.
    const SERIES: Series;
    /// Its radius of convergence.
    const RADIUS: f64;
    /// The first pole of `m` on the positive axis, or infinity.
    const POLE: f64;
    /// The `d` for which `m(z)` falls as `exp(iπdz)` up the imaginary axis. It is left out of
    /// [`factor`](Self::factor), which would underflow.
    const DECAY: f64 = 0.0;

    /// Adds a term in each lane at the real `s`. A weight of zero must add nothing.
    fn add_cumulant<S: Simd>(w: Vector<S>, s: f64, sums: &mut Cumulant<S>);

    /// The same at `s = re + i·im`.
    fn add_envelope<S: Simd>(w: Vector<S>, re: f64, im: f64, bound: &mut Envelope<S>);

    /// `m(z)` for an `s` of the first quadrant in each lane, given also `1/s`.
    fn factor<S: Simd>(w: f64, s: Complex<S>, reciprocal: Complex<S>) -> Complex<S>;

    /// `z m′(z)/m(z)` and `z² m″(z)/m(z)`, for such an `s`.
    fn log_derivatives<S: Simd>(w: f64, s: Complex<S>) -> (Complex<S>, Complex<S>);
}

/// The cumulant function `K(s) = Σ ln m(ws)` of some terms, with its derivatives.
pub(crate) struct Cumulant<S: Simd> {
    /// `exp K` is this product times the exponential of `exponent`.
    pub(crate) product: LogProduct<S>,
    pub(crate) exponent: Vector<S>,
    /// `s K′(s)`.
    pub(crate) slope: Vector<S>,
    /// `s² K″(s)`.
    pub(crate) bend: Vector<S>,
}

impl<S: Simd> Cumulant<S> {
    #[inline(always)]
    pub(crate) fn new(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        Self { product: LogProduct::new(simd), exponent: zero, slope: zero, bend: zero }
    }

    #[inline(always)]
    pub(crate) fn value(&self) -> f64 {
        self.product.ln() + self.exponent.reduce_sum()
    }
}

/// A bound on `Π |m(ws)|` that is free of ripples, and exact on the real axis.
pub(crate) struct Envelope<S: Simd> {
    /// The bound is the root of this product times the exponential of `exponent`.
    pub(super) squares: LogProduct<S>,
    pub(super) exponent: Vector<S>,
}

impl<S: Simd> Envelope<S> {
    #[inline(always)]
    pub(crate) fn new(simd: S) -> Self {
        Self { squares: LogProduct::new(simd), exponent: splat(simd, 0.0) }
    }

    #[inline(always)]
    pub(crate) fn ln(&self) -> f64 {
        0.5 * self.squares.ln() + self.exponent.reduce_sum()
    }
}

/// The series of the `T` that solves Riccati's equation `z T′ + T = a z² + b T²`.
pub(super) const fn riccati(a: f64, b: f64) -> Series {
    let mut series = [0.0; ORDER];
    let mut q = 0;
    while q < ORDER {
        let leading = if q == 0 { a } else { 0.0 };
        series[q] = (leading + b * square(&series, q)) / (2 * q + 3) as f64;
        q += 1;
    }
    series
}

/// The coefficient at position `q` in the square of a series.
pub(crate) const fn square(series: &Series, q: usize) -> f64 {
    let (mut sum, mut k) = (0.0, 0);
    while k < q {
        sum += series[k] * series[q - 1 - k];
        k += 1;
    }
    sum
}

/// `−iπws`.
#[inline(always)]
pub(crate) fn turned<S: Simd>(s: Complex<S>, w: f64) -> Complex<S> {
    Complex { re: s.im * (PI * w), im: s.re * (-PI * w) }
}
