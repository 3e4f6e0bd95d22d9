//! Numbers and names, as people read them.

/// `value` to this many significant digits, with no trailing zeros.
pub(crate) fn number(value: f64, digits: usize) -> String {
    if value == 0.0 {
        return "0".to_owned();
    }
    let rounded: f64 = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    match rounded.abs() {
        size if !(1e-4..1e10).contains(&size) => format!("{rounded:e}"),
        _ if value.abs() >= 10f64.powi(digits as i32) => format!("{value:.0}"),
        _ => rounded.to_string(),
    }
}

/// An objective or its bound.
pub(crate) fn objective(value: f64) -> String {
    number(value, 8)
}

/// The probability `1 − risk`, with enough digits to show four of the risk.
pub(crate) fn probability(risk: f64) -> String {
    if risk <= 0.0 {
        "1".to_owned()
    } else if risk < 5e-10 {
        "> 0.999999999".to_owned()
    } else if risk >= 0.5 {
        number(1.0 - risk, 4)
    } else {
        number(1.0 - risk, (3.0 - risk.log10().floor()).min(10.0) as usize)
    }
}

/// An interval of probabilities.
pub(crate) fn interval([lower, upper]: [f64; 2]) -> String {
    format!("{} to {}", probability(1.0 - lower), probability(1.0 - upper))
}

pub(crate) fn seconds(seconds: f64) -> String {
    match seconds < 0.9995 {
        true => format!("{} ms", number(1e3 * seconds, 3)),
        false => format!("{} s", number(seconds, 3)),
    }
}

/// Such as `1 round` or `4,502 rounds`.
pub(crate) fn count(count: u64, noun: &str) -> String {
    let mut digits = count.to_string();
    for place in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(place, ',');
    }
    format!("{digits} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A user's text on one line, with nothing that a terminal would act on or that XML forbids.
pub(crate) fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ")
}

/// [`printable`] text of at most `most` characters. The cut is in the middle, since the names of a
/// model tend to differ at their ends.
pub(crate) fn shortened(text: &str, most: usize) -> String {
    let (text, kept) = (printable(text), most.saturating_sub(3) / 2);
    match text.chars().count() {
        length if length <= most => text,
        length => {
            let (start, end) = (text.chars().take(kept), text.chars().skip(length - kept));
            start.chain("...".chars()).chain(end).collect()
        }
    }
}

/// A line for each note.
pub(crate) fn notes(notes: &[String]) -> String {
    notes.iter().map(|note| format!("note: {}\n", printable(note))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_their_digits() {
        let cases = [
            (29.894_291, "29.8943"),
            (-0.0, "0"),
            (1_234_567.8, "1234568"),
            (0.000_123_456_78, "0.000123457"),
            (-1.5e-7, "-1.5e-7"),
            (2.5e12, "2.5e12"),
            (0.999_999_99, "1"),
        ];
        for (value, text) in cases {
            assert_eq!(number(value, 6), text);
        }
    }

    #[test]
    fn only_certainty_is_shown_as_one() {
        let cases = [
            (0.0, "1"),
            (1e-30, "> 0.999999999"),
            (1e-9, "0.999999999"),
            (1.234e-6, "0.999998766"),
            (0.049_999_999, "0.95"),
            (0.999, "0.001"),
            (1.0, "0"),
        ];
        for (risk, text) in cases {
            assert_eq!(probability(risk), text);
        }
    }

    #[test]
    fn counts_and_names_are_readable() {
        assert_eq!(count(1, "round"), "1 round");
        assert_eq!(count(999, "draw"), "999 draws");
        assert_eq!(count(1_234_567, "draw"), "1,234,567 draws");
        assert_eq!(shortened("línea_del_norte.upper", 13), "línea...upper");
        assert_eq!(shortened("a\nb", 13), "a b");
    }
}
