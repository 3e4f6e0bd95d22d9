//! The linear program without its noise, beside the safe answer.

use std::sync::Arc;

use ccopt::file::Loaded;
use ccopt::{ChanceCheck, Error, Method, Model, Observer, Settings, Solution, Status};
use serde::{Serialize, Serializer};

use crate::deadline::{self, Deadline};
use crate::failure::Failure;
use crate::monitor::Monitor;

/// What ignoring the noise would have gained, and risked.
#[derive(Debug, Serialize)]
pub(super) struct Nominal {
    pub(super) status: Status,
    pub(super) objective: Option<f64>,
    /// How much worse the safe objective is.
    pub(super) price_of_safety: Option<f64>,
    /// The probability that the nominal solution breaks each chance constraint.
    #[serde(serialize_with = "as_map")]
    pub(super) risk: Vec<(String, f64)>,
}

impl Nominal {
    /// Solves the nominal program, if there is one, in the time that `safe` has left over. A stop
    /// ends this at once, and adds a note to `safe`.
    pub(super) fn beside(
        safe: &mut Solution,
        loaded: &Arc<Loaded>,
        settings: &Settings,
        deadline: Deadline,
        monitor: &Monitor,
    ) -> Result<Option<Self>, Failure> {
        let Some(program) = &loaded.nominal else { return Ok(None) };
        let is_stopped = || deadline.has_passed() || monitor.cancelled();
        let mut settings = settings.clone();
        (settings.method, settings.time_limit) = (Method::Auto, None);

        let (shared, own, observer) = (loaded.clone(), settings.clone(), monitor.without_log());
        let solve = move || shared.nominal.as_ref().map(|lp| lp.solve_observed(&own, &observer));
        let Some(solution) = deadline::unless(is_stopped, solve)?.flatten().transpose()? else {
            safe.notes.push("the run stopped before the program without noise was solved".into());
            let (status, risk) = (Status::Limit, Vec::new());
            return Ok(Some(Self { status, objective: None, price_of_safety: None, risk }));
        };
        let status = solution.status();
        // A point that is merely feasible is no measure of what safety costs.
        let optimum = solution.point().filter(|_| status == Status::Optimal);
        let objective = optimum.map(|point| point.objective);
        let sign = if program.maximizes() { -1.0 } else { 1.0 };
        let is_probability =
            safe.point().is_some_and(|point| point.chance.iter().any(|c| c.required.is_none()));
        let comparable = safe.objective().filter(|_| !is_probability);
        let price_of_safety = comparable.zip(objective).map(|(safe, best)| sign * (safe - best));

        let mut risk = Vec::new();
        if let Some(point) = optimum {
            let (shared, point) = (loaded.clone(), point.values().to_vec());
            match deadline::unless(is_stopped, move || risks(&shared.model, &point, &settings))? {
                Some(found) => risk = found?,
                None => {
                    safe.notes.push("the run stopped before the nominal risks were found".into())
                }
            }
        }
        Ok(Some(Self { status, objective, price_of_safety, risk }))
    }
}

/// Each chance constraint's risk at `point`. Nothing is sampled if all have an exact value.
fn risks(model: &Model, point: &[f64], settings: &Settings) -> Result<Vec<(String, f64)>, Error> {
    let mut checks = model.verify_with(point, settings, Some(0))?.chance;
    if checks.iter().any(|check| check.risk().is_none()) {
        checks = model.verify_with(point, settings, None)?.chance;
    }
    let entry = |check: ChanceCheck| check.risk().map(|risk| (check.name, risk));
    Ok(checks.into_iter().filter_map(entry).collect())
}

fn as_map<S: Serializer>(entries: &[(String, f64)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(entries.iter().map(|(name, risk)| (name, risk)))
}
