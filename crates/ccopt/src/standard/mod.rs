//! The standard form: each chance constraint as rows `centre(x) ± ζ·y(x) ≤ 0` in centred base
//! noise ζ, classified once.

mod cone;
mod constraint;
mod footprint;
mod frame;
mod joint;
mod law;
mod problem;
mod region;
mod row;
mod shock;
mod tails;
#[cfg(test)]
mod tests;

use conic::guard::Stop;
use conic::{Program, Row};
use rayon::prelude::*;

pub(crate) use cone::NoisyCone;
pub(crate) use constraint::{Constraint, Kind};
pub(crate) use footprint::check_events;
pub(crate) use frame::Frame;
pub(crate) use joint::JointRows;
pub(crate) use law::{Mix, RowLaw, supported_risk};
pub(crate) use problem::Problem;
pub(crate) use region::{ConeAt, Region};
pub(crate) use row::{FixedSide, NoisyRow, orientation};
pub(crate) use shock::Shocks;

use crate::Error;
use crate::model::{Chance, Model};

/// So few constraints are not worth waking the threads for.
const SERIAL: usize = 128;

/// A form of more bytes than this takes too long to build for a stop to wait.
const LONG: f64 = 1e7;

/// A model's chance constraints in standard form.
#[derive(Debug, Clone)]
pub(crate) struct Standard<'a> {
    pub(crate) model: &'a Model,
    /// The objective to minimise, the bounds, and one row for each of the model's linear rows.
    pub(crate) program: Program,
    /// One for each of the model's chance constraints, in order.
    pub(crate) constraints: Vec<Constraint>,
    /// If not, it was stopped while it was built, and must not be solved.
    pub(crate) is_whole: bool,
}

impl<'a> Standard<'a> {
    /// It is an error if the process cannot have the memory to solve the model.
    pub(crate) fn new(model: &'a Model) -> Result<Self, Error> {
        Self::until(model, &|| false)
    }

    /// As [`Self::new`]. Once `stop` says so, a large model leaves out what remains.
    pub(crate) fn until(model: &'a Model, stop: Stop<'_>) -> Result<Self, Error> {
        let is_long = footprint::check_solve(model)? > LONG;
        let stop = &|| is_long && stop();
        let constraint =
            |chance: &Chance| Constraint::until(model, &chance.event, chance.level, stop);
        let constraints = match model.chances.len() {
            0..=SERIAL => model.chances.iter().map(constraint).collect(),
            _ => model.chances.par_iter().with_min_len(SERIAL).map(constraint).collect(),
        };
        Ok(Self { model, program: certain_part(model), constraints, is_whole: !stop() })
    }

    pub(crate) fn problem(&self) -> Problem<'_> {
        let objective = Some(&self.model.objective);
        Problem { program: &self.program, constraints: &self.constraints, objective }
    }

    pub(crate) fn name(&self, constraint: usize) -> &'a str {
        &self.model.chances[constraint].name
    }
}

fn certain_part(model: &Model) -> Program {
    let zero = vec![0.0; model.lower.len()];
    let rows = model.linear.iter().map(|row| Row {
        terms: row.terms.clone(),
        lower: row.lower,
        upper: row.upper,
    });
    Program {
        cost: model.objective.gradient(&zero),
        quadratic: model.objective.quadratic.clone(),
        offset: model.objective.value(&zero),
        lower: model.lower.clone(),
        upper: model.upper.clone(),
        rows: rows.collect(),
        cones: Vec::new(),
    }
}
