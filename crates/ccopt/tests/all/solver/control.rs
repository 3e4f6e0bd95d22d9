//! Settings, limits and observers.

use std::sync::Mutex;
use std::sync::atomic::AtomicBool;

use ccopt::Level::Risk;
use ccopt::{Error, Law, Model, Observer, Progress, Settings, Status, dot, sum};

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

/// The first round splits the risk by Boole's inequality, so its point is safe.
#[test]
fn a_joint_search_that_is_cancelled_before_it_settles_returns_its_latest_point() -> Result {
    let mut model = Model::new();
    let (x, z) =
        (model.variables("x", 6, ..)?, model.random("z", Law::laplace().std(1.0).size(6))?);
    model.minimize(sum(&x))?;
    model.chance("below", (0..6).map(|t| sum(&z[..=t]).le(x[t])), Risk(0.1))?;
    let solution = model.solve_observed(&Settings::default(), &Recorder(Mutex::default(), 1))?;
    assert!(feasible(&solution).chance[0].interval[0] >= 0.9);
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
