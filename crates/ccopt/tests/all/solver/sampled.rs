//! Single rows whose law has no exact oracle, on laws whose truth is known another way.

use ccopt::Level::Risk;
use ccopt::layercake::Scalar;
use ccopt::layercake::density::{Independent, LinearImage};
use ccopt::layercake::nalgebra::DMatrix;
use ccopt::{Law, Model, Outcome, Settings, dot, sum};

use super::support::*;

/// The cross-polytope in the plane is the square turned by 45°.
fn diamond_risk(x: &[f64]) -> f64 {
    2.0 * two_uniforms_below(0.5 * (x[0] + x[1]), 0.5 * (x[0] - x[1]), -1.0)
}

fn diamond(risk: f64) -> Result<Model> {
    let mut model = Model::new();
    let (x, z) = (model.variables("x", 2, ..)?, model.random("z", Law::uniform_ball(2, 1.0))?);
    model.maximize(dot([1.0, 0.4], &x))?;
    model.chance("slab", dot(&z, &x).between(-1.0, 1.0), Risk(risk))?;
    Ok(model)
}

fn diamond_optimum(risk: f64) -> f64 {
    -minimum(0.0, 0.99, |slope| {
        -(1.0 + 0.4 * slope) * threshold(0.5, 5.0, |t| diamond_risk(&[t, t * slope]) >= risk)
    })
}

#[test]
fn over_many_seeds_no_answer_exceeds_its_risk() -> Result {
    let (model, best, worst) = (diamond(0.1)?, diamond_optimum(0.1), diamond_optimum(0.098));
    let mut settings = Settings::default();
    for seed in 0..std::env::var("PROPTEST_CASES").map_or(6, |_| 100) {
        settings.seed = seed;
        let solution = model.solve_with(&settings)?;
        let point = optimal(&solution);
        let (risk, [lower, upper]) = (diamond_risk(point.values()), point.chance[0].interval);
        assert!(
            0.9 <= lower && lower <= 1.0 - risk && 1.0 - risk <= upper,
            "seed {seed}: {risk} and {point:?}"
        );
        assert!(
            point.objective >= worst && solution.bound.is_some_and(|bound| bound >= best),
            "seed {seed}: {solution:?}"
        );
        assert!(!point.chance[0].exact);
    }
    Ok(())
}

#[test]
fn one_seed_gives_one_result_at_any_number_of_threads() -> Result {
    let (model, mut settings) = (diamond(0.2)?, Settings::default());
    let mut points = Vec::new();
    for threads in [1, 3] {
        settings.threads = Some(threads);
        points.push(optimal(&model.solve_with(&settings)?).clone());
    }
    assert_eq!(points[0], points[1]);
    Ok(())
}

/// The same law is solved exactly as a sum of terms, and by sampling as a user's density.
#[test]
fn a_users_correlated_density_agrees_with_the_exact_oracle() -> Result {
    let mixing = DMatrix::from_row_slice(2, 2, &[100.0, 0.0, 0.8, 0.3]);
    let terms = std::sync::Arc::new(Independent::new([(Scalar::Laplace, 1.0); 2])?);
    let solve = |law: Law, mixing: DMatrix<f64>, risk: f64| -> Result<f64> {
        let mut model = Model::new();
        let (x, z) = (model.variables("x", 2, ..)?, model.random("z", law)?);
        model.maximize(dot([50.0, 1.0], &x))?;
        model.chance(
            "safe",
            sum((0..2).map(|i| x[i] * dot(mixing.row(i).iter(), &z))).le(1.0),
            Risk(risk),
        )?;
        Ok(optimal(&model.solve()?).objective)
    };
    let exact = |risk: f64| solve(Law::laplace().scale(1.0).size(2), mixing.clone(), risk);
    let sampled = solve(
        Law::from_density(LinearImage::new(terms, mixing.clone())?),
        DMatrix::identity(2, 2),
        0.1,
    )?;
    assert!(exact(0.098)? <= sampled && sampled <= exact(0.1)?);
    Ok(())
}

#[test]
fn a_row_that_mixes_student_t_with_other_noise_is_only_feasible() -> Result {
    let mut model = Model::new();
    let x = model.variables("x", 2, 0.0..)?;
    let (a, b) = (
        model.random("a", Law::student_t(1.0).scale(1.0))?,
        model.random("b", Law::student_t(1.0).scale(2.0))?,
    );
    model.maximize(sum(&x))?;
    model.chance("safe", (a[0] * x[0] + b[0] * x[1]).le(1.0), Risk(0.2))?;
    let solution = model.solve()?;
    let point = feasible(&solution);
    // The scales of Cauchy terms add up.
    let risk = (point.value(x[0]) + 2.0 * point.value(x[1])).atan() / std::f64::consts::PI;
    assert!((0.19..=0.2).contains(&risk) && point.value(x[1]) < 0.01, "{point:?}");
    Ok(())
}

#[test]
fn sampled_rows_prove_infeasibility_and_rays() -> Result {
    let build = |mean: f64, least: f64| -> Result<Model> {
        let mut model = Model::new();
        let (x, z) = (
            model.variables("x", 2, least..)?,
            model.random("z", Law::uniform_ball(2, 1.0).mean(mean))?,
        );
        model.maximize(sum(&x))?;
        model.chance("safe", dot(&z, &x).le(1.0), Risk(0.1))?;
        Ok(model)
    };
    // Along x = (t, t) the row is uniform on ±t, so t may be at most 1.25.
    let solution = build(0.0, 1.6)?.solve()?;
    assert_near(conflict(&solution).reachable[0].probability, 0.5 + 0.5 / 1.6, 0.005);
    assert!(matches!(build(-0.5, 0.0)?.solve()?.outcome, Outcome::Unbounded(_)));
    Ok(())
}

#[test]
fn a_ray_with_little_risk_to_spare_is_proved_on_more_draws() -> Result {
    // The first coordinate of the diamond is above 0.6 with a chance of 0.08.
    let mut model = Model::new();
    let x = model.variable("x", 0.0..)?;
    let z = model.random("z", Law::uniform_ball(2, 1.0))?;
    model.maximize(x)?;
    model.chance("safe", (z[0] * x - 0.6 * x).le(1.0), Risk(0.096))?;
    assert_eq!(model.solve()?.status(), ccopt::Status::Unbounded);
    Ok(())
}
