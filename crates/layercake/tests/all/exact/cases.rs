//! Random sums in the shapes that are hard for an inversion, and that solvers produce.

use layercake::{IndependentSum, Scalar};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub(crate) const LAWS: [Scalar; 5] =
    [Scalar::Uniform, Scalar::Triangular, Scalar::Laplace, Scalar::Logistic, Scalar::Normal];

/// A weighted sum and a risk, with the generator that drew them.
#[derive(Debug)]
pub(crate) struct Case {
    pub(crate) laws: Vec<Scalar>,
    /// The weights, of which the largest is 1 in size.
    pub(crate) y: Vec<f64>,
    pub(crate) risk: f64,
    pub(crate) rng: ChaCha8Rng,
}

impl Case {
    pub(crate) fn new(seed: u64, max_terms: usize) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let count = (max_terms as f64).powf(rng.random()).round() as usize;
        let y = weights(&mut rng, count);
        let palette = [0; 3].map(|_| *LAWS.choose(&mut rng).unwrap());
        let style = rng.random_range(0..6);
        let law = |w: &f64| match style {
            0 | 1 => Scalar::Uniform,
            2 => palette[0],
            3 if w.abs() > 0.01 => Scalar::Uniform,
            3 | 4 => *palette.choose(&mut rng).unwrap(),
            _ => *LAWS.choose(&mut rng).unwrap(),
        };
        let laws = y.iter().map(law).collect();
        let risk = if rng.random_bool(0.3) {
            *[0.9, 0.5, 0.1, 0.01, 1e-6, 1e-9].choose(&mut rng).unwrap()
        } else {
            0.9 * 10f64.powf(rng.random_range(-8.9..0.0))
        };
        Self { laws, y, risk, rng }
    }

    pub(crate) fn law(&self) -> IndependentSum {
        IndependentSum::new(self.laws.clone())
    }
}

/// Signed weights, some of them zero, with a largest size of 1.
pub(crate) fn weights(rng: &mut ChaCha8Rng, count: usize) -> Vec<f64> {
    let style = rng.random_range(0..6);
    let decades = 18.0 * rng.random::<f64>().powi(2);
    let (dominant, jitter) = (rng.random_range(1..16), *[0.0, 1e-9, 0.1, 1.0].choose(rng).unwrap());
    let zeros = *[0.0, 0.0, 0.3, 0.9].choose(rng).unwrap();
    let size = |i: usize| {
        let depth = match style {
            0 => decades * rng.random::<f64>(),
            1 => decades * f64::from(i >= dominant),
            2 => decades * (i / dominant).min(3) as f64 / 3.0,
            3 => decades * i as f64 / 18.0,
            4 => (decades * 0.3) * (i as f64).ln_1p(),
            _ => 1.0 - f64::from(rng.random_range(1..6)).log10(),
        };
        let kept = f64::from(i == 0 || !rng.random_bool(zeros));
        let sign = if rng.random() { kept } else { -kept };
        sign * 10f64.powf(-depth - jitter * rng.random::<f64>())
    };
    let mut y: Vec<f64> = (0..count).map(size).collect();
    let largest = y.iter().fold(0.0, |largest, w| w.abs().max(largest));
    y.iter_mut().for_each(|w| *w /= largest);
    y.shuffle(rng);
    y
}
