//! Joint events with random coefficients, which are not known to be convex.

use ccopt::Level::Risk;
use ccopt::{Law, Model, Status, dot};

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
fn a_local_optimum_does_not_depend_on_the_origin_or_the_unit() -> Result {
    let objective = |origin: f64, unit: f64| -> Result<f64> {
        let mut model = Model::new();
        let x = model.variables("x", 2, origin..=origin + 5.0 * unit)?;
        let y: Vec<_> = x.iter().map(|&x| x - origin).collect();
        let a = model.random("a", Law::laplace().mean([0.56, 0.77]).scale([0.38, 0.37]))?;
        let b = model.random("b", Law::uniform().mean([1.93, 1.95]).scale([0.47, 0.39]))?;
        model.maximize(dot([1.17 / unit, 0.84 / unit], y.clone()))?;
        let rows = [dot(&a, y.clone()).le(4.0 * unit), dot(&b, y).le(4.0 * unit)];
        model.chance("both", rows, Risk(0.05))?;
        Ok(model.solve()?.objective().ok_or("no point")?)
    };
    for (origin, unit) in [(1e3, 1.0), (1e8, 1.0), (1e-3, 1e-9)] {
        assert_near(objective(origin, unit)?, objective(0.0, 1.0)?, 1e-5);
    }
    Ok(())
}
