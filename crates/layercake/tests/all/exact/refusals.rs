//! Bad input is an error that names its cause.

use layercake::{Elliptical, Error, ExactLaw, IndependentSum, MIN_RISK, Scalar};
use nalgebra::DMatrix;

fn laws() -> [Box<dyn ExactLaw>; 2] {
    [Box::new(Elliptical::normal(2)), Box::new(IndependentSum::new(vec![Scalar::Laplace; 2]))]
}

#[test]
fn risks_outside_the_supported_range_are_refused() {
    for law in laws() {
        for risk in [0.99 * MIN_RISK, 0.0, -0.1, 1.01, f64::NAN] {
            for y in [[1.0; 2], [0.0; 2]] {
                assert!(matches!(law.quantile(&y, risk), Err(Error::UnsupportedRisk { .. })));
            }
        }
        assert!(law.quantile(&[1.0; 2], 1.0 - 0.999_999_999).is_ok());
    }
}

#[test]
fn wrong_lengths_and_numbers_that_are_not_finite_are_refused() {
    let short = |what| Error::Length { what, expected: 2, found: 1 };
    for law in laws() {
        let y = [1.0; 2];
        assert_eq!(law.tail(&[1.0], 1.0), Err(short("y")));
        assert_eq!(law.tail_gradient(&y, 1.0, &mut [0.0]), Err(short("the gradient")));
        assert_eq!(law.quantile_gradient(&y, 0.1, &mut [0.0]), Err(short("the gradient")));
        let found = law.quantile_curvature(&y, 0.1, &mut [0.0; 2], &mut [0.0]);
        assert_eq!(found, Err(short("the diagonal")));
        for bad in [f64::NAN, f64::NEG_INFINITY] {
            let found = law.quantile(&[1.0, bad], 0.1);
            assert!(matches!(found, Err(Error::NotFinite { what: "y", index: 1, .. })));
        }
        assert!(matches!(law.tail(&y, f64::NAN), Err(Error::Parameter { .. })));
    }
}

#[test]
fn a_quantile_that_overflows_is_refused() {
    let overflow = Err(Error::Overflow { what: "the quantile" });
    for law in laws() {
        let (y, mut gradient) = ([1e308, 0.0], [0.0; 2]);
        assert_eq!(law.quantile(&y, 1e-6), overflow);
        assert_eq!(law.quantile_gradient(&y, 1e-6, &mut gradient), overflow);
    }
    assert_eq!(Elliptical::student_t(1, 0.01).unwrap().quantile(&[1.0], 1e-6), overflow);
}

#[test]
fn bad_parameters_are_refused() {
    for dof in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(matches!(Elliptical::student_t(2, dof), Err(Error::Parameter { .. })));
    }
    let law = || Elliptical::normal(2);
    assert!(matches!(law().with_shape(&DMatrix::identity(3, 3)), Err(Error::Length { .. })));
    assert!(matches!(law().with_factor(DMatrix::zeros(1, 2)), Err(Error::Length { .. })));
    let found = law().with_factor(DMatrix::from_vec(2, 1, vec![0.0, f64::NAN]));
    assert_eq!(found.err(), Some(Error::MatrixNotFinite { row: 1, column: 0 }));
}
