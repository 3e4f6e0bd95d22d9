//! Settings, limits and observers.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use ccopt::Level::Risk;
use ccopt::{Error, Law, Model, Observer, Progress, Settings, Status, Verdict, dot, sum};

use super::support::*;

fn model(law: Law) -> Result<Model> {
    let mut model = Model::new();
    let (x, z) = (model.variables("x", 3, 0.0..)?, model.random("z", law)?);
    model.maximize(dot([1.0, 0.8, 0.5], &x))?;
    model.chance("safe", dot(&z, &x).le(1.0), Risk(0.1))?;
    Ok(model)
}

/// Keeps what it is shown, and cancels after this many rounds.
struct Recorder(Mutex<Vec<Progress>>, usize);

impl Observer for Recorder {
    fn progress(&self, progress: &Progress) {
        self.0.lock().into_iter().for_each(|mut seen| seen.push(progress.clone()));
    }

    fn wants_risk(&self) -> bool {
        true
    }

    fn cancelled(&self) -> bool {
        self.0.lock().is_ok_and(|seen| seen.len() >= self.1)
    }
}

#[test]
fn an_observer_sees_every_round_in_the_users_sense() -> Result {
    let recorder = Recorder(Mutex::default(), usize::MAX);
    let solution = model(Law::laplace().scale(1.0).size(3))?
        .solve_observed(&Settings::default(), &recorder)?;
    let seen = recorder.0.into_inner()?;
    assert!(seen.iter().map(|progress| progress.iterations).eq(1..=solution.iterations));
    assert_near(
        seen[seen.len() - 1].objective.ok_or("no objective")?,
        optimal(&solution).objective,
        1e-7,
    );
    Ok(())
}

#[test]
fn the_last_round_shows_the_answer_and_watching_changes_nothing() -> Result {
    for (law, is_sampled) in
        [(Law::laplace().scale(1.0).size(3), false), (Law::uniform_ball(3, 4.0), true)]
    {
        let (model, recorder) = (model(law)?, Recorder(Mutex::default(), usize::MAX));
        let solution = model.solve_observed(&Settings::default(), &recorder)?;
        assert_eq!(solution.outcome, model.solve()?.outcome);
        let last = recorder.0.into_inner()?.pop().ok_or("no round")?;
        assert_near(last.worst_risk.ok_or("no risk")?, 0.1, if is_sampled { 0.01 } else { 1e-6 });
        assert_eq!((last.allowed_risk, last.samples > 0), (Some(0.1), is_sampled));
        assert!(is_sampled || last.cuts > 0 && last.gap.is_some_and(|gap| gap < 1e-7));
    }
    Ok(())
}

#[test]
fn a_solve_that_is_stopped_at_once_reports_a_limit_and_why() -> Result {
    let model = model(Law::laplace().scale(1.0).size(3))?;
    let cancelled = model.solve_observed(&Settings::default(), &AtomicBool::new(true))?;
    assert_eq!(
        (cancelled.status(), &cancelled.notes[0][..]),
        (Status::Limit, "the solve was cancelled")
    );
    let mut settings = Settings::default();
    settings.time_limit = Some(0.0);
    let late = model.solve_with(&settings)?;
    assert_eq!((late.status(), &late.notes[0][..]), (Status::Limit, "the time limit was reached"));
    Ok(())
}

#[test]
fn a_cancelled_sampled_solve_returns_its_safe_point() -> Result {
    let model = model(Law::uniform_ball(3, 4.0))?;
    let whole = model.solve()?;
    let solution = model
        .solve_observed(&Settings::default(), &Recorder(Mutex::default(), whole.iterations - 1))?;
    let point = feasible(&solution);
    assert!(
        point.chance[0].interval[0] >= 0.9 && point.objective > 0.9 * optimal(&whole).objective
    );
    Ok(())
}

/// Cancels once it has been asked so many times, wherever the solve then is.
struct Countdown(AtomicUsize, usize);

impl Observer for Countdown {
    fn cancelled(&self) -> bool {
        self.0.fetch_add(1, Ordering::Relaxed) >= self.1
    }
}

