//! Homogeneous functions, and the identity between sublevel and exponentially weighted integrals.

use std::sync::Arc;

use minkowski::homogeneous::{
    Function, GaugePower, Homogeneous, Maximum, log_integral_ratio, sublevel_integral,
};

use crate::support::{ball, rng};

/// The midpoint rule on the square of this half-width.
fn plane_integral(reach: f64, f: impl Fn(&[f64]) -> f64) -> f64 {
    let step = reach / 250.0;
    let nodes = || (-250..250).map(|k| (f64::from(k) + 0.5) * step);
    nodes().flat_map(|a| nodes().map(move |b| [a, b])).map(|x| f(&x)).sum::<f64>() * step * step
}

#[test]
fn both_sides_of_the_identity_agree_with_quadrature() {
    // The set is neither convex nor symmetric.
    let lopsided =
        Function::new(2, 2.0, |x| (x[0].abs().sqrt() + x[1].max(0.0).sqrt()).powi(4) / 4.0);
    let disc = GaugePower::new(ball(2, 2.0), 2.0).unwrap();
    let bound = Maximum::new(vec![Arc::new(lopsided.unwrap()), Arc::new(disc)]).unwrap();
    for degree in [0.0, 0.5, 3.0] {
        let h = Function::new(2, degree, move |x| (x[0] + 2.0 * x[1]).abs().powf(degree)).unwrap();
        let inside = plane_integral(1.0, |x| h.value(x) * f64::from(bound.value(x) <= 1.0)).ln();
        let weighted = plane_integral(5.0, |x| h.value(x) * (-bound.value(x)).exp()).ln();
        assert!((weighted - inside - log_integral_ratio(&h, &bound).unwrap()).abs() < 2e-3);
        let sampled = sublevel_integral(&h, &bound, 20_000, &mut rng(1)).unwrap();
        assert!((sampled.log_value - inside).abs() < 2e-3 + 5.0 * sampled.standard_error);
    }
}

#[test]
fn a_negative_degree_is_integrable_above_minus_the_dimension() {
    // The integral of 1/‖x‖ over the unit ball of ℝ³ is 2π.
    let power = |degree| GaugePower::new(ball(3, 2.0), degree).unwrap();
    let found = sublevel_integral(&power(-1.0), &power(4.0), 10, &mut rng(2)).unwrap();
    assert!((found.log_value - std::f64::consts::TAU.ln()).abs() < 1e-12);
    assert!(log_integral_ratio(&power(-3.0), &power(1.0)).is_err());
    assert!(log_integral_ratio(&power(1.0), &power(0.0)).is_err());
}

#[test]
fn wrong_degrees_and_signs_are_refused() {
    assert!(Function::new(2, 1.0, |x| x[0] * x[0]).is_err());
    assert!(Function::new(2, 1.0, |x| x[0]).is_err());
    assert!(Function::new(2, f64::NAN, |_| 1.0).is_err());
    let power = |n, degree| Arc::new(GaugePower::new(ball(n, 2.0), degree).unwrap());
    assert!(Maximum::new(vec![power(2, 1.0), power(2, 2.0)]).is_err());
    assert!(Maximum::new(vec![power(2, 1.0), power(3, 1.0)]).is_err());
    assert!(Maximum::new(Vec::new()).is_err());
}
