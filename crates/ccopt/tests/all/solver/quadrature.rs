//! Laws whose risk is one integral: a common shock, and Student t factors with other noise.

use ccopt::Level::Risk;
use ccopt::{Law, Model, Verdict, sum};

use super::support::*;

/// Simpson's rule.
fn integral(low: f64, high: f64, f: impl Fn(f64) -> f64) -> f64 {
    let (panels, width) = (4_000, (high - low) / 4_000.0);
    let panel = |a: f64| f(a) + 4.0 * f(a + 0.5 * width) + f(a + width);
    (0..panels).map(|k| panel(low + f64::from(k) * width)).sum::<f64>() * width / 6.0
}

/// The chance that a standard logistic own noise and a standard normal shock stay below all `limits`.
fn all_below(limits: &[f64]) -> f64 {
    integral(-9.0, 9.0, |shock| {
        let given: f64 = limits.iter().map(|limit| 1.0 / (1.0 + (shock - limit).exp())).product();
        given * (-0.5 * shock * shock).exp() / std::f64::consts::TAU.sqrt()
    })
}

/// `groups` of two stocks, which cost 1 and 3, each group with a shock of its own.
fn stocks(groups: usize, most: f64, risk: f64) -> Result<Model> {
    let mut model = Model::new();
    let x = model.variables("x", 2 * groups, ..=most)?;
    let own = model.random("own", Law::logistic().scale(1.0).size(2 * groups))?;
    let shock = model.random("shock", Law::normal().std(1.0).size(groups))?;
    model.minimize(sum(x.chunks(2).map(|pair| pair[0] + 3.0 * pair[1])))?;
    model.chance("served", (0..2 * groups).map(|i| x[i].ge(own[i] + shock[i / 2])), Risk(risk))?;
    Ok(model)
}

#[test]
fn rows_with_a_common_shock_are_solved_exactly() -> Result {
    for (groups, risk) in [(1, 0.05), (3, 1e-4)] {
        let each = f64::powf(1.0 - risk, 1.0 / groups as f64);
        let first = |second: f64| threshold(0.0, 40.0, |first| all_below(&[first, second]) >= each);
        let least = threshold(0.0, 40.0, |second| all_below(&[second]) >= each);
        let optimum = minimum(least + 0.01, least + 2.0, |second| first(second) + 3.0 * second);
        let model = stocks(groups, 100.0, risk)?;
        let point = assert_optimum(&model, groups as f64 * optimum)?;
        let chance: f64 = point.values().chunks(2).map(all_below).product();
        assert!(point.chance[0].exact);
        assert_near(point.chance[0].risk / (1.0 - chance), 1.0, 1e-7);
        assert_eq!(model.verify(point.values())?.verdict, Verdict::Holds);
    }
    Ok(())
}

#[test]
fn rows_with_a_common_shock_that_each_could_hold_are_shown_to_conflict() -> Result {
    assert!(all_below(&[3.8]) > 0.95 && all_below(&[3.8, 3.8]) < 0.95);
    let solution = stocks(1, 3.8, 0.05)?.solve()?;
    assert_near(conflict(&solution).reachable[0].probability, all_below(&[3.8, 3.8]), 1e-6);
    Ok(())
}

#[test]
fn a_kink_does_not_cost_an_event_its_status() -> Result {
    // The last row has no part in the shock, and is cheapest where it can never fail.
    let mut model = Model::new();
    let x = model.variables("x", 3, ..)?;
    let own = model.random("own", Law::logistic().scale(1.0).size(2))?;
    let shock = model.random("shock", Law::normal().std(1.0))?[0];
    let bounded = model.random("bounded", Law::uniform().scale(0.1))?[0];
    model.minimize(sum(&x))?;
    let rows = [x[0].ge(own[0] + shock), x[1].ge(own[1] + shock), x[2].ge(bounded)];
    model.chance("served", rows, Risk(0.05))?;
    let each = threshold(0.0, 40.0, |limit| all_below(&[limit, limit]) >= 0.95);
    assert_near(optimal(&model.solve()?).objective, 2.0 * each + 0.1, 1e-5);
    Ok(())
}

#[test]
fn a_student_factor_with_a_normal_residual_is_computed() -> Result {
    // With two degrees of freedom, P(T > t) = ½ − t/(2√(2 + t²)).
    let risk = |factor: f64, residual: f64, loss: f64| {
        integral(-9.0, 9.0, |z| {
            let t = (loss - residual * z) / factor;
            (0.5 - 0.5 * t / (2.0 + t * t).sqrt()) * (-0.5 * z * z).exp()
                / std::f64::consts::TAU.sqrt()
        })
    };
    let loss =
        |share: f64| threshold(0.0, 50.0, |loss| risk(share, 2.0 * (1.0 - share), loss) <= 0.02);
    let optimum = minimum(0.05, 0.95, loss);

    let mut model = Model::new();
    let (share, most) = (model.variable("share", 0.0..=1.0)?, model.variable("most", ..)?);
    let factor = model.random("factor", Law::student_t(2.0).scale(1.0))?[0];
    let residual = model.random("residual", Law::normal().std(2.0))?[0];
    model.minimize(most)?;
    model.chance("loss", (factor * share + residual * (1.0 - share)).le(most), Risk(0.02))?;
    let solution = model.solve()?;
    let point = feasible(&solution);
    assert_near(point.objective, optimum, 1e-6);
    assert!(
        point.chance[0].exact && solution.bound.is_some_and(|bound| 0.0 < bound && bound < optimum)
    );
    Ok(())
}
