//! Cuts a line of an MPS file into its fields.

use crate::error::Error;
use crate::message::quoted;

/// How the fields of a line are told apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Layout {
    /// By their columns. Names may hold spaces.
    Fixed,
    /// By white space. Names may have any length.
    Free,
}

/// Where each field of the fixed layout starts, from 0, and where the last one ends.
const STARTS: [usize; 7] = [0, 4, 14, 24, 39, 49, 72];

/// Fills `fields` with those of `line` that are not blank.
///
/// A blank set name leaves no field in either layout; the sections tell by the count.
pub(super) fn split<'a>(
    line: &'a str,
    layout: Layout,
    fields: &mut Vec<&'a str>,
) -> Result<(), Error> {
    fields.clear();
    if layout == Layout::Free {
        if line.is_ascii() {
            fields.extend(before_comment(line.split_ascii_whitespace()));
        } else {
            fields.extend(before_comment(line.split_whitespace()));
        }
        return Ok(());
    }
    let ascii = line.is_ascii();
    let cuts = STARTS.map(|column| match ascii {
        true => column.min(line.len()),
        false => line.char_indices().nth(column).map_or(line.len(), |(at, _)| at),
    });
    for (index, ends) in cuts.windows(2).enumerate() {
        let cell = &line[ends[0]..ends[1]];
        let field = cell.trim();
        if matches!(index, 2 | 4) && field.split(' ').next() == Some("$") {
            break;
        }
        let runs_on = !cell.ends_with(' ')
            && !line[ends[1]..].is_empty()
            && !line[ends[1]..].starts_with(' ');
        let is_name = matches!(index, 1 | 2 | 4);
        let fits = if is_name { field.chars().count() <= 8 } else { !field.contains(' ') };
        if runs_on || !fits || field.contains('\t') {
            return Err(Error::syntax(format!(
                "{} does not fit the columns of the fixed form",
                quoted(field)
            )));
        }
        fields.extend(Some(field).filter(|field| !field.is_empty()));
    }
    // Columns 73 to 80 held the number of the punched card.
    if line[cuts[6]..].trim_end().len() > 8 {
        return Err(Error::syntax("the line is too long for the fixed form"));
    }
    Ok(())
}

/// No record has more than five fields, so one more is enough to refuse the line.
fn before_comment<'a>(words: impl Iterator<Item = &'a str>) -> impl Iterator<Item = &'a str> {
    let words = words.enumerate().take_while(|&(index, word)| index < 2 || word != "$");
    words.map(|(_, word)| word).take(6)
}

/// A number, with Fortran's `D` allowed for `E`. Magnitudes of 1e20 and beyond are infinite.
pub(super) fn bound(field: &str) -> Result<f64, Error> {
    let value =
        field.parse::<f64>().or_else(|_| field.replace(['d', 'D'], "e").replace('−', "-").parse());
    match value {
        Ok(value) if value.abs() >= 1e20 => Ok(f64::INFINITY.copysign(value)),
        Ok(value) if !value.is_nan() => Ok(value),
        _ => Err(Error::syntax(format!("expected a number, found {}", quoted(field)))),
    }
}

/// A number that must be finite.
pub(super) fn coefficient(field: &str) -> Result<f64, Error> {
    let value = bound(field)?;
    if value.is_finite() {
        Ok(value)
    } else {
        Err(Error::invalid(format!(
            "{} counts as infinite, which only a bound can be",
            quoted(field)
        )))
    }
}
