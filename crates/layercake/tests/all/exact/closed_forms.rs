//! The oracles against formulas.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, SQRT_2};

use layercake::{Elliptical, ExactLaw, IndependentSum, MIN_RISK, Scalar};
use nalgebra::DMatrix;

use super::assert_close;
use super::cases::LAWS;

const RISKS: [f64; 7] = [0.9, 0.5, 0.05, 1e-3, 1e-6, 1e-8, MIN_RISK];

fn uniforms(count: usize) -> IndependentSum {
    IndependentSum::new(vec![Scalar::Uniform; count])
}

/// One law of every kind, each in three dimensions.
fn every_kind() -> Vec<Box<dyn ExactLaw>> {
    let mut laws: Vec<Box<dyn ExactLaw>> = vec![
        Box::new(Elliptical::normal(3)),
        Box::new(Elliptical::student_t(3, 4.0).unwrap()),
        Box::new(Elliptical::uniform_ball(3)),
        Box::new(IndependentSum::new(LAWS[1..4].to_vec())),
    ];
    for law in LAWS {
        laws.push(Box::new(IndependentSum::new(vec![law; 3])));
    }
    laws
}

#[test]
fn one_term_among_zeros_has_its_own_law() {
    let tails: [fn(f64) -> f64; 5] = [
        |t| 1.0 - t,
        |t| (1.0 - t).powi(2),
        |t| (-t).exp(),
        |t| 2.0 / (1.0 + t.exp()),
        |t| libm::erfc(t / SQRT_2),
    ];
    let law = IndependentSum::new(LAWS.to_vec());
    for (i, tail) in tails.into_iter().enumerate() {
        let (mut y, mut gradient) = ([0.0; 5], [0.0; 5]);
        y[i] = -2.0;
        for risk in RISKS {
            let q = law.quantile_gradient(&y, risk, &mut gradient).unwrap();
            assert_close(tail(0.5 * q), risk, 1e-9 + 2e-16 / risk);
            assert_close(law.tail(&y, q).unwrap(), tail(0.5 * q), 1e-9);
            assert_close(law.probability(&y, q).unwrap(), 1.0 - risk, 1e-9);
            for (found, w) in gradient.into_iter().zip(y) {
                assert_close(found, 0.25 * q * w, 1e-9);
            }
        }
    }
}

#[test]
fn two_uniform_terms_have_the_gradient_of_a_trapezoid() {
    for b in [1.0, 0.7, 1e-2, 3e-5, 2e-9, 1e-12] {
        for risk in RISKS {
            // The tail is a parabola within 2b of the edge, and straight elsewhere.
            let (q, slopes) = if risk < b {
                let root = (risk * b).sqrt();
                (1.0 + b - 2.0 * root, [1.0 - root, 1.0 - root / b])
            } else {
                (1.0 - risk, [1.0 - risk, 0.0])
            };
            let mut gradient = [0.0; 2];
            let found = uniforms(2).quantile_gradient(&[1.0, b], risk, &mut gradient).unwrap();
            assert_close(found, q, 1e-13);
            assert_close(gradient[0], slopes[0], 1e-12);
            assert!((gradient[1] - slopes[1]).abs() <= 1e-12 + 1e-15 / b, "{b} {risk}");
        }
    }
}

#[test]
fn a_corner_of_the_box_is_a_simplex_and_nothing_lies_beyond() {
    for count in 1..=14 {
        let y: Vec<f64> = (0..count).map(|i| 1.0 + 0.125 * f64::from(i)).collect();
        let (law, edge) = (uniforms(y.len()), y.iter().sum::<f64>());
        for gap in (0..45).map(|k| 0.5f64.powi(k)) {
            let sides = y.iter().zip(1..).map(|(w, k)| gap / (2.0 * w * f64::from(k)));
            let (expected, found) = (2.0 * sides.product::<f64>(), law.tail(&y, edge - gap));
            assert!((found.unwrap() - expected).abs() <= 1e-9 * expected + 1e-17, "{count} {gap}");
        }
        for t in [edge, edge.next_up(), 2.0 * edge, f64::MAX, f64::INFINITY] {
            let mut gradient = y.clone();
            let tail = law.tail_gradient(&y, t, &mut gradient).unwrap();
            assert_eq!((tail.risk, tail.density, gradient), (0.0, 0.0, vec![0.0; y.len()]));
        }
    }
}

#[test]
fn normal_terms_are_the_spherical_normal_law() {
    let y: Vec<f64> = (0..50).map(|i| (-0.8f64).powi(i)).collect();
    let (sum, sphere) = (IndependentSum::new(vec![Scalar::Normal; 50]), Elliptical::normal(50));
    for risk in RISKS {
        let [found, expected] = [&sum as &dyn ExactLaw, &sphere].map(|law| {
            let (mut gradient, mut diagonal) = (y.clone(), y.clone());
            let q = law.quantile_curvature(&y, risk, &mut gradient, &mut diagonal).unwrap();
            (q, gradient, diagonal)
        });
        assert_close(found.0, expected.0, 1e-10);
        for i in 0..y.len() {
            assert_close(found.1[i], expected.1[i], 1e-9);
            assert_close(found.2[i], expected.2[i], 0.02);
        }
    }
}

