//! Seeded output, which must not change with an update of `rand` or `rand_distr`.

use layercake::Result;
use layercake::density::Radial;
use layercake::joint::NormalBox;
use layercake::sampled::{Estimator, Polyhedron, Sampling, Slab, quantile_gauge};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::cases::{Y, all, shear};

/// For each law: a coordinate of its fiftieth draw, and a risk from levels drawn by their mass.
const LAWS: &[(&str, f64, f64)] = &[
    ("uniform", 1.229970945026e-1, 3.238189962398e-1),
    ("triangular", 6.281373571618e-2, 1.461078704834e-1),
    ("laplace", 1.283336675160e-1, 6.257090734218e-1),
    ("logistic", 2.465477528474e-1, 7.253315911604e-1),
    ("normal terms", -2.733383849194e-1, 5.436839126612e-1),
    ("mixed", 5.706477797028e-1, 4.626706048741e-1),
    ("student", 1.738781950477e0, 5.330837777336e-1),
    ("ball", 3.981786076128e-1, 8.274901425343e-2),
    ("parallelotope", 7.107322100328e-1, 1.106843287506e-1),
    ("normal", 4.692768462057e-1, 3.545107644549e-1),
    ("wide image", 3.801273299332e-1, 2.885524601819e-1),
    ("cubes", 8.199806300174e-2, 2.432079297175e-1),
    ("normals", -9.546600822834e-1, 4.837515580969e-1),
    ("unlike blocks", -5.328411715573e-1, 4.268883793559e-1),
    ("ellipsoid", 2.331732158754e-1, 3.403071468197e-3),
    ("exp gauge", 1.974360073331e0, 5.859029844072e-1),
    ("partly tiltable", 8.723397943506e-1, 5.772486478888e-1),
    ("own sampler", -1.822255899463e-1, 4.836387592008e-1),
    ("own log-density", 2.713031896943e-1, 5.852238095694e-1),
    ("hit-and-run", 2.122862812739e-1, 8.470059634584e-2),
];
/// A draw from a 3-ball, a quantile, a polyhedron's risk and check, and the same for a normal box.
const OTHERS: [f64; 6] = [
    0.5271617894018832,
    1.5015974540869914,
    0.037175738670088825,
    0.03462146590109717,
    0.05330146794944671,
    0.9057488609410356,
];

#[test]
fn seeded_output_is_as_released() -> Result<()> {
    let sampling = Sampling::new(4_096).with_seed(7).with_stream(3);
    let agrees = |found: f64, pinned: f64| (found / pinned - 1.0).abs() < 2e-12;
    let last_coordinate = |density: &dyn layercake::Density| {
        let mut points = [0.0; 200];
        density.sample(&mut ChaCha8Rng::seed_from_u64(7), &mut points).map(|()| points[199])
    };
    let cases = all()?;
    for case in &cases {
        let draw = last_coordinate(&*case.density)?;
        let by_level = sampling.with_estimator(Estimator::LevelByMass).with_tilting(false);
        let risk = Slab::new(&Y, 1.0)?.risk(&*case.density, &by_level)?.value;
        let pinned = LAWS.iter().find(|law| law.0 == case.name).expect("a pinned law");
        assert!(agrees(draw, pinned.1) && agrees(risk, pinned.2), "{}: {draw}, {risk}", case.name);
    }
    let ball = Radial::uniform_ball(4, 3.0, 1.0)?;
    let polyhedron = Polyhedron::new(shear(3).as_slice(), &[-1.0; 3], &[0.9; 3])?;
    let normal = NormalBox::new(&shear(4))?;
    let others = [
        last_coordinate(&ball)?,
        quantile_gauge(&ball, &Y, 0.01, &sampling)?.value,
        polyhedron.risk(&ball, &sampling)?.risk.value,
        polyhedron.check(&ball, &sampling, 0.9)?.risk,
        normal.risk(&[-3.0; 4], &[2.0; 4], &sampling)?.risk.value,
        normal.check(&[-3.0; 4], &[0.0; 4], &sampling, 0.9)?.risk,
    ];
    assert!(others.iter().zip(OTHERS).all(|(&found, pinned)| agrees(found, pinned)), "{others:?}");
    Ok(())
}
