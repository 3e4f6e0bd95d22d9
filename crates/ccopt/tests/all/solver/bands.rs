//! One two-sided row that is not centred on its mean.

use ccopt::Level::Risk;
use ccopt::{Law, Model, dot, sum};

use super::support::*;

/// The greatest share of the first stock in a blend whose strength must stay in a band.
fn blend(law: Law, lower: f64, upper: f64) -> Result<Model> {
    let mut model = Model::new();
    let (x, strength) =
        (model.variables("x", 2, 0.0..)?, model.random("strength", law.mean([18.0, 23.0]))?);
    model.maximize(x[0])?;
    model.constraint("whole", sum(&x).equals(1.0))?;
    model.chance("band", dot(&strength, &x).between(lower, upper), Risk(0.1))?;
    Ok(model)
}

#[test]
fn a_normal_band_is_optimal() -> Result {
    let chance = |share: f64| {
        let (mean, std) = (23.0 - 5.0 * share, (3.0 * share).hypot(1.0 - share));
        normal_cdf((23.5 - mean) / std) - normal_cdf((19.5 - mean) / std)
    };
    let point = assert_optimum(
        &blend(Law::normal().std([3.0, 1.0]), 19.5, 23.5)?,
        threshold(0.3, 1.0, |share| chance(share) < 0.9),
    )?;
    assert_near(point.chance[0].probability, 0.9, 1e-6);
    Ok(())
}

#[test]
fn a_uniform_band_uses_the_risk_of_both_sides() -> Result {
    let chance = |share: f64| {
        let below = |limit: f64| {
            two_uniforms_below(3.0 * share, 2.0 * (1.0 - share), limit - 23.0 + 5.0 * share)
        };
        below(23.0) - below(19.5)
    };
    let solution = blend(Law::uniform().scale([3.0, 2.0]), 19.5, 23.0)?.solve()?;
    assert_near(
        feasible(&solution).objective,
        threshold(0.35, 1.0, |share| chance(share) < 0.9),
        1e-7,
    );
    Ok(())
}

#[test]
fn a_band_that_is_too_narrow_is_infeasible() -> Result {
    for law in [Law::normal().std([3.0, 1.0]), Law::laplace().std([3.0, 1.0])] {
        assert_eq!(conflict(&blend(law, 20.5, 23.3)?.solve()?).chance, ["band"]);
    }
    Ok(())
}

#[test]
fn a_band_on_the_right_hand_side_is_convex_for_any_log_concave_law() -> Result {
    let mut model = Model::new();
    let (x, z) = (model.variables("x", 2, ..)?, model.random("z", Law::laplace().scale(1.0))?);
    model.minimize(3.0 * x[1] - x[0])?;
    model.chance("band", z[0].between(x[0], x[1]), Risk(0.08))?;
    // Each side has a risk in proportion to its cost.
    assert_optimum(&model, 3.0 * (0.5f64 / 0.06).ln() + (0.5f64 / 0.02).ln())?;
    Ok(())
}
