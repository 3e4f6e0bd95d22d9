//! Solving again from an earlier solution.

use std::sync::Mutex;

use ccopt::Level::Risk;
use ccopt::{
    Law, Method, Model, Observer, Progress, Settings, Solution, Start, Status, dot, file, sum,
};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

use super::support::*;

/// Two limits that each cut a corner off a square of uniform noise.
#[derive(Debug, Clone, Copy)]
struct Corners {
    costs: [f64; 2],
    /// Half the side of the square.
    scale: f64,
    risk: f64,
}

const FIRST: Corners = Corners { costs: [2.0, 1.0], scale: 1.0, risk: 0.1 };
const NEXT: Corners = Corners { costs: [1.98, 1.01], scale: 1.01, risk: 0.1 };

impl Corners {
    fn model(self) -> Result<Model> {
        let mut model = Model::new();
        let x = model.variables("x", 2, ..)?;
        let u = model.random("u", Law::uniform().scale(self.scale).size(2))?;
        model.minimize(dot(self.costs, &x))?;
        model.chance("held", [(u[0] + u[1]).le(x[0]), (u[0] - u[1]).le(x[1])], Risk(self.risk))?;
        Ok(model)
    }

    /// The share of the square that the two triangles take.
    fn risk_at(self, x: &[f64]) -> f64 {
        x.iter().map(|x| (2.0 - x / self.scale).max(0.0).powi(2) / 8.0).sum()
    }

    /// The legs of the triangles are in proportion to the costs.
    fn optimum(self, risk: f64) -> f64 {
        let [first, second] = self.costs;
        self.scale * (2.0 * (first + second) - first.hypot(second) * (8.0 * risk).sqrt())
    }

    #[track_caller]
    fn assert_solved(self, solution: &Solution) {
        let point = optimal(solution);
        let (risk, [least, most]) = (self.risk_at(point.values()), point.chance[0].interval);
        assert!(risk <= self.risk && (least - 1e-12..=most).contains(&(1.0 - risk)), "{point:?}");
        assert!(most - least <= 2.0 * 0.007 * self.risk, "{point:?}");
        assert!(point.objective <= self.optimum(0.98 * self.risk), "{point:?}");
        assert!(solution.bound.is_some_and(|bound| bound <= self.optimum(self.risk)));
    }
}

fn from(model: &Model, start: &Start) -> Result<Solution> {
    Ok(model.solve_from(start, &Settings::default(), &())?)
}

fn read(result: &Value, model: &Model) -> Result<Start> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("start.json");
    std::fs::write(&path, result.to_string())?;
    Ok(file::read_start(path, model)?)
}

fn has_note(solution: &Solution, words: &str) -> bool {
    solution.notes.iter().any(|note| note.contains(words))
}

#[test]
fn a_chain_of_joint_solves_meets_the_closed_form_in_fewer_rounds() -> Result {
    let mut solution = FIRST.model()?.solve()?;
    let cold_rounds = solution.iterations;
    for corners in [NEXT, FIRST, NEXT] {
        solution = from(&corners.model()?, &Start::from(&solution))?;
        corners.assert_solved(&solution);
        assert!(solution.iterations < cold_rounds, "{solution:?}");
    }
    Ok(())
}

#[test]
fn a_stale_start_still_gives_the_optimum() -> Result {
    let start = Start::from(&FIRST.model()?.solve()?);
    let far = Corners { costs: [1.0, 9.0], scale: 30.0, risk: 0.04 };
    far.assert_solved(&from(&far.model()?, &start)?);
    Ok(())
}

