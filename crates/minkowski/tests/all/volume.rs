//! Volumes against textbook values, counts on a grid, and each other.

use std::f64::consts::PI;

use minkowski::nalgebra::DMatrix;
use minkowski::{Body, FacetPolytope, VertexPolytope, Zonotope};

use crate::support::{Bare, Specimen, ball, rng, sign_vectors, specimens};

#[test]
fn balls_have_their_textbook_volumes() {
    let known = [
        (2, 2.0, PI),
        (3, 2.0, 4.0 * PI / 3.0),
        (4, 1.0, 16.0 / 24.0),
        (5, f64::INFINITY, 32.0),
        (1, 7.0, 2.0),
    ];
    for (n, p, volume) in known {
        let found = ball(n, p).log_volume(0.1, &mut rng(0)).unwrap();
        assert!((found.value - f64::ln(volume)).abs() < 1e-13 && found.standard_error == 0.0);
    }
}

/// In the plane the area is ∫ ½‖(cos θ, sin θ)‖⁻² dθ.
#[test]
fn every_plane_body_has_the_area_of_its_polar_integral() {
    for Specimen { name, body, .. } in specimens(2, &mut rng(1)) {
        if body.dimension() == 2 {
            let angles = (0..2_000).map(|k| f64::from(k) * PI / 2_000.0);
            let area = angles.map(|t| body.gauge(&[t.cos(), t.sin()]).powi(-2)).sum::<f64>() * PI
                / 2_000.0;
            let found = body.log_volume(0.01, &mut rng(2)).unwrap();
            assert!((found.value - area.ln()).abs() < 1e-3 + 5.0 * found.standard_error, "{name}");
        }
    }
}

#[test]
fn every_formula_agrees_with_the_estimate() {
    for Specimen { name, body, .. } in specimens(4, &mut rng(3)) {
        if let Some(exact) = body.exact_log_volume() {
            let found = Bare(body).log_volume(0.01, &mut rng(4)).unwrap();
            assert!(found.standard_error <= 0.01);
            assert!((found.value - exact).abs() < 1e-4 + 5.0 * found.standard_error, "{name}");
        }
    }
}

#[test]
fn polytopes_in_disguise_have_their_volumes() {
    let diamond =
        FacetPolytope::new(&sign_vectors(6)).unwrap().log_volume(0.02, &mut rng(5)).unwrap();
    assert!((diamond.value - f64::ln(64.0 / 720.0)).abs() < 5.0 * diamond.standard_error);
    let cube =
        VertexPolytope::new(&sign_vectors(4)).unwrap().log_volume(0.02, &mut rng(6)).unwrap();
    assert!((cube.value - f64::ln(16.0)).abs() < 1e-4 + 5.0 * cube.standard_error);
    // Each generator is given twice, so most of the determinants vanish.
    let doubled = Zonotope::new(&DMatrix::from_fn(6, 3, |i, j| f64::from(i % 3 == j))).unwrap();
    assert!((doubled.exact_log_volume().unwrap() - f64::ln(64.0)).abs() < 1e-13);
}

/// The ball fills a part in 400 of its box, so the estimate needs several levels.
#[test]
fn the_error_bar_of_an_estimate_is_honest() {
    let truth = ball(10, 2.0).exact_log_volume().unwrap();
    let scores = (0..30).map(|seed| {
        let found = Bare(ball(10, 2.0)).log_volume(0.1, &mut rng(seed)).unwrap();
        ((found.value - truth) / found.standard_error).powi(2)
    });
    let mean_square = scores.sum::<f64>() / 30.0;
    assert!((0.3..3.0).contains(&mean_square), "{mean_square}");
}
