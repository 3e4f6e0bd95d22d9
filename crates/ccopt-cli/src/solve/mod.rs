//! `ccopt solve`.

mod nominal;
mod report;

use ccopt::Solution;
use serde::Serialize;

use self::nominal::Nominal;
use crate::arguments::{Solve, warn_if_riskless};
use crate::failure::Failure;
use crate::{monitor, output};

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
    let loaded = input.read()?;
    let answer = monitor::watch(|monitor| {
        let solution = loaded.model.solve_observed(&settings, monitor)?;
        let nominal = Nominal::beside(&solution, &loaded, &settings, monitor)?;
        Ok(Answer { solution, nominal })
    })
    .map_err(|error| Failure::refused(&input.source.file, error))?;

    let point = answer.solution.point();
    if input.risk.is_some() {
        warn_if_riskless("--risk", point);
    }
    if report.json {
        output::print_json(&answer)?;
    } else {
        let title = input.source.title(&loaded);
        output::print_report(&report::sections(&title, &answer, &settings, report.most()))?;
    }
    Ok(point.is_some())
}
