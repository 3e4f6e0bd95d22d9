//! Whether the rows plainly are not independent draws, as prices and other levels are not.
//!
//! The measures are the serial correlation by von Neumann's ratio of successive differences, and the
//! correlation with the row number. Both are near normal after Fisher's transformation.

use formats::table::Samples;

use super::screen;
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
    let (serial, trend): (Vec<f64>, Vec<f64>) = (0..samples.labels.len())
        .map(|column| correlations(&screen::column(samples, column)))
        .unzip();
    let threshold = |freedom: usize| {
        STRONG.max((screen::deviations_by_chance(samples) / (freedom as f64).sqrt()).tanh())
    };
    let follows =
        screen::worst(samples, serial.iter().copied(), threshold(count)).map(|(at, which)| {
            format!("{which} follows the row before it, with serial correlation {:.2}", serial[at])
        });
    let finding = follows.or_else(|| {
        let (at, which) =
            screen::worst(samples, trend.iter().map(|r| r.abs()), threshold(count - 3))?;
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
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    let differences: f64 = values.windows(2).map(|two| (two[1] - two[0]).powi(2)).sum();
    let moment: f64 = values.iter().enumerate().map(|(at, value)| at as f64 * (value - mean)).sum();
    let places = count * (count * count - 1.0) / 12.0;
    (1.0 - differences / (2.0 * squares), moment / (squares * places).sqrt())
}

#[cfg(test)]
mod tests {
    use formats::table::Samples;
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;
    use rand_distr::StandardNormal;

    /// How many of 200 seeded series get a warning. Each `step` is from the last value, its place
    /// and a normal draw.
    fn warned(length: usize, step: fn(f64, f64, f64) -> f64) -> usize {
        let mut rng = ChaCha8Rng::seed_from_u64(2);
        let warning = |_| {
            let next = |last: &mut f64, at: usize| {
                *last = step(*last, at as f64, rng.sample(StandardNormal));
                Some(*last)
            };
            let values = (0..length).scan(100.0, next).collect();
            super::dependence(&Samples { labels: vec!["a".into()], names: None, values })
        };
        (0..200).filter_map(warning).count()
    }

    #[test]
    fn walks_and_trends_are_reported_and_independent_draws_are_not() {
        assert!(warned(50, |last, _, draw| last + draw) >= 195);
        assert!(warned(100, |_, at, draw| 0.035 * at + draw) >= 195);
        for length in [8, 20, 100] {
            assert!(warned(length, |_, _, draw| draw) <= 1, "{length}");
        }
        assert_eq!(warned(50, |_, _, _| 0.1), 0);
    }
}
