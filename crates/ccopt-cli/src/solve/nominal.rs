//! The linear program without its noise, beside the safe answer.

use ccopt::file::Loaded;
use ccopt::{ChanceCheck, Error, Method, Model, Observer, Settings, Solution, Status};
use serde::{Serialize, Serializer};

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
    /// Solves the nominal program, if there is one, in the time that `safe` has left over.
    pub(super) fn beside(
        safe: &Solution,
        loaded: &Loaded,
        settings: &Settings,
        observer: &dyn Observer,
    ) -> Result<Option<Self>, Error> {
        let Some(program) = &loaded.nominal else { return Ok(None) };
        let mut settings = settings.clone();
        settings.method = Method::Auto;
        settings.time_limit = settings.time_limit.map(|limit| (limit - safe.seconds).max(0.0));
        let solution = program.solve_observed(&settings, observer)?;
        let status = solution.status();
        // A point that is merely feasible is no measure of what safety costs.
        let optimum = solution.point().filter(|_| status == Status::Optimal);
        let objective = optimum.map(|point| point.objective);
        let sign = if program.maximizes() { -1.0 } else { 1.0 };
        let is_probability =
            safe.point().is_some_and(|point| point.chance.iter().any(|c| c.required.is_none()));
        let comparable = safe.objective().filter(|_| !is_probability);
        let price_of_safety = comparable.zip(objective).map(|(safe, best)| sign * (safe - best));
        let risk =
            optimum.map(|point| risks(&loaded.model, point.values(), &settings)).transpose()?;
        Ok(Some(Self { status, objective, price_of_safety, risk: risk.unwrap_or_default() }))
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
