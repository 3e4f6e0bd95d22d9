//! Random convex models that are built around a known answer.

use ccopt::Level::Risk;
use ccopt::layercake::{ExactLaw, IndependentSum, Scalar};
use ccopt::{Expr, Law, Model, Outcome, dot, sum};
use proptest::prelude::*;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::support::*;

const LAWS: [(Scalar, fn() -> Law); 5] = [
    (Scalar::Uniform, Law::uniform),
    (Scalar::Triangular, Law::triangular),
    (Scalar::Laplace, Law::laplace),
    (Scalar::Logistic, Law::logistic),
    (Scalar::Normal, Law::normal),
];

/// A model and its optimum. A point and multipliers are drawn first, and the costs and limits are
/// then chosen so that they satisfy the Karush–Kuhn–Tucker conditions. A `noisy` share
/// of the coefficients is random.
fn planted(seed: u64, noisy: f64) -> Result<(Model, Expr, f64)> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let n = rng.random_range(2..12);
    let units: Vec<f64> = (0..n).map(|_| 10f64.powf(rng.random_range(-1.5..1.5))).collect();
    let best: Vec<f64> = units
        .iter()
        .map(|unit| if rng.random_bool(0.3) { 0.0 } else { unit * rng.random_range(0.1..2.0) })
        .collect();
    let mut costs: Vec<f64> = best
        .iter()
        .zip(&units)
        .map(|(&x, unit)| if x == 0.0 { rng.random_range(0.0..1.0) / unit } else { 0.0 })
        .collect();
    let mut model = Model::new();
    let x = model.variables("x", n, 0.0..)?;
    for row in 0..rng.random_range(1..5) {
        let size = 10f64.powf(rng.random_range(-2.0..3.0));
        let means: Vec<f64> =
            units.iter().map(|unit| size * rng.random_range(-0.5..1.0) / unit).collect();
        let (mut body, mut terms) = (dot(&means, &x), Vec::new());
        let (family, noise) = (rng.random_range(0..8), 10f64.powf(rng.random_range(-2.0..0.0)));
        for j in 0..n {
            let (scalar, law) = LAWS[if family < 5 { family } else { rng.random_range(0..5) }];
            let scale = if j < 2 || rng.random_bool(noisy) {
                size * noise * rng.random_range(0.1..1.0) / units[j]
            } else {
                0.0
            };
            body += model.random(&format!("z {row} {j}"), law().scale(scale))?[0] * x[j];
            terms.push((scalar, scale));
        }
        let (risk, mut gradient) = (10f64.powf(rng.random_range(-5.0..-0.5)), vec![0.0; n]);
        let y: Vec<f64> = terms.iter().zip(&best).map(|(term, x)| term.1 * x).collect();
        let quantile = IndependentSum::new(terms.iter().map(|term| term.0).collect())
            .quantile_gradient(&y, 2.0 * risk, &mut gradient)?;
        let (multiplier, slack) = if row == 0 || rng.random_bool(0.6) {
            (rng.random_range(0.1..2.0) / size, 0.0)
        } else {
            (0.0, size * rng.random_range(0.0..0.3))
        };
        (0..n).for_each(|j| costs[j] -= multiplier * (means[j] + gradient[j] * terms[j].1));
        let limit = means.iter().zip(&best).map(|(a, x)| a * x).sum::<f64>() + quantile + slack;
        model.chance(&format!("row {row}"), body.le(limit), Risk(risk))?;
    }
    let curved = sum((0..n)
        .filter(|_| seed.is_multiple_of(3))
        .map(|j| ((x[j] - best[j]) / units[j]).squared()));
    model.minimize(dot(&costs, &x) + curved)?;
    Ok((model, dot(&costs, &x), costs.iter().zip(&best).map(|(c, x)| c * x).sum()))
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn a_planted_optimum_is_found_and_proved(seed: u64) {
        let (model, _, optimum) = planted(seed, 0.7).map_err(fail)?;
        let solution = model.solve().map_err(fail)?;
        assert_near(optimal(&solution).objective, optimum, 1e-6);
        prop_assert!(solution.bound.is_some_and(|bound| bound <= optimum + 1e-7 * optimum.abs().max(1.0)));
    }

    #[test]
    fn asking_for_better_than_the_optimum_is_infeasible(seed: u64) {
        // Certain coefficients, or an optimum near zero, could leave a flat ray along which rounding
        // decides feasibility.
        let (mut model, cost, optimum) = planted(seed, 1.0).map_err(fail)?;
        if optimum.abs() < 0.05 {
            return Ok(());
        }
        model.constraint("better", cost.le(optimum - 0.01 * optimum.abs().max(1.0))).map_err(fail)?;
        let solution = model.solve().map_err(fail)?;
        prop_assert!(matches!(solution.outcome, Outcome::Infeasible(_)), "{solution:?}");
    }
}
