//! What a cell of a spreadsheet holds.

use crate::number::{self, Decimal};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Number,
    /// Nothing, or a sign that a number is lacking.
    Missing,
    Date,
    Text,
}

/// The number in a cell, with whichever decimal mark it can have.
pub(super) fn any_number(cell: &str) -> Option<f64> {
    number_preferring(cell, Decimal::Point)
}

/// The number in a cell, with this decimal mark if it can have it, and else with the other.
pub(super) fn number_preferring(cell: &str, mark: Decimal) -> Option<f64> {
    let other = if mark == Decimal::Point { Decimal::Comma } else { Decimal::Point };
    number::parse(cell, mark).or_else(|| number::parse(cell, other))
}

/// The number in a cell with a decimal point, and with a decimal comma.
pub(super) fn readings(cell: &str) -> (Option<f64>, Option<f64>) {
    (number::parse(cell, Decimal::Point), number::parse(cell, Decimal::Comma))
}

/// Whether the cell is two different numbers, as `1,234` and `1.234` are.
pub(super) fn reads_both_ways(cell: &str) -> bool {
    matches!(readings(cell), (Some(a), Some(b)) if a != b)
}

pub(super) fn kind(cell: &str) -> Kind {
    #[rustfmt::skip]
    const MISSING: &[&str] = &[
        "", "-", "–", "—", "--", ".", "?", "na", "n/a", "n.a.", "nan", "null", "none", "#n/a",
        "#nv",
    ];
    let is_error =
        || cell.starts_with('#') && (cell.ends_with(['!', '?']) || cell.starts_with("###"));
    if any_number(cell).is_some() {
        Kind::Number
    } else if MISSING.iter().any(|mark| mark.eq_ignore_ascii_case(cell))
        || cell.parse::<f64>().is_ok()
        || is_error()
    {
        Kind::Missing
    } else if is_date(cell) {
        Kind::Date
    } else {
        Kind::Text
    }
}

/// Whether text that is no number has the look of a date or a time, in any order of its parts.
fn is_date(cell: &str) -> bool {
    const MONTHS: [&str; 12] =
        ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];
    let runs = cell.split(|c: char| !c.is_ascii_digit()).filter(|run| !run.is_empty()).count();
    let names_month = || {
        let mut words = cell.split(|c: char| !c.is_alphabetic()).filter_map(|word| word.get(..3));
        words.any(|word| MONTHS.iter().any(|month| month.eq_ignore_ascii_case(word)))
    };
    let has_period = || {
        cell.split(['Q', 'W']).skip(1).any(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
    };
    match cell.starts_with(|c: char| c.is_ascii_digit()) {
        true => {
            runs >= 3
                || (runs == 2 && (cell.contains(['-', '/', ':', '年']) || has_period()))
                || names_month()
        }
        false => runs >= 2 && names_month(),
    }
}
