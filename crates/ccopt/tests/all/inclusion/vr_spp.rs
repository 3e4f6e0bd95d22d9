//! `Method::VrSpp`, against optima that are known in closed form.

use std::sync::atomic::{AtomicUsize, Ordering};

use ccopt::inclusion::Inclusion;
use ccopt::{Error, Observer, Outcome, Progress, Schedule};

use super::*;

#[test]
fn the_papers_problem_is_solved_with_its_multiplier() -> Result {
    let solution = ball()?.solve_with(&vr_spp())?;
    let point = point_of(&solution, Status::Optimal);
    assert_eq!(solution.method, "vr-spp");
    assert_within(point.objective, BALL_OPTIMUM, 1e-8);
    assert_within(solution.bound.ok_or("no bound")?, BALL_OPTIMUM, 1e-6);
    // With a half-width of t the optimum is (3 − 1.25t)².
    assert_within(point.chance[0].multiplier, 2.0 * 1.75 * 1.25, 1e-6);
    assert!(point.kkt_residual.ok_or("no residual")? < 1e-8);
    Ok(())
}

#[test]
fn linear_rows_and_one_sided_rows_get_multipliers() -> Result {
    // Problem 73 of Hock and Schittkowski, who round the quantile to 1.645 and find 29.894378.
    let mut model = Model::new();
    let x = model.variables("x", 4, 0.0..)?;
    let law = Law::normal().mean([12.0, 11.9, 41.8, 52.1]).variance([0.28, 0.19, 20.5, 0.62]);
    let protein = model.random("protein", law)?;
    model.minimize(dot([24.55, 26.75, 39.0, 40.5], &x))?;
    model.constraint("whole", sum(&x).equals(1.0))?;
    model.constraint("fat", dot([2.3, 5.6, 11.1, 1.3], &x).ge(5.0))?;
    let risk = 0.5 * libm::erfc(1.645 * std::f64::consts::FRAC_1_SQRT_2);
    model.chance("protein", dot(&protein, &x).ge(21.0), Level::Risk(risk))?;
    let solution = model.solve_with(&vr_spp())?;
    assert_within(point_of(&solution, Status::Optimal).objective, 29.894_378, 1e-6);
    Ok(())
}

#[test]
fn a_slab_may_have_a_variable_width_and_a_limit_any_risk() -> Result {
    let mut model = Model::new();
    let (width, stock) = (model.variable("width", ..)?, model.variable("stock", ..)?);
    let x = model.variable("x", 2.0..)?;
    let (error, demand) =
        (model.random("error", Law::normal().std(1.0))?, Law::uniform().range(0.0, 10.0));
    let demand = model.random("demand", demand)?;
    model.maximize(-1.0 * width - stock)?;
    model.chance("band", (error[0] * x).between(-1.0 * width, width), Level::Risk(0.05))?;
    model.chance("served", demand[0].le(stock), Level::Risk(0.7))?;
    let solution = model.solve_with(&vr_spp())?;
    assert_within(point_of(&solution, Status::Optimal).objective, -2.0 * Z975 - 3.0, 1e-7);
    Ok(())
}

#[test]
fn an_optimum_at_the_gauges_kink_is_reached() -> Result {
    // No mix of the risky assets beats cash 95 times in 100, so the noise vanishes at the optimum.
    let mut model = Model::new();
    let (x, cash) = (model.variables("x", 3, 0.0..)?, model.variable("cash", 0.0..)?);
    let level = model.variable("level", ..)?;
    let gain = model.random("gain", Law::normal().mean([1.1, 1.15, 1.2]).std([0.2, 0.3, 0.4]))?;
    model.maximize(level)?;
    model.constraint("budget", (sum(&x) + cash).equals(1.0))?;
    model.chance("reached", (dot(&gain, &x) + 1.05 * cash).ge(level), Level::Risk(0.05))?;
    assert_within(model.solve_with(&vr_spp())?.objective().ok_or("no point")?, 1.05, 1e-4);
    Ok(())
}

#[test]
fn sampling_an_exact_law_comes_within_a_percent() -> Result {
    let model = ball()?;
    let solution = Inclusion::new(&model)?.sampled().solve(&vr_spp())?;
    let point = solution.point().ok_or("no point")?;
    assert!((BALL_OPTIMUM - 1e-7..1.01 * BALL_OPTIMUM).contains(&point.objective), "{point:?}");
    assert!(point.chance[0].exact && solution.bound.ok_or("no bound")? <= BALL_OPTIMUM + 1e-9);
    Ok(())
}

#[test]
fn a_sampled_law_gives_one_safe_point_at_any_number_of_threads() -> Result {
    // On the diamond ζ₀ is triangular, so P(|ζ₀| > 0.5) = 0.25 and the optimum is at (2, 0).
    let model = slab(Law::uniform_ball(2, 1.0), &[4.0, 0.0], 0.25)?;
    let [one, three] = [1, 3].map(|threads| {
        let mut settings = vr_spp();
        settings.threads = Some(threads);
        model.solve_with(&settings)
    });
    let (one, three) = (one?, three?);
    assert_eq!(one.outcome, three.outcome);
    let point = point_of(&one, Status::Feasible);
    // At 95% of the risk the optimum is 4.2.
    assert!((4.0..4.2).contains(&point.objective), "{point:?}");
    assert!(!point.chance[0].exact && point.chance[0].interval[0] >= 0.75);
    assert!(one.bound.is_none_or(|bound| bound <= 4.0));
    Ok(())
}

