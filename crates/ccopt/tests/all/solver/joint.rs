//! Several rows that must hold together.

use ccopt::Level::Risk;
use ccopt::{Law, Model, dot, sum};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::support::*;

/// The least cost of stocks that cover every demand together.
fn stocks(costs: &[f64], law: Law, risk: f64) -> Result<Model> {
    let mut model = Model::new();
    let (x, demand) = (model.variables("x", costs.len(), ..)?, model.random("demand", law)?);
    model.minimize(dot(costs, &x))?;
    model.chance("covered", demand.iter().zip(&x).map(|(demand, x)| demand.le(x)), Risk(risk))?;
    Ok(model)
}

/// For a logistic law the optimum gives each row a risk in proportion to its cost.
#[test]
fn two_hundred_independent_rows_multiply_exactly() -> Result {
    let costs: Vec<f64> = (0..200).map(|i| 1.0 + f64::from(i % 7)).collect();
    let price = threshold(0.0, 0.01, |price| {
        costs.iter().map(|c| 1.0 - price * c).product::<f64>() <= 0.95
    });
    let expected = costs.iter().map(|c| c * (1.0 / (price * c) - 1.0).ln()).sum();
    let point =
        assert_optimum(&stocks(&costs, Law::logistic().scale(1.0).size(200), 0.05)?, expected)?;
    assert!(point.chance[0].exact);
    assert_near(point.chance[0].multiplier, costs.iter().sum(), 1e-5);
    Ok(())
}

#[test]
fn with_uniform_rows_the_dearest_takes_all_the_risk() -> Result {
    assert_optimum(&stocks(&[3.0, 1.0, 2.0], Law::uniform().range(0.0, 1.0).size(3), 0.1)?, 5.7)?;
    Ok(())
}

/// Uniform rows on [0, wᵢ] hold together with probability Π xᵢ/wᵢ. At unit costs the two wide rows
/// share the risk with equal stocks, and the narrow ones stay at the ends of their ranges.
#[test]
fn narrow_uniform_rows_do_not_hide_what_the_wide_ones_lack() -> Result {
    for narrow in [3e-2, 1e-2, 3e-3, 1e-3, 1e-4] {
        for risk in [0.4f64, 0.3, 0.2, 0.1] {
            let widths = [1.0, 0.95, narrow, 0.7 * narrow];
            let model = stocks(&[1.0; 4], Law::uniform().range([0.0; 4], widths), risk)?;
            assert_optimum(&model, 2.0 * (0.95 * (1.0 - risk)).sqrt() + 1.7 * narrow)?;
        }
    }
    Ok(())
}

#[test]
fn correlated_normal_rows_match_a_one_dimensional_integral() -> Result {
    for correlation in [0.5, 0.98] {
        let covariance: Vec<Vec<f64>> = (0..6)
            .map(|i| (0..6).map(|j| if i == j { 1.0 } else { correlation }).collect())
            .collect();
        let chance = |x: &[f64]| -> f64 {
            let given = |u: f64| {
                x.iter()
                    .map(|x| normal_cdf((x - correlation.sqrt() * u) / (1.0 - correlation).sqrt()))
                    .product::<f64>()
            };
            (-400..=400)
                .map(|k| 0.02 * f64::from(k))
                .map(|u| 0.02 * given(u) * (-0.5 * u * u).exp())
                .sum::<f64>()
                / std::f64::consts::TAU.sqrt()
        };
        let optimum = |risk: f64| 6.0 * threshold(0.0, 5.0, |t| chance(&[t; 6]) >= 1.0 - risk);
        let solution = stocks(&[1.0; 6], Law::normal().covariance(covariance), 0.1)?.solve()?;
        let point = optimal(&solution);
        assert!(chance(point.values()) >= 0.9 && point.objective <= optimum(0.098), "{point:?}");
        assert!(
            solution.bound.is_some_and(|bound| 6.0 * Z90 - 1e-6 <= bound && bound <= optimum(0.1))
        );
    }
    Ok(())
}

