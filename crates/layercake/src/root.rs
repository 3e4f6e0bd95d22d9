//! The root of an increasing function on the positive half-line.

/// Finds r > 0 where the nondecreasing `f` changes sign, to a relative 1e-13, starting at `guess`.
///
/// `f` may jump, and may be infinite. The answer is 0 if `f` is always positive, infinite if it
/// never is, and NaN if `f` is.
pub(crate) fn increasing_root(mut f: impl FnMut(f64) -> f64, guess: f64) -> f64 {
    let (mut low, mut f_low) = (guess, f(guess));
    let (mut high, mut f_high) = (low, f_low);
    let mut factor = 1.25;
    while f_low > 0.0 {
        (high, f_high) = (low, f_low);
        low /= factor;
        if low < 1e-300 {
            return 0.0;
        }
        f_low = f(low);
        factor = (factor * factor).min(1e4);
    }
    while f_high <= 0.0 {
        (low, f_low) = (high, f_high);
        high *= factor;
        if high > 1e300 {
            return f64::INFINITY;
        }
        f_high = f(high);
        factor = (factor * factor).min(1e4);
    }
    // The Illinois rule. Every fourth step bisects, which bounds the work where `f` is not smooth.
    let mut last_moved_low = None;
    for step in 1..=240 {
        if f_low.is_nan() || f_high.is_nan() {
            return f64::NAN;
        }
        let least = 0.5e-13 * high;
        if high - low <= 2.0 * least {
            break;
        }
        let bisect = step % 4 == 0 || !(f_high - f_low).is_finite();
        let share = if bisect { 0.5 } else { f_low / (f_low - f_high) };
        let next = (low + share * (high - low)).max(low + least).min(high - least);
        let value = f(next);
        let moves_low = value <= 0.0;
        let damping = if last_moved_low == Some(moves_low) { 0.5 } else { 1.0 };
        if moves_low {
            (low, f_low, f_high) = (next, value, f_high * damping);
        } else {
            (high, f_high, f_low) = (next, value, f_low * damping);
        }
        last_moved_low = Some(moves_low);
    }
    0.5 * (low + high)
}

#[cfg(test)]
mod tests {
    use super::increasing_root;

    #[test]
    fn finds_smooth_roots_and_jumps_from_far_away() {
        for guess in [1e-40, 1.0, 1e40] {
            assert!((increasing_root(|r| r * r - 2.0, guess) - 2f64.sqrt()).abs() < 1e-12);
            let jump = |r| if r > 3.0 { f64::INFINITY } else { -1.0 };
            assert!((increasing_root(jump, guess) - 3.0).abs() < 1e-12);
        }
    }

    #[test]
    fn reports_a_missing_root() {
        assert_eq!(increasing_root(|_| 1.0, 1.0), 0.0);
        assert_eq!(increasing_root(|_| -1.0, 1.0), f64::INFINITY);
        assert!(increasing_root(|_| f64::NAN, 1.0).is_nan());
    }
}
