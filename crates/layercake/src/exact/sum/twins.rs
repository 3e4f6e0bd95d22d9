//! Each vector kernel against a plain scalar twin, which multiplies the transforms term by term.

use std::f64::consts::PI;

use nalgebra::Complex;

use super::contour::Contour;
use super::quadrature::Quadrature;
use super::saddle::Integrand;
use super::series::Expansion;
use super::terms::{Derivatives, Share, Terms};
use crate::Scalar;

type C = Complex<f64>;

/// Large, small and zero weights of each kind, in numbers that do not fill the vectors.
const WEIGHTS: [f64; 22] = [
    1.0, 0.9, 0.8, 0.7, 0.5, 0.3, 0.2, 0.1, 0.02, 1e-3, 1e-9, 0.0, // uniform
    0.3, 0.25, 4e-3, 0.0, // Laplace
    0.2, 0.05, 2e-3, 0.0, // logistic
    0.3, 1e-4, // normal
];

/// The moment generating functions of the kinds in [`WEIGHTS`].
fn transform(kind: Scalar, z: C) -> C {
    match kind {
        _ if z.norm() == 0.0 => C::from(1.0),
        Scalar::Uniform => z.sinh() / z,
        Scalar::Laplace => (1.0 - z * z).inv(),
        Scalar::Logistic => PI * z / (PI * z).sin(),
        Scalar::Normal => (0.5 * z * z).exp(),
        _ => unreachable!("no weight is {kind}"),
    }
}

fn product(terms: Terms, s: C) -> C {
    let factors = |kind| terms.of(kind).iter().map(move |w| transform(kind, w * s));
    Scalar::ALL.iter().copied().flat_map(factors).product()
}

fn value(integrand: &Integrand, s: C) -> C {
    let order = integrand.terms.depth() as i32 + 1;
    product(integrand.terms, s) * (-s * integrand.x).exp() / s.powi(order)
}

/// Integrands inside and beyond the support of the uniform terms, whose contours differ in shape.
fn integrands() -> impl Iterator<Item = Integrand<'static>> {
    [(0, 0.5), (0, 3.0), (0, 6.0), (2, 1.0), (3, 4.0)].into_iter().map(|(depth, x)| {
        let mut bounds = [WEIGHTS.len(); _];
        bounds[..5].copy_from_slice(&[depth, 12, 12, 16, 20]);
        let terms = Terms { weights: &WEIGHTS, bounds };
        let uniform = terms.of(Scalar::Uniform);
        Integrand {
            terms,
            x,
            gap: uniform.iter().sum::<f64>() - x,
            uniform_variance: uniform.iter().map(|w| w * w / 3.0).sum(),
            smooth_variance: 0.535,
            pole: 1.0 / 0.3,
        }
    })
}

/// The sum over the contour's nodes of the integrand times `(−s)^derivative`.
fn integral(integrand: &Integrand, contour: &Contour, derivative: i32) -> f64 {
    let term = |[re, im, weight_re, weight_im]: [f64; 4]| {
        let s = C::new(re, im);
        (C::new(weight_re, weight_im) * value(integrand, s) * (-s).powi(derivative)).re
    };
    (0..=contour.nodes as usize).map(|k| term(contour.node(k))).sum()
}

#[test]
fn the_saddle_has_the_height_and_curvature_of_the_scalar_integrand() {
    for integrand in integrands() {
        let (saddle, h) = (integrand.saddle(0, 0.0).unwrap(), 1e-4);
        let [left, centre, right] =
            [-h, 0.0, h].map(|shift| value(&integrand, C::from(saddle.tilt + shift)).re.ln());
        let (slope, bend) = ((right - left) / (2.0 * h), (left - 2.0 * centre + right) / (h * h));
        assert!(slope * slope <= 0.1 * bend);
        assert!((saddle.spread.powi(2) / bend - 1.0).abs() < 1e-5);
        let height = saddle.estimate * saddle.spread * (2.0 * PI).sqrt();
        assert!((height.ln() - centre).abs() < 1e-12);
    }
}

#[test]
fn the_envelope_bounds_the_scalar_integrand_closely() {
    for integrand in integrands() {
        let excess = |k: i32| {
            let s = C::new(2.0, 0.1 * f64::from(k));
            integrand.log_envelope(s.re, s.im) - value(&integrand, s).norm().ln()
        };
        assert!(excess(0).abs() < 1e-12);
        assert!((1..300).map(excess).all(|excess| (-1e-12..5.0).contains(&excess)));
    }
}

#[test]
fn the_cumulant_series_is_the_logarithm_of_the_scalar_product() {
    for Integrand { terms, .. } in integrands() {
        let s = C::new(0.5, 0.7);
        let series = Expansion { unit: 2.0, cutoff: 1.0 }.cumulants(terms);
        let sum: C = series.iter().zip(1..).map(|(c, q)| c * (0.5 * s).powi(2 * q)).sum();
        assert!((sum - product(terms, s).ln()).norm() < 1e-14);
    }
}

#[test]
fn the_quadrature_and_its_derivatives_match_the_scalar_sum() {
    for integrand in integrands() {
        let (terms, saddle) = (integrand.terms, integrand.saddle(0, 0.0).unwrap());
        let contour = Contour::plan(&integrand, saddle, 1e-11 * saddle.estimate);
        let check = |found: f64, expected: f64, tolerance: f64| {
            assert!((found - expected).abs() <= tolerance * saddle.estimate, "{found} {expected}");
        };
        let mut quadrature = Quadrature::default();
        quadrature.sample(&integrand, &contour);
        for x in [integrand.x + contour.reach, integrand.x] {
            let jet = quadrature.integral(x);
            for (found, derivative) in [jet.value, jet.slope, jet.bend].into_iter().zip(0..) {
                check(found, integral(&Integrand { x, ..integrand }, &contour, derivative), 1e-11);
            }
        }

        let mut derivatives = Derivatives::zeros(WEIGHTS.len());
        quadrature.differentiate(terms, Share::WHOLE, &mut derivatives);
        let bounds = terms.bounds;
        for i in terms.depth()..WEIGHTS.len() {
            let differences = |derivative| {
                let h = 1e-3;
                let [a, b, c, d, e] = [-2.0, -1.0, 0.0, 1.0, 2.0].map(|steps| {
                    let mut weights = WEIGHTS;
                    weights[i] += steps * h;
                    let terms = Terms { weights: &weights, bounds };
                    integral(&Integrand { terms, ..integrand }, &contour, derivative)
                });
                let second = (16.0 * (b + d) - (a + e) - 30.0 * c) / (12.0 * h * h);
                ((a - e + 8.0 * (d - b)) / (12.0 * h), second)
            };
            let ((first, second), (mixed, _)) = (differences(0), differences(1));
            check(derivatives.first[i], first, 1e-5);
            check(derivatives.mixed[i], mixed, 1e-5);
            check(derivatives.second[i], second, 1e-4);
        }
    }
}
