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

use std::borrow::Cow;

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

use crate::model::{Chance, Model};
use crate::{Error, Method};

/// So few constraints are not worth waking the threads for.
const SERIAL: usize = 128;

/// A form of more bytes than this takes too long to build for a stop to wait.
const LONG: f64 = 1e7;
/// Shared sums are written out if that takes no more terms. Auxiliary variables would cost more.
const SMALL: usize = 100_000;

/// A model's chance constraints in standard form.
#[derive(Debug, Clone)]
pub(crate) struct Standard<'a> {
    /// Lowered, so it may have auxiliary variables after its user's.
    pub(crate) model: Cow<'a, Model>,
    /// The objective to minimise, the bounds, the cones, and one row for each of the model's linear rows.
    pub(crate) program: Program,
    /// One for each of the model's chance constraints, in order.
    pub(crate) constraints: Vec<Constraint>,
    /// If not, it was stopped while it was built, and must not be solved.
    pub(crate) is_whole: bool,
}

impl<'a> Standard<'a> {
    /// The form in which every shared sum is written out.
    pub(crate) fn new(model: &'a Model) -> Result<Self, Error> {
        Self::until(model, Method::VrSpp, &|| false)
    }

    /// The form that suits a method. Once `stop` says so, a large model leaves out what remains.
    ///
    /// It is an error if the process cannot have the memory to solve the model.
    pub(crate) fn until(model: &'a Model, method: Method, stop: Stop<'_>) -> Result<Self, Error> {
        let lowered =
            model.lowered(if method == Method::VrSpp { usize::MAX } else { SMALL }, stop)?;
        let model = &*lowered;
        let is_long = footprint::check_solve(model)? > LONG || matches!(lowered, Cow::Owned(_));
        let stop = &|| is_long && stop();
        let constraint =
            |chance: &Chance| Constraint::until(model, &chance.event, chance.level, stop);
        let constraints = match model.chances.len() {
            0..=SERIAL => model.chances.iter().map(constraint).collect(),
            _ => model.chances.par_iter().with_min_len(SERIAL).map(constraint).collect(),
        };
        Ok(Self { program: certain_part(model), model: lowered, constraints, is_whole: !stop() })
    }

    pub(crate) fn problem(&self) -> Problem<'_> {
        let (objective, auxiliary) = (Some(&self.model.objective), &self.model.auxiliary);
        Problem { program: &self.program, constraints: &self.constraints, objective, auxiliary }
    }

    pub(crate) fn name(&self, constraint: usize) -> &str {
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
        cones: model.auxiliary.cones.clone(),
    }
}