#[test]
fn low_dimensions_and_degrees_of_freedom_are_elementary() {
    let student = |dof| Elliptical::student_t(1, dof).unwrap();
    for risk in RISKS {
        let quantile = |law: Elliptical| {
            let mut y = vec![0.0; law.dimension()];
            y[0] = 1.0;
            law.quantile(&y, risk).unwrap()
        };
        assert_close(quantile(student(1.0)), (FRAC_PI_2 * risk).tan().recip(), 1e-12);
        let two = (1.0 - risk) * (2.0 / (risk * (2.0 - risk))).sqrt();
        assert_close(quantile(student(2.0)), two, 1e-12);
        assert_close(quantile(student(1e300)), quantile(Elliptical::normal(1)), 1e-14);
        assert_close(quantile(Elliptical::uniform_ball(1)), 1.0 - risk, 1e-13);
        let z = quantile(Elliptical::uniform_ball(3));
        assert_close(0.5 * (1.0 - z).powi(2) * (2.0 + z), risk, 1e-10);
    }
    for t in [0.0, 1e-200, 1.0, 1e100, 1e200] {
        let tail = student(1.0).tail_gradient(&[1.0], t, &mut [0.0]).unwrap();
        assert_close(tail.risk, FRAC_2_PI * t.recip().atan(), 1e-12);
        assert_close(tail.density, FRAC_2_PI / (1.0 + t * t), 1e-12);
    }
}

#[test]
fn a_very_heavy_tail_is_a_power_law_even_where_the_standardised_threshold_overflows() {
    let law = Elliptical::student_t(1, 0.01).unwrap();
    let near = law.tail(&[1.0], 1e10).unwrap();
    assert_close(law.tail(&[1e-200], 1e210).unwrap(), 1e-4 * near, 1e-12);
    assert_close(law.quantile(&[1.0], 1e-2 * near).unwrap(), 1e210, 1e-10);
}

#[test]
fn a_shape_matrix_gives_its_norm_even_if_it_is_singular() {
    let shape = DMatrix::from_row_slice(3, 3, &[4.0, 2.0, 6.0, 2.0, 2.0, 4.0, 6.0, 4.0, 10.0]);
    let law = Elliptical::uniform_ball(3).with_shape(&shape).unwrap();
    let unit = Elliptical::uniform_ball(3).quantile(&[1.0, 0.0, 0.0], 0.1).unwrap();
    let mut gradient = [0.0; 3];
    let q = law.quantile_gradient(&[1.0, -1.0, 1.0], 0.1, &mut gradient).unwrap();
    assert_close(q, unit * 4.0, 1e-14);
    for (found, image) in gradient.into_iter().zip([8.0, 4.0, 12.0]) {
        assert_close(found, unit * image / 4.0, 1e-14);
    }
    assert!(law.quantile(&[1.0, 1.0, -1.0], 0.1).unwrap() < 1e-14);
}

#[test]
fn the_unit_of_the_weights_does_not_matter() {
    let y = [1.0, -0.5, 0.25];
    for law in every_kind() {
        let (mut expected, mut found, mut diagonal) = (y, y, y);
        let q = law.quantile_gradient(&y, 1e-3, &mut expected).unwrap();
        for unit in [1e-310, 1e-300, 1e-160, 1e160, 1e300] {
            let y = y.map(|w| w * unit);
            let scaled = law.quantile_curvature(&y, 1e-3, &mut found, &mut diagonal).unwrap();
            assert_close(scaled, q * unit, 1e-10);
            (0..3).for_each(|i| assert_close(found[i], expected[i], 1e-9));
            assert!(diagonal.iter().all(|entry| entry.is_finite() && *entry >= 0.0));
            assert_close(law.tail_gradient(&y, scaled, &mut found).unwrap().risk, 1e-3, 1e-9);
            assert!(found.iter().all(|entry| !entry.is_nan()));
        }
    }
}

#[test]
fn trivial_questions_have_trivial_answers() {
    for law in every_kind() {
        let (mut gradient, mut diagonal) = ([1.0; 3], [1.0; 3]);
        for (y, risk) in [([0.0; 3], 0.1), ([1.0; 3], 1.0)] {
            assert_eq!(law.quantile_curvature(&y, risk, &mut gradient, &mut diagonal), Ok(0.0));
            assert_eq!((gradient, diagonal), ([0.0; 3], [0.0; 3]));
        }
        assert_eq!(law.tail(&[0.0; 3], 0.0), Ok(0.0));
        assert_eq!(law.tail(&[1e300; 3], -1e-300), Ok(1.0));
        assert_eq!(law.tail(&[1.0; 3], f64::INFINITY), Ok(0.0));
        assert_eq!(law.tail(&[1e-300; 3], 1e300), Ok(0.0));
        assert_close(law.tail(&[1.0; 3], 0.0).unwrap(), 1.0, 1e-10);
        let least = law.quantile_gradient(&[1.0; 3], 1.0 - 1e-15, &mut gradient).unwrap();
        assert!((0.0..1e-10).contains(&least));
    }
    assert_eq!(uniforms(0).quantile(&[], 0.1), Ok(0.0));
    assert_eq!(Elliptical::uniform_ball(0).quantile(&[], 0.1), Ok(0.0));
}