/// Every solve returns the one point that there is, and only fresh draws can give it another
/// estimate. Each triangle has 0.18 of the square, and they share 0.01.
#[test]
fn no_check_of_a_chain_repeats_the_draws_of_another() -> Result {
    let mut model = Model::new();
    let (x, u) =
        (model.variable("x", 0.8..=0.8)?, model.random("u", Law::uniform().scale([1.0; 2]))?);
    model.chance("held", [(u[0] + u[1]).le(x), (u[0] - u[1]).le(x)], Risk(0.45))?;
    let mut chain = vec![model.solve()?];
    for _ in 0..3 {
        chain.push(from(&model, &Start::from(&chain[chain.len() - 1]))?);
    }
    chain.push(from(&model, &read(&json!({ "x": 0.8 }), &model)?)?);
    let mut risks: Vec<f64> = chain.iter().map(|s| optimal(s).chance[0].risk).collect();
    risks.iter().for_each(|&risk| assert_near(risk, 0.35, 0.01));
    risks.sort_by(f64::total_cmp);
    risks.dedup();
    assert_eq!(risks.len(), chain.len());
    Ok(())
}

#[test]
fn one_start_gives_one_result_from_memory_or_from_a_file_at_any_number_of_threads() -> Result {
    let (first, model) = (FIRST.model()?.solve()?, NEXT.model()?);
    let solve = |start: &Start, threads| -> Result<Value> {
        let mut settings = Settings::default();
        settings.threads = Some(threads);
        let mut solution = model.solve_from(start, &settings, &())?;
        solution.seconds = 0.0;
        Ok(serde_json::to_value(solution)?)
    };
    let saved = read(&serde_json::to_value(&first)?, &model)?;
    assert_eq!(solve(&Start::from(&first), 1)?, solve(&saved, 3)?);
    Ok(())
}

/// The result, with a few of the numbers in its point and its snapshot replaced.
fn damaged(result: &Value, chance: &str, rng: &mut ChaCha8Rng) -> Value {
    let mut result = result.clone();
    let mut damage = |number: f64| match rng.random_range(0..24) {
        0 => 0.0,
        1 => -number,
        2 => 1.2 * number,
        3 => 100.0 * number,
        4 => 10f64.powi(rng.random_range(-37..38)),
        _ => number,
    };
    for value in result["variables"]["x"].as_array_mut().into_iter().flatten() {
        *value = damage(value.as_f64().unwrap_or(0.0)).into();
    }
    let snapshot = &mut result["start"]["chance"][chance];
    let numbers = snapshot["model"].as_str().unwrap_or("").split(' ').flat_map(str::parse);
    let words: Vec<String> = numbers.map(|number| damage(number).to_string()).collect();
    snapshot["model"] = words.join(" ").into();
    snapshot["check_draws"] = json!(rng.random_range(-1e4..1e5));
    snapshot["draws"] = json!(rng.random_range(-1e5..2e5));
    result
}

#[test]
fn a_damaged_start_of_a_joint_event_costs_only_time() -> Result {
    let (result, model) = (serde_json::to_value(FIRST.model()?.solve()?)?, NEXT.model()?);
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for _ in 0..config().cases / 6 {
        NEXT.assert_solved(&from(&model, &read(&damaged(&result, "held", rng), &model)?)?);
    }
    Ok(())
}

/// The diamond is a square on its corner, so ζ·x is a sum of two uniform terms. With no stake there
/// is no noise, and a model that overstates the noise would rest there.
#[test]
fn a_damaged_start_of_a_sampled_row_costs_only_time() -> Result {
    let mut model = Model::new();
    let (x, z) =
        (model.variables("x", 2, 0.0..=1.0)?, model.random("z", Law::uniform_ball(2, 1.0))?);
    model.maximize(sum(&x))?;
    model.chance("safe", dot(&z, &x).le(0.75 * x[0] + 0.01 * x[1]), Risk(0.1))?;
    let holds = |t: f64, risk: f64| {
        two_uniforms_below(0.5 * (1.0 + t), 0.5 * (1.0 - t), 0.75 + 0.01 * t) >= 1.0 - risk
    };
    let optimum = |risk: f64| 1.0 + threshold(0.0, 1.0, |t| !holds(t, risk));
    let result = serde_json::to_value(model.solve()?)?;
    let mut overstated = result.clone();
    overstated["start"]["chance"]["safe"]["model"] = "1 1 0.7 0.7 900 900".into();
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let others = (0..config().cases / 12).map(|_| damaged(&result, "safe", rng));
    for result in others.chain([overstated, result.clone()]) {
        let objective = optimal(&from(&model, &read(&result, &model)?)?).objective;
        assert!((optimum(0.098)..=optimum(0.1)).contains(&objective), "{objective} from {result}");
    }
    Ok(())
}

