//! What the records of each section of an MPS file mean.

mod finish;

use indexmap::IndexMap;
use indexmap::map::Entry;

use super::fields::{bound, coefficient};
use super::section::Section;
use crate::error::Error;
use crate::limits;
use crate::message::quoted;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Kind {
    Free,
    AtMost,
    AtLeast,
    Equal,
}

#[derive(Debug)]
struct RowRecord {
    kind: Kind,
    rhs: Option<f64>,
    range: Option<f64>,
    /// Column, coefficient and line.
    entries: Vec<(usize, f64, usize)>,
    line: usize,
}

#[derive(Debug, Default)]
struct ColumnRecord {
    lower: Option<f64>,
    upper: Option<f64>,
    /// The line that made the column an integer.
    integer: Option<usize>,
    line: usize,
}

/// The records read so far.
#[derive(Debug, Default)]
pub(super) struct Records<'a> {
    /// The line being read.
    pub line: usize,
    name: &'a str,
    maximize: Option<bool>,
    /// The line of a comment that says to maximise.
    maximize_comment: Option<usize>,
    objective: Option<&'a str>,
    rows: IndexMap<&'a str, RowRecord>,
    columns: IndexMap<&'a str, ColumnRecord>,
    entries: usize,
    among_integers: bool,
    /// The sets named in RHS, RANGES and BOUNDS, each with its first line. The first set is used.
    sets: [IndexMap<&'a str, usize>; 3],
    /// The rows or columns that RHS, RANGES and BOUNDS each give a value twice, with the line of the
    /// second.
    repeats: [IndexMap<&'a str, usize>; 3],
    /// Entries of the Hessian, each with its line. One of a triangle stands here with its mirror
    /// image.
    hessian: IndexMap<(usize, usize), (f64, usize)>,
}

fn expected(layout: &str, fields: &[&str]) -> Error {
    let count = if fields.len() > 5 { "more than 5".to_owned() } else { fields.len().to_string() };
    Error::syntax(format!(
        "expected {layout}, found {count} field{}",
        if fields.len() == 1 { "" } else { "s" }
    ))
}

impl<'a> Records<'a> {
    /// PuLP states the sense in a comment and nowhere else.
    pub(super) fn comment(&mut self, comment: &str) {
        if comment.trim().eq_ignore_ascii_case("SENSE:Maximize") {
            self.maximize_comment = Some(self.line);
        }
    }

    pub(super) fn open(
        &mut self,
        section: Section,
        line: &str,
        argument: &'a str,
    ) -> Result<(), Error> {
        match section {
            Section::Name => self.name = argument,
            Section::Sense if !argument.is_empty() => self.sense(argument)?,
            Section::ObjectiveName if !argument.is_empty() => self.name_objective(argument)?,
            Section::Triangle
                if !argument.is_empty() && Some(argument) != self.objective_name() =>
            {
                return Err(Error::invalid("quadratic constraints are not supported"));
            }
            Section::Unsupported => {
                let only = "only linear rows and a linear or quadratic objective are";
                return Err(Error::invalid(format!(
                    "section {} is not supported: {only}",
                    quoted(line.trim())
                )));
            }
            Section::End if self.columns.is_empty() => {
                return Err(Error::syntax("the file has no columns"));
            }
            _ => {}
        }
        Ok(())
    }

    pub(super) fn sense(&mut self, word: &str) -> Result<(), Error> {
        let maximize = match word.to_ascii_uppercase().as_str() {
            "MAX" | "MAXIMIZE" | "MAXIMISE" => true,
            "MIN" | "MINIMIZE" | "MINIMISE" => false,
            _ => return Err(Error::not_among("objective sense", word, &["MIN", "MAX"])),
        };
        if self.maximize.replace(maximize) == Some(!maximize) {
            return Err(Error::invalid("the objective sense is given as both MIN and MAX"));
        }
        Ok(())
    }

    pub(super) fn name_objective(&mut self, name: &'a str) -> Result<(), Error> {
        self.objective
            .replace(name)
            .map_or(Ok(()), |_| Err(Error::invalid("OBJNAME is given twice")))
    }

    fn free_rows(&self) -> impl Iterator<Item = &'a str> {
        self.rows.iter().filter(|(_, row)| row.kind == Kind::Free).map(|(&name, _)| name)
    }

    fn objective_name(&self) -> Option<&'a str> {
        self.objective.or_else(|| self.free_rows().next())
    }

    pub(super) fn row(&mut self, fields: &[&'a str]) -> Result<(), Error> {
        let &[kind, name] = fields else { return Err(expected("a row type and a name", fields)) };
        let kind = match kind {
            "N" | "n" => Kind::Free,
            "L" | "l" => Kind::AtMost,
            "G" | "g" => Kind::AtLeast,
            "E" | "e" => Kind::Equal,
            _ => return Err(Error::not_among("row type", kind, &["N", "L", "G", "E"])),
        };
        limits::check(self.rows.len() + 1, limits::DIMENSION, "rows")?;
        let record =
            RowRecord { kind, rhs: None, range: None, entries: Vec::new(), line: self.line };
        match self.rows.insert(name, record) {
            Some(first) => Err(Error::invalid(format!(
                "row {} is already on line {}",
                quoted(name),
                first.line
            ))),
            None => Ok(()),
        }
    }

    fn find_row(&mut self, name: &str) -> Result<&mut RowRecord, Error> {
        match self.rows.get_index_of(name) {
            Some(index) => Ok(&mut self.rows[index]),
            None => Err(Error::unknown("row", name, self.rows.keys().copied())),
        }
    }

    fn find_column(&self, name: &str) -> Result<usize, Error> {
        self.columns
            .get_index_of(name)
            .ok_or_else(|| Error::unknown("column", name, self.columns.keys().copied()))
    }

    pub(super) fn column(&mut self, fields: &[&'a str]) -> Result<(), Error> {
        let is =
            |field: &str, word: &str| field.trim_matches(['\'', '"']).eq_ignore_ascii_case(word);
        if let &[.., marker, kind] = fields
            && is(marker, "MARKER")
            && bound(kind).is_err()
        {
            self.among_integers = is(kind, "INTORG");
            let known = self.among_integers || is(kind, "INTEND");
            return if known {
                Ok(())
            } else {
                Err(Error::not_among("marker", kind, &["'INTORG'", "'INTEND'"]))
            };
        }
        if !matches!(fields.len(), 3 | 5) {
            return Err(expected("a column, then one or two pairs of a row and a number", fields));
        }
        let line = self.line;
        let entry = self.columns.entry(fields[0]);
        let column = entry.index();
        let record = entry.or_insert(ColumnRecord { line, ..ColumnRecord::default() });
        record.integer = record.integer.or(self.among_integers.then_some(line));
        self.entries += fields.len() / 2;
        limits::check(column + 1, limits::DIMENSION, "variables")?;
        limits::check(self.entries, limits::VALUES, "coefficients")?;
        for pair in fields[1..].chunks_exact(2) {
            self.find_row(pair[0])?.entries.push((column, coefficient(pair[1])?, line));
        }
        Ok(())
    }

    /// Whether a record of this set counts. One with no set name always does.
    fn uses(&mut self, slot: usize, set: Option<&'a str>) -> bool {
        set.is_none_or(|set| {
            let entry = self.sets[slot].entry(set);
            let first = entry.index() == 0;
            entry.or_insert(self.line);
            first
        })
    }

    /// A record of RHS or RANGES.
    pub(super) fn side(&mut self, section: Section, fields: &[&'a str]) -> Result<(), Error> {
        if !(2..=5).contains(&fields.len()) {
            return Err(expected(
                "a set name, then one or two pairs of a row and a number",
                fields,
            ));
        }
        let (set, pairs) = fields.split_at(fields.len() % 2);
        let is_range = section == Section::Ranges;
        let used = self.uses(usize::from(is_range), set.first().copied());
        for pair in pairs.chunks_exact(2) {
            let row = self.find_row(pair[0])?;
            let value = bound(pair[1])?;
            let (slot, what) = if is_range {
                (&mut row.range, "range")
            } else {
                (&mut row.rhs, "right-hand side")
            };
            match used.then(|| slot.replace(value)).flatten() {
                Some(earlier) if earlier != value => {
                    let row = quoted(pair[0]);
                    return Err(Error::invalid(format!("row {row} already has another {what}")));
                }
                Some(_) => {
                    _ = self.repeats[usize::from(is_range)].entry(pair[0]).or_insert(self.line)
                }
                None => {}
            }
        }
        Ok(())
    }

    pub(super) fn bound(&mut self, fields: &[&'a str]) -> Result<(), Error> {
        const TYPES: [&str; 9] = ["UP", "LO", "FX", "FR", "MI", "PL", "BV", "LI", "UI"];
        let layout = "a bound type, a set name, a column and a number";
        let Some((given, rest)) = fields.split_first() else {
            return Err(expected(layout, fields));
        };
        if ["SC", "SI"].iter().any(|kind| kind.eq_ignore_ascii_case(given)) {
            return Err(Error::invalid("semi-continuous variables are not supported"));
        }
        let Some(kind) = TYPES.into_iter().find(|kind| kind.eq_ignore_ascii_case(given)) else {
            return Err(Error::not_among("bound type", given, &TYPES));
        };
        let has_value = !matches!(kind, "FR" | "MI" | "PL" | "BV");
        let names_column = |field: &str| self.columns.contains_key(field);
        let (set, name, value) = match *rest {
            [set, name, value] => (Some(set), name, bound(value)?),
            [set, name] if has_value && !names_column(set) && names_column(name) => {
                return Err(Error::syntax(format!(
                    "the {kind} bound of {} has no number",
                    quoted(name)
                )));
            }
            [name, value] if has_value || (names_column(name) && !names_column(value)) => {
                (None, name, bound(value)?)
            }
            [set, name] => (Some(set), name, 0.0),
            [name] if !has_value => (None, name, 0.0),
            _ => return Err(expected(layout, fields)),
        };
        let index = self.find_column(name)?;
        if !self.uses(2, set) {
            return Ok(());
        }
        let (lower, upper) = match kind {
            "UP" | "UI" => (None, Some(value)),
            "LO" | "LI" => (Some(value), None),
            "FX" => (Some(value), Some(value)),
            "MI" => (Some(f64::NEG_INFINITY), None),
            "PL" => (None, Some(f64::INFINITY)),
            "FR" => (Some(f64::NEG_INFINITY), Some(f64::INFINITY)),
            _ => (Some(0.0), Some(1.0)),
        };
        let column = &mut self.columns[index];
        if lower.and(column.lower).or(upper.and(column.upper)).is_some() {
            self.repeats[2].entry(name).or_insert(self.line);
        }
        (column.lower, column.upper, column.line) =
            (lower.or(column.lower), upper.or(column.upper), self.line);
        column.integer = column.integer.or(matches!(kind, "BV" | "LI" | "UI").then_some(self.line));
        Ok(())
    }

    pub(super) fn hessian(&mut self, section: Section, fields: &[&'a str]) -> Result<(), Error> {
        if !matches!(fields.len(), 3 | 5) {
            return Err(expected("two columns and a number", fields));
        }
        limits::check(self.entries + self.hessian.len(), limits::VALUES, "coefficients")?;
        let i = self.find_column(fields[0])?;
        for pair in fields[1..].chunks_exact(2) {
            let (j, entry) = (self.find_column(pair[0])?, (coefficient(pair[1])?, self.line));
            match self.hessian.entry((i, j)) {
                Entry::Vacant(slot) => slot.insert(entry),
                Entry::Occupied(earlier) => {
                    let rule = if section == Section::Triangle {
                        "; QUADOBJ lists one triangle, QMATRIX both"
                    } else {
                        ""
                    };
                    return Err(Error::invalid(format!(
                        "this entry is already on line {}{rule}",
                        earlier.get().1
                    )));
                }
            };
            if section == Section::Triangle {
                self.hessian.insert((j, i), entry);
            }
        }
        Ok(())
    }
}
