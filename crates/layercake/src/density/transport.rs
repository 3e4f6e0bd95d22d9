//! The increasing map that carries a standard normal variable to another symmetric law.

use std::f64::consts::{FRAC_1_SQRT_2, PI};
use std::fmt;

const KNOTS_PER_UNIT: f64 = 64.0;
/// The table reaches z = 10, beyond which lies a probability of 2e-23.
const CELLS: usize = 640;

/// The map T = F⁻¹∘Φ as a cubic Hermite spline, good to about 1e-9 where T is smooth.
#[derive(Clone)]
pub(super) struct Transport {
    cubics: Vec<[f64; 4]>,
    /// The mean of Z·T(Z), which is the slope of the best linear fit.
    pub(super) slope: f64,
}

impl Transport {
    /// `quantile` maps a probability s to the x with P(|X| > x) = s and the density of |X| there.
    pub(super) fn new(quantile: impl Fn(f64) -> (f64, f64)) -> Self {
        let mut slope = 0.0;
        let knots: Vec<_> = (0..=CELLS)
            .map(|knot| {
                let z = knot as f64 / KNOTS_PER_UNIT;
                let mass = (2.0 / PI).sqrt() * (-0.5 * z * z).exp() / KNOTS_PER_UNIT;
                let (x, density) = quantile(libm::erfc(z * FRAC_1_SQRT_2));
                slope += z * x * mass;
                (x, mass / density)
            })
            .collect();
        let cubics = knots.array_windows().map(|&[(x0, d0), (x1, d1)]| {
            [x0, d0, 3.0 * (x1 - x0) - 2.0 * d0 - d1, 2.0 * (x0 - x1) + d0 + d1]
        });
        Self { cubics: cubics.collect(), slope }
    }

    #[inline]
    pub(super) fn apply(&self, z: f64) -> f64 {
        // Adding this rounds a number to an integer, which then stands in the low bits of the sum.
        const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;
        const END: f64 = CELLS as f64 - 1e-9;
        let position = z.abs() * KNOTS_PER_UNIT;
        let position = if position < END { position } else { END };
        let rounded = (position - 0.5) + ROUNDER;
        let u = position - (rounded - ROUNDER);
        let [a, b, c, d] = self.cubics[rounded.to_bits() as u32 as usize];
        (a + u * (b + u * (c + u * d))).copysign(z)
    }
}

impl fmt::Debug for Transport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Transport").finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_spline_matches_the_laplace_map_between_its_knots() {
        let transport = Transport::new(|tail| (-tail.ln(), tail));
        for step in 1..900 {
            let z = f64::from(step) * 0.0107;
            let exact = -libm::erfc(z * FRAC_1_SQRT_2).ln();
            assert!((transport.apply(-z) + exact).abs() < 1e-9, "z = {z}");
        }
    }
}