/// Stocks of these costs, against demands of this law.
fn stocks(costs: &[f64], law: Law) -> Result<Model> {
    let mut model = Model::new();
    let (x, demand) = (model.variables("x", costs.len(), ..)?, model.random("demand", law)?);
    model.minimize(dot(costs, &x))?;
    model.chance("held", demand.iter().zip(&x).map(|(demand, x)| demand.le(x)), Risk(0.05))?;
    Ok(model)
}

#[test]
fn a_check_is_as_narrow_whatever_draws_a_start_plans_for_it() -> Result {
    let covariance = [[1.0, 0.9, 0.7], [0.9, 1.0, 0.9], [0.7, 0.9, 1.0]];
    let model = stocks(&[1.0, 2.0, 3.0], Law::normal().covariance(covariance))?;
    let mut result = serde_json::to_value(model.solve()?)?;
    let planned = result["start"]["chance"]["held"]["check_draws"].as_f64().ok_or("no plan")?;
    for draws in [planned, 0.7 * planned, 1.0, 1e30] {
        result["start"]["chance"]["held"]["check_draws"] = draws.into();
        let [least, most] = optimal(&from(&model, &read(&result, &model)?)?).chance[0].interval;
        assert_near((most - least) / (2.0 * 0.05), 0.0063, 0.0005);
    }
    Ok(())
}

/// For a logistic law the optimum gives each row a risk in proportion to its cost.
#[test]
fn independent_rows_are_cut_again_where_they_were_whatever_that_was() -> Result {
    let costs = |tilt: f64| (0..20).map(|i| 1.0 + tilt * f64::from(i)).collect::<Vec<_>>();
    let law = |mean: f64| Law::logistic().mean(mean).scale(1.0).size(20);
    let result = serde_json::to_value(stocks(&costs(0.3), law(50.0))?.solve()?)?;
    let (costs, rng) = (costs(0.303), &mut ChaCha8Rng::seed_from_u64(1));
    let price = threshold(0.0, 0.01, |price| {
        costs.iter().map(|c| 1.0 - price * c).product::<f64>() <= 0.95
    });
    let expected = costs.iter().map(|c| c * (50.5 + (1.0 / (price * c) - 1.0).ln())).sum();
    let model = stocks(&costs, law(50.5))?;
    let warm = from(&model, &read(&result, &model)?)?;
    assert!(warm.iterations < model.solve()?.iterations, "{warm:?}");
    assert_near(optimal(&warm).objective, expected, 2e-7);
    for _ in 0..config().cases / 2 {
        let solution = from(&model, &read(&damaged(&result, "held", rng), &model)?)?;
        assert_near(optimal(&solution).objective, expected, 2e-7);
    }
    Ok(())
}

/// Each row holds with probability Φ(1/x), so by symmetry each takes the root of the whole.
#[test]
fn a_local_search_is_not_led_astray() -> Result {
    let mut model = Model::new();
    let (x, z) = (model.variables("x", 2, 0.0..)?, model.random("z", Law::normal().std([1.0; 2]))?);
    model.maximize(sum(&x))?;
    model.chance("held", [(z[0] * x[0]).le(1.0), (z[1] * x[1]).le(1.0)], Risk(0.1))?;
    let expected = 2.0 / threshold(0.0, 5.0, |t| normal_cdf(t).powi(2) >= 0.9);
    let (result, rng) = (serde_json::to_value(model.solve()?)?, &mut ChaCha8Rng::seed_from_u64(1));
    let others = (0..config().cases / 2).map(|_| damaged(&result, "held", rng));
    for result in others.chain([json!({ "x": [0.78, 0] }), json!({ "x": [0, 0] })]) {
        assert_near(feasible(&from(&model, &read(&result, &model)?)?).objective, expected, 1e-6);
    }
    Ok(())
}

