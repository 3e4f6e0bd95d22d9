//! From the records of a whole file to the program that they state.

use super::{ColumnRecord, Kind, Records, RowRecord};
use crate::error::{Cause, Error, Warning};
use crate::message::{listed, quoted};
use crate::program::{Column, Program, RELAXED, Row};

impl Records<'_> {
    pub(in crate::mps) fn finish(
        mut self,
        relax_integers: bool,
        warnings: &mut Vec<Warning>,
    ) -> Result<Program, Error> {
        let objective = self.objective_name();
        if let Some(name) = objective.filter(|&name| self.free_rows().all(|free| free != name)) {
            return Err(Error::unknown("N row in OBJNAME", name, self.free_rows()));
        }
        self.warn_of_unused(objective, warnings);
        self.warn_of_repeats(warnings);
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
                    quadratic: Vec::new(),
                    line: row.line,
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

    fn warn_of_repeats(&self, warnings: &mut Vec<Warning>) {
        let messages = [
            "a right-hand side is given twice, and counts once",
            "a range is given twice, and counts once",
            "a bound is given twice, and the last counts, where other solvers take the first",
        ];
        for (message, names) in messages.into_iter().zip(&self.repeats) {
            if let Some((_, &line)) = names.first() {
                warnings
                    .push(Warning::new(Some(line), format!("{message}: {}", listed(names.keys()))));
            }
        }
    }

    fn quadratic_terms(&self) -> Result<Vec<(usize, usize, f64)>, Error> {
        let term = |(&(i, j), &(value, line)): (&(usize, usize), &(f64, usize))| {
            let mirror = self.hessian.get(&(j, i)).map_or(0.0, |&(mirror, _)| mirror);
            if (value - mirror).abs() > 1e-9 * value.abs() {
                let message = format!(
                    "QMATRIX must be symmetric, but this entry is {value} and its mirror image \
                     is {mirror}; QUADOBJ is the section for one triangle"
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
        warn(|column| column.integer.is_some(), RELAXED);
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
