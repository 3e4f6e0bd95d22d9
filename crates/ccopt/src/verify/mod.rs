//! Tests a point from any source by plain sampling.
//!
//! It shares the laws with the solver, and neither the check nor the estimators: it works out each
//! row at the point from the model itself, draws the noise and counts.

mod draws;
mod exact;
mod fixed;
mod report;
mod rows;
mod sides;
#[cfg(test)]
mod tests;
mod trial;

use layercake::confidence::clopper_pearson;
use rayon::prelude::*;

use self::fixed::Fixed;
pub use self::report::{ChanceCheck, Frequency, Verdict, Verification, Violation};
use self::trial::Trial;

use crate::model::{Chance, Values, variable_name};
use crate::standard::check_events;
use crate::{Error, Level, Model, Settings};

/// The share by which an exact risk may pass the allowed one, for the rounding of a point.
const EXCUSED: f64 = 1e-5;
/// Running totals of noise are drawn term by term, unless that takes more terms than this.
const WRITTEN_OUT: usize = 5_000_000;
const MAX_DRAWS: u64 = 1 << 40;

impl Model {
    /// Tests a point from any source by plain sampling, beside the exact probabilities where there
    /// are any. `point` has a value for each variable, in the order in which they were added.
    ///
    /// ```
    /// use ccopt::{Law, Level, Model, Verdict};
    ///
    /// let mut model = Model::new();
    /// let stock = model.variable("stock", 0.0..)?;
    /// let demand = model.random("demand", Law::uniform().range(90.0, 110.0))?[0];
    /// model.chance("served", stock.ge(demand), Level::Probability(0.95))?;
    ///
    /// assert_eq!(model.verify(&[109.5])?.verdict, Verdict::Holds);
    /// let short = model.verify(&[105.0])?;
    /// assert_eq!(short.verdict, Verdict::Fails);
    /// assert!(short.together.is_some_and(|all| (all.probability - 0.75).abs() < 0.002));
    /// # Ok::<(), ccopt::Error>(())
    /// ```
    pub fn verify(&self, point: &[f64]) -> Result<Verification, Error> {
        self.verify_with(point, &Settings::default(), None)
    }

    /// Like [`verify`](Self::verify), with the seed, threads and confidence of `settings`.
    ///
    /// By default there are a million `draws`, or enough for the rarest risk to show 1,000 times,
    /// but fewer where that would take more than a few seconds. With zero draws only the exact
    /// values, the linear rows and the bounds are checked.
    pub fn verify_with(
        &self,
        point: &[f64],
        settings: &Settings,
        draws: Option<u64>,
    ) -> Result<Verification, Error> {
        self.check_point(point)?;
        if let Some(draws) = draws.filter(|&draws| draws > MAX_DRAWS) {
            let cause = format!("it is {draws}, and must be at most {MAX_DRAWS}");
            return Err(Error::Setting { field: "draws", cause });
        }
        settings.in_pool(|| verify(self, point, settings, draws))?
    }

    fn check_point(&self, point: &[f64]) -> Result<(), Error> {
        let (given, wanted) = (point.len(), self.lower.len());
        if given != wanted {
            let cause = format!("the point has {given} values, and the model {wanted} variables");
            return Err(Error::Unsupported { cause });
        }
        // Beyond this, squares and sums overflow.
        match point.iter().position(|x| x.is_nan() || x.abs() > 1e100) {
            Some(j) => Err(Error::Variable {
                name: variable_name(&self.groups, j),
                cause: format!("its value is {:e}, and must be a number within ±1e100", point[j]),
            }),
            None => Ok(()),
        }
    }
}

