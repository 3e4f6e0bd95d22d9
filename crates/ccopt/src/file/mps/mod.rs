//! The MPS format, fixed and free.

mod fields;
mod records;
#[cfg(test)]
mod tests;

use self::fields::Layout;
use self::records::Records;
use super::error::{Cause, Error, Warning};
use super::place::{Excerpt, offset_in, quoted};

/// A linear or quadratic program as an MPS file states it.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Program {
    pub name: String,
    pub maximize: bool,
    /// The name of the objective row, if there is one.
    pub objective: Option<String>,
    pub constant: f64,
    /// Terms `(i, j, q)` of the objective, each standing for `q * x[i] * x[j]`.
    pub quadratic: Vec<(usize, usize, f64)>,
    pub hessian_line: Option<usize>,
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Column {
    pub name: String,
    pub cost: f64,
    pub lower: f64,
    pub upper: f64,
    /// The line that last bounded the column, or else the one that introduced it.
    pub line: usize,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Row {
    pub name: String,
    pub lower: f64,
    pub upper: f64,
    /// Columns and their coefficients, by increasing column.
    pub entries: Vec<(usize, f64)>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Section {
    Name,
    Sense,
    ObjectiveName,
    Rows,
    Columns,
    Rhs,
    Ranges,
    Bounds,
    /// One triangle of the objective's Hessian.
    Triangle,
    /// The whole Hessian.
    Matrix,
    Unsupported,
    End,
}

const SECTIONS: [(&str, Section); 21] = [
    ("NAME", Section::Name),
    ("OBJSENSE", Section::Sense),
    ("OBJSENS", Section::Sense),
    ("OBJNAME", Section::ObjectiveName),
    ("ROWS", Section::Rows),
    ("COLUMNS", Section::Columns),
    ("RHS", Section::Rhs),
    ("RANGES", Section::Ranges),
    ("BOUNDS", Section::Bounds),
    ("QUADOBJ", Section::Triangle),
    ("QSECTION", Section::Triangle),
    ("QMATRIX", Section::Matrix),
    ("QCMATRIX", Section::Unsupported),
    ("CSECTION", Section::Unsupported),
    ("SOS", Section::Unsupported),
    ("INDICATORS", Section::Unsupported),
    ("LAZYCONS", Section::Unsupported),
    ("USERCUTS", Section::Unsupported),
    ("GENCONS", Section::Unsupported),
    ("PWLOBJ", Section::Unsupported),
    ("ENDATA", Section::End),
];

/// Whether text of unknown format starts as an MPS file does.
pub(super) fn is_mps(text: &str) -> bool {
    let mut content = text.lines().filter(|line| !line.trim().is_empty());
    content.next().is_some_and(|line| {
        line.starts_with('*') || (!line.contains('=') && header(line, None).is_some())
    })
}

/// Reads the free form if the whole file makes sense in it, and the fixed form otherwise.
pub(super) fn parse(
    text: &str,
    relax_integers: bool,
    warnings: &mut Vec<Warning>,
) -> Result<Program, Error> {
    let records = scan(text, Layout::Free).or_else(|free| {
        if matches!(free.cause(), Cause::Limit { .. }) {
            return Err(free);
        }
        // The layout that read further is the file's own, and its error is the one that matters.
        scan(text, Layout::Fixed)
            .map_err(|fixed| if fixed.place().line > free.place().line { fixed } else { free })
    })?;
    records.finish(relax_integers, warnings)
}

/// The section that `line` opens, and the rest of the line.
///
/// A keyword alone is never a record. With more on its line it opens a section only if that section
/// takes an argument, so rows, columns and sets may be called `RHS` or `NAME`.
fn header(line: &str, current: Option<Section>) -> Option<(Section, &str)> {
    let trimmed = line.trim();
    let (word, rest) = trimmed.split_once(char::is_whitespace).unwrap_or((trimmed, ""));
    let rest = rest.trim_start();
    let indented = line.starts_with(char::is_whitespace);
    let in_head =
        matches!(current, None | Some(Section::Name | Section::Sense | Section::ObjectiveName));
    if indented && !in_head && !rest.is_empty() {
        return None;
    }
    let &(keyword, section) =
        SECTIONS.iter().find(|(keyword, _)| keyword.eq_ignore_ascii_case(word))?;
    let opens = match section {
        _ if rest.is_empty() => !(indented && current == Some(Section::ObjectiveName)),
        Section::Name => in_head,
        Section::Sense | Section::ObjectiveName => in_head || !rest.contains(char::is_whitespace),
        Section::Unsupported => keyword == "CSECTION" || !rest.contains(char::is_whitespace),
        _ => keyword == "QSECTION" && !rest.contains(char::is_whitespace),
    };
    opens.then_some((section, rest))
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
        Cause::Unknown { name, .. } => fields.iter().copied().find(|field| field == name),
        _ => None,
    };
    let part = culprit.unwrap_or(line.trim());
    let start = offset_in(line, part).unwrap_or_default();
    error.place_mut().excerpt = Some(Excerpt::new(line, start..start + part.len()));
    error
}
