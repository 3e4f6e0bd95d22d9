//! Factors of positive semidefinite matrices.

use layercake::{Error, psd_factor};
use nalgebra::DMatrix;
use proptest::prelude::*;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::property::config;

proptest! {
    #![proptest_config(config())]

    #[test]
    fn property_the_factor_restores_the_matrix_in_any_units(
        seed: u64, n in 1..30usize, rank in 0..30usize,
    ) {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut root = DMatrix::from_fn(n, rank, |_, _| rng.random_range(-1.0..1.0));
        for mut row in root.row_iter_mut() {
            row *= f64::from(rng.random_bool(0.9)) * 10f64.powi(rng.random_range(-50..50));
        }
        let matrix = &root * root.transpose();
        let factor = psd_factor(&matrix)?;
        let sizes = matrix.diagonal().map(f64::sqrt);
        for extra in factor.column_iter().skip(rank) {
            prop_assert!(extra.abs() <= &sizes * 3e-6);
        }
        let error = &factor * factor.transpose() - &matrix;
        prop_assert!(error.abs() <= &sizes * sizes.transpose() * 1e-11);
    }
}

#[test]
fn a_rounded_singular_matrix_is_mended_without_lowering_a_variance() {
    let angles = [0.0f64, 0.4, 1.1, 2.0];
    let typed = DMatrix::from_fn(4, 4, |i, j| ((angles[i] - angles[j]).cos() * 1e3).round() / 1e3);
    assert!(typed.symmetric_eigenvalues().min() < -1e-5);
    let factor = psd_factor(&typed).unwrap();
    let added = (&factor * factor.transpose() - typed).symmetric_eigenvalues();
    assert!(added.min() > -1e-12 && added.max() < 1e-3);
}

#[test]
fn the_entry_at_fault_is_named() {
    let fault = |entries: &[f64]| {
        let n = entries.len().isqrt();
        psd_factor(&DMatrix::from_row_slice(n, n, entries)).unwrap_err()
    };
    let indefinite = |index| Error::NotPositiveSemidefinite { index };
    assert_eq!(fault(&[1.0, 0.5, 0.4, 1.0]), Error::NotSymmetric { row: 1, column: 0 });
    assert_eq!(fault(&[1.0, f64::NAN, 0.0, 1.0]), Error::MatrixNotFinite { row: 0, column: 1 });
    assert_eq!(fault(&[1.0, 0.0, 0.0, -1e-30]), indefinite(1));
    assert_eq!(fault(&[0.0, 1e-9, 1e-9, 1.0]), indefinite(1));
    assert_eq!(fault(&[1.0, 0.9, 0.9, 0.9, 1.0, -0.9, 0.9, -0.9, 1.0]), indefinite(2));
    assert_eq!(psd_factor(&DMatrix::zeros(2, 3)), Err(Error::NotSquare { rows: 2, columns: 3 }));
}
