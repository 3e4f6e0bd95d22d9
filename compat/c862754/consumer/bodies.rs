//! `minkowski`: bodies, samplers and homogeneous functions.

use std::f64::consts::PI;
use std::sync::Arc;

use minkowski::homogeneous::{
    Function, GaugePower, Homogeneous, Maximum, log_integral_ratio, sublevel_integral,
};
use minkowski::nalgebra::DMatrix;
use minkowski::{
    Body, Cuboid, Ellipsoid, ExactSampler, FacetPolytope, Intersection, LinearImage,
    MembershipBody, PBall, Polar, Product, Sampler, Scaled, VertexPolytope, Zonotope,
};
use monotone::ChaCha8Rng;
use monotone::rand::{Rng, RngExt, SeedableRng};

use crate::{Checked, all_near, near};

/// The square [−1, 1]², with a sampler of its own.
#[derive(Debug)]
struct Square;

impl Body for Square {
    fn dimension(&self) -> usize {
        2
    }
    fn gauge(&self, point: &[f64]) -> f64 {
        point[0].abs().max(point[1].abs())
    }
    fn exact_sampler(&self) -> Option<Box<dyn ExactSampler>> {
        Some(Box::new(Square))
    }
}

impl ExactSampler for Square {
    fn uniform(&self, rng: &mut dyn Rng, points: &mut [f64]) {
        points.fill_with(|| rng.random_range(-1.0..1.0));
    }
}

/// The squared length of a point in the plane.
#[derive(Debug)]
struct SquaredLength;

impl Homogeneous for SquaredLength {
    fn dimension(&self) -> usize {
        2
    }
    fn degree(&self) -> f64 {
        2.0
    }
    fn value(&self, point: &[f64]) -> f64 {
        point[0] * point[0] + point[1] * point[1]
    }
}

pub fn run() -> Checked {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    gauges()?;
    own_body(&mut rng)?;
    integrals(&mut rng)
}

fn gauges() -> Checked {
    let disc = PBall::new(2, 2.0)?;
    assert_eq!(disc.exponent(), 2.0);
    near(disc.exact_log_volume().unwrap(), PI.ln(), 1e-12);
    near(disc.exact_polar().unwrap().gauge(&[3.0, 4.0]), 5.0, 1e-12);
    let stretch = DMatrix::from_row_slice(2, 2, &[3.0, 0.0, 0.0, 2.0]);
    let facets = FacetPolytope::new(&stretch)?;
    assert_eq!(facets.facet_normals().map(<[f64]>::len), Some(4));
    let segment = Arc::new(PBall::new(1, f64::INFINITY)?);
    let cases: [(&dyn Body, f64); 13] = [
        (&disc, 5.0),
        (&facets, 9.0),
        (&Cuboid::new(vec![1.0, 2.0])?, 3.0),
        (&Ellipsoid::new(&stretch)?, 11f64.sqrt()),
        (&VertexPolytope::new(&stretch)?, 3.0),
        (&Zonotope::new(&stretch)?, 2.0),
        (&MembershipBody::new(2, |z| z[0].hypot(z[1]) <= 1.0)?, 5.0),
        (&Scaled::new(disc, 2.0)?, 2.5),
        (&Scaled::along_axes(Square, vec![3.0, 1.0])?, 4.0),
        (&LinearImage::new(disc, &stretch)?, 5f64.sqrt()),
        (&Polar::new(PBall::new(2, f64::INFINITY)?), 7.0),
        (&Product::new(vec![segment.clone(), segment])?, 4.0),
        (&Intersection::new(vec![Arc::new(disc), Arc::new(Square)])?, 5.0),
    ];
    for (body, gauge) in cases {
        assert_eq!(body.dimension(), 2);
        near(body.gauge(&[3.0, 4.0]), gauge, 1e-6);
    }
    Ok(())
}

fn own_body(rng: &mut ChaCha8Rng) -> Checked {
    let mut pair = [0.0; 2];
    Square.gauges(&[1.0, 2.0, -3.0, 0.0], &mut pair)?;
    assert_eq!(pair, [2.0, 3.0]);
    near(Square.subgradient(&[1.0, 2.0], &mut pair)?, 2.0, 1e-9);
    all_near(&pair, &[0.0, 1.0], 1e-5);
    near(Square.support(&[1.0, 2.0])?, 3.0, 1e-5);
    near(Square.support_point(&[1.0, -2.0], &mut pair)?, 3.0, 1e-5);
    all_near(&pair, &[1.0, -1.0], 1e-4);
    let volume = Square.log_volume(0.02, rng)?;
    near(volume.value, 4f64.ln(), 0.1);
    assert!(volume.standard_error <= 0.02);
    assert!(!ExactSampler::cone(&Square, rng, &mut pair));

    let mut points = vec![0.0; 20_000];
    for (sampler, independent) in
        [(Sampler::new(Square)?, true), (Sampler::hit_and_run(Square)?, false)]
    {
        assert_eq!(sampler.is_independent(), independent);
        sampler.uniform(rng, &mut points)?;
        assert!(points.chunks(2).all(|point| sampler.body().contains(point)));
        near(points.iter().map(|z| z * z).sum::<f64>() / 20_000.0, 1.0 / 3.0, 0.03);
        sampler.cone(rng, &mut pair)?;
        near(Square.gauge(&pair), 1.0, 1e-9);
    }
    Ok(())
}

fn integrals(rng: &mut ChaCha8Rng) -> Checked {
    let power = GaugePower::new(Square, 2.0)?;
    let formula = Function::new(2, 2.0, |z| z[0] * z[0] + z[1] * z[1])?;
    let greatest = Maximum::new(vec![Arc::new(power), Arc::new(formula)])?;
    near(greatest.value(&[3.0, 4.0]), 25.0, 1e-12);
    // The squared length integrates to π/2 over the unit disc, and Γ(1 + (2 + 2)/2) = 2.
    near(log_integral_ratio(&SquaredLength, &greatest)?, 2f64.ln(), 1e-12);
    let integral = sublevel_integral(&SquaredLength, &greatest, 20_000, rng)?;
    near(integral.log_value, (PI / 2.0).ln(), 0.1);
    assert!(integral.standard_error < 0.05);
    Ok(())
}