fn verify(
    given: &Model,
    point: &[f64],
    settings: &Settings,
    draws: Option<u64>,
) -> Result<Verification, Error> {
    // Only the events are taken from the lowered model.
    let model = &*given.lowered(WRITTEN_OUT, &|| false)?;
    let x = &model.auxiliary.extended(point);
    check_events(&model.noise, model.chances.iter().map(|chance| &chance.event))?;
    let fixed = model.chances.par_iter().map(|chance| Fixed::new(model, chance, x));
    let fixed: Vec<Fixed> = fixed.collect::<Vec<_>>().into_iter().collect::<Result<_, _>>()?;
    // An event without its dust fails only in draws where the event does, so `any` is not changed.
    let events = (fixed.iter().map(|fixed| &fixed.event))
        .chain(fixed.iter().filter_map(|fixed| fixed.without_dust.as_ref()));
    let trial = Trial::new(&model.noise, events, x).map_err(unsampled)?;
    let risks = model.chances.iter().filter_map(|chance| chance.level).map(Level::risk);
    let draws = match model.chances.is_empty() {
        true => 0,
        false => {
            draws.unwrap_or_else(|| trial.affordable((1e3 / risks.fold(1.0, f64::min)).max(1e6)))
        }
    };
    let tally = trial.run(draws, settings.seed).map_err(unsampled)?;
    // Bonferroni: an interval for each constraint, and one for all of them together.
    let miss = (1.0 - settings.confidence) / (model.chances.len() + 1) as f64;
    let sample = Sample { draws, confidence: (1.0 - miss).min(1f64.next_down()) };

    let mut tidy = tally.each[fixed.len()..].iter().copied();
    let failures = |(fixed, &own): (&Fixed, &u64)| {
        [own, fixed.without_dust.as_ref().and_then(|_| tidy.next()).unwrap_or(own)]
    };
    let failures: Vec<[u64; 2]> = fixed.iter().zip(&tally.each).map(failures).collect();
    let chance = (model.chances.par_iter().zip(&fixed).zip(failures))
        .map(|((chance, fixed), failures)| sample.judge(chance, fixed, failures))
        .collect::<Result<Vec<_>, _>>()?;
    let (constraints, bounds) =
        (rows::broken_rows(given, point), rows::broken_bounds(given, point));
    let verdict = match constraints.is_empty() && bounds.is_empty() {
        true => chance.iter().map(|check| check.verdict).max().unwrap_or(Verdict::Holds),
        false => Verdict::Fails,
    };
    let objective = match model.maximised_chance() {
        Some(index) => chance[index].risk().map(|risk| 1.0 - risk),
        None => Some(
            given.objective.sign * Values::new(point).of(&given.objective.minimised).value.value(),
        ),
    };
    let is_uncoupled = model.auxiliary.is_uncoupled;
    let notes = notes(&chance, draws > 0 && trial.uses_chains(), draws > 0 && is_uncoupled);
    let notes = [notes, model.notes.clone()].concat();
    let together = sample.frequency(tally.any)?.filter(|_| !is_uncoupled);
    let confidence = settings.confidence;
    Ok(Verification {
        verdict,
        objective,
        chance,
        together,
        constraints,
        bounds,
        draws,
        confidence,
        notes,
    })
}

/// A number of draws, and the confidence of each single interval.
struct Sample {
    draws: u64,
    confidence: f64,
}

impl Sample {
    fn frequency(&self, failures: u64) -> Result<Option<Frequency>, Error> {
        if self.draws == 0 {
            return Ok(None);
        }
        let (least, most) =
            clopper_pearson(failures, self.draws, self.confidence).map_err(unsampled)?;
        let probability = (self.draws - failures) as f64 / self.draws as f64;
        Ok(Some(Frequency { probability, interval: [1.0 - most, 1.0 - least] }))
    }

    /// `failures` are those of the event, and of the event without its dust.
    fn judge(
        &self,
        chance: &Chance,
        fixed: &Fixed,
        failures: [u64; 2],
    ) -> Result<ChanceCheck, Error> {
        let required = chance.level.map(Level::probability);
        let (allowed, least) = (chance.level.map_or(1.0, Level::risk), required.unwrap_or(0.0));
        let is_over = |risk: f64| risk > allowed * (1.0 + EXCUSED);
        let (exact_risk, sampled) = (exact::risk(&fixed.event), self.frequency(failures[0])?);
        let is_met = match exact_risk {
            Some(risk) => !is_over(risk),
            None => sampled.map_or(0.0, |sampled| sampled.interval[0]) >= least,
        };
        // The counts can overrule an exact value: they are there to be a second opinion.
        let is_missed = self.frequency(failures[1])?.is_some_and(|tidy| tidy.interval[1] < least)
            || fixed.without_dust.as_ref().map_or(exact_risk, exact::risk).is_some_and(is_over);
        let verdict = match (is_missed, is_met) {
            (true, _) => Verdict::Fails,
            (false, true) => Verdict::Holds,
            (false, false) => Verdict::Undecided,
        };
        Ok(ChanceCheck { name: chance.name.clone(), required, exact_risk, sampled, verdict })
    }
}

fn notes(chance: &[ChanceCheck], uses_chains: bool, is_uncoupled: bool) -> Vec<String> {
    let undecided = |is_exact: bool| {
        chance.iter().any(|check| {
            check.verdict == Verdict::Undecided && check.exact_risk.is_some() == is_exact
        })
    };
    let notes = [
        (
            undecided(true),
            "an undecided exact probability is too low, but not if values within 1e-6 of zero are taken for zero",
        ),
        (
            undecided(false),
            "an undecided sampled probability is near its requirement; more draws may decide it",
        ),
        (
            uses_chains,
            "some draws are the ends of Markov chains, one for each, and follow their law only as far as those have mixed",
        ),
        (
            is_uncoupled,
            "long running totals of normal noise were drawn for each constraint alone, so how often all hold together is not known",
        ),
    ];
    notes.into_iter().filter(|note| note.0).map(|note| note.1.to_owned()).collect()
}

fn unsampled(error: layercake::Error) -> Error {
    Error::Unsupported { cause: format!("the noise cannot be sampled: {error}") }
}