/// All the rows follow one temperature, so only the tightest counts and no split is needed.
#[test]
fn parallel_rows_share_their_risk() -> Result {
    let mut model = Model::new();
    let (x, heat) =
        (model.variables("x", 4, ..)?, model.random("heat", Law::laplace().scale(1.0))?);
    model.minimize(sum(&x))?;
    model.chance(
        "cooled",
        x.iter().zip([1.0, 2.0, 3.0, 4.0]).map(|(x, gain)| (gain * heat[0]).le(x)),
        Risk(0.1),
    )?;
    let objective = optimal(&model.solve()?).objective;
    assert!((10.0 * 5f64.ln()..=10.0 * (0.5f64 / 0.098).ln()).contains(&objective), "{objective}");
    Ok(())
}

/// Twelve bands through the plane, of equal width by symmetry, make nearly a disc.
#[test]
fn two_sided_rows_may_outnumber_the_noise() -> Result {
    let mut model = Model::new();
    let (x, z) =
        (model.variables("x", 12, 0.0..)?, model.random("z", Law::normal().std(1.0).size(2))?);
    model.minimize(sum(&x))?;
    let half_angle = std::f64::consts::PI / 24.0;
    let band = |(k, x): (i32, &ccopt::Variable)| {
        let (sin, cos) = (2.0 * half_angle * f64::from(k)).sin_cos();
        dot([cos, sin], &z).between(-x, x)
    };
    model.chance("inside", (0..).zip(&x).map(band), Risk(0.1))?;
    let risk = |t: f64| {
        (0..100)
            .map(|k| (-0.5 * (t / (half_angle * (f64::from(k) + 0.5) / 100.0).cos()).powi(2)).exp())
            .sum::<f64>()
            / 100.0
    };
    let optimum = |allowed: f64| 12.0 * threshold(0.0, 5.0, |t| risk(t) <= allowed);
    let objective = optimal(&model.solve()?).objective;
    assert!((optimum(0.1)..=optimum(0.098)).contains(&objective), "{objective}");
    Ok(())
}

/// The risk is counted on plain draws, with a standard error of 0.0003.
#[test]
fn rows_that_nearly_coincide_under_a_bounded_law_reach_an_optimum() -> Result {
    let widths = [0.0011, 0.96, 0.019, 0.002, 0.42, 0.018, 0.0055, 0.44, 0.0074, 0.38];
    let mut model = Model::new();
    let (x, z) = (model.variables("x", 10, ..)?, model.random("z", Law::uniform().scale(widths))?);
    model.minimize(dot([0.6, 0.5, 0.1, 0.01, 0.5, 0.5, 0.2, 0.1, 0.8, 0.0006], &x))?;
    model.chance("below", (0..10).map(|t| sum(&z[..=t]).le(x[t])), Risk(0.1))?;
    let solution = model.solve()?;
    let (limits, rng) = (optimal(&solution).values(), &mut ChaCha8Rng::seed_from_u64(1));
    let mut breaks = || {
        let mut level = 0.0;
        widths.iter().zip(limits).any(|(width, limit)| {
            level += width * rng.random_range(-1.0..1.0);
            level > *limit
        })
    };
    let risk = (0..1_000_000).filter(|_| breaks()).count() as f64 / 1e6;
    assert!((0.097..=0.101).contains(&risk), "{risk}");
    Ok(())
}

/// The polygon of equal bands lies inside the disc, so its chance is its share of the area.
#[test]
fn a_bounded_law_is_found_from_a_start_that_never_fails() -> Result {
    let mut model = Model::new();
    let (x, z) = (model.variables("x", 6, 0.0..)?, model.random("z", Law::uniform_ball(2, 2.0))?);
    model.minimize(sum(&x))?;
    let half_angle = std::f64::consts::PI / 12.0;
    let band = |(k, x): (i32, &ccopt::Variable)| {
        let (sin, cos) = (2.0 * half_angle * f64::from(k)).sin_cos();
        dot([cos, sin], &z).between(-x, x)
    };
    model.chance("inside", (0..).zip(&x).map(band), Risk(0.1))?;
    let optimum = |risk: f64| 6.0 * ((1.0 - risk) * half_angle / half_angle.tan()).sqrt();
    let objective = optimal(&model.solve()?).objective;
    assert!((optimum(0.1)..=optimum(0.098)).contains(&objective), "{objective}");
    Ok(())
}

