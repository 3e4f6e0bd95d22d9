//! Whether a number is a statistic of others, and how easily chance would make it so.

/// The place value of a number's last decimal that is not zero, or 1 for a whole number.
pub(super) fn unit(value: f64) -> f64 {
    let is_whole = |scaled: f64| (scaled - scaled.round()).abs() <= 1e-13 * scaled.abs();
    (0..16)
        .map(|places| 10f64.powi(places))
        .find(|scale| is_whole(value * scale))
        .map_or(1e-13 * value.abs(), f64::recip)
}

/// The finest [`unit`] that the first few of these numbers show.
pub(super) fn finest_unit(values: impl Iterator<Item = f64>) -> f64 {
    values.take(100).map(unit).fold(1.0, f64::min)
}

/// The mean, and the sum of the squared deviations from it.
pub(super) fn moments(values: &[f64]) -> (f64, f64) {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    (mean, values.iter().map(|value| (value - mean).powi(2)).sum())
}

/// What a row of summaries may say about a column.
#[derive(Debug)]
pub(super) struct Statistics {
    sorted: Vec<f64>,
    mean: f64,
    squares: f64,
    unit: f64,
}

impl Statistics {
    /// `None` for fewer than two values.
    pub(super) fn of(mut values: Vec<f64>) -> Option<Self> {
        let ((mean, squares), unit) = (moments(&values), finest_unit(values.iter().copied()));
        values.sort_unstable_by(f64::total_cmp);
        (values.len() >= 2).then_some(Self { sorted: values, mean, squares, unit })
    }

    /// If `value` is one of the statistics, to the digits that it has: about how often one more
    /// observation would come as close.
    pub(super) fn coincidence(&self, value: f64) -> Option<f64> {
        let (length, own) = (self.sorted.len(), unit(value));
        let count = length as f64;
        let (variance, biased) = (self.squares / (count - 1.0), self.squares / count);
        let rounding = 0.5 * own + 1e-12 * value.abs();
        // A sum may have been taken before its terms were rounded.
        let slack = if self.unit < 1.0 { self.unit * count.sqrt() } else { 0.0 };
        let telling = [
            (self.mean * count, rounding + slack),
            (self.mean, rounding),
            (variance.sqrt(), rounding),
            (biased.sqrt(), rounding),
        ];
        let misses = telling.map(|(statistic, room)| ((statistic - value).abs(), room));
        let miss = misses.iter().filter(|(miss, room)| miss <= room).map(|&(miss, _)| miss);
        if let Some(miss) = miss.reduce(f64::min) {
            return Some(self.chance_within(value, self.grain(value, own).max(2.0 * miss)));
        }
        let median = self.sorted[(length - 1) / 2].midpoint(self.sorted[length / 2]);
        let error = (variance / count).sqrt();
        let (least, most) = (self.sorted[0], self.sorted[length - 1]);
        let others = [least, median, most, most - least, variance, biased, error, count];
        others.iter().any(|statistic| (statistic - value).abs() <= rounding).then_some(1.0)
    }

    /// The step between the numbers that could stand here: 50, if all are multiples of 50.
    fn grain(&self, value: f64, unit: f64) -> f64 {
        let gcd = |mut a: u64, mut b: u64| {
            while b != 0 {
                (a, b) = (b, a % b);
            }
            a
        };
        let multiples = self.sorted.iter().chain([&value]).map(|v| (v.abs() / unit).round() as u64);
        unit * multiples.fold(0, gcd).max(1) as f64
    }

    /// The chance of an interval of this `width` at `value`, under a Student t with 4 degrees of
    /// freedom. A number with more decimals than any observation is a hundred times less likely.
    fn chance_within(&self, value: f64, width: f64) -> f64 {
        if self.sorted.contains(&value) || self.squares == 0.0 {
            return 1.0;
        }
        let deviation = (self.squares / (self.sorted.len() - 1) as f64).sqrt();
        let score = (value - self.mean) / deviation;
        let density = 0.375 * (1.0 + score * score / 4.0).powf(-2.5) / deviation;
        (width * density * if unit(value) < self.unit { 0.01 } else { 1.0 }).min(1.0)
    }
}
