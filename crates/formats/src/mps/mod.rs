//! The MPS format, fixed and free.

mod fields;
mod records;
mod section;
#[cfg(test)]
mod tests;

use self::fields::Layout;
use self::records::Records;
use self::section::{SECTIONS, Section, header};
use crate::error::{Cause, Error, Warning};
use crate::message::quoted;
use crate::place::{Excerpt, offset_in};
use crate::program::Program;

/// Whether text of unknown format starts as an MPS file does.
pub fn is_mps(text: &str) -> bool {
    let mut content = text.lines().filter(|line| !line.trim().is_empty());
    content.next().is_some_and(|line| {
        line.starts_with('*') || (!line.contains('=') && header(line, None).is_some())
    })
}

/// Reads the free form if the whole file makes sense in it, and the fixed form otherwise.
/// Integer variables are an error unless `relax_integers` makes them continuous.
pub fn parse(
    text: &str,
    relax_integers: bool,
    warnings: &mut Vec<Warning>,
) -> Result<Program, Error> {
    let records = scan(text, Layout::Free).or_else(|free| {
        if matches!(free.cause(), Cause::Limit(..)) {
            return Err(free);
        }
        // The layout that read further is the file's own, and its error is the one that matters.
        scan(text, Layout::Fixed)
            .map_err(|fixed| if fixed.place().line > free.place().line { fixed } else { free })
    })?;
    records.finish(relax_integers, warnings)
}

fn scan(text: &str, layout: Layout) -> Result<Records<'_>, Error> {
    let mut records = Records::default();
    let (mut section, mut fields) = (None, Vec::new());
    let mut lines = (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty());
    while let Some((number, line)) = lines.next() {
        records.line = number;
        let outcome = if let Some(comment) = line.strip_prefix('*') {
            records.comment(comment);
            Ok(())
        } else if let Some((opened, argument)) = header(line, section) {
            section = Some(opened);
            records.open(opened, line, argument)
        } else {
            record(&mut records, section, line, layout, &mut fields)
        };
        if let Err(error) = outcome {
            let is_last =
                lines.next().is_none() && section.is_some_and(|section| section != Section::End);
            return Err(
                marked(if is_last { cut_off() } else { error }, line, &fields).on_line(number)
            );
        }
        if section == Some(Section::End) {
            return match lines.find(|(_, line)| {
                header(line, None).is_some_and(|(found, _)| found != Section::End)
            }) {
                Some((number, _)) => {
                    Err(Error::syntax("another section follows ENDATA").on_line(number))
                }
                None => Ok(records),
            };
        }
    }
    Err(if section.is_some() {
        cut_off().on_line(records.line)
    } else {
        Error::syntax("the file is empty")
    })
}

fn cut_off() -> Error {
    Error::syntax("the file ends here without ENDATA; it may have been cut off")
}

fn record<'a>(
    records: &mut Records<'a>,
    section: Option<Section>,
    line: &'a str,
    layout: Layout,
    fields: &mut Vec<&'a str>,
) -> Result<(), Error> {
    match section {
        Some(Section::Sense) => return records.sense(line.trim()),
        Some(Section::ObjectiveName) => return records.name_objective(line.trim()),
        _ => fields::split(line, layout, fields)?,
    }
    match (section, &fields[..]) {
        (_, [word]) if !line.starts_with(char::is_whitespace) => {
            Err(Error::unknown("section", word, SECTIONS.iter().map(|&(keyword, _)| keyword)))
        }
        (Some(Section::Rows), fields) => records.row(fields),
        (Some(Section::Columns), fields) => records.column(fields),
        (Some(section @ (Section::Rhs | Section::Ranges)), fields) => records.side(section, fields),
        (Some(Section::Bounds), fields) => records.bound(fields),
        (Some(section @ (Section::Triangle | Section::Matrix)), fields) => {
            records.hessian(section, fields)
        }
        _ => Err(Error::syntax(format!(
            "expected a section of an MPS file, such as ROWS, found {}",
            quoted(line.trim())
        ))),
    }
}

/// Shows the line, and marks the unknown name in it or else all of it.
fn marked(mut error: Error, line: &str, fields: &[&str]) -> Error {
    let culprit = match error.cause() {
        Cause::Unknown(_, name, ..) => fields.iter().copied().find(|field| field == name),
        _ => None,
    };
    let part = culprit.unwrap_or(line.trim());
    let start = offset_in(line, part).unwrap_or_default();
    error.place_mut().excerpt = Some(Excerpt::new(line, start..start + part.len()));
    error
}
