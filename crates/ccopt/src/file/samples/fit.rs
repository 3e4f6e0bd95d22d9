//! Whether samples plainly do not follow the law that is fitted to them.
//!
//! The measures are L-skewness and L-kurtosis (Hosking, 1990). Unlike the ordinary moments they
//! exist for every Student t with a mean, and one outlier does not decide them.

use formats::table::Samples;

use super::screen;
use crate::file::error::Warning;

/// Fewer observations than this say nothing about shape.
const FEWEST: usize = 20;
/// The least L-skewness worth a warning. An exponential law has 1/3.
const SKEWED: f64 = 0.15;
/// The least excess of L-kurtosis worth a warning. A Student t with 4 degrees of freedom exceeds
/// the normal law by 0.094.
const HEAVIER: f64 = 0.08;

/// At most one warning of skew and one of heavy tails, each naming the worst column. `dof` is that
/// of a Student t, or `None` for a normal law.
pub(in crate::file) fn misfits(samples: &Samples, dof: Option<f64>, subject: &str) -> Vec<Warning> {
    let (width, count) = (samples.labels.len(), samples.observations().count());
    if count < FEWEST {
        return Vec::new();
    }
    let shape = |column| shape(screen::column(samples, column));
    let (skewness, kurtosis): (Vec<f64>, Vec<f64>) = (0..width).map(shape).unzip();

    // The law's L-kurtosis, and n times the variance of each measure, interpolated in 1/dof.
    let heaviness = dof.map_or(0.0, f64::recip);
    let expected = 0.1226 + heaviness * (0.26 + 0.49 * heaviness);
    let variance = |normal: f64, growth: f64| normal + growth * heaviness * (0.1 + heaviness);
    let deviations = screen::deviations_by_chance(samples);
    let by_chance = |variance: f64| deviations * (variance / count as f64).sqrt();

    let mut messages = Vec::new();
    let threshold = SKEWED.max(by_chance(variance(0.22, 10.0)));
    if let Some((column, which)) =
        screen::worst(samples, skewness.iter().map(|s| s.abs()), threshold)
    {
        messages.push(format!(
            "{which} is skewed, with L-skewness {:.2}, but {subject} is symmetric",
            skewness[column]
        ));
    }
    let threshold = HEAVIER.max(by_chance(variance(0.13, 6.0)));
    if let Some((column, which)) =
        screen::worst(samples, kurtosis.iter().map(|k| k - expected), threshold)
    {
        let remedy = if dof.is_some() { "a lower `dof`" } else { "`student_t`" };
        messages.push(format!(
            "{which} has far heavier tails than {subject}, with L-kurtosis {:.2} against \
             {expected:.2}; try {remedy}",
            kurtosis[column]
        ));
    }
    let warn = |message| Warning::new(None, message + ". The guarantee is only as good as the law");
    messages.into_iter().map(warn).collect()
}

/// The unbiased L-skewness and L-kurtosis, or zeros if all values are equal.
fn shape(mut values: Vec<f64>) -> (f64, f64) {
    values.sort_unstable_by(f64::total_cmp);
    let (median, last) = (values[values.len() / 2], (values.len() - 1) as f64);
    let [mut second, mut third, mut fourth] = [0.0; 3];
    for (rank, value) in values.iter().enumerate() {
        // The chances that one, two and three other observations all lie below this one.
        let (rank, value) = (rank as f64, value - median);
        let one = rank / last;
        let two = one * (rank - 1.0) / (last - 1.0);
        let three = two * (rank - 2.0) / (last - 2.0);
        second += value * (2.0 * one - 1.0);
        third += value * (6.0 * (two - one) + 1.0);
        fourth += value * (20.0 * three - 30.0 * two + 12.0 * one - 1.0);
    }
    if second > 0.0 { (third / second, fourth / second) } else { (0.0, 0.0) }
}

#[cfg(test)]
mod tests {
    use formats::table::Samples;
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::{misfits, shape};

    /// The exponential law has L-skewness 1/3 and L-kurtosis 1/6; the logistic has 0 and 1/6.
    #[test]
    fn quantiles_give_the_known_l_moments() {
        let of = |quantile: fn(f64) -> f64| {
            shape((0..100_000).map(|i| quantile((f64::from(i) + 0.5) / 1e5)).collect())
        };
        for (found, skewness) in
            [(of(|p| -(1.0 - p).ln()), 1.0 / 3.0), (of(|p| 7.0 + (p / (1.0 - p)).ln()), 0.0)]
        {
            assert!((found.0 - skewness).abs() < 1e-3, "{found:?}");
            assert!((found.1 - 1.0 / 6.0).abs() < 1e-3, "{found:?}");
        }
        assert_eq!(shape(vec![4.0; 30]), (0.0, 0.0));
    }

    /// The warnings for 20 files of 400 draws, by the inverse of a distribution function.
    fn warnings(quantile: fn(f64, f64) -> f64, dof: Option<f64>) -> Vec<String> {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        let mut file = |_| {
            let values = (0..400).map(|_| quantile(rng.random(), rng.random())).collect();
            misfits(&Samples { labels: vec!["a".into()], names: None, values }, dof, "the law")
        };
        (0..20).flat_map(&mut file).map(|warning| warning.to_string()).collect()
    }

    #[test]
    fn skew_and_heavy_tails_are_reported_and_a_fitting_law_is_not() {
        fn angle(v: f64) -> f64 {
            (std::f64::consts::TAU * v).cos()
        }
        // Box and Muller's normal law, and Bailey's Student t.
        let normal = |u: f64, v| (-2.0 * u.ln()).sqrt() * angle(v);
        let student = |u: f64, v| (u.powf(-2.0 / 4.0) - 1.0).sqrt() * angle(v);
        let count = |found: Vec<String>, word: &str| {
            found.iter().filter(|text| text.contains(word)).count()
        };
        assert_eq!(warnings(normal, None), [""; 0]);
        assert_eq!(warnings(student, Some(4.0)), [""; 0]);
        assert_eq!(warnings(|u, _| u, None), [""; 0]);
        assert_eq!(count(warnings(|u, _| u.ln(), None), "is skewed"), 20);
        let cauchy = |u: f64, _| (std::f64::consts::PI * u).tan();
        assert_eq!(count(warnings(cauchy, Some(4.0)), "far heavier tails"), 20);
        assert!(count(warnings(student, None), "far heavier tails") >= 10);
    }
}
