//! Draws from the density ∝ exp(−|x|ᵖ), for any p ≥ 1, by Marsaglia and Tsang's ziggurat.
//!
//! Layers of equal area cover the density. The lowest includes the tangent exponential as a cover
//! of the tail, and the highest may overshoot the mode, so the draws are exact however roughly the
//! layers were fitted. Nearly all cost one word of random bits and one multiplication.

use rand::{Rng, RngExt};
use rand_distr::Exp1;

use crate::random::{fill_from_bits, signed_unit};

const LAYERS: usize = 1024;

#[derive(Debug)]
pub(crate) struct Ziggurat {
    exponent: f64,
    /// Layer i spans |x| ≤ `widths[i]` and `heights[i]..heights[i + 1]`.
    widths: Box<[f64; LAYERS + 1]>,
    heights: Box<[f64; LAYERS + 1]>,
    /// The decay rate of the cover of the tail.
    tail_rate: f64,
}

impl Ziggurat {
    pub(crate) fn new(exponent: f64) -> Self {
        let blank = || Box::new([0.0; LAYERS + 1]);
        let mut table = Self { exponent, widths: blank(), heights: blank(), tail_rate: 0.0 };
        // Bisect on the depth −ln f at the top of the lowest layer, keeping a stack that covers.
        let (mut covering, mut short) = (5.0, 12.0);
        for _ in 0..14 {
            let middle = 0.5 * (covering + short);
            *(if table.stack(middle) { &mut covering } else { &mut short }) = middle;
        }
        table.stack(covering);
        table
    }

    /// Stacks the layers, and says whether they reach the mode.
    fn stack(&mut self, depth: f64) -> bool {
        let edge = depth.powf(self.exponent.recip());
        self.tail_rate = self.exponent * depth / edge;
        self.widths[0] = edge + self.tail_rate.recip();
        self.widths[1] = edge;
        self.heights[1] = (-depth).exp();
        let area = self.widths[0] * self.heights[1];
        for i in 1..LAYERS {
            // A layer above the mode has width zero and infinite height, and accepts nothing.
            let height = self.heights[i] + area / self.widths[i];
            self.heights[i + 1] = height;
            self.widths[i + 1] = (-height.ln()).max(0.0).powf(self.exponent.recip());
        }
        self.heights[LAYERS] >= 1.0
    }

    pub(crate) fn fill(&self, rng: &mut dyn Rng, values: &mut [f64]) {
        fill_from_bits(rng, values, |bits, rng| {
            let (layer, x) = self.propose(bits);
            if x.abs() < self.widths[layer + 1] { x } else { self.settle(layer, x, rng) }
        });
    }

    #[inline]
    fn propose(&self, bits: u64) -> (usize, f64) {
        let layer = bits as usize % LAYERS;
        (layer, signed_unit(bits) * self.widths[layer])
    }

    /// Decides on a proposal at the rim of its layer, and draws again until one is accepted.
    #[cold]
    fn settle(&self, mut layer: usize, mut x: f64, rng: &mut dyn Rng) -> f64 {
        let density = |x: f64| (-x.abs().powf(self.exponent)).exp();
        while x.abs() >= self.widths[layer + 1] {
            let (low, mut high) = (self.heights[layer], self.heights[layer + 1]);
            if layer == 0 {
                let excess: f64 = rng.sample(Exp1);
                x = (self.widths[1] + excess / self.tail_rate).copysign(x);
                high *= (-excess).exp();
            }
            if low + (high - low) * rng.random::<f64>() < density(x) {
                break;
            }
            (layer, x) = self.propose(rng.next_u64());
        }
        x
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::pilot_rng;

    /// Each count is within five standard deviations: a false alarm has probability below 1e-5.
    #[test]
    fn tails_match_the_laplace_and_normal_laws() {
        let laplace: fn(f64) -> f64 = |x| (-x).exp();
        let mut draws = vec![0.0; 2_000_000];
        for (p, tail, points) in
            [(1.0, laplace, [0.02, 1.0, 6.0, 10.0]), (2.0, libm::erfc, [0.02, 1.0, 2.4, 2.95])]
        {
            Ziggurat::new(p).fill(&mut pilot_rng(), &mut draws);
            for x in points {
                let count = draws.iter().filter(|draw| draw.abs() > x).count() as f64;
                let mean = tail(x) * draws.len() as f64;
                assert!((count - mean).abs() < 5.0 * (mean * (1.0 - tail(x))).sqrt(), "{p} {x}");
            }
        }
    }

    #[test]
    fn layers_cover_the_mode_with_little_waste() {
        for p in [1.0, 1.01, 1.5, 4.0, 100.0, 1e12] {
            let table = Ziggurat::new(p);
            assert!(table.heights[LAYERS] >= 1.0 && table.heights[LAYERS - 10] < 1.0, "{p}");
        }
    }
}
