//! `--log`: a line on standard error for each round.

use std::io::Write;

use ccopt::Progress;

use crate::format;

const COLUMNS: [(&str, usize); 8] = [
    ("round", 5),
    ("objective", 15),
    ("bound", 15),
    ("gap", 8),
    ("worst risk", 21),
    ("cuts", 6),
    ("samples", 9),
    ("time", 9),
];

/// Writes the round's line, under a heading if it is the first of its solve.
pub(crate) fn round(progress: &Progress) {
    let heading = (progress.iterations == 1).then(|| line(COLUMNS.map(|c| Some(c.0.to_owned()))));
    let text = heading.unwrap_or_default() + &line(cells(progress));
    // A log that cannot be written is no reason to lose the answer.
    _ = std::io::stderr().write_all(text.as_bytes());
}

fn cells(progress: &Progress) -> [Option<String>; 8] {
    let risks = progress.worst_risk.zip(progress.allowed_risk);
    [
        Some(progress.iterations.to_string()),
        progress.objective.map(format::objective),
        progress.bound.map(format::objective),
        progress.gap.map(|gap| format!("{gap:.1e}")),
        risks
            .map(|(risk, most)| format!("{}/{}", format::number(risk, 4), format::number(most, 4))),
        Some(progress.cuts.to_string()),
        Some(progress.samples.to_string()),
        Some(format!("{:.3}s", progress.seconds)),
    ]
}

/// No cell of a round has a space or is empty, so that a script can split the line.
fn line(cells: [Option<String>; 8]) -> String {
    let cell = |(cell, (_, width)): (&Option<String>, (&str, usize))| {
        format!("{:>width$}", cell.as_deref().unwrap_or("-"))
    };
    cells.iter().zip(COLUMNS).map(cell).collect::<Vec<_>>().join(" ") + "\n"
}
