//! A change of units or of origin leaves the status, the objective and every probability alone.

use ccopt::Level::Risk;
use ccopt::{Expr, Law, Model, Random, Row, Solution, Status, Verdict, dot, sum};
use proptest::prelude::*;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::support::*;

const LAWS: [fn() -> Law; 5] =
    [Law::uniform, Law::triangular, Law::laplace, Law::logistic, Law::normal];

/// How a model is written down: its variable is `origin + unit × x`, and each row is scaled.
#[derive(Debug, Clone, Copy)]
struct Writing {
    /// The most decades that a unit or a row's scale is from 1.
    units: f64,
    /// The most decades that an origin is from zero, in its variable's unit.
    origin: f64,
}

const PLAIN: Writing = Writing { units: 0.0, origin: 0.0 };

struct Written {
    model: Model,
    origins: Vec<f64>,
    units: Vec<f64>,
}

/// A multiple of 1/64, so that a whole origin times it is not rounded.
fn number(rng: &mut ChaCha8Rng, low: f64, high: f64) -> f64 {
    (rng.random_range(low..high) * 64.0).round() / 64.0
}

fn numbers(rng: &mut ChaCha8Rng, count: usize, low: f64, high: f64) -> Vec<f64> {
    (0..count).map(|_| number(rng, low, high)).collect()
}

/// Every seed gives one small model, however it is written. Units are powers of two.
fn write(seed: u64, writing: Writing) -> Result<Written> {
    let (rng, style) =
        (&mut ChaCha8Rng::seed_from_u64(seed), &mut ChaCha8Rng::seed_from_u64(!seed));
    let mut scale =
        || (style.random_range(-1.0..1.0) * writing.units * 10f64.log2()).round().exp2();
    let n = rng.random_range(1..6);
    let (units, scales): (Vec<f64>, Vec<f64>) =
        ((0..n).map(|_| scale()).collect(), (0..8).map(|_| scale()).collect());
    let mut origin = |unit: &f64| {
        let distance = 10f64.powf(writing.origin * style.random_range(0.3..1.0)).round() - 1.0;
        unit * distance * [-1.0, 0.0, 1.0, 1.0][style.random_range(0..4)]
    };
    let origins: Vec<f64> = units.iter().map(&mut origin).collect();

    let (mut model, mut x) = (Model::new(), Vec::new());
    for j in 0..n {
        let ends = [(0.0, 8.0), (-4.0, 6.0), (0.0, f64::INFINITY)][rng.random_range(0..3)];
        let bounds = origins[j] + units[j] * ends.0..=origins[j] + units[j] * ends.1;
        x.push((model.variable(&format!("x{j}"), bounds)? - origins[j]) / units[j]);
    }
    let inside = numbers(rng, n, 0.5, 2.0);
    let form = |rng: &mut ChaCha8Rng| {
        let slopes = numbers(rng, n, -1.0, 2.0);
        dot(&slopes, &x) - slopes.iter().zip(&inside).map(|(a, x)| a * x).sum::<f64>()
    };
    for (k, scale) in scales.iter().enumerate().take(rng.random_range(0..n.min(3))) {
        let body = form(rng) * scale;
        let row = if rng.random_bool(0.3) {
            body.equals(0.0)
        } else {
            body.le(number(rng, -0.5, 2.0) * scale)
        };
        model.constraint(&format!("row {k}"), row)?;
    }
    for (k, scale) in scales[4..].iter().enumerate().take(rng.random_range(1..4)) {
        let law = LAWS[rng.random_range(0..5)]().scale(numbers(rng, n + 3, 0.03, 0.25));
        let noise: Vec<Random> = model.random(&format!("noise {k}"), law)?;
        let side =
            |rng: &mut ChaCha8Rng, noise: Expr| (form(rng) + noise - number(rng, 0.5, 5.0)) * scale;
        let rows: Vec<Row> = match rng.random_range(0..6) {
            0 => vec![side(rng, noise[0] + noise[1]).le(0.0)],
            1 => noise[..3].iter().map(|&z| side(rng, z.into()).le(0.0)).collect(),
            2 => vec![((form(rng) + noise[0]) * scale).between(-3.0 * scale, 2.0 * scale)],
            3 => vec![(dot(&noise[..n], &x) * scale).between(-2.0 * scale, 2.0 * scale)],
            4 => vec![
                (dot(&noise[..n], &x) * scale).le(dot(numbers(rng, n, -0.25, 1.0), &x) * scale),
            ],
            _ => vec![side(rng, dot(&noise[..n], &x) + noise[n]).le(0.0)],
        };
        model.chance(
            &format!("chance {k}"),
            rows,
            Risk(10f64.powf(rng.random_range(-6.0..-0.7))),
        )?;
    }
    let cost = dot(numbers(rng, n, -2.0, 1.0), &x);
    match rng.random_bool(0.4) {
        true => {
            model.minimize(cost + sum(x.iter().map(|x| (x - number(rng, -2.0, 6.0)).squared())))?
        }
        false => model.minimize(cost)?,
    }
    Ok(Written { model, origins, units })
}

