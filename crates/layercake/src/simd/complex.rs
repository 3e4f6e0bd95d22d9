//! Vectors of complex numbers.

use std::f64::consts::LN_2;
use std::ops::{Add, Mul, Sub};

use super::math::mantissa_and_exponent;
use super::{LANES, Vector, exp, exp_and_exp_m1, sin_cos, splat};
use fearless_simd::prelude::*;

/// One complex number in each lane.
#[derive(Clone, Copy)]
pub(crate) struct Complex<S: Simd> {
    pub(crate) re: Vector<S>,
    pub(crate) im: Vector<S>,
}

impl<S: Simd> Complex<S> {
    #[inline(always)]
    pub(crate) fn real(simd: S, value: f64) -> Self {
        Self { re: splat(simd, value), im: splat(simd, 0.0) }
    }

    #[inline(always)]
    pub(crate) fn load(simd: S, [re, im]: &[[f64; LANES]; 2]) -> Self {
        Self { re: Vector::load_array_ref(simd, re), im: Vector::load_array_ref(simd, im) }
    }

    #[inline(always)]
    pub(crate) fn to_arrays(self) -> [[f64; LANES]; 2] {
        [self.re.to_array(), self.im.to_array()]
    }

    #[inline(always)]
    pub(crate) fn norm_squared(self) -> Vector<S> {
        self.re.mul_add(self.re, self.im * self.im)
    }

    #[inline(always)]
    pub(crate) fn recip(self) -> Self {
        let scale = self.norm_squared().recip();
        Self { re: self.re * scale, im: -self.im * scale }
    }

    #[inline(always)]
    pub(crate) fn exp(self) -> Self {
        let (modulus, (sin, cos)) = (exp(self.re), sin_cos(self.im));
        Self { re: modulus * cos, im: modulus * sin }
    }

    /// `1 − e^(−2z)`, without cancellation near zero.
    #[inline(always)]
    pub(crate) fn one_minus_decay(self) -> Self {
        let (decay, decay_m1) = exp_and_exp_m1((self.re * -2.0).max(-80.0));
        let (sin, cos) = sin_cos(self.im);
        let shared = decay * sin * 2.0;
        Self { re: shared.mul_sub(sin, decay_m1), im: shared * cos }
    }

    /// `z coth z − 1`, from its series where the subtraction would cancel.
    #[inline(always)]
    pub(crate) fn coth_excess(self) -> Self {
        let square = self * self;
        let closed = self * (self.one_minus_decay().recip() * 2.0 + -1.0) + -1.0;
        let series = square * (square * (square * (2.0 / 945.0) + -1.0 / 45.0) + 1.0 / 3.0);
        let small = self.norm_squared().simd_lt(1e-3);
        Self { re: small.select(series.re, closed.re), im: small.select(series.im, closed.im) }
    }

    /// Divides by a power of two that leaves a size near one, and returns its logarithm.
    #[inline(always)]
    pub(crate) fn normalize(&mut self) -> Vector<S> {
        let size = self.re.abs() + self.im.abs() + 1e-300;
        let (mantissa, exponent) = mantissa_and_exponent(size);
        let scale = mantissa / size;
        *self = Self { re: self.re * scale, im: self.im * scale };
        exponent * LN_2
    }
}

impl<S: Simd> Add for Complex<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl<S: Simd> Add<f64> for Complex<S> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: f64) -> Self {
        Self { re: self.re + other, im: self.im }
    }
}

impl<S: Simd> Sub for Complex<S> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl<S: Simd> Mul for Complex<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self {
            re: self.re.mul_sub(other.re, self.im * other.im),
            im: self.re.mul_add(other.im, self.im * other.re),
        }
    }
}

impl<S: Simd> Mul<f64> for Complex<S> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: f64) -> Self {
        Self { re: self.re * other, im: self.im * other }
    }
}
