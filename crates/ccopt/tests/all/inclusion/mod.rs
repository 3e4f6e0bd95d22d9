//! The KKT inclusion, and VR-SPP on it.

mod general;
mod paper;
mod property;
mod vr_spp;

use ccopt::{Law, Level, Method, Model, Point, Settings, Solution, Status, dot, sum};

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The standard normal quantile at 0.975.
const Z975: f64 = 1.959_963_984_540_054;

fn vr_spp() -> Settings {
    let mut settings = Settings::default();
    settings.method = Method::VrSpp;
    settings
}

/// The paper's problem: the point nearest to `target` with P(|ζ·x| ≤ 1) ≥ 1 − `risk`.
fn slab(law: Law, target: &[f64], risk: f64) -> Result<Model> {
    let mut model = Model::new();
    let x = model.variables("x", target.len(), -5.0..=5.0)?;
    let noise = model.random("noise", law)?;
    model.minimize(sum(x.iter().zip(target).map(|(&x, &t)| (x - t).squared())))?;
    model.chance("slab", dot(&noise, &x).between(-1.0, 1.0), Level::Risk(risk))?;
    Ok(model)
}

/// On the unit ball in three dimensions P(|ζ₀| > t) = (1 − t)²(2 + t)/2, which is 0.056 at 0.8. So
/// the points allowed are those within 1.25 of the origin, and the target is 3 from it.
fn ball() -> Result<Model> {
    slab(Law::uniform_ball(3, 2.0), &[2.0, -1.0, 2.0], 0.056)
}

const BALL_OPTIMUM: f64 = 1.75 * 1.75;

#[track_caller]
fn point_of(solution: &Solution, status: Status) -> &Point {
    assert_eq!(solution.status(), status, "{solution:?}");
    solution.point().unwrap_or_else(|| panic!("no point: {solution:?}"))
}

#[track_caller]
fn assert_within(found: f64, expected: f64, error: f64) {
    assert!((found - expected).abs() <= error, "{found} is not within {error} of {expected}");
}
