//! Joint events with random coefficients, which are not known to be convex.

use ccopt::Level::Risk;
use ccopt::{Law, Model, Status, dot, sum};

use super::support::*;

/// Maximises x subject to `a·x ≤ 1`, and to a second row that is sampled if it `shares` that noise.
fn two_rows(mean: f64, shares: bool) -> Result<Model> {
    let mut model = Model::new();
    let x = model.variable("x", 0.0..)?;
    let a = model.random("a", Law::uniform().mean(mean).scale(0.5).size(2))?;
    model.maximize(x)?;
    let second = a[1] * x + f64::from(shares) * a[0] * x;
    model.chance("both", [(a[0] * x).le(1.0), second.le(9.0)], Risk(0.1))?;
    Ok(model)
}

#[test]
fn one_side_that_takes_all_the_risk_is_optimal() -> Result {
    assert_optimum(&two_rows(1.0, false)?, 1.0 / 1.4)?;
    let sampled = optimal(&two_rows(1.0, true)?.solve()?).objective;
    assert!((1.0 / 1.402..=1.0 / 1.4).contains(&sampled), "{sampled}");
    Ok(())
}

#[test]
fn a_ray_of_booles_split_is_one_of_the_event() -> Result {
    assert_eq!(two_rows(-1.0, false)?.solve()?.status(), Status::Unbounded);
    Ok(())
}

#[test]
fn a_local_optimum_does_not_depend_on_the_origin() -> Result {
    let objective = |origin: f64| -> Result<f64> {
        let mut model = Model::new();
        let x = model.variables("x", 3, origin..=origin + 5.0)?;
        let y: Vec<_> = x.iter().map(|&x| x - origin).collect();
        let a = model.random("a", Law::uniform().mean([1.0, 0.4, 1.5]).scale([0.5, 0.3, 0.1]))?;
        let b = model.random("b", Law::laplace().mean([0.5, 1.6, 0.7]).scale([0.1, 0.4, 0.3]))?;
        model.maximize(sum(y.clone()))?;
        model.chance("both", [dot(&a, y.clone()).le(4.0), dot(&b, y).le(4.0)], Risk(0.05))?;
        Ok(feasible(&model.solve()?).objective)
    };
    for origin in [1e3, 1e4, 1e8] {
        assert_near(objective(origin)?, objective(0.0)?, 1e-6);
    }
    Ok(())
}
