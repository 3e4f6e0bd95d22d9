//! What the records of each section of an MPS file mean.

use indexmap::IndexMap;
use indexmap::map::Entry;

use super::fields::{bound, coefficient};
use super::{Column, Program, Row, Section};
use crate::file::error::{Cause, Error, Warning};
use crate::file::limits;
use crate::file::place::{listed, quoted};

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
    /// Entries of the Hessian, each with its line. One of a triangle stands here with its mirror image.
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
            if used && slot.replace(value).is_some_and(|earlier| earlier != value) {
                return Err(Error::invalid(format!(
                    "row {} already has another {what}",
                    quoted(pair[0])
                )));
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

    pub(super) fn finish(
        mut self,
        relax_integers: bool,
        warnings: &mut Vec<Warning>,
    ) -> Result<Program, Error> {
        let objective = self.objective_name();
        if let Some(name) = objective.filter(|&name| self.free_rows().all(|free| free != name)) {
            return Err(Error::unknown("N row in OBJNAME", name, self.free_rows()));
        }
        self.warn_of_unused(objective, warnings);
        let mut program = Program {
            name: self.name.to_owned(),
            maximize: self.maximize.unwrap_or(self.maximize_comment.is_some()),
            objective: objective.map(str::to_owned),
            quadratic: self.quadratic_terms()?,
            hessian_line: self.hessian.first().map(|(_, &(_, line))| line),
            columns: self.bounded_columns(relax_integers, warnings)?,
            ..Program::default()
        };
        for (name, mut row) in std::mem::take(&mut self.rows) {
            row.entries.sort_by_key(|&(column, ..)| column);
            if let Some(&[(column, _, first), (_, _, line)]) =
                row.entries.windows(2).find(|two| two[0].0 == two[1].0)
            {
                let (column, row) = (quoted(&program.columns[column].name), quoted(name));
                let message = format!(
                    "column {column} already has a coefficient in row {row}, on line {first}"
                );
                return Err(Error::invalid(message).on_line(line));
            }
            let entries = row.entries.iter().map(|&(column, value, _)| (column, value));
            let infinite = || {
                let message =
                    format!("the right-hand side of row {} cannot be infinite", quoted(name));
                Error::invalid(message).on_line(row.line)
            };
            if Some(name) == objective {
                entries.for_each(|(column, cost)| program.columns[column].cost = cost);
                program.constant = Some(0.0 - row.rhs.unwrap_or_default())
                    .filter(|c| c.is_finite())
                    .ok_or_else(infinite)?;
            } else if row.kind != Kind::Free {
                let (lower, upper) = row.sides().ok_or_else(infinite)?;
                program.rows.push(Row {
                    name: name.to_owned(),
                    lower,
                    upper,
                    entries: entries.collect(),
                });
            }
        }
        Ok(program)
    }

    fn warn_of_unused(&self, objective: Option<&str>, warnings: &mut Vec<Warning>) {
        let mut warn = |line, message: String| warnings.push(Warning::new(line, message));
        let extra = || self.free_rows().filter(|&name| Some(name) != objective);
        match (objective, extra().next()) {
            (None, _) => warn(None, "there is no N row, so any feasible point is optimal".into()),
            (Some(objective), Some(first)) => warn(
                Some(self.rows[first].line),
                format!(
                    "the objective is {}; other N rows are ignored: {}",
                    quoted(objective),
                    listed(extra())
                ),
            ),
            _ => {}
        }
        let ranged = || self.free_rows().filter(|name| self.rows[name].range.is_some());
        if ranged().next().is_some() {
            warn(None, format!("a range on an N row has no effect: {}", listed(ranged())));
        }
        for (section, sets) in ["RHS", "RANGES", "BOUNDS"].into_iter().zip(&self.sets) {
            if let (Some((first, _)), Some((_, &line))) = (sets.first(), sets.get_index(1)) {
                let (first, others) = (quoted(first), listed(sets.keys().skip(1)));
                warn(
                    Some(line),
                    format!("only the first {section} set, {first}, is used; ignored: {others}"),
                );
            }
        }
        if self.maximize.is_none() && self.maximize_comment.is_some() {
            warn(
                self.maximize_comment,
                "maximising, as this comment says; other solvers need OBJSENSE MAX".into(),
            );
        }
    }

    fn quadratic_terms(&self) -> Result<Vec<(usize, usize, f64)>, Error> {
        let term = |(&(i, j), &(value, line)): (&(usize, usize), &(f64, usize))| {
            let mirror = self.hessian.get(&(j, i)).map_or(0.0, |&(mirror, _)| mirror);
            if (value - mirror).abs() > 1e-9 * value.abs() {
                let message = format!(
                    "QMATRIX must be symmetric, but this entry is {value} and its mirror image is {mirror}; \
                     QUADOBJ is the section for one triangle"
                );
                return Err(Error::invalid(message).on_line(line));
            }
            Ok((i, j, value / 2.0))
        };
        self.hessian.iter().map(term).collect()
    }

    fn bounded_columns(
        &self,
        relax_integers: bool,
        warnings: &mut Vec<Warning>,
    ) -> Result<Vec<Column>, Error> {
        let names = |test: fn(&ColumnRecord) -> bool| {
            self.columns.iter().filter(move |(_, column)| test(column)).map(|(&name, _)| name)
        };
        if !relax_integers
            && let Some(line) = self.columns.values().find_map(|column| column.integer)
        {
            let integers = names(|column| column.integer.is_some()).map(str::to_owned).collect();
            return Err(Error::from(Cause::Integers(integers)).on_line(line));
        }
        let mut warn = |test: fn(&ColumnRecord) -> bool, message: &str| {
            if let Some(first) = self.columns.values().find(|column| test(column)) {
                warnings.push(Warning::new(
                    Some(first.line),
                    format!("{message}: {}", listed(names(test))),
                ));
            }
        };
        warn(
            ColumnRecord::is_negative,
            "a negative upper bound with no lower bound makes the lower bound -inf, not 0",
        );
        warn(
            ColumnRecord::is_binary,
            "an integer variable with no bounds is taken to lie between 0 and 1",
        );
        let column = |(&name, record): (&&str, &ColumnRecord)| Column {
            name: name.to_owned(),
            cost: 0.0,
            lower: record.lower.unwrap_or(if record.is_negative() {
                f64::NEG_INFINITY
            } else {
                0.0
            }),
            upper: record.upper.unwrap_or(if record.is_binary() { 1.0 } else { f64::INFINITY }),
            line: record.line,
        };
        Ok(self.columns.iter().map(column).collect())
    }
}

impl ColumnRecord {
    fn is_negative(&self) -> bool {
        self.lower.is_none() && self.upper.is_some_and(|upper| upper < 0.0)
    }

    fn is_binary(&self) -> bool {
        self.integer.is_some() && self.lower.is_none() && self.upper.is_none()
    }
}

impl RowRecord {
    /// The lower and upper bound, or `None` if an infinite right-hand side leaves no room.
    fn sides(&self) -> Option<(f64, f64)> {
        let rhs = self.rhs.unwrap_or_default();
        let (lower, upper) = match (self.kind, self.range) {
            (Kind::AtMost, None) => (f64::NEG_INFINITY, rhs),
            (Kind::AtLeast, None) => (rhs, f64::INFINITY),
            (Kind::AtMost, Some(range)) => (rhs - range.abs(), rhs),
            (Kind::AtLeast, Some(range)) => (rhs, rhs + range.abs()),
            (_, Some(range)) => (rhs + range.min(0.0), rhs + range.max(0.0)),
            (_, None) => (rhs, rhs),
        };
        (lower < f64::INFINITY && upper > f64::NEG_INFINITY).then_some((lower, upper))
    }
}
