//! Bad input is an error, or NaN from a gauge, and never a panic.

use std::sync::Arc;

use minkowski::nalgebra::DMatrix;
use minkowski::{
    Body, Cuboid, Ellipsoid, Error, FacetPolytope, Intersection, LinearImage, MembershipBody,
    PBall, Product, Sampler, Scaled, VertexPolytope, Zonotope,
};

use crate::support::{Bare, Specimen, ball, rng, specimens};

fn square(entries: [f64; 4]) -> DMatrix<f64> {
    DMatrix::from_row_slice(2, 2, &entries)
}

#[test]
fn every_body_refuses_bad_queries() {
    for Specimen { name, body, .. } in specimens(3, &mut rng(1)) {
        let n = body.dimension();
        let with = |value| [vec![0.1; n - 1], vec![value]].concat();
        let mut output = vec![0.0; n];
        for bad in
            [Vec::new(), vec![0.1; n - 1], vec![0.1; n + 1], with(f64::NAN), with(f64::INFINITY)]
        {
            let gauge = body.gauge(&bad);
            assert!(gauge.is_nan() || gauge == f64::INFINITY && bad[n - 1] == gauge, "{name}");
            assert!(!body.contains(&bad), "{name}");
            assert!(body.subgradient(&bad, &mut output).is_err(), "{name}");
            assert!(body.support(&bad).is_err(), "{name}");
        }
        assert!(body.subgradient(&with(0.1), &mut output[1..]).is_err(), "{name}");
        assert!(body.support_point(&with(0.1), &mut output[1..]).is_err(), "{name}");
        assert!(body.gauges(&with(0.1), &mut [0.0; 2]).is_err(), "{name}");
        let sampler = Sampler::new(body).unwrap();
        assert!(sampler.uniform(&mut rng(2), &mut output[1..]).is_err(), "{name}");
        assert!(sampler.cone(&mut rng(2), &mut output[1..]).is_err(), "{name}");
        assert!(sampler.uniform(&mut rng(2), &mut []).is_ok(), "{name}");
    }
}

#[test]
fn parameters_out_of_range_are_refused() {
    for bad in [0.0, -1.0, f64::NAN, f64::NEG_INFINITY] {
        assert!(PBall::new(2, bad).is_err());
        assert!(Cuboid::new(vec![1.0, bad]).is_err());
        assert!(Scaled::new(ball(2, 2.0), bad).is_err());
        assert!(Bare(ball(2, 2.0)).log_volume(bad, &mut rng(0)).is_err());
    }
    let message = PBall::new(2, 0.5).unwrap_err().to_string();
    assert_eq!(message, "the exponent p must be at least 1, but is 0.5");
    assert!(PBall::new(0, 2.0).is_err() && PBall::new(usize::MAX, 2.0).is_err());
    assert!(Sampler::hit_and_run(ball(5_000, 2.0)).is_err());
    assert!(Cuboid::new(Vec::new()).is_err());
    assert!(Product::new(Vec::new()).is_err() && Intersection::new(Vec::new()).is_err());
    assert!(Intersection::new(vec![Arc::new(ball(2, 2.0)), Arc::new(ball(3, 2.0))]).is_err());
    assert!(Scaled::along_axes(ball(2, 2.0), vec![1.0]).is_err());
}

#[test]
fn degenerate_matrices_are_refused() {
    let singular = square([1.0, 2.0, 2.0, 4.0]);
    assert_eq!(FacetPolytope::new(&singular).unwrap_err(), Error::Unbounded);
    assert_eq!(VertexPolytope::new(&singular).unwrap_err(), Error::Flat);
    assert_eq!(Zonotope::new(&singular).unwrap_err(), Error::Flat);
    for shape in [singular, square([1.0, 0.5, 0.0, 1.0]), square([1.0, 2.0, 2.0, 1.0])] {
        assert_eq!(Ellipsoid::new(&shape).unwrap_err(), Error::NotPositiveDefinite);
    }
    let sizes = [(0, 0), (0, 2), (2, 0), (2, 2), (3, 2)]
        .map(|(rows, columns)| DMatrix::zeros(rows, columns));
    for matrix in sizes.into_iter().chain([square([1.0, 0.0, 0.0, f64::NAN])]) {
        assert!(FacetPolytope::new(&matrix).is_err() && VertexPolytope::new(&matrix).is_err());
        assert!(Zonotope::new(&matrix).is_err() && Ellipsoid::new(&matrix).is_err());
        assert!(LinearImage::new(ball(2, 2.0), &matrix).is_err());
    }
}

#[test]
fn units_that_differ_widely_are_not_degenerate() {
    let normals = DMatrix::from_row_slice(3, 2, &[1e-12, 0.0, 0.0, 1e12, 1e-12, 1e12]);
    let hexagon = FacetPolytope::new(&normals).unwrap();
    assert!((hexagon.support(&[2e-12, 1e12]).unwrap() - 2.0).abs() < 1e-9);
    let area = hexagon.log_volume(0.01, &mut rng(3)).unwrap();
    assert!((area.value - f64::ln(3.0)).abs() < 5.0 * area.standard_error);
}

#[test]
fn a_membership_test_of_the_wrong_kind_of_set_is_refused() {
    let refusal = |test: fn(&[f64]) -> bool| MembershipBody::new(2, test).unwrap_err();
    assert_eq!(refusal(|x| x[0].abs() <= 1.0), Error::Unbounded);
    assert_eq!(refusal(|x| x[0].abs() <= 1.0 && x[1] == 0.0), Error::Flat);
    assert_eq!(refusal(|_| false), Error::Flat);
    assert!(refusal(|x| (x[0] - 0.5).hypot(x[1]) <= 1.0).to_string().contains("symmetric"));
    assert!(
        refusal(|x| x[0].abs().sqrt() + x[1].abs().sqrt() <= 1.0).to_string().contains("convex")
    );
}
