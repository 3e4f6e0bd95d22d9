//! What the builder accepts and refuses.

use ccopt::Level::{Probability, Risk};
use ccopt::{Error, Expr, Law, Model, dot, sum};

use super::support::*;

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: std::result::Result<T, Error>, words: &str) {
    let message = format!("{:?}", result.map_err(|error| error.to_string()));
    assert!(message.starts_with("Err") && message.contains(words), "{message}");
}

#[test]
fn a_refusal_names_its_cause_and_leaves_the_model_as_it_was() -> Result {
    let mut model = Model::new();
    let (x, z) =
        (model.variables("x", 2, 0.0..=1.0)?, model.random("z", Law::normal().std(1.0).size(2))?);
    let stranger = Model::new().variable("y", ..)?;
    model.maximize(sum(&x))?;
    assert_refused(model.variable("x", ..), "used twice");
    assert_refused(model.variable("y", f64::NAN..), "NaN");
    assert_refused(model.variables("y", usize::MAX, ..), "limit");
    assert_refused(model.maximize(x[0] * x[0]), "not concave");
    assert_refused(model.minimize(x[0] * x[1]), "not convex");
    assert_refused(model.minimize(z[0] * x[0]), "`z[0]`");
    assert_refused(model.minimize(x[0] / 0.0), "infinite");
    assert_refused(model.constraint("row", (x[0] + stranger).le(1.0)), "another model");
    assert_refused(model.constraint("row", dot([1.0], &x).le(1.0)), "lengths 1 and 2");
    assert_refused(model.chance("row", (z[0] * z[1]).le(x[0]), Risk(0.1)), "two random terms");
    assert_refused(model.chance("row", z[0].equals(x[0]), Risk(0.1)), "probability zero");
    assert_refused(model.chance("row", dot(&z, &x).le(1.0), Probability(95.0)), "write 0.95");
    assert_refused(model.chance("row", dot(&z, &x).le(1.0), Risk(0.95)), "swapped");
    assert_refused(model.chance("row", dot(&z, &x).le(1.0), Risk(1e-12)), "least supported");
    assert_optimum(&model, 2.0)?;
    Ok(())
}

#[test]
fn bad_laws_are_refused_by_parameter() {
    let laws = [
        (Law::normal(), "needs one of"),
        (Law::normal().std(1.0).variance(1.0), "already gives"),
        (Law::normal().mean([1.0, 2.0]).std([1.0, 2.0, 3.0]), "3 components"),
        (Law::normal().covariance([[1.0, 2.0], [2.0, 1.0]]), "not positive semidefinite"),
        (Law::laplace().scale([1.0, -1.0]), "entry 1 is -1"),
        (Law::laplace().covariance([[1.0]]), "no such parameter"),
        (Law::uniform().range(2.0, 1.0), "above the `max`"),
        (Law::student_t(2.0).std(1.0), "exceeds 2"),
        (Law::student_t(f64::NAN).scale(1.0), "`dof`"),
        (Law::uniform_ball(3, 0.5), "at least 1"),
        (Law::uniform_polytope([[1.0, 1.0], [2.0, 2.0]]), "`normals`"),
        (Law::normal().samples([[1.0, 2.0]]), "at least 2"),
    ];
    for (law, words) in laws {
        assert_refused(Model::new().random("z", law), words);
    }
}

#[test]
fn every_way_to_give_a_spread_gives_the_same_law() -> Result {
    let root = 3f64.sqrt();
    let uniform = [
        Law::uniform().range(1.0, 7.0),
        Law::uniform().mean(4.0).scale(3.0),
        Law::uniform().mean(4.0).std(root),
        Law::uniform().mean(4.0).variance(3.0),
        Law::uniform_ball(1, 3.0).mean(4.0).radius(3.0),
        Law::uniform_ellipsoid([[9.0]]).mean(4.0),
        Law::uniform_polytope([[1.0 / 3.0]]).mean(4.0),
    ];
    let normal =
        [Law::normal().mean(4.0).covariance([[4.0]]), Law::normal().samples([[2.0], [4.0], [6.0]])];
    for (law, expected) in
        uniform.map(|law| (law, 6.4)).into_iter().chain(normal.map(|law| (law, 4.0 + 2.0 * Z90)))
    {
        let mut model = Model::new();
        let (x, z) = (model.variable("x", ..)?, model.random("z", law)?);
        model.minimize(x + model.mean(z[0]) - 4.0)?;
        model.chance("covered", z[0].le(x), Risk(0.1))?;
        assert_optimum(&model, expected)?;
    }
    Ok(())
}

#[test]
fn models_with_nothing_in_them_are_solved() -> Result {
    let mut model = Model::new();
    assert_optimum(&model, 0.0)?;
    let z = model.random("z", Law::normal().mean(1.0).std([0.0, 1.0]))?;
    model.minimize(Expr::from(3.0))?;
    model.chance("certain", z[0].le(1.0), Risk(0.1))?;
    model.chance("likely", z[1].le(1.0 + Z95), Risk(0.1))?;
    let point = assert_optimum(&model, 3.0)?;
    assert_eq!(point.chance[0].probability, 1.0);
    assert_near(point.chance[1].probability, 0.95, 1e-12);
    model.chance("unlikely", z[1].le(1.0), Risk(0.1))?;
    assert_eq!(conflict(&model.solve()?).chance, ["unlikely"]);
    Ok(())
}

#[test]
fn products_that_cancel_leave_a_linear_row() -> Result {
    let mut model = Model::new();
    let x = model.variable("x", ..)?;
    model.constraint("row", ((x + 1.0).squared() - x * x).ge(7.0))?;
    let mut cost = (x - 1.0) * (x + 2.0);
    (0..60).for_each(|_| cost = 0.5 * (&cost + &cost));
    model.minimize(cost)?;
    assert_optimum(&model, 10.0).map(|_| ())
}
