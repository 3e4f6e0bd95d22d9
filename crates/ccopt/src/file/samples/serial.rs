//! Whether the rows plainly are not independent draws, as prices and other levels are not.
//!
//! The measures are the serial correlation by von Neumann's ratio of successive differences, and the
//! correlation with the row number. Both are near normal after Fisher's transformation.

use super::Samples;
use super::statistics::moments;
use crate::file::error::Warning;

/// Fewer observations than this say nothing about their order.
const FEWEST: usize = 8;
/// The least correlation worth a warning.
const STRONG: f64 = 0.5;

/// A warning that names the column which depends most on the order of the rows.
pub(in crate::file) fn dependence(samples: &Samples) -> Option<Warning> {
    let count = samples.observations().count();
    if count < FEWEST {
        return None;
    }
    let (serial, trend): (Vec<f64>, Vec<f64>) =
        (0..samples.labels.len()).map(|column| correlations(&samples.column(column))).unzip();
    let threshold = |freedom: usize| {
        STRONG.max((samples.deviations_by_chance() / (freedom as f64).sqrt()).tanh())
    };
    let follows = samples.worst(serial.iter().copied(), threshold(count)).map(|(at, which)| {
        format!("{which} follows the row before it, with serial correlation {:.2}", serial[at])
    });
    let finding = follows.or_else(|| {
        let (at, which) = samples.worst(trend.iter().map(|r| r.abs()), threshold(count - 3))?;
        Some(format!("{which} has a trend, with correlation {:.2} to the row number", trend[at]))
    })?;
    let advice = "the rows are taken for independent draws, so if these are prices or levels, give \
                  their returns or changes";
    Some(Warning::new(None, format!("{finding}; {advice}")))
}

/// The correlation of each value with the one before it and with its place, or zeros if all values
/// are equal.
fn correlations(values: &[f64]) -> (f64, f64) {
    if values.iter().all(|&value| value == values[0]) {
        return (0.0, 0.0);
    }
    let ((mean, squares), count) = (moments(values), values.len() as f64);
    let differences: f64 = values.windows(2).map(|two| (two[1] - two[0]).powi(2)).sum();
    let moment: f64 = values.iter().enumerate().map(|(at, value)| at as f64 * (value - mean)).sum();
    let places = count * (count * count - 1.0) / 12.0;
    (1.0 - differences / (2.0 * squares), moment / (squares * places).sqrt())
}