/// Checks every claim of a solve against the plain model, and tells whether it reached its status.
fn agrees(seed: u64, writing: Writing) -> Result<bool> {
    let (plain, Written { model, origins, units }) =
        (write(seed, PLAIN)?.model, write(seed, writing)?);
    let (expected, found) = (plain.solve()?, model.solve()?);
    let context = format!("seed {seed}, {writing:?}:\n{expected:?}\n{found:?}");
    let is_settled =
        |solution: &Solution| !matches!(solution.status(), Status::Feasible | Status::Failed);
    if is_settled(&expected) && is_settled(&found) {
        assert_eq!(found.status(), expected.status(), "{context}");
    }
    if let Some(point) = found.point() {
        let x: Vec<f64> =
            (0..units.len()).map(|j| (point.values()[j] - origins[j]) / units[j]).collect();
        let truth = plain.verify_with(&x, &Default::default(), Some(0))?;
        assert!(
            truth.chance.iter().all(|check| check.verdict == Verdict::Holds),
            "{truth:?} {context}"
        );
        assert!(truth.constraints.iter().all(|row| row.excess < 1e-4), "{truth:?} {context}");
        assert_eq!(
            model.verify_with(point.values(), &Default::default(), Some(0))?.verdict,
            Verdict::Holds,
            "{context}"
        );
        let tolerance = 1e-6 * point.objective.abs().max(1.0);
        assert!(
            truth
                .objective
                .is_some_and(|truth| (truth - point.objective).abs() <= 1e-3 * tolerance),
            "{context}"
        );
        for (report, truth) in point.chance.iter().zip(&truth.chance) {
            let (risk, allowed) =
                (truth.exact_risk.ok_or("not exact")?, 1.0 - report.required.ok_or("no level")?);
            assert!((report.risk - risk).abs() <= 1e-5 * allowed, "{risk} {context}");
            assert!(report.risk <= allowed * (1.0 + 1e-9) + 1e-16, "{context}");
        }
        if let Some(best) = expected.objective() {
            assert!(found.bound.is_none_or(|bound| bound <= best + tolerance), "{context}");
            assert!(
                found.status() != Status::Optimal || point.objective <= best + tolerance,
                "{context}"
            );
        }
        assert!(
            expected.bound.is_none_or(|bound| point.objective >= bound - 2.0 * tolerance),
            "{context}"
        );
    }
    Ok(is_settled(&found))
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn no_way_of_writing_a_model_draws_a_false_claim(seed: u64, units in 0.0..9.0, origin in 0.0..9.0) {
        agrees(seed, Writing { units, origin }).map_err(fail)?;
    }
}

#[test]
fn property_under_one_model_in_a_hundred_falls_short_of_its_status() -> Result {
    let seeds = 0..u64::from(config().cases).max(200);
    for (units, origin) in [(0.0, 0.0), (9.0, 0.0), (0.0, 9.0), (6.0, 9.0)] {
        let mut short = Vec::new();
        for seed in seeds.clone() {
            if !agrees(seed, Writing { units, origin })? {
                short.push(seed);
            }
        }
        assert!(
            100 * short.len() < seeds.end as usize,
            "units {units}, origin {origin}: {short:?}"
        );
    }
    Ok(())
}

/// The search leaves a variable of each well off the zero at which its noise vanishes.
#[test]
fn noise_vanishes_at_a_variable_in_large_units() -> Result {
    for seed in [909, 1151, 1972, 2183, 2382, 2947] {
        assert!(agrees(seed, Writing { units: 9.0, origin: 0.0 })?, "seed {seed}");
    }
    Ok(())
}

/// The search of each ends a float or two from the apex, where the risk is not zero.
#[test]
fn a_point_reaches_an_apex_far_from_the_origin_exactly() -> Result {
    for seed in [4395, 4775, 8452, 10582, 14959, 14980] {
        assert!(agrees(seed, Writing { units: 6.0, origin: 9.0 })?, "seed {seed}");
    }
    Ok(())
}
