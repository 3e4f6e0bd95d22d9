//! A user's own objective and set.

use ccopt::Error;
use ccopt::inclusion::{Form, Inclusion};
use ccopt::monotone::sets::{Ball, Simplex};
use ccopt::monotone::{self, ConvexSet, Dimension, Operator};

use super::*;

/// Allows the points within `radius` of the origin, and has no objective.
fn within_radius(size: usize, radius: f64) -> Result<Model> {
    let mut model = Model::new();
    let x = model.variables("x", size, ..)?;
    let noise = model.random("noise", Law::normal().size(size).std(1.0))?;
    let half_width = Z975 * radius;
    model.chance("slab", dot(&noise, &x).between(-half_width, half_width), Level::Risk(0.05))?;
    Ok(model)
}

/// Σ exp(−xᵢ), which by symmetry is least on the diagonal.
fn decay(x: &[f64], gradient: &mut [f64]) -> f64 {
    gradient.iter_mut().zip(x).for_each(|(slope, x)| *slope = -(-x).exp());
    -gradient.iter().sum::<f64>()
}

#[test]
fn a_smooth_objective_is_minimised_with_either_oracle() -> Result {
    let (model, optimum) = (within_radius(4, 3.0)?, 4.0 * (-1.5_f64).exp());
    let inclusion = Inclusion::new(&model)?.with_objective(decay);
    let exact = inclusion.solve(&Settings::default())?;
    assert_within(point_of(&exact, Status::Optimal).objective, optimum, 1e-8);

    let sampled = inclusion.sampled().solve(&Settings::default())?.objective().ok_or("no point")?;
    assert!((optimum - 1e-8..1.01 * optimum).contains(&sampled), "{sampled}");
    Ok(())
}

#[test]
fn a_set_and_a_chance_constraint_bind_together() -> Result {
    // The unit discs about (0, 0) and (1, 0) meet at the height √3/2.
    let model = within_radius(2, 1.0)?;
    let depth = |x: &[f64], gradient: &mut [f64]| {
        gradient[1] = -1.0;
        -x[1]
    };
    let disc = Ball::new(vec![1.0, 0.0], 1.0)?;
    let inclusion = Inclusion::new(&model)?.with_objective(depth).within(disc)?;
    let exact = inclusion.solve(&Settings::default())?;
    assert_within(point_of(&exact, Status::Optimal).objective, -0.75_f64.sqrt(), 1e-8);

    let sampled = inclusion.sampled().solve(&Settings::default())?;
    let x = sampled.point().ok_or("no point")?.values();
    assert!(x[0].hypot(x[1]).max((x[0] - 1.0).hypot(x[1])) <= 1.0 + 1e-7);
    assert_within(x[1], 0.75_f64.sqrt(), 0.005);
    Ok(())
}

#[test]
fn bounds_hold_beside_a_set_and_a_cost_is_taken_from_a_gain() -> Result {
    let mut model = Model::new();
    let x = model.variables("x", 3, ..=0.5)?;
    model.maximize(10.0 * x[0])?;
    let inclusion = Inclusion::new(&model)?.with_objective(decay).within(Simplex::new(3)?)?;
    assert_eq!(inclusion.dimension(), 6);
    let solution = inclusion.solve(&Settings::default())?;
    let point = point_of(&solution, Status::Optimal);
    assert!(point.value(x[0]) <= 0.5);
    assert_within(point.objective, 5.0 - decay(&[0.5, 0.25, 0.25], &mut [0.0; 3]), 1e-7);
    Ok(())
}

#[test]
fn a_steep_objective_is_not_overshot() -> Result {
    // The function is nearly linear at the start, so a first long step overflows it.
    let mut model = Model::new();
    let x = model.variable("x", -3.0..=1e3)?;
    let steep = |x: &[f64], gradient: &mut [f64]| {
        let growth = (20.0 * (x[0] - 2.0)).exp();
        gradient[0] = 20.0 * growth - 1e3;
        growth - 1e3 * x[0]
    };
    let solution = Inclusion::new(&model)?.with_objective(steep).solve(&Settings::default())?;
    assert_within(point_of(&solution, Status::Optimal).value(x), 2.0 + 50_f64.ln() / 20.0, 1e-8);
    Ok(())
}

#[test]
fn a_set_that_misses_the_feasible_points_gives_no_point() -> Result {
    let model = within_radius(2, 1.0)?;
    let inclusion = Inclusion::new(&model)?.within(Ball::new(vec![3.0, 0.0], 1.0)?)?;
    assert_eq!(inclusion.solve(&Settings::default())?.status(), Status::Failed);
    Ok(())
}

#[test]
fn a_wrong_objective_is_an_error() -> Result {
    let model = within_radius(2, 1.0)?;
    type Function = fn(&[f64], &mut [f64]) -> f64;
    let wrong: [Function; 3] = [
        |x, gradient| -decay(x, gradient),
        |x, gradient| {
            gradient[0] = 1.0 - 2.0 * x[0];
            x[0] - x[0] * x[0]
        },
        |_, _| f64::NAN,
    ];
    for objective in wrong {
        let outcome = Inclusion::new(&model)?.with_objective(objective).solve(&Settings::default());
        assert!(matches!(outcome, Err(Error::Objective { .. })), "{outcome:?}");
    }
    Ok(())
}

#[test]
fn wrong_sizes_and_missing_oracles_are_errors() -> Result {
    let model = slab(Law::uniform_ball(2, 1.0), &[1.0, 1.0], 0.1)?;
    assert!(Inclusion::new(&model)?.within(Simplex::new(3)?).is_err());
    let inclusion = Inclusion::new(&model)?;
    let field = inclusion.field(Form::Gauge);
    let short = field.apply(&[1.0; 3], &mut [0.0; 2]);
    assert!(matches!(short, Err(monotone::Error::Dimension { .. })));
    let undefined = inclusion.domain().project(&mut [0.0, f64::NAN, 0.0]);
    assert!(matches!(undefined, Err(monotone::Error::NotFinite { index: 1, .. })));
    let inexact = field.apply(&[1.0; 3], &mut [0.0; 3]);
    assert!(inexact.is_err_and(|error| error.to_string().contains("exact oracle")));
    Ok(())
}