/// Partial sums are nearly parallel rows. The chance that a walk stays below its limits comes from
/// carrying its density forward on a grid.
#[test]
fn a_random_walk_stays_below_its_limits() -> Result {
    let mut model = Model::new();
    let (x, z) =
        (model.variables("x", 30, ..)?, model.random("z", Law::normal().std(1.0).size(30))?);
    model.minimize(sum(&x))?;
    model.chance("below", (0..30).map(|t| sum(&z[..=t]).le(x[t])), Risk(0.05))?;
    let solution = model.solve()?;
    let (mut masses, width) = (vec![(0.0, 1.0)], 0.125);
    for limit in optimal(&solution).values() {
        let density = |at: f64| {
            masses
                .iter()
                .map(|(from, mass): &(f64, f64)| mass * (-0.5 * (at - from).powi(2)).exp())
                .sum::<f64>()
                / std::f64::consts::TAU.sqrt()
        };
        let places = (0..320).map(|k| limit - width * (f64::from(k) + 0.5));
        masses = places.map(|at| (at, width * density(at))).collect();
    }
    let risk = 1.0 - masses.iter().map(|mass| mass.1).sum::<f64>();
    assert!((0.0488..=0.05).contains(&risk) && solution.iterations < 25, "{risk} {solution:?}");
    Ok(())
}

#[test]
fn independent_rows_with_random_coefficients_are_improved_locally() -> Result {
    let mut model = Model::new();
    let (x, a) = (
        model.variables("x", 2, 0.0..)?,
        model.random("a", Law::normal().mean(1.0).std([0.3, 0.1]))?,
    );
    model.maximize(sum(&x))?;
    model.chance("both", [(a[0] * x[0]).le(1.0), (a[1] * x[1]).le(1.0)], Risk(0.1))?;
    let most = |chance: f64, std: f64| {
        1.0 / (1.0 + std * threshold(0.0, 9.0, |z| normal_cdf(z) >= chance))
    };
    let solution = model.solve()?;
    assert_near(
        feasible(&solution).objective,
        -minimum(0.9, 1.0, |first| -most(first, 0.3) - most(0.9 / first, 0.1)),
        1e-6,
    );
    assert_near(solution.bound.ok_or("no bound")?, most(0.9, 0.3) + most(0.9, 0.1), 1e-6);
    assert!(solution.notes[0].contains("not known to be convex"));
    Ok(())
}

#[test]
fn the_bound_closes_when_one_row_has_all_the_risk() -> Result {
    let mut model = Model::new();
    let (x, a) = (
        model.variables("x", 2, 0.0..)?,
        model.random("a", Law::uniform().range(1.0, 2.0).size(2))?,
    );
    model.maximize(x[0])?;
    model.chance("both", [(a[0] * x[0]).le(1.0), (a[1] * x[0] + x[1]).le(3.0)], Risk(0.1))?;
    assert_optimum(&model, 1.0 / 1.9)?;
    Ok(())
}

