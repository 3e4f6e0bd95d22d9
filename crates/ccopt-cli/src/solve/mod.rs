//! `ccopt solve`.

mod nominal;
mod report;
mod variables;

use std::path::PathBuf;
use std::sync::Arc;

use ccopt::file::{self, Loaded};
use ccopt::{Model, Outcome, Settings, Solution, Start};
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
    let Solve { input, start, report, search } = arguments;
    let settings = search.settings()?;
    let deadline = Deadline::start(settings.time_limit);
    let (loaded, start) = read(input, start.clone(), deadline)?.unzip();
    let loaded = loaded.map(Arc::new);
    let answer = match &loaded {
        Some(loaded) => solve(arguments, loaded, start.flatten(), &settings, deadline)?,
        None => unread()?,
    };
    if report.json {
        output::print_json(&answer)?;
    } else {
        let none = Model::new();
        let model = loaded.as_ref().map_or(&none, |loaded| &loaded.model);
        let title = input.source.title(model);
        output::print_report(&report::sections(
            (&title, model),
            &answer,
            &settings,
            report.most(),
        ))?;
    }
    Ok(answer.solution.point().is_some())
}

/// The model and its start, or `None` if the time ran out first.
fn read(
    input: &Input,
    start: Option<PathBuf>,
    deadline: Deadline,
) -> Result<Option<(Loaded, Option<Start>)>, Failure> {
    output::check_stdout(&start)?;
    let input = input.clone();
    let read = move || {
        let loaded = input.read()?;
        let start = start.map(|path| file::read_start(path, &loaded.model)).transpose()?;
        Ok((loaded, start))
    };
    if deadline.seconds_left().is_none() {
        return read().map(Some);
    }
    let deadline = deadline.later_by(READING_GRACE);
    deadline::unless(|| deadline.has_passed(), read)?.transpose()
}

fn solve(
    Solve { input, report, search, .. }: &Solve,
    loaded: &Arc<Loaded>,
    start: Option<Start>,
    settings: &Settings,
    deadline: Deadline,
) -> Result<Answer, Failure> {
    let mut warnings = Warnings::new(&loaded.warnings, report.json);
    let mut settings = settings.clone();
    settings.time_limit = deadline.seconds_left();
    let mut answer = monitor::watch(search.log, |monitor| {
        let file = &input.source.file;
        let solution = match &start {
            Some(start) => loaded.model.solve_from(start, &settings, monitor),
            None => loaded.model.solve_observed(&settings, monitor),
        };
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
