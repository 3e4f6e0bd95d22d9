//! States that follow from the last ones, so that early inputs have all but no effect.

use ccopt::Level::Risk;
use ccopt::{Expr, Law, Model, sum};

use super::support::*;

#[test]
fn a_state_recursion_of_a_thousand_steps_is_routine() -> Result {
    // A turn and a contraction, so that each state holds both of the last.
    let (steps, (cos, sin)) = (1000, (0.9 * 0.6, 0.9 * 0.8));
    let mut model = Model::new();
    let push = model.variables("push", steps, -1.0..=1.0)?;
    let noise = model.random("noise", Law::normal().std(0.1).size(steps))?;
    let limit = model.variable("limit", ..)?;
    let mut state = [Expr::from(0.0), Expr::from(0.0)];
    for t in 0..steps {
        let [a, b] = &state;
        state = [cos * a - sin * b + push[t] + noise[t], sin * a + cos * b];
    }
    let [last, _] = state;
    model.minimize(limit)?;
    model.chance("below", last.le(limit), Risk(0.05))?;

    let effects = || {
        (0..steps as i32).map(|age| 0.9f64.powi(age) * (f64::from(age) * 0.8f64.atan2(0.6)).cos())
    };
    let spread = 0.1 * effects().map(|effect| effect * effect).sum::<f64>().sqrt();
    assert_optimum(&model, Z95 * spread - effects().map(f64::abs).sum::<f64>()).map(|_| ())
}

/// The states of `x ← keep·x + input`, from zero.
fn states(keep: f64, inputs: impl Iterator<Item = Expr>) -> Vec<Expr> {
    let next = |state: &mut Expr, input| {
        *state = keep * &*state + input;
        Some(state.clone())
    };
    inputs.scan(Expr::from(0.0), next).collect()
}

/// The sum of the squared effects of the inputs on state `t`.
fn gain(keep: f64, t: usize) -> f64 {
    (1.0 - keep.powi(2 * t as i32 + 2)) / (1.0 - keep * keep)
}

#[test]
fn a_limit_on_the_last_state_is_met_by_a_projection() -> Result {
    for (keep, bound) in [(0.9, 2.0), (0.9, f64::INFINITY), (0.4, f64::INFINITY)] {
        let (steps, mut model) = (1000, Model::new());
        let push = model.variables("push", steps, -bound..=bound)?;
        let noise = model.random("noise", Law::normal().std(0.1).size(steps))?;
        let states = states(keep, (0..steps).map(|t| push[t] + noise[t]));
        model.minimize(sum(push.iter().map(|&push| (push - 1.0).squared())))?;
        model.chance("below", states[steps - 1].clone().le(1.0), Risk(0.05))?;

        let gain = gain(keep, steps - 1);
        let excess = 1.0 / (1.0 - keep) + Z95 * 0.1 * gain.sqrt() - 1.0;
        assert_optimum(&model, excess * excess / gain)?;
    }
    Ok(())
}

#[test]
fn every_state_rises_to_its_own_limit() -> Result {
    for discount in [1.0f64, 0.7] {
        let (steps, keep, mut model) = (150, 0.4, Model::new());
        let push = model.variables("push", steps, -2.0..=2.0)?;
        let noise = model.random("noise", Law::normal().std(0.1).size(steps))?;
        let weight = |t: usize| discount.powi(t as i32);
        let means = states(keep, push.iter().map(|&push| push.into()));
        model.maximize(sum(means.iter().enumerate().map(|(t, mean)| weight(t) * mean)))?;
        let states = states(keep, (0..steps).map(|t| push[t] + noise[t]));
        for (t, state) in states.into_iter().enumerate() {
            model.chance(&format!("below{t}"), state.le(1.0), Risk(0.05))?;
        }
        let highest = |t: usize| weight(t) * (1.0 - Z95 * 0.1 * gain(keep, t).sqrt());
        assert_optimum(&model, (0..steps).map(highest).sum())?;
    }
    Ok(())
}
