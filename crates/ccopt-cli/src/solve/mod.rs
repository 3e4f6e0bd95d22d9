//! `ccopt solve`.

mod nominal;
mod report;

use std::sync::Arc;

use ccopt::file::Loaded;
use ccopt::{Model, Outcome, Settings, Solution};
use serde::Serialize;

use self::nominal::Nominal;

use crate::arguments::{Input, Solve};
use crate::deadline::{self, Deadline};
use crate::failure::Failure;
use crate::warnings::Warnings;
use crate::{monitor, output};

/// The seconds that reading may run over the time limit, so that a fault in a small file is told
/// under any limit.
const READING_GRACE: f64 = 0.5;

#[derive(Debug, Serialize)]
struct Answer {
    #[serde(flatten)]
    solution: Solution,
    #[serde(skip_serializing_if = "Option::is_none")]
    nominal: Option<Nominal>,
}

pub(crate) fn run(arguments: &Solve) -> Result<bool, Failure> {
    let Solve { input, report, search } = arguments;
    let settings = search.settings()?;
    let deadline = Deadline::start(settings.time_limit);
    let (title, answer) = match read(input, deadline)? {
        Some(loaded) => {
            let title = input.source.title(&loaded.model);
            (title, solve(arguments, &Arc::new(loaded), &settings, deadline)?)
        }
        None => (input.source.title(&Model::new()), unread()?),
    };
    if report.json {
        output::print_json(&answer)?;
    } else {
        output::print_report(&report::sections(&title, &answer, &settings, report.most()))?;
    }
    Ok(answer.solution.point().is_some())
}

/// The model, or `None` if the time ran out first.
fn read(input: &Input, deadline: Deadline) -> Result<Option<Loaded>, Failure> {
    if deadline.seconds_left().is_none() {
        return input.read().map(Some);
    }
    let (input, deadline) = (input.clone(), deadline.later_by(READING_GRACE));
    deadline::unless(|| deadline.has_passed(), move || input.read())?.transpose()
}

fn solve(
    Solve { input, report, search }: &Solve,
    loaded: &Arc<Loaded>,
    settings: &Settings,
    deadline: Deadline,
) -> Result<Answer, Failure> {
    let mut warnings = Warnings::new(&loaded.warnings, report.json);
    let mut settings = settings.clone();
    settings.time_limit = deadline.seconds_left();
    let mut answer = monitor::watch(search.log, |monitor| {
        let file = &input.source.file;
        let solution = loaded.model.solve_observed(&settings, monitor);
        let mut solution = solution.map_err(|error| Failure::refused(file, error))?;
        let nominal = Nominal::beside(&mut solution, loaded, &settings, deadline, monitor)?;
        Ok::<_, Failure>(Answer { solution, nominal })
    })?;
    if let Some(point) = answer.solution.point().filter(|_| input.risk.is_some()) {
        warnings.add_if_riskless("--risk", point.chance.iter().map(|chance| chance.required));
    }
    warnings.settle(&mut answer.solution.notes);
    Ok(answer)
}

/// The answer where no model was read in time.
fn unread() -> Result<Answer, Failure> {
    // Only the library makes a solution, so this starts from that of the least model.
    let mut model = Model::new();
    model.variable("none", 0.0..=0.0)?;
    let mut solution = model.solve()?;
    (solution.outcome, solution.bound) = (Outcome::Limit, None);
    (solution.method, solution.iterations, solution.seconds) = ("none", 0, 0.0);
    solution.notes = vec!["the time limit was reached while the model was being read".to_owned()];
    Ok(Answer { solution, nominal: None })
}
