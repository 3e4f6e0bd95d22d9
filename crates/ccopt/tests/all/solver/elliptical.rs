//! Normal, Student t and ellipsoidal laws: one cone program.

use ccopt::Level::{Probability, Risk};
use ccopt::{Law, Model, Outcome, dot, sum};

use super::support::*;

#[test]
fn cattle_feed_has_its_known_optimum_in_one_round() -> Result {
    let mut model = Model::new();
    let x = model.variables("x", 4, 0.0..)?;
    let protein = Law::normal().mean([12.0, 11.9, 41.8, 52.1]).variance([0.28, 0.19, 20.5, 0.62]);
    let protein = model.random("protein", protein)?;
    model.minimize(dot([24.55, 26.75, 39.0, 40.5], &x))?;
    model.constraint("whole", sum(&x).equals(1.0))?;
    model.constraint("fat", dot([2.3, 5.6, 11.1, 1.3], &x).ge(5.0))?;
    let mut looser = model.clone();
    model.chance("protein", dot(&protein, &x).ge(21.0), Probability(0.95))?;
    looser.chance("protein", dot(&protein, &x).ge(20.999), Probability(0.95))?;

    let point = assert_optimum(&model, 29.894_290_7)?;
    assert_eq!(model.solve()?.iterations, 1);
    assert_near(point.chance[0].probability, 0.95, 1e-7);
    assert!(point.kkt_residual.is_some_and(|residual| residual < 1e-7));
    let gain = (point.objective - optimal(&looser.solve()?).objective) / 0.001;
    assert_near(point.chance[0].multiplier, gain, 1e-3);
    Ok(())
}

/// The most of c·x with k‖x‖ ≤ 1 is ‖c‖/k.
#[test]
fn each_law_gives_its_own_multiple_of_the_norm() -> Result {
    // A coordinate of the ball in three dimensions has the tail (1 − t)²(2 + t)/4.
    let ball = threshold(0.0, 1.0, |t| (1.0 - t).powi(2) * (2.0 + t) / 4.0 <= 0.05);
    let cauchy = (0.45 * std::f64::consts::PI).tan();
    let laws = [
        (Law::normal().std(1.0).size(3), Z95),
        (Law::student_t(1.0).scale(1.0).size(3), cauchy),
        (Law::uniform_ball(3, 2.0), ball),
    ];
    for (law, multiple) in laws {
        let mut model = Model::new();
        let (x, z) = (model.variables("x", 3, ..)?, model.random("z", law)?);
        model.maximize(dot([2.0, -1.0, 2.0], &x))?;
        model.chance("safe", dot(&z, &x).le(1.0), Risk(0.05))?;
        assert_optimum(&model, 3.0 / multiple)?;
    }
    Ok(())
}

#[test]
fn a_quadratic_objective_projects_onto_a_slab() -> Result {
    let mut model = Model::new();
    let (x, z) = (model.variables("x", 2, ..)?, model.random("z", Law::normal().std(1.0).size(2))?);
    model.minimize((x[0] - 3.0).squared() + (x[1] - 4.0).squared())?;
    model.chance("slab", dot(&z, &x).between(-1.0, 1.0), Risk(0.05))?;
    assert_optimum(&model, (5.0 - 1.0 / Z975).powi(2))?;
    Ok(())
}

#[test]
fn a_singular_covariance_allows_a_perfect_hedge() -> Result {
    let mut model = Model::new();
    let (x, level) = (model.variables("x", 2, 0.0..)?, model.variable("level", ..)?);
    let r = model
        .random("r", Law::normal().mean([1.1, 1.0]).covariance([[0.04, -0.02], [-0.02, 0.01]]))?;
    model.maximize(level)?;
    model.constraint("budget", sum(&x).equals(1.0))?;
    model.chance("reached", dot(&r, &x).ge(level), Risk(0.01))?;
    let point = assert_optimum(&model, 3.1 / 3.0)?;
    assert!(point.chance[0].probability >= 0.99);
    Ok(())
}

#[test]
fn units_do_not_change_the_answer() -> Result {
    for (row, cost) in [(1e-7, 1e6), (1e7, 1.0), (1e-4, 1e9)] {
        let mut model = Model::new();
        let (x, z) =
            (model.variables("x", 2, 0.0..)?, model.random("z", Law::normal().std(row).size(2))?);
        model.maximize(cost * dot([3.0, 4.0], &x))?;
        model.chance("safe", dot(&z, &x).le(row), Risk(0.01))?;
        assert_optimum(&model, cost * 5.0 / Z99)?;
    }
    Ok(())
}

#[test]
fn rows_far_from_binding_are_left_out_without_harm() -> Result {
    let mut model = Model::new();
    let (x, z) = (model.variables("x", 3, ..)?, model.random("z", Law::normal().std(1.0).size(3))?);
    model.maximize(dot([2.0, -1.0, 2.0], &x))?;
    for k in (1..=100).rev() {
        model.chance(&format!("row {k}"), dot(&z, &x).le(f64::from(k)), Risk(0.05))?;
    }
    let point = assert_optimum(&model, 3.0 / Z95)?;
    let binding: Vec<_> =
        point.chance.iter().filter(|chance| chance.binding).map(|chance| &chance.name).collect();
    assert_eq!(binding, ["row 1"]);
    Ok(())
}

#[test]
fn a_conflict_names_its_parts_and_the_best_probability() -> Result {
    let mut model = Model::new();
    let (x, other) = (model.variables("x", 2, ..)?, model.variable("other", 0.0..=1.0)?);
    let z = model.random("z", Law::normal().std(1.0).size(2))?;
    model.set_bounds(x[1], 0.8..)?;
    model.constraint("least", x[0].ge(0.6))?;
    model.constraint("idle", (other + x[0]).le(50.0))?;
    model.chance("safe", dot(&z, &x).le(1.5), Risk(0.05))?;
    let solution = model.solve()?;
    let conflict = conflict(&solution);
    assert_eq!(
        [&conflict.constraints, &conflict.chance, &conflict.bounds],
        [&["least"], &["safe"], &["x[1]"]]
    );
    assert_near(conflict.reachable[0].probability, normal_cdf(1.5), 1e-6);
    assert!(conflict.reachable[0].optimal);
    Ok(())
}

#[test]
fn a_ray_needs_a_feasible_point() -> Result {
    let mut model = Model::new();
    let (x, z) =
        (model.variables("x", 2, 0.0..)?, model.random("z", Law::normal().mean(2.0).std(1.0))?);
    model.maximize(x[0])?;
    model.constraint("small", x[1].le(1.0))?;
    model.chance("gain", (z[0] * x[0]).ge(0.0), Risk(0.05))?;
    let Outcome::Unbounded(ray) = model.solve()?.outcome else { panic!("not unbounded") };
    assert_eq!(ray.variables, [("x[0]".to_owned(), 1.0)]);

    model.chance("impossible", (z[0] * x[1]).ge(1.0), Risk(0.05))?;
    assert_eq!(conflict(&model.solve()?).chance, ["impossible"]);
    Ok(())
}
