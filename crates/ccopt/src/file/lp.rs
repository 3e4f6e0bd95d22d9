//! A linear program from an MPS or LP file, and the noise that is attached to it.

use std::collections::HashMap;
use std::path::Path;

use formats::message::quoted;
use formats::program::Program;
use formats::{lp, mps, text};

use super::error::{Error, Warning, note};
use super::format::Format;
use super::nominal::{add_row, compare, left_side, linear_objective, set_objective, without_rows};
use super::source;
use crate::{Expr, Level, Model, Row, Variable};

/// A linear or quadratic program from an MPS or LP file, on its way to becoming a [`Model`].
///
/// Add noise to coefficients and right-hand sides by name, say how often the noisy rows must hold,
/// and call [`into_model`](Self::into_model). The other rows stay as the file has them.
///
/// ```
/// use ccopt::file::Lp;
/// use ccopt::{Law, Level};
///
/// let text = "ROWS\n N cost\n G demand\nCOLUMNS\n make cost 3 demand 1\n\
///             RHS\n demand 100\nENDATA\n";
/// let mut lp = Lp::parse(text, false)?;
/// let error = lp.model_mut().random("error", Law::uniform().scale(10.0))?;
/// lp.add_to_rhs("demand", error[0])?;
/// lp.chance("served", ["demand"], Level::Probability(0.95))?;
/// let cost = lp.into_model()?.solve()?.objective();
/// assert!(cost.is_some_and(|cost| (cost - 3.0 * 109.0).abs() < 1e-4));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Lp {
    /// Has the variables and the objective, and gets the remaining rows last.
    pub(super) model: Model,
    pub(super) program: Program,
    pub(super) variables: Vec<Variable>,
    /// One for each row, then one for the objective.
    pub(super) states: Vec<RowState>,
    rows: HashMap<String, usize>,
    columns: HashMap<String, usize>,
    /// The variable that bounds a noisy objective.
    epigraph: Option<Variable>,
    pub(super) warnings: Vec<Warning>,
}

#[derive(Debug, Clone, Default)]
pub(super) struct RowState {
    /// What is added to the left side.
    pub noise: Option<Expr>,
    /// Whether a chance constraint has taken the row's place.
    pub by_chance: bool,
}

impl Lp {
    /// Reads an MPS or LP file, which may be compressed with gzip. Integer variables are an error
    /// unless `relax_integers` makes them continuous.
    pub fn read(path: impl AsRef<Path>, relax_integers: bool) -> Result<Self, Error> {
        let (path, mut warnings) = (path.as_ref(), Vec::new());
        let lp = source::with_file(path, &mut warnings, |text, warnings| {
            Self::new(text, Format::of(path, text), relax_integers, warnings)
        })?;
        Ok(Self { warnings, ..lp })
    }

    /// Like [`read`](Self::read), from text in memory, whose first line tells the format.
    pub fn parse(text: &str, relax_integers: bool) -> Result<Self, Error> {
        let mut warnings = Vec::new();
        let text = text::tidy(text).map_err(Error::of_format)?;
        let lp = Self::new(&text, Format::of(Path::new(""), &text), relax_integers, &mut warnings)?;
        Ok(Self { warnings, ..lp })
    }

