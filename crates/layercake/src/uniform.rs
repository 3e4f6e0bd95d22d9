//! Uniform numbers in bulk.

use rand::Rng;

/// Fills `values` with independent uniform numbers: midpoints of an even grid of 2⁵² cells on (0, 1).
pub(crate) fn fill_uniform(rng: &mut dyn Rng, values: &mut [f64]) {
    let mut words = [[0; 8]; 256];
    for block in values.chunks_mut(words.len()) {
        rng.fill_bytes(words[..block.len()].as_flattened_mut());
        for (value, word) in block.iter_mut().zip(&words) {
            let above_one = f64::from_bits(1f64.to_bits() | (u64::from_le_bytes(*word) >> 12));
            *value = above_one - (1.0 - 0.5 * f64::EPSILON);
        }
    }
}
