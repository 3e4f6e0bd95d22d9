//! Vector arithmetic for the inner loops, on the widest instructions that the processor has.
//!
//! A kernel is an `#[inline(always)]` function, generic over [`Simd`], that is entered through
//! [`vectorize!`]. Everything it calls must be inlined too, closures included, or it is compiled
//! for the baseline instruction set. Each kernel is tested against a plain scalar twin.

mod complex;
mod math;
mod normal;

pub(crate) use complex::Complex;
pub(crate) use fearless_simd::prelude::*;
pub(crate) use math::{LogProduct, exp, exp_and_exp_m1, polynomial, sin_cos};
pub(crate) use normal::{LEAST_TAIL, ln, normal_density, normal_quantile, normal_split};

/// The number of values in a [`Vector`].
pub(crate) const LANES: usize = 8;

/// Eight numbers, in as many registers as that takes.
pub(crate) type Vector<S> = fearless_simd::f64x8<S>;

/// Evaluates an expression with `$simd` bound to the best instruction set, found at run time.
macro_rules! vectorize {
    ($simd:ident => $kernel:expr) => {
        fearless_simd::dispatch!(fearless_simd::Level::new(), $simd => $kernel)
    };
}
pub(crate) use vectorize;

#[inline(always)]
pub(crate) fn splat<S: Simd>(simd: S, value: f64) -> Vector<S> {
    Vector::splat(simd, value)
}

/// Loads up to [`LANES`] values, and fills the other lanes with zeros.
#[inline(always)]
pub(crate) fn load<S: Simd>(simd: S, values: &[f64]) -> Vector<S> {
    if let Some(full) = values.first_chunk() {
        return Vector::load_array_ref(simd, full);
    }
    let mut padded = [0.0; LANES];
    padded[..values.len()].copy_from_slice(values);
    Vector::load_array(simd, padded)
}

/// Stores as many lanes as there is room for.
#[inline(always)]
pub(crate) fn store<S: Simd>(vector: Vector<S>, values: &mut [f64]) {
    match values.first_chunk_mut() {
        Some(full) => vector.store_array(full),
        None => values.copy_from_slice(&vector.as_slice()[..values.len()]),
    }
}
