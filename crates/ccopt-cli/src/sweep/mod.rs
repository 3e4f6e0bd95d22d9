//! `ccopt sweep`.

mod files;
mod plot;
mod sheet;

use ccopt::{Observer, Solution};
use serde::Serialize;

use self::files::Files;

use crate::arguments::Sweep;
use crate::failure::Failure;
use crate::table::{Table, facts};
use crate::warnings::Warnings;
use crate::{format, monitor, output};

/// The answer at one risk.
#[derive(Debug, Serialize)]
struct Level {
    risk: f64,
    #[serde(flatten)]
    solution: Solution,
}

#[derive(Debug, Serialize)]
struct Document<'a> {
    version: u32,
    points: &'a [Level],
}

pub(crate) fn run(arguments: &Sweep) -> Result<bool, Failure> {
    let Sweep { source, risks, search, .. } = arguments;
    let settings = search.settings()?;
    for &risk in risks {
        ccopt::Model::new().set_risk(risk).map_err(|error| match error {
            ccopt::Error::Setting { cause, .. } => Failure::new(format_args!("--risks: {cause}")),
            other => other.into(),
        })?;
    }
    // What the reader says of the least risk is true of them all.
    let loaded = source.read(risks.iter().copied().reduce(f64::min))?;
    let files = Files::claim(arguments, &loaded.files)?;
    let mut warnings = Warnings::new(&loaded.warnings, arguments.json);
    let (solutions, interrupted) = monitor::watch(arguments.search.log, |monitor| {
        (loaded.model.sweep(risks, &settings, monitor), monitor.cancelled())
    });
    let solutions = solutions.map_err(|error| Failure::refused(&source.file, error))?;
    let mut levels: Vec<_> =
        risks.iter().zip(solutions).map(|(&risk, solution)| Level { risk, solution }).collect();

    let title = source.title(&loaded.model);
    let point = levels.iter().find_map(|level| level.solution.point());
    if let Some(point) = point {
        warnings.add_if_riskless("--risks", point.chance.iter().map(|chance| chance.required));
    }
    let succeeded = !interrupted && point.is_some();
    if succeeded {
        files.write(&title, loaded.model.maximizes(), &levels)?;
    } else if !files.is_empty() {
        let why = if interrupted { "the sweep was interrupted" } else { "no risk has a solution" };
        output::warn(format_args!("no file was written: {why}"));
    }
    levels.iter_mut().for_each(|level| warnings.settle(&mut level.solution.notes));
    if arguments.json {
        output::print_json(&Document { version: 1, points: &levels })?;
    } else {
        output::print_report(&[facts([("model", Some(title))]), table(&levels), notes(&levels)])?;
    }
    Ok(succeeded)
}

fn table(levels: &[Level]) -> String {
    let rows = levels.iter().map(|Level { risk, solution }| {
        let binding =
            solution.point().map(|point| point.chance.iter().filter(|c| c.binding).count());
        [
            format::number(*risk, 6),
            solution.status().to_string(),
            solution.objective().map(format::objective).unwrap_or_default(),
            solution.bound.map(format::objective).unwrap_or_default(),
            binding.map(|count| count.to_string()).unwrap_or_default(),
            format::seconds(solution.seconds),
        ]
    });
    let header = ["risk", "status", "objective", "bound", "binding", "time"];
    Table::new(header, rows, usize::MAX).to_string()
}

/// Each distinct note once, with the risks at which it arose unless that is all of them.
fn notes(levels: &[Level]) -> String {
    let mut notes: Vec<(&String, Vec<String>)> = Vec::new();
    for Level { risk, solution } in levels {
        for note in &solution.notes {
            let risk = format::number(*risk, 6);
            match notes.iter_mut().find(|(known, _)| *known == note) {
                Some((_, risks)) => risks.push(risk),
                None => notes.push((note, vec![risk])),
            }
        }
    }
    let lines = notes.iter().map(|(note, risks)| match risks.len() == levels.len() {
        true => (*note).clone(),
        false => format!("at risk {}: {note}", risks.join(", ")),
    });
    format::notes(&lines.collect::<Vec<_>>())
}
