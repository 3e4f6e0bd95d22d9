//! Picks out the column of samples that a measure speaks against most.

use formats::table::Samples;

pub(super) fn column(samples: &Samples, column: usize) -> Vec<f64> {
    samples.observations().map(|row| row[column]).collect()
}

/// The column with the highest score above `threshold`, and how a message names it.
pub(super) fn worst(
    samples: &Samples,
    scores: impl Iterator<Item = f64>,
    threshold: f64,
) -> Option<(usize, String)> {
    let beyond: Vec<_> = scores.enumerate().filter(|&(_, score)| score > threshold).collect();
    let &(column, _) = beyond.iter().max_by(|a, b| a.1.total_cmp(&b.1))?;
    let which = match beyond.len() {
        1 => samples.labels[column].clone(),
        many => format!("{} (the worst of {many})", samples.labels[column]),
    };
    Some((column, which))
}

/// The standard deviations that chance gives some column in about one file of a thousand.
pub(super) fn deviations_by_chance(samples: &Samples) -> f64 {
    (2.0 * (1e3 * samples.labels.len() as f64).ln()).sqrt()
}
