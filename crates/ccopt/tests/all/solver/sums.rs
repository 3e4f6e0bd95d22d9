//! Rows of independent terms that are not all normal: matching ellipsoids.

use ccopt::Level::{Probability, Risk};
use ccopt::{Law, Model, Outcome, dot, sum};

use super::support::*;

fn two_uniform_terms(costs: [f64; 2], risk: f64) -> Result<Model> {
    let mut model = Model::new();
    let (x, z) =
        (model.variables("x", 2, 0.0..)?, model.random("z", Law::uniform().scale(1.0).size(2))?);
    model.maximize(dot(costs, &x))?;
    model.chance("safe", dot(&z, &x).le(1.0), Risk(risk))?;
    Ok(model)
}

#[test]
fn two_uniform_terms_match_a_search_along_the_boundary() -> Result {
    for (costs, risk) in
        [([1.0, 1.0], 0.05), ([1.0, 0.7], 0.01), ([1.0, 0.3], 0.2), ([1.0, 0.99], 1e-5)]
    {
        let value = |share: f64| {
            let quantile =
                threshold(0.0, 1.0, |t| two_uniforms_below(1.0 - share, share, t) >= 1.0 - risk);
            -(costs[0] * (1.0 - share) + costs[1] * share) / quantile
        };
        assert_optimum(&two_uniform_terms(costs, risk)?, -minimum(0.0, 1.0, value))?;
    }
    Ok(())
}

/// With scales a and b, the sum exceeds t with probability ½(a²e^(−t/a) − b²e^(−t/b)) / (a² − b²).
#[test]
fn a_term_that_barely_counts_does_not_slow_the_search() -> Result {
    for step in 1..=20 {
        let (gain, risk) = (2e-4 * f64::from(step), 0.27);
        let mut model = Model::new();
        let x = model.variables("x", 2, -3.0..=3.0)?;
        let z = model.random("z", Law::laplace().scale(1.0).size(2))?;
        model.maximize(dot([1.0, gain], &x))?;
        model.chance("safe", dot(&z, &x).le(1.0), Risk(risk))?;
        let value = |b: f64| {
            let tail = |t: f64| 0.5 * ((-t).exp() - b * b * (-t / b).exp()) / (1.0 - b * b);
            -(1.0 + gain * b) / threshold(0.0, 5.0, |t| tail(t) <= risk)
        };
        let solution = model.solve()?;
        assert_near(optimal(&solution).objective, -minimum(0.0, 0.1, value), 2e-8);
        assert!(solution.iterations <= 6, "{} rounds at {gain}", solution.iterations);
    }
    Ok(())
}

/// The gauge is then nearly the 1-norm. The best term alone reaches 1/(1 − 2ε).
#[test]
fn uniform_terms_of_very_unequal_worth_are_solved_at_a_small_risk() -> Result {
    for (n, risk) in [(10, 1e-4), (10, 1e-6), (20, 1e-5), (20, 1e-6), (40, 1e-6)] {
        for ratio in [0.3f64, 0.45, 0.6, 0.75] {
            let mut model = Model::new();
            let x = model.variables("x", n, ..)?;
            let z = model.random("z", Law::uniform().scale(1.0).size(n))?;
            model.maximize(dot((0..n).map(|i| ratio.powi(i as i32)).collect::<Vec<_>>(), &x))?;
            model.chance("safe", dot(&z, &x).le(1.0), Risk(risk))?;
            let solution = model.solve()?;
            assert!(optimal(&solution).objective >= 1.0 / (1.0 - 2.0 * risk) - 1e-6);
        }
    }
    Ok(())
}

#[test]
fn noise_on_the_right_hand_side_is_a_linear_row_at_any_risk() -> Result {
    for (level, expected) in
        [(Risk(0.001), 10.0 + 2.0 * 500f64.ln()), (Probability(0.1), 10.0 - 2.0 * 5f64.ln())]
    {
        let mut model = Model::new();
        let (x, demand) = (
            model.variable("x", ..)?,
            model.random("demand", Law::laplace().mean(10.0).scale(2.0))?,
        );
        model.minimize(x)?;
        model.chance("covered", demand[0].le(x), level)?;
        assert_near(assert_optimum(&model, expected)?.chance[0].multiplier, 1.0, 1e-6);
    }
    Ok(())
}

