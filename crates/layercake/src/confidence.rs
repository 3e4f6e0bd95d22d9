//! Confidence intervals that hold at every sample size.
//!
//! Both are two-sided: each end is wrong with probability at most (1 − confidence)/2.

use crate::error::{Result, check_positive, require};
use crate::special::{beta_quantile, beta_upper_quantile};

/// The Clopper–Pearson interval for a probability, from `hits` in independent `trials`.
///
/// ```
/// let (lower, upper) = layercake::confidence::clopper_pearson(0, 100, 0.95)?;
/// assert_eq!(lower, 0.0);
/// assert!((upper - (1.0 - 0.025f64.powf(0.01))).abs() < 1e-12);
/// # Ok::<(), layercake::Error>(())
/// ```
pub fn clopper_pearson(hits: u64, trials: u64, confidence: f64) -> Result<(f64, f64)> {
    check_confidence(confidence)?;
    require(hits <= trials, "the number of hits", "at most the number of trials", hits as f64)?;
    require(trials <= 1 << 40, "the number of trials", "at most 2^40", trials as f64)?;
    let miss = 0.5 * (1.0 - confidence);
    let (hits, misses) = (hits as f64, (trials - hits) as f64);
    let lower = if hits == 0.0 { 0.0 } else { beta_quantile(hits, misses + 1.0, miss) };
    let upper = if misses == 0.0 { 1.0 } else { beta_upper_quantile(hits + 1.0, misses, miss) };
    Ok((lower, upper))
}

/// An interval for the mean of independent, identically distributed values in [0, `bound`], from
/// their `count`, their `mean` and their `variance` (with divisor `count`).
///
/// A mean m is ruled out when one of a fixed set of bets λ would have multiplied its stake
/// ∏(1 ± λ(m − xᵢ)/`bound`) by more than Markov's inequality allows. Since
/// ln(1 + λy) ≥ λy + (λ + ln(1 − λ))y² for y ≥ −1, two moments of the data are enough to tell.
/// For large samples the half-width is about 4.7 standard errors at confidence 0.9995, and it is
/// never less than about 12·`bound`/`count` there.
///
/// ```
/// let (lower, upper) = layercake::confidence::bounded_mean(1_000_000, 0.05, 0.005, 4.0, 0.999)?;
/// assert!(0.0496 < lower && upper < 0.0504);
/// # Ok::<(), layercake::Error>(())
/// ```
pub fn bounded_mean(
    count: u64,
    mean: f64,
    variance: f64,
    bound: f64,
    confidence: f64,
) -> Result<(f64, f64)> {
    check_confidence(confidence)?;
    check_positive("the bound", bound)?;
    require((0.0..=bound).contains(&mean), "the mean", "from 0 to the bound", mean)?;
    require(variance >= 0.0, "the variance", "nonnegative", variance)?;
    let margin = half_width(count as f64, variance, bound, confidence);
    Ok(((mean - margin).max(0.0), (mean + margin).min(bound)))
}

/// The half-width of [`bounded_mean`].
pub(crate) fn half_width(count: f64, variance: f64, bound: f64, confidence: f64) -> f64 {
    // The odds against the bets run over powers of two, down to the best bet for the largest
    // variance. They depend on the count alone, as the union bound over them requires.
    let last = (0.5 * (count / 32.0).max(1.0).log2()).ceil().min(64.0) as i32;
    let threshold = (2.0 * f64::from(last + 4) / (1.0 - confidence)).ln() / count;
    let margin = |exponent: i32| {
        let bet = (1.0 + 2f64.powi(exponent)).recip();
        let curvature = -(-bet).ln_1p() - bet;
        // The least δ with bet·δ − curvature·(variance + δ²) ≥ threshold; NaN if there is none.
        let constant = curvature * variance / (bound * bound) + threshold;
        2.0 * constant / (bet + (bet * bet - 4.0 * curvature * constant).sqrt())
    };
    bound * (-3..=last).map(margin).fold(1.0, f64::min)
}

pub(crate) fn check_confidence(confidence: f64) -> Result<()> {
    require(confidence > 0.0 && confidence < 1.0, "the confidence", "between 0 and 1", confidence)
}
