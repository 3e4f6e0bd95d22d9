//! Numbers as people and spreadsheets write them.

use unicode_normalization::UnicodeNormalization;

/// The character between the whole part and the fraction.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Decimal {
    /// As in 1,234.5.
    Point,
    /// As in 1.234,5.
    Comma,
}

const CURRENCIES: [char; 7] = ['$', '€', '£', '¥', '₹', '₩', '₽'];
const CURRENCY_CODES: [&str; 9] = ["EUR", "USD", "GBP", "CHF", "JPY", "CNY", "kr", "zł", "Kč"];

/// Reads a finite number. It may have grouped thousands, a percent or currency sign, full-width
/// digits, and a minus that is typographic, trailing or written as brackets.
pub fn parse(text: &str, decimal: Decimal) -> Option<f64> {
    short(text, decimal).or_else(|| spelled(text.trim(), decimal))
}

/// A number of a few digits and perhaps a decimal mark, as most cells of a table are. Its digits and
/// its power of ten are floats, so their quotient is rounded as a parser would round it.
fn short(text: &str, decimal: Decimal) -> Option<f64> {
    let mark = if decimal == Decimal::Point { b'.' } else { b',' };
    let (mut digits, mut power, mut is_fraction) = (0_u64, 1_u64, false);
    if text.len() > 15 || !text.as_bytes().last()?.is_ascii_digit() {
        return None;
    }
    for (place, byte) in text.bytes().enumerate() {
        match byte {
            b'0'..=b'9' => digits = 10 * digits + u64::from(byte - b'0'),
            _ if byte == mark && !is_fraction && place > 0 => {
                is_fraction = true;
                continue;
            }
            _ => return None,
        }
        power *= if is_fraction { 10 } else { 1 };
    }
    Some(digits as f64 / power as f64)
}

fn spelled(text: &str, decimal: Decimal) -> Option<f64> {
    if (decimal == Decimal::Point || !text.contains('.'))
        && let Ok(value) = text.parse::<f64>()
    {
        return value.is_finite().then_some(value);
    }
    if text.len() > 400 {
        return None;
    }
    if decimal == Decimal::Comma
        && let Some(value) = with_plain_comma(text)
    {
        return Some(value);
    }
    if is_word(text) {
        return None;
    }
    let plain = |c| match c {
        '−' | '–' => '-',
        '’' => '\'',
        other => other,
    };
    // Normalising would turn a footnote mark into a digit.
    if text.contains(['¹', '²', '³']) {
        return None;
    }
    let text: String = text.nfkc().map(plain).filter(|c| !CURRENCIES.contains(c)).collect();
    let text = text.trim();
    let uncoded = |code: &&str| {
        text.strip_suffix(code).or_else(|| text.strip_prefix(code)?.strip_prefix(' '))
    };
    let text = CURRENCY_CODES.iter().find_map(uncoded).map_or(text, str::trim);
    let (text, percent) = strip_percent(text);
    let negated = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    let negated = negated.or_else(|| text.strip_prefix('-')).or_else(|| text.strip_suffix('-'));
    let body = negated.or_else(|| text.strip_prefix('+')).unwrap_or(text).trim();
    let (body, percent) = if percent { (body, true) } else { strip_percent(body) };

    let (mantissa, exponent) = body.split_once(['e', 'E']).unwrap_or((body, "0"));
    let exponent = exponent.parse::<i32>().ok()?.checked_sub(if percent { 2 } else { 0 })?;
    let (mark, grouping) = if decimal == Decimal::Point { ('.', ',') } else { (',', '.') };
    let (whole, fraction) = mantissa.split_once(mark).unwrap_or((mantissa, ""));
    let groups: Vec<&str> = whole.split([grouping, ' ', '\'']).collect();
    let well_grouped = match groups[..] {
        [first, ref middle @ .., last] => {
            // Groups of two in the middle are the Indian way: 12,34,567.
            let even = |width| middle.iter().all(|group| group.len() == width);
            (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && last.len() == 3
                && (even(3) || even(2))
        }
        _ => true,
    };
    let whole = groups.concat();
    if !well_grouped || !whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let value = format!("{whole}.{fraction}e{exponent}")
        .parse::<f64>()
        .ok()
        .filter(|value| value.is_finite())?;
    Some(if negated.is_some() { -value } else { value })
}

/// A short number such as `-12,5`, read without allocating.
fn with_plain_comma(text: &str) -> Option<f64> {
    let mut buffer = [0; 32];
    let bytes = buffer.get_mut(..text.len())?;
    for (to, from) in bytes.iter_mut().zip(text.bytes()) {
        *to = match from {
            b',' => b'.',
            b'0'..=b'9' | b'-' => from,
            _ => return None,
        };
    }
    str::from_utf8(bytes).ok()?.parse().ok()
}

/// Whether the text has a letter that belongs to no exponent and no currency.
fn is_word(text: &str) -> bool {
    text.is_ascii()
        && text.bytes().any(|byte| byte.is_ascii_alphabetic() && !matches!(byte, b'e' | b'E'))
        && !CURRENCY_CODES.iter().any(|code| text.contains(code))
}

fn strip_percent(text: &str) -> (&str, bool) {
    text.strip_suffix('%').map_or((text, false), |rest| (rest.trim_end(), true))
}

#[cfg(test)]
mod tests {
    use super::Decimal::{Comma, Point};
    use super::parse;

    #[test]
    fn short_numbers_round_as_the_standard_parser_does() {
        for k in 0..20_000_u64 {
            let digits =
                (k.wrapping_mul(0x9e37_79b9_7f4a_7c15) % 10_u64.pow(1 + k as u32 % 14)).to_string();
            let (whole, fraction) = digits.split_at(1 + k as usize % digits.len());
            let (text, mark) = (format!("{whole}.{fraction}0"), format!("{whole},{fraction}0"));
            assert_eq!(
                [parse(&text, Point), parse(&mark, Comma)],
                [text.parse().ok(); 2],
                "{text}"
            );
        }
    }

    #[test]
    fn reads_the_spellings_of_spreadsheets() {
        for (text, decimal, value) in [
            ("1,234.5", Point, 1234.5),
            ("1.234,5", Comma, 1234.5),
            ("1\u{a0}234,5", Comma, 1234.5),
            ("1'234.5", Point, 1234.5),
            ("12,34,567", Point, 1_234_567.0),
            ("5.7%", Point, 0.057),
            ("-5,7 %", Comma, -0.057),
            ("(5.7%)", Point, -0.057),
            ("(5.7)%", Point, -0.057),
            ("−0.25", Point, -0.25),
            ("0.25-", Point, -0.25),
            ("-$1,200.00", Point, -1200.0),
            ("12,50 EUR", Comma, 12.5),
            ("CHF 1'200.50", Point, 1200.5),
            ("12,50 €", Comma, 12.5),
            ("１２．５", Point, 12.5),
            ("1,5E-03", Comma, 0.0015),
        ] {
            assert_eq!(parse(text, decimal), Some(value), "{text}");
        }
    }

    #[test]
    fn refuses_what_is_not_one_number() {
        for text in [
            "",
            "-",
            "%",
            ".",
            "NaN",
            "inf",
            "1e999",
            "2024-01-31",
            "31.01.2024",
            "1/2",
            "--1",
            "(-1)",
            "5²",
        ] {
            assert_eq!((parse(text, Point), parse(text, Comma)), (None, None), "{text}");
        }
        assert_eq!(parse("0,123", Point), None);
        assert_eq!(parse("12,5", Point), None);
        assert_eq!(parse("12.5", Comma), None);
    }
}
