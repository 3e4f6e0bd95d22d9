//! The objective, variables and rows of a program, in the terms of a [`Model`].

use formats::program::{self, Column, Program};

use super::error::Error;
use crate::{Expr, Model, Row, Variable, sum};

pub(super) fn without_rows(program: &Program) -> Result<(Model, Vec<Variable>), Error> {
    let mut model = Model::new();
    if !program.name.is_empty() {
        model.set_name(&program.name);
    }
    let add = |column: &Column| {
        model
            .variable(&column.name, column.lower..=column.upper)
            .map_err(|error| Error::from(error).on_line(column.line))
    };
    let variables = program.columns.iter().map(add).collect::<Result<Vec<_>, _>>()?;
    set_objective(&mut model, program, &variables, linear_objective(program, &variables))?;
    Ok((model, variables))
}

pub(super) fn linear_objective(program: &Program, variables: &[Variable]) -> Expr {
    sum(program.columns.iter().zip(variables).map(|(column, variable)| column.cost * variable))
        + program.constant
}

pub(super) fn set_objective(
    model: &mut Model,
    program: &Program,
    variables: &[Variable],
    linear: Expr,
) -> Result<(), Error> {
    let objective = linear + products(&program.quadratic, variables);
    let outcome =
        if program.maximize { model.maximize(objective) } else { model.minimize(objective) };
    outcome.map_err(|error| {
        let mut error = Error::from(error);
        (error.place_mut().key, error.place_mut().line) =
            (Some("objective".to_owned()), program.hessian_line);
        error
    })
}

pub(super) fn left_side(row: &program::Row, variables: &[Variable]) -> Expr {
    sum(row.entries.iter().map(|&(column, coefficient)| coefficient * variables[column]))
        + products(&row.quadratic, variables)
}

fn products(terms: &[(usize, usize, f64)], variables: &[Variable]) -> Expr {
    sum(terms.iter().map(|&(i, j, q)| q * variables[i] * variables[j]))
}

pub(super) fn compare(left: Expr, lower: f64, upper: f64) -> Option<Row> {
    match (lower.is_finite(), upper.is_finite()) {
        (true, true) if lower == upper => Some(left.equals(lower)),
        (true, true) => Some(left.between(lower, upper)),
        (true, false) => Some(left.ge(lower)),
        (false, true) => Some(left.le(upper)),
        (false, false) => None,
    }
}

pub(super) fn add_row(
    model: &mut Model,
    row: &program::Row,
    variables: &[Variable],
) -> Result<(), Error> {
    let Some(comparison) = compare(left_side(row, variables), row.lower, row.upper) else {
        return Ok(());
    };
    model.constraint(&row.name, comparison).map_err(|error| Error::from(error).on_line(row.line))
}
