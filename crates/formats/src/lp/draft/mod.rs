//! What an LP file has stated so far.

mod finish;

use indexmap::IndexMap;

use super::lexer::{self, Dialect, Kind, Relation, Token};
use crate::error::Error;
use crate::limits;
use crate::program::Row;

/// The bounds that are given for a row or a variable.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Sides {
    lower: Option<f64>,
    upper: Option<f64>,
}

impl Sides {
    /// Returns whether this changes a bound that was given before.
    pub(super) fn set(&mut self, relation: Relation, value: f64) -> bool {
        let replace = |side: &mut Option<f64>| side.replace(value).is_some_and(|old| old != value);
        match relation {
            Relation::AtLeast => replace(&mut self.lower),
            Relation::AtMost => replace(&mut self.upper),
            Relation::Equal => replace(&mut self.lower) | replace(&mut self.upper),
        }
    }

    /// Both bounds, with these defaults.
    pub(super) fn or(self, lower: f64, upper: f64) -> (f64, f64) {
        (self.lower.unwrap_or(lower), self.upper.unwrap_or(upper))
    }
}

#[derive(Debug, Default)]
struct Variable {
    sides: Sides,
    /// The line that last bounded the variable, or else the one that introduced it.
    line: usize,
    /// The line that made it an integer.
    integer: Option<usize>,
    is_binary: bool,
    is_bounded_twice: bool,
    /// Whether it stands in no row and not in the objective.
    is_idle: bool,
    /// Whether it stands anywhere but on a right-hand side, where `10kg` has a variable `kg`.
    is_used: bool,
    /// Whether its name would not be one name by the rules of the format.
    is_odd: bool,
}

#[derive(Debug)]
struct Objective<'a> {
    name: Option<&'a str>,
    maximize: bool,
    constant: f64,
    linear: Vec<(usize, f64)>,
    quadratic: Vec<(usize, usize, f64)>,
}

#[derive(Debug, Default)]
pub(super) struct Draft<'a> {
    objective: Option<Objective<'a>>,
    /// The line of the objective's first product.
    pub hessian_line: Option<usize>,
    /// Terms of the objective that are constants unless a variable has that name: the text, the
    /// sign and the value.
    pub numbers: Vec<(&'a str, f64, f64)>,
    /// Names that the exponents of numbers could be taken for, each with the first such number.
    pub exponents: IndexMap<&'a str, Token<'a>>,
    variables: IndexMap<&'a str, Variable>,
    /// A row without a label has an empty name.
    rows: Vec<Row>,
    terms: usize,
    /// The number of variables in whole statements.
    settled: usize,
}

impl<'a> Draft<'a> {
    pub(super) fn has(&self, name: &str) -> bool {
        self.variables.contains_key(name)
    }

    /// Notes that all statements so far are whole.
    pub(super) fn settle(&mut self) {
        self.settled = self.variables.len();
    }

    /// Whether a whole statement has a name that the format forbids.
    pub(super) fn has_odd_names(&self) -> bool {
        self.variables.values().take(self.settled).any(|variable| variable.is_odd)
    }

    pub(super) fn count_term(&mut self) -> Result<(), Error> {
        self.terms += 1;
        limits::check(self.terms, limits::VALUES, "terms")
    }

    /// The column of a variable, which is added if it is new.
    pub(super) fn column(&mut self, name: Token<'a>, dialect: Dialect) -> Result<usize, Error> {
        if let Some(column) = self.variables.get_index_of(name.text) {
            return Ok(column);
        }
        limits::check(self.variables.len() + 1, limits::DIMENSION, "variables")
            .map_err(|error| error.on_line(name.line))?;
        let is_odd =
            dialect != Dialect::Plain && lexer::plain(name.text) != (Kind::Name, name.text.len());
        let variable = Variable { line: name.line, is_odd, ..Variable::default() };
        Ok(self.variables.insert_full(name.text, variable).0)
    }

    /// The column of a variable that is given a bound or a type.
    pub(super) fn declared(&mut self, name: Token<'a>, dialect: Dialect) -> Result<usize, Error> {
        let count = self.variables.len();
        let column = self.column(name, dialect)?;
        self.variables[column].is_idle |= column == count;
        self.variables[column].is_used = true;
        Ok(column)
    }

    pub(super) fn mark_used(&mut self, columns: impl Iterator<Item = usize>) {
        columns.for_each(|column| self.variables[column].is_used = true);
    }

    pub(super) fn set_objective(
        &mut self,
        name: Option<&'a str>,
        maximize: bool,
        constant: f64,
        linear: Vec<(usize, f64)>,
        quadratic: Vec<(usize, usize, f64)>,
    ) {
        self.mark_used(0..self.variables.len());
        self.objective = Some(Objective { name, maximize, constant, linear, quadratic });
    }

    pub(super) fn add_row(&mut self, row: Row) -> Result<(), Error> {
        limits::check(self.rows.len() + 1, limits::DIMENSION, "rows")?;
        self.rows.push(row);
        Ok(())
    }

    pub(super) fn set_bound(&mut self, column: usize, relation: Relation, value: f64, line: usize) {
        let variable = &mut self.variables[column];
        variable.is_bounded_twice |= variable.sides.set(relation, value);
        variable.line = line;
    }

    pub(super) fn set_integer(&mut self, column: usize, binary: bool, line: usize) {
        let variable = &mut self.variables[column];
        variable.integer.get_or_insert(line);
        variable.is_binary |= binary;
    }
}
