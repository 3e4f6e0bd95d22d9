//! `ccopt verify`.

use ccopt::{ChanceCheck, Frequency, Model, Verdict, Verification};

use crate::arguments::Verify;
use crate::failure::Failure;
use crate::format::{self, number};
use crate::output;
use crate::table::{Table, facts};
use crate::warnings::Warnings;

pub(crate) fn run(arguments: &Verify) -> Result<bool, Failure> {
    let Verify { input, solution, draws, report, sampling } = arguments;
    let settings = sampling.settings()?;
    let loaded = input.read()?;
    let mut warnings = Warnings::new(&loaded.warnings, report.json);
    output::check_stdout([solution])?;
    let point = ccopt::file::read_solution(solution, &loaded.model)?;
    let found = loaded.model.verify_with(&point, &settings, *draws);
    let mut found = found.map_err(|error| Failure::refused(solution, error))?;
    if input.risk.is_some() {
        warnings.add_if_riskless("--risk", found.chance.iter().map(|check| check.required));
    }
    warnings.settle(&mut found.notes);
    if report.json {
        output::print_json(&found)?;
    } else {
        output::print_report(&[
            summary(input.source.title(&loaded.model), &found),
            chances(&loaded.model, &found, report.most()),
            violations(&loaded.model, &found, report.most()),
            format::notes(&found.notes),
        ])?;
    }
    Ok(found.verdict != Verdict::Fails)
}

fn summary(title: String, found: &Verification) -> String {
    let meaning = match found.verdict {
        Verdict::Holds => "every constraint holds",
        Verdict::Undecided => "no constraint is shown to fail, but not all are shown to hold",
        Verdict::Fails => "a constraint is shown to fail",
    };
    let together = |all: Frequency| {
        format!(
            "{} ({})",
            format::probability(1.0 - all.probability),
            format::interval(all.interval)
        )
    };
    let draws = format::count(found.draws, "draw");
    let sampling =
        format!("{draws}; all intervals hold together at confidence {}", found.confidence);
    facts([
        ("model", Some(title)),
        ("verdict", Some(format!("{} ({meaning})", found.verdict))),
        ("objective", found.objective.map(format::objective)),
        ("all hold together", found.together.map(together)),
        ("sampling", (found.draws > 0).then_some(sampling)),
    ])
}

/// The worst verdicts first, and among them the constraints that use the most of their risk.
fn chances(model: &Model, found: &Verification, most: usize) -> String {
    let used = |check: &ChanceCheck| {
        check.required.map_or(f64::INFINITY, |p| check.risk().unwrap_or(0.0) / (1.0 - p))
    };
    let mut checks: Vec<_> = found.chance.iter().collect();
    checks.sort_by(|a, b| b.verdict.cmp(&a.verdict).then(used(b).total_cmp(&used(a))));
    let rows = checks.iter().map(|check| {
        [
            Some(check.name.clone()),
            model.label(&check.name),
            Some(check.required.map_or("maximised".to_owned(), |p| format::probability(1.0 - p))),
            check.exact_risk.map(format::probability),
            check.sampled.map(|sampled| format::probability(1.0 - sampled.probability)),
            check.sampled.map(|sampled| format::interval(sampled.interval)),
            check.required.map(|_| check.verdict.to_string()),
        ]
        .map(Option::unwrap_or_default)
    });
    let header =
        ["chance constraint", "label", "required", "exact", "sampled", "interval", "verdict"];
    Table::new(header, rows, most).to_string()
}

fn violations(model: &Model, found: &Verification, most: usize) -> String {
    let rows = found.constraints.iter().map(|broken| ("constraint", broken));
    let bounds = found.bounds.iter().map(|broken| ("bound", broken));
    let rows = rows.chain(bounds).map(|(kind, broken)| {
        [
            broken.name.clone(),
            model.label(&broken.name).unwrap_or_default(),
            kind.to_owned(),
            number(broken.excess, 6),
        ]
    });
    Table::new(["broken", "label", "kind", "by"], rows.collect::<Vec<_>>(), most).to_string()
}