#[test]
fn a_joint_search_that_is_cancelled_inside_its_sampling_returns_a_safe_point() -> Result {
    let mut model = Model::new();
    let (x, z) =
        (model.variables("x", 6, ..)?, model.random("z", Law::laplace().std(1.0).size(6))?);
    model.minimize(sum(&x))?;
    model.chance("below", (0..6).map(|t| sum(&z[..=t]).le(x[t])), Risk(0.1))?;
    for polls in [40, 400, 2_000] {
        let solution = model.solve_observed(&Settings::default(), &Countdown(0.into(), polls))?;
        let point = feasible(&solution);
        assert!(point.chance[0].interval[0] >= 0.9);
        assert_eq!(model.verify(point.values())?.verdict, Verdict::Holds);
    }
    Ok(())
}

#[test]
fn an_exact_search_that_is_cancelled_after_one_round_steps_back_to_a_point() -> Result {
    let model = model(Law::laplace().scale(1.0).size(3))?;
    let solution = model.solve_observed(&Settings::default(), &Recorder(Mutex::default(), 1))?;
    let point = feasible(&solution);
    assert!(
        point.chance[0].risk <= 0.1 && point.objective > 0.9 * optimal(&model.solve()?).objective
    );
    Ok(())
}

#[test]
fn an_event_too_large_to_sample_gets_booles_split() -> Result {
    let mut model = Model::new();
    let x = model.variables("x", 1100, ..)?;
    let z = model.random("z", Law::uniform().scale(1.0).size(1101))?;
    model.minimize(sum(&x))?;
    model.chance("below", (0..1100).map(|i| (z[i] + z[i + 1]).le(x[i])), Risk(0.11))?;
    let solution = model.solve()?;
    // Two uniform terms exceed 2 − s with chance s²/8.
    assert_near(feasible(&solution).objective / 1100.0, 2.0 - 8e-4f64.sqrt(), 1e-4);
    let notes = solution.notes.join(" ");
    assert!(notes.contains("1,048,576") && notes.contains("was not sampled"), "{notes}");
    Ok(())
}

#[test]
fn a_model_that_no_memory_could_hold_is_refused_at_once() -> Result {
    let mut model = Model::new();
    let x = model.variable("x", ..)?;
    let z = model.random("z", Law::student_t(4.0).scale(1.0).size(2_000_000))?;
    model.chance("below", z[..500_000].iter().map(|z| z.le(x)), Risk(0.1))?;
    for error in [model.solve().err(), model.verify(&[0.0]).err()] {
        assert!(
            matches!(&error, Some(Error::Unsupported { cause }) if cause.contains("GB of memory"))
        );
    }
    Ok(())
}

/// These digits change if `rand` changes its streams, and then so do all users' results.
#[test]
fn one_seed_gives_these_digits() -> Result {
    let model = model(Law::uniform_ball(3, 4.0))?;
    let solution = model.solve()?;
    let point = optimal(&solution);
    let counted = model.verify(&[1.0, 0.5, 0.25])?.together.ok_or("no draws")?.probability;
    assert_near(point.objective, 1.945_271_765, 1e-7);
    assert_near(point.chance[0].risk, 0.098_743_429, 1e-7);
    assert_eq!(counted, 0.955_324);
    Ok(())
}

#[test]
fn the_tolerance_sets_the_gap() -> Result {
    let (model, mut settings) = (model(Law::uniform().scale(1.0).size(3))?, Settings::default());
    for tolerance in [1e-2, 1e-9] {
        settings.tolerance = tolerance;
        let solution = model.solve_with(&settings)?;
        assert_near(solution.bound.ok_or("no bound")?, optimal(&solution).objective, tolerance);
    }
    Ok(())
}

#[test]
fn a_bad_setting_is_named() {
    type Change = fn(&mut Settings);
    let changes: [(&str, Change); 4] = [
        ("tolerance", |settings| settings.tolerance = f64::NAN),
        ("confidence", |settings| settings.confidence = 99.0),
        ("threads", |settings| settings.threads = Some(0)),
        ("time_limit", |settings| settings.time_limit = Some(-1.0)),
    ];
    for (name, change) in changes {
        let mut settings = Settings::default();
        change(&mut settings);
        assert!(
            matches!(Model::new().solve_with(&settings), Err(Error::Setting { field, .. }) if field == name)
        );
    }
}