/// Two rows that share their noise and nearly coincide need about one row's risk, not Boole's two.
#[test]
fn dependent_rows_with_random_coefficients_beat_booles_split() -> Result {
    let mut model = Model::new();
    let (x, z) =
        (model.variables("x", 2, 0.0..)?, model.random("z", Law::normal().std(1.0).size(3))?);
    model.maximize(sum(&x))?;
    model.chance("both", [1, 2].map(|k| (x[k - 1] * (z[0] + 0.3 * z[k])).le(1.0)), Risk(0.1))?;
    let chance = |x: f64| {
        (-400..=400)
            .map(|k| 0.02 * f64::from(k))
            .map(|u| 0.02 * normal_cdf((1.0 / x - u) / 0.3).powi(2) * (-0.5 * u * u).exp())
            .sum::<f64>()
            / std::f64::consts::TAU.sqrt()
    };
    let optimum = |risk: f64| 2.0 * threshold(0.1, 2.0, |x| chance(x) <= 1.0 - risk);
    let objective = feasible(&model.solve()?).objective;
    assert!((optimum(0.097)..=optimum(0.1)).contains(&objective), "{objective}");
    Ok(())
}

#[test]
fn rows_that_each_could_hold_may_be_infeasible_together() -> Result {
    let mut model = stocks(&[1.0; 5], Law::normal().std(1.0).size(5), 0.05)?;
    let x = model.variables("spare", 5, ..)?;
    let demand = model.random("other", Law::normal().std(1.0).size(5))?;
    model.constraint("room", sum(&x).le(10.0))?;
    model.chance("spares", demand.iter().zip(&x).map(|(demand, x)| demand.le(x)), Risk(0.05))?;
    let solution = model.solve()?;
    let conflict = conflict(&solution);
    assert_eq!([&conflict.constraints, &conflict.chance], [&["room"], &["spares"]]);
    assert_near(conflict.reachable[0].probability, normal_cdf(2.0).powi(5), 1e-6);
    Ok(())
}

/// The parts share no variable, so the optimum is the sum of theirs.
#[test]
fn all_kinds_mix_in_one_model() -> Result {
    let mut model = Model::new();
    let x = model.variables("x", 7, 0.0..)?;
    let demand = model.random("demand", Law::normal().covariance([[1.0, 1.0], [1.0, 1.0]]))?;
    let (ball, terms) = (
        model.random("ball", Law::uniform_ball(2, 1.0))?,
        model.random("terms", Law::uniform().scale(1.0).size(2))?,
    );
    let shock = model.random("shock", Law::laplace().scale(1.0))?;
    model.minimize(dot([1.0, 1.0, -1.0, -1.0, -1.0, -1.0, 1.0], &x))?;
    model.chance("joint", [demand[0].le(x[0]), demand[1].le(x[1])], Risk(0.1))?;
    model.chance("sampled", dot(&ball, &x[2..4]).le(1.0), Risk(0.1))?;
    model.chance("exact", dot(&terms, &x[4..6]).le(1.0), Risk(0.125))?;
    model.chance("band", shock[0].between(-30.0, x[6]), Risk(0.1))?;
    let expected = 2.0 * Z90 - 2.5 - 2.0 + 5f64.ln();
    let solution = model.solve()?;
    let point = optimal(&solution);
    assert!((expected..=expected + 0.04).contains(&point.objective), "{point:?}");
    assert!(
        point
            .chance
            .iter()
            .all(|chance| chance.binding && chance.required <= Some(chance.interval[0]))
    );
    Ok(())
}

#[test]
fn bands_too_narrow_for_their_noise_are_shown_to_conflict() -> Result {
    // A level drifts for 30 steps. The last band alone holds with probability 0.957, and all of them
    // with about 0.93, by the reflection principle.
    for law in [Law::normal(), Law::logistic()] {
        let mut model = Model::new();
        let release = model.variables("release", 30, -5.0..=5.0)?;
        let inflow = model.random("inflow", law.std(1.0).size(30))?;
        model.maximize(sum(&release))?;
        let level = |t: usize| sum(&inflow[..=t]) - sum(&release[..=t]);
        model.chance("in band", (0..30).map(|t| level(t).between(-11.1, 11.1)), Risk(0.05))?;
        let solution = model.solve()?;
        let conflict = conflict(&solution);
        assert_eq!(conflict.chance, ["in band"]);
        assert!((0.925..0.94).contains(&conflict.reachable[0].probability), "{conflict:?}");
    }
    Ok(())
}