/// A normal model of the row would need 3.09 standard deviations, and the law ends at 2.45.
#[test]
fn a_bounded_law_is_feasible_where_the_normal_model_is_not() -> Result {
    let mut model = two_uniform_terms([1.0, 1.0], 0.001)?;
    let x = model.variables("copy", 2, 0.5..)?;
    let z = model.random("w", Law::uniform().scale(1.0).size(2))?;
    model.maximize(sum(&x))?;
    model.chance("copy", dot(&z, &x).le(1.0), Risk(0.001))?;
    assert_optimum(&model, 2.0 / (2.0 - 0.008f64.sqrt()))?;
    Ok(())
}

/// At this risk the normal model leaves room, and a Laplace law does not.
#[test]
fn infeasibility_is_proved_on_the_true_law() -> Result {
    let mut model = Model::new();
    let (x, z) =
        (model.variables("x", 2, ..)?, model.random("z", Law::laplace().scale(1.0).size(2))?);
    model.constraint("total", sum(&x).equals(2.0))?;
    model.chance("safe", dot(&z, &x).le(7.0), Risk(0.001))?;
    let solution = model.solve()?;
    // The sum of two unit Laplace terms has the tail (2 + t)·exp(−t)/4.
    assert_near(conflict(&solution).reachable[0].probability, 1.0 - 2.25 * (-7f64).exp(), 1e-6);
    Ok(())
}

#[test]
fn a_ray_of_the_normal_model_is_tested_on_the_true_law() -> Result {
    for (mean, is_unbounded) in [(3.5, false), (4.5, true)] {
        let mut model = Model::new();
        let (x, z) = (
            model.variables("x", 2, 0.0..)?,
            model.random("z", Law::laplace().mean(-mean).scale(1.0).size(2))?,
        );
        model.maximize(sum(&x))?;
        model.chance("safe", dot(&z, &x).le(1.0), Risk(0.001))?;
        if is_unbounded {
            assert!(matches!(model.solve()?.outcome, Outcome::Unbounded(_)));
        } else {
            let quantile = threshold(0.0, 20.0, |t| (2.0 + t) * (-t).exp() / 4.0 <= 0.001);
            assert_optimum(&model, 2.0 / (quantile - 2.0 * mean))?;
        }
    }
    Ok(())
}

#[test]
fn an_optimum_where_the_noise_vanishes_is_proved() -> Result {
    let mut model = Model::new();
    let (x, level) = (model.variables("x", 3, 0.0..)?, model.variable("level", ..)?);
    let r = model.random("r", Law::laplace().mean([1.3, 1.25]).scale([0.1, 0.08]))?;
    model.maximize(level)?;
    model.constraint("budget", sum(&x).equals(1.0))?;
    model.chance("reached", (dot(&r, &x[..2]) + 0.99 * x[2]).ge(level), Risk(0.001))?;
    assert_near(assert_optimum(&model, 0.99)?.value(x[2]), 1.0, 1e-6);
    Ok(())
}

#[test]
fn a_sweep_equals_cold_solves_and_keeps_infeasible_levels() -> Result {
    let mut model = Model::new();
    let (x, z) = (
        model.variables("x", 3, 0.08..)?,
        model.random("z", Law::logistic().scale([1.0, 1.2, 0.7]))?,
    );
    model.maximize(dot([1.0, 1.3, 0.6], &x))?;
    model.chance("safe", dot(&z, &x).le(1.0), Risk(0.1))?;
    let risks = [0.1, 1e-7, 0.01, 0.001];
    let swept = model.sweep(&risks, &ccopt::Settings::default(), &())?;
    assert_eq!(conflict(&swept[1]).chance, ["safe"]);
    for level in [0, 2, 3] {
        model.set_risk(risks[level])?;
        assert_optimum(&model, optimal(&swept[level]).objective)?;
    }
    Ok(())
}
