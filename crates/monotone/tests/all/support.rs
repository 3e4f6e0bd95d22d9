//! Seeded cases and plain vector arithmetic.

use monotone::nalgebra::{DMatrix, DVector};
use monotone::rand::{RngExt, SeedableRng};
use monotone::resolvents::Linear;
use monotone::{ChaCha8Rng, Resolvent, Result};
use proptest::test_runner::{Config, RngSeed};

pub(crate) type Vector = DVector<f64>;

/// proptest's default, which reads `PROPTEST_CASES`, with a fixed seed.
pub(crate) fn config() -> Config {
    Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Random objects of one dimension.
pub(crate) struct Source {
    pub(crate) n: usize,
    rng: ChaCha8Rng,
}

impl Source {
    pub(crate) fn new(n: usize, seed: u64) -> Self {
        Self { n, rng: ChaCha8Rng::seed_from_u64(seed) }
    }

    /// Entries are often whole numbers, so that ties and kinks occur.
    pub(crate) fn entries(&mut self, count: usize) -> Vec<f64> {
        let whole = self.rng.random_bool(0.3);
        let entries = (0..count).map(|_| self.rng.random_range(-3.0..3.0));
        entries.map(|entry: f64| if whole { entry.round() } else { entry }).collect()
    }

    pub(crate) fn list(&mut self) -> Vec<f64> {
        self.entries(self.n)
    }

    pub(crate) fn vector(&mut self) -> Vector {
        self.list().into()
    }

    pub(crate) fn matrix(&mut self, rows: usize) -> DMatrix<f64> {
        DMatrix::from_vec(rows, self.n, self.entries(rows * self.n))
    }

    /// A skew matrix, plus a semidefinite one of rank one, plus `modulus` times the identity.
    pub(crate) fn monotone_matrix(&mut self, modulus: f64) -> DMatrix<f64> {
        let (square, row) = (self.matrix(self.n), self.matrix(1));
        &square - square.transpose()
            + row.transpose() * row
            + DMatrix::identity(self.n, self.n) * modulus
    }

    /// A monotone affine map, and a zero of it.
    pub(crate) fn linear(&mut self, modulus: f64) -> Result<(Linear, Vector)> {
        let (matrix, zero) = (self.monotone_matrix(modulus), self.vector());
        let offset = -&matrix * &zero;
        Ok((Linear::new(matrix, offset.as_slice().to_vec())?, zero))
    }
}

pub(crate) fn resolved(operator: &dyn Resolvent, step: f64, z: &Vector) -> Result<Vector> {
    let mut y = z.clone();
    operator.resolve(step, y.as_mut_slice())?;
    Ok(y)
}

pub(crate) fn distance(a: &[f64], b: &[f64]) -> f64 {
    (Vector::from_row_slice(a) - Vector::from_row_slice(b)).norm()
}