/// A portfolio of uniform returns, with these variables in this order.
fn portfolio(tilt: f64, names: [&str; 2]) -> Result<Model> {
    let mut model = Model::new();
    let (level, x) = (model.variable(names[0], ..)?, model.variables(names[1], 4, 0.0..)?);
    let law = Law::uniform().mean([1.1, 1.2 + tilt, 1.3, 1.35]).std([0.05, 0.1, 0.15, 0.2 + tilt]);
    let returns = model.random("r", law)?;
    model.maximize(level)?;
    model.constraint("budget", sum(&x).equals(1.0))?;
    model.chance("reached", dot(&returns, &x).ge(level), Risk(0.01))?;
    Ok(model)
}

#[test]
fn an_exact_model_takes_fewer_rounds_and_its_result_grows_by_nothing() -> Result {
    let (first, model) = (portfolio(0.0, ["t", "x"])?.solve()?, portfolio(0.002, ["t", "x"])?);
    let (cold, warm) = (model.solve()?, from(&model, &Start::from(&first))?);
    assert_near(optimal(&warm).objective, optimal(&cold).objective, 1e-7);
    assert!(warm.iterations < cold.iterations && warm.notes.is_empty(), "{warm:?}");
    assert_eq!(serde_json::to_value(warm)?.get("start"), None);
    Ok(())
}

#[test]
fn any_point_serves_an_exact_model() -> Result {
    let model = portfolio(0.0, ["t", "x"])?;
    let expected = optimal(&model.solve()?).objective;
    for size in [0.0, 1e-300, 1e-9, -3.0, 1e12, 1e29, 1e308] {
        let start = read(&json!({ "t": size, "x": [size, 0, -size, 1] }), &model)?;
        assert_near(optimal(&from(&model, &start)?).objective, expected, 1e-7);
    }
    Ok(())
}

#[test]
fn what_does_not_match_by_name_is_noted() -> Result {
    let start = Start::from(&portfolio(0.0, ["t", "x"])?.solve()?);
    let partly = from(&portfolio(0.0, ["level", "x"])?, &start)?;
    assert!(has_note(&partly, "no value for `level`") && has_note(&partly, "values of `t`"));
    let model = portfolio(0.0, ["level", "y"])?;
    let unused = from(&model, &start)?;
    assert!(has_note(&unused, "the start was not used"));
    assert_eq!(unused.outcome, model.solve()?.outcome);
    Ok(())
}

#[test]
fn a_method_that_takes_no_start_says_so() -> Result {
    let model = portfolio(0.0, ["t", "x"])?;
    let mut settings = Settings::default();
    (settings.method, settings.time_limit) = (Method::VrSpp, Some(0.0));
    let solution = model.solve_from(&Start::from(&model.solve()?), &settings, &())?;
    assert!(has_note(&solution, "the start was not used"));
    Ok(())
}

#[test]
fn a_start_does_not_hide_that_no_point_is_left() -> Result {
    let start = Start::from(&FIRST.model()?.solve()?);
    let mut model = Model::new();
    let (x, u) =
        (model.variables("x", 2, ..=1.0)?, model.random("u", Law::uniform().scale([1.0; 2]))?);
    model.chance("held", [(u[0] + u[1]).le(x[0]), (u[0] - u[1]).le(x[1])], Risk(0.1))?;
    assert_eq!(conflict(&from(&model, &start)?).chance, ["held"]);
    Ok(())
}

/// Cancels once it has seen a round that samples.
struct Impatient(Mutex<bool>);

impl Observer for Impatient {
    fn progress(&self, progress: &Progress) {
        self.0.lock().into_iter().for_each(|mut is_over| *is_over |= progress.samples > 0);
    }

    fn cancelled(&self) -> bool {
        self.0.lock().is_ok_and(|is_over| *is_over)
    }
}

#[test]
fn a_stop_returns_a_checked_point() -> Result {
    let start = Start::from(&FIRST.model()?.solve()?);
    let observer = Impatient(Mutex::default());
    let solution = NEXT.model()?.solve_from(&start, &Settings::default(), &observer)?;
    assert_eq!(solution.status(), Status::Feasible);
    assert!((0.08..=0.1).contains(&NEXT.risk_at(feasible(&solution).values())), "{solution:?}");
    Ok(())
}
