//! Random numbers that need no body.

use rand::{Rng, RngExt};

/// Maps the top 52 bits to the midpoints of an even grid on (−1, 1), so never to zero.
#[inline]
pub(crate) fn signed_unit(bits: u64) -> f64 {
    (f64::from_bits(0x4000_0000_0000_0000 | (bits >> 12)) - 3.0) + f64::EPSILON
}

/// Sets each value from 64 random bits, which are fetched in blocks to spare dynamic calls.
#[inline]
pub(crate) fn fill_from_bits(
    rng: &mut dyn Rng,
    values: &mut [f64],
    mut convert: impl FnMut(u64, &mut dyn Rng) -> f64,
) {
    let mut words = [[0; 8]; 128];
    for block in values.chunks_mut(words.len()) {
        rng.fill_bytes(words[..block.len()].as_flattened_mut());
        for (value, word) in block.iter_mut().zip(&words) {
            *value = convert(u64::from_le_bytes(*word), rng);
        }
    }
}

/// Fills `values` with independent uniform numbers in (−1, 1).
pub(crate) fn fill_signed_units(rng: &mut dyn Rng, values: &mut [f64]) {
    fill_from_bits(rng, values, |bits, _| signed_unit(bits));
}

/// The generator of pilot runs and spot checks, whose outcome must depend on the body alone.
pub(crate) fn pilot_rng() -> impl Rng {
    <rand::rngs::Xoshiro256PlusPlus as rand::SeedableRng>::seed_from_u64(0)
}

/// A uniform draw from the interval around zero on which `inside` holds, within `low..high`.
///
/// Each miss becomes an end of the bracket, which by convexity still holds the whole interval.
pub(crate) fn draw_on_chord(
    mut low: f64,
    mut high: f64,
    rng: &mut dyn Rng,
    mut inside: impl FnMut(f64) -> bool,
) -> f64 {
    for _ in 0..100 {
        let step = low + (high - low) * rng.random::<f64>();
        if inside(step) {
            return step;
        }
        *(if step < 0.0 { &mut low } else { &mut high }) = step;
    }
    0.0
}