#[test]
fn a_sampled_row_that_does_not_bind_leaves_the_answer_optimal() -> Result {
    let solution = slab(Law::uniform_ball(2, 1.0), &[0.1, 0.2], 0.25)?.solve_with(&vr_spp())?;
    assert_within(point_of(&solution, Status::Optimal).objective, 0.0, 1e-9);
    Ok(())
}

#[test]
fn infeasible_and_unbounded_rest_on_certificates() -> Result {
    let build = |least: f64, mean: f64| -> Result<Model> {
        let mut model = Model::new();
        let x = model.variable("x", least..)?;
        let gain = model.random("gain", Law::normal().mean(mean).std(1.0))?[0];
        model.maximize(x)?;
        model.chance("floor", (gain * x).ge(-1.0), Level::Risk(0.025))?;
        Ok(model)
    };
    let solution = build(1.01 / Z975, 0.0)?.solve_with(&vr_spp())?;
    assert!(matches!(&solution.outcome, Outcome::Infeasible(c) if c.chance == ["floor"]));
    assert_eq!(build(0.0, 2.0)?.solve_with(&vr_spp())?.status(), Status::Unbounded);
    // These two are near to those, and are neither.
    let barely = build(0.99 / Z975, 0.0)?.solve_with(&vr_spp())?;
    assert_within(point_of(&barely, Status::Optimal).objective, 1.0 / Z975, 1e-7);
    let far = build(0.0, 1.95)?.solve_with(&vr_spp())?;
    assert_within(point_of(&far, Status::Optimal).objective, 1.0 / (Z975 - 1.95), 1e-3);
    Ok(())
}

#[test]
fn a_distant_optimum_is_not_taken_for_a_ray() -> Result {
    let mut model = Model::new();
    let (x, y) = (model.variable("x", ..)?, model.variable("y", ..=1e12)?);
    model.minimize((x - 1e11).squared() * 1e-11 - y)?;
    let solution = model.solve_with(&vr_spp())?;
    let point = point_of(&solution, Status::Optimal);
    assert_within(point.value(x), 1e11, 1e8);
    assert_within(point.value(y), 1e12, 1e6);
    Ok(())
}

#[test]
fn models_with_nothing_to_choose_are_answered() -> Result {
    let mut model = Model::new();
    assert_eq!(model.solve_with(&vr_spp())?.status(), Status::Optimal);
    let x = model.variable("x", ..)?;
    model.constraint("fixed", (3.0 * x).equals(6.0))?;
    let solution = model.solve_with(&vr_spp())?;
    assert_within(point_of(&solution, Status::Optimal).value(x), 2.0, 1e-8);
    model.constraint("other", x.le(1.0))?;
    assert_eq!(model.solve_with(&vr_spp())?.status(), Status::Infeasible);
    Ok(())
}

#[test]
fn other_events_are_refused_by_name() -> Result {
    let mut base = Model::new();
    let x = base.variable("x", 0.0..=1.0)?;
    let noise = base.random("noise", Law::normal().std([1.0, 1.0]))?;
    let heavy = base.random("heavy", Law::student_t(3.0).scale(1.0))?[0];
    let events = [
        (vec![(noise[0] * x).le(1.0), (noise[1] * x).le(1.0)], "several random rows"),
        (vec![(noise[0] * x).between(-1.0, 2.0)], "not centred"),
        (vec![(noise[0] * x + heavy).le(9.0)], "not known to make it convex"),
    ];
    let is_refused = |model: &Model, words: &str| {
        let refusal = model.solve_with(&vr_spp());
        matches!(refusal, Err(Error::Unsupported { cause }) if cause.contains("`event`") && cause.contains(words))
    };
    for (rows, words) in events {
        let mut model = base.clone();
        model.chance("event", rows, Level::Risk(0.1))?;
        assert!(is_refused(&model, words), "{words}");
    }
    base.maximize_probability("event", noise[0].le(x))?;
    assert!(is_refused(&base, "maximised"));
    Ok(())
}

/// Cancels after three outer iterations.
#[derive(Default)]
struct Impatient(AtomicUsize);

impl Observer for Impatient {
    fn progress(&self, progress: &Progress) {
        self.0.store(progress.iterations, Ordering::Relaxed);
    }

    fn cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed) >= 3
    }
}

#[test]
fn a_run_that_is_cut_short_steps_back_to_a_checked_point() -> Result {
    for schedule in [Schedule::Practical, Schedule::Paper] {
        let mut settings = vr_spp();
        settings.schedule = schedule;
        let solution = ball()?.solve_observed(&settings, &Impatient::default())?;
        let point = solution.point().ok_or("no point")?;
        assert_eq!(solution.iterations, 3);
        assert!(point.values().iter().map(|x| x * x).sum::<f64>().sqrt() <= 1.25 + 1e-8);
        assert!(solution.status() == Status::Feasible || point.objective < BALL_OPTIMUM + 1e-5);

        settings.time_limit = Some(0.0);
        let solution = ball()?.solve_with(&settings)?;
        assert_eq!((solution.iterations, solution.status()), (0, Status::Feasible));
        assert_eq!(solution.notes, ["the time limit was reached"]);
    }
    Ok(())
}