    /// Any `format` but LP is read as MPS.
    pub(super) fn new(
        text: &str,
        format: Format,
        relax_integers: bool,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self, Error> {
        let parse = if format == Format::Lp { lp::parse } else { mps::parse };
        let program = source::run(warnings, |found| parse(text, relax_integers, found))?;
        let (model, variables) = without_rows(&program)?;
        let row_names = program.rows.iter().map(|row| &row.name).chain(&program.objective);
        Ok(Self {
            model,
            variables,
            states: vec![RowState::default(); program.rows.len() + 1],
            rows: row_names.cloned().zip(0..).collect(),
            columns: program.columns.iter().map(|column| column.name.clone()).zip(0..).collect(),
            epigraph: None,
            warnings: Vec::new(),
            program,
        })
    }

    /// What the reader had to decide, and what [`perturb`](Self::perturb) had to say. The
    /// results of the finished model have them among their notes.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The model so far, to which you add random terms and anything else of your own.
    pub fn model_mut(&mut self) -> &mut Model {
        &mut self.model
    }

    /// The names of the rows, in the file's order and without the objective.
    pub fn rows(&self) -> impl Iterator<Item = &str> {
        self.program.rows.iter().map(|row| row.name.as_str())
    }

    /// The names of the columns, in the file's order.
    pub fn columns(&self) -> impl Iterator<Item = &str> {
        self.program.columns.iter().map(|column| column.name.as_str())
    }

    /// The variable of a column.
    pub fn variable(&self, column: &str) -> Result<Variable, Error> {
        self.column_index(column).map(|index| self.variables[index])
    }

    /// The coefficient that the file gives a column in a row, or else zero.
    pub fn coefficient(&self, row: &str, column: &str) -> Result<f64, Error> {
        let column = self.column_index(column)?;
        Ok(match self.program.rows.get(self.row_index(row)?) {
            Some(row) => row
                .entries
                .binary_search_by_key(&column, |entry| entry.0)
                .map_or(0.0, |at| row.entries[at].1),
            None => self.program.columns[column].cost,
        })
    }

    /// Adds `noise`, an expression with no variable, to a coefficient. The row may be the
    /// objective.
    pub fn add_to_coefficient(
        &mut self,
        row: &str,
        column: &str,
        noise: impl Into<Expr>,
    ) -> Result<(), Error> {
        let factor = self.variable(column)?;
        self.add(row, noise.into(), factor.into())
    }

    /// Adds `noise`, an expression with no variable, to a right-hand side. Both ends of a range
    /// move.
    pub fn add_to_rhs(&mut self, row: &str, noise: impl Into<Expr>) -> Result<(), Error> {
        self.add(row, noise.into(), Expr::from(-1.0))
    }

    fn add(&mut self, row: &str, noise: Expr, factor: Expr) -> Result<(), Error> {
        let index = self.row_index(row)?;
        if self.states[index].by_chance {
            return Err(Error::invalid(format!(
                "row {} is already in a chance constraint",
                quoted(row)
            )));
        }
        if noise.terms.iter().any(|(monomial, _)| monomial.first.is_some()) {
            return Err(Error::invalid(
                "noise is made of random terms and numbers, and cannot hold a variable",
            ));
        }
        *self.states[index].noise.get_or_insert_default() += noise * factor;
        Ok(())
    }

    /// Replaces these rows, with their noise, by a chance constraint that they hold together.
    ///
    /// The objective row holds when the objective is no worse than a new variable of that row's
    /// name, which is then optimised in its place. After an error the program is as it was.
    pub fn chance(
        &mut self,
        name: &str,
        rows: impl IntoIterator<Item: AsRef<str>>,
        level: Level,
    ) -> Result<(), Error> {
        let indices = rows
            .into_iter()
            .map(|row| self.row_index(row.as_ref()))
            .collect::<Result<Vec<_>, _>>()?;
        let before =
            indices.contains(&self.program.rows.len()).then(|| (self.model.clone(), self.epigraph));
        let rows =
            indices.iter().map(|&index| self.noisy_row(index)).collect::<Result<Vec<_>, _>>();
        let added =
            rows.and_then(|rows| Ok(self.model.chance(name, rows.into_iter().flatten(), level)?));
        match (&added, before) {
            (Ok(()), _) => {
                indices.into_iter().for_each(|index| self.states[index].by_chance = true)
            }
            (Err(_), Some(before)) => (self.model, self.epigraph) = before,
            (Err(_), None) => {}
        }
        added
    }

    /// Hands a row and its noise over to a chance constraint. `None` if it has no finite side.
    pub(super) fn take_row(&mut self, name: &str) -> Result<Option<Row>, Error> {
        let index = self.row_index(name)?;
        self.states[index].by_chance = true;
        self.noisy_row(index)
    }

    /// The number of terms in a row and its noise.
    pub(super) fn row_size(&self, name: &str) -> Result<usize, Error> {
        let index = self.row_index(name)?;
        let own = self
            .program
            .rows
            .get(index)
            .map_or(self.variables.len() + self.program.quadratic.len(), |row| {
                row.entries.len() + row.quadratic.len()
            });
        Ok(own + self.states[index].noise.as_ref().map_or(0, |noise| noise.terms.len()))
    }

    /// Taking the objective row changes the model's objective.
    fn noisy_row(&mut self, index: usize) -> Result<Option<Row>, Error> {
        let noise = self.states[index].noise.clone().unwrap_or_default();
        if let Some(row) = self.program.rows.get(index) {
            if !row.quadratic.is_empty() {
                return Err(Error::invalid(format!(
                    "row {} has products of variables, which a chance constraint cannot have",
                    quoted(&row.name)
                )));
            }
            return Ok(compare(left_side(row, &self.variables) + noise, row.lower, row.upper));
        }
        let name = self.program.objective.as_deref().unwrap_or_default();
        let level = self.epigraph.map_or_else(|| self.model.variable(name, ..), Ok)?;
        self.epigraph = Some(level);
        set_objective(&mut self.model, &self.program, &self.variables, level.into())?;
        let value = linear_objective(&self.program, &self.variables) + noise;
        Ok(Some(if self.program.maximize { value.ge(level) } else { value.le(level) }))
    }

    /// The program as the file has it, with no noise.
    pub fn nominal(&self) -> Result<Model, Error> {
        let (mut model, variables) = without_rows(&self.program)?;
        self.program.rows.iter().try_for_each(|row| add_row(&mut model, row, &variables))?;
        note(&mut model, &self.warnings);
        Ok(model)
    }

    /// The finished model. It is an error if a row has noise but is in no chance constraint.
    pub fn into_model(mut self) -> Result<Model, Error> {
        let names = self.rows().chain(self.program.objective.as_deref());
        if let Some((name, _)) =
            names.zip(&self.states).find(|(_, state)| state.noise.is_some() && !state.by_chance)
        {
            return Err(Error::invalid(format!(
                "row {} has noise, but is in no chance constraint",
                quoted(name)
            )));
        }
        for (row, _) in
            self.program.rows.iter().zip(&self.states).filter(|(_, state)| !state.by_chance)
        {
            add_row(&mut self.model, row, &self.variables)?;
        }
        note(&mut self.model, &self.warnings);
        Ok(self.model)
    }

    pub(super) fn row_index(&self, name: &str) -> Result<usize, Error> {
        let known = || self.rows().chain(self.program.objective.as_deref());
        self.rows.get(name).copied().ok_or_else(|| Error::unknown("row", name, known()))
    }

    fn column_index(&self, name: &str) -> Result<usize, Error> {
        self.columns
            .get(name)
            .copied()
            .ok_or_else(|| Error::unknown("column", name, self.columns()))
    }
}
