//! What a method is asked to solve.

use conic::Program;

use super::Constraint;
use crate::model::{Auxiliary, Objective};

/// A problem in standard form: minimise over the program, subject to the constraints.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Problem<'a> {
    pub(crate) program: &'a Program,
    pub(crate) constraints: &'a [Constraint],
    /// The user's objective, if the program's is its expansion.
    pub(super) objective: Option<&'a Objective>,
    pub(crate) auxiliary: &'a Auxiliary,
}

impl<'a> Problem<'a> {
    /// The problem with another program, whose own objective it takes. Variables may be added last.
    pub(crate) fn with_program(self, program: &'a Program) -> Self {
        Self { program, objective: None, ..self }
    }

    pub(crate) fn with_constraints(self, constraints: &'a [Constraint]) -> Self {
        Self { constraints, ..self }
    }

    pub(crate) fn is_exact(&self) -> bool {
        self.constraints.iter().all(Constraint::is_exact)
    }

    pub(crate) fn is_convex(&self) -> bool {
        self.constraints.iter().all(Constraint::is_convex)
    }

    /// The value that is minimised.
    pub(crate) fn objective(&self, x: &[f64]) -> f64 {
        self.objective.map_or_else(|| self.program.objective(x), |objective| objective.value(x))
    }

    pub(super) fn gradient(&self, x: &[f64]) -> Vec<f64> {
        if let Some(objective) = self.objective {
            return objective.gradient(x);
        }
        let mut gradient = self.program.cost.clone();
        self.program.hessian().for_each(|(i, j, entry)| gradient[i] += entry * x[j]);
        gradient
    }
}
