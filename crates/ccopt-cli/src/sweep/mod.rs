//! `ccopt sweep`.

mod plot;
mod sheet;

use std::path::Path;

use ccopt::{Observer, Solution};
use serde::Serialize;

use crate::arguments::{Sweep, warn_if_riskless};
use crate::failure::Failure;
use crate::output::{self, OutputFile};
use crate::table::{Table, facts};
use crate::{format, monitor};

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
    let (csv, plot) = output_files(arguments)?;
    let loaded = source.read(risks.first().copied())?;
    let (solutions, interrupted) = monitor::watch(|monitor| {
        (loaded.model.sweep(risks, &settings, monitor), monitor.cancelled())
    });
    let solutions = solutions.map_err(|error| Failure::refused(&source.file, error))?;
    let levels: Vec<_> =
        risks.iter().zip(solutions).map(|(&risk, solution)| Level { risk, solution }).collect();

    let title = source.title(&loaded);
    let point = levels.iter().find_map(|level| level.solution.point());
    warn_if_riskless("--risks", point);
    let succeeded = !interrupted && point.is_some();
    if succeeded {
        // Both files are ready before either takes its place.
        let sheet = csv.as_ref().map(|file| file.stage(sheet::write(&levels)?)).transpose()?;
        let drawing = || plot::draw(&title, loaded.model.maximizes(), &levels);
        let picture = plot.as_ref().map(|file| file.stage(drawing()?.into_bytes())).transpose()?;
        sheet.into_iter().chain(picture).try_for_each(output::Staged::commit)?;
    } else if csv.is_some() || plot.is_some() {
        let why = if interrupted { "the sweep was interrupted" } else { "no risk has a solution" };
        output::warn(format_args!("no file was written: {why}"));
    }
    if arguments.json {
        output::print_json(&Document { version: 1, points: &levels })?;
    } else {
        output::print_report(&[facts([("model", Some(title))]), table(&levels), notes(&levels)])?;
    }
    Ok(succeeded)
}

/// The CSV file and the plot.
fn output_files(arguments: &Sweep) -> Result<(Option<OutputFile>, Option<OutputFile>), Failure> {
    let is_not_svg =
        |path: &&Path| path.extension().is_some_and(|end| !end.eq_ignore_ascii_case("svg"));
    if let Some(path) = arguments.plot.as_deref().filter(is_not_svg) {
        return Err(Failure::about(path, "the plot is SVG; end its name with .svg"));
    }
    let mut taken = Vec::from_iter(arguments.source.file.canonicalize());
    let mut claim = |path: &Path| {
        let file = OutputFile::new(path)?;
        if taken.iter().any(|other| other == file.path()) {
            return Err(Failure::about(
                path,
                "the model, --csv and --plot must be different files",
            ));
        }
        taken.push(file.path().to_owned());
        Ok(file)
    };
    let csv = arguments.csv.as_deref().map(&mut claim).transpose()?;
    Ok((csv, arguments.plot.as_deref().map(claim).transpose()?))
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

/// Each distinct note once, with the risks at which it arose.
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
    let lines = notes.iter().map(|(note, risks)| format!("at risk {}: {note}", risks.join(", ")));
    format::notes(&lines.collect::<Vec<_>>())
}
