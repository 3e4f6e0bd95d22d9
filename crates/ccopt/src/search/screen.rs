//! Holds at their bounds the variables that a rough round has shown to belong there.
//!
//! Most assets of a large portfolio are not held, and the later rounds are much cheaper without
//! them. Bounds are still verified on the whole program, so a wrong guess costs only a round.

use conic::{Program, Solved};

use super::kkt::Gradient;
use super::subproblem::Subproblem;
use super::tuning::{CLEAR_COST, CLEAR_OF_ERROR, WORTH_HOLDING};

#[derive(Debug, Clone, Copy)]
pub(super) struct Hold {
    variable: usize,
    bound: f64,
    /// Its reduced cost, as a share of the terms in it. Positive at a lower bound.
    reduced_cost: f64,
}

#[derive(Debug, Default)]
pub(super) struct Screen(Vec<Hold>);

fn reduced_costs(subproblem: &Subproblem, solved: &Solved, variables: usize) -> Vec<f64> {
    let mut gradient = Gradient::of_constraints(subproblem, &solved.duals, variables, |_| false);
    gradient.add_objective(&subproblem.program, &solved.x);
    gradient.0.into_iter().map(|(sum, size)| sum / size.max(f64::MIN_POSITIVE)).collect()
}

impl Screen {
    /// Finds the clear cases among the first `variables`, and moves the answer's values of them
    /// onto their bounds.
    pub(super) fn new(subproblem: &Subproblem, solved: &mut Solved, variables: usize) -> Self {
        let Program { lower, upper, .. } = &subproblem.program;
        let farthest = crate::vector::largest(&solved.x[..variables]);
        let hold = |(variable, reduced_cost): (usize, f64)| {
            let bound = if reduced_cost > 0.0 { lower[variable] } else { upper[variable] };
            let is_near = (solved.x[variable] - bound).abs() <= CLEAR_COST * farthest;
            (reduced_cost.abs() >= CLEAR_COST && is_near).then_some(Hold {
                variable,
                bound,
                reduced_cost,
            })
        };
        let mut holds: Vec<Hold> = reduced_costs(subproblem, solved, variables)
            .into_iter()
            .enumerate()
            .filter_map(hold)
            .collect();
        if holds.len() < WORTH_HOLDING.0.max(variables / WORTH_HOLDING.1) {
            holds.clear();
        }
        holds.iter().for_each(|hold| solved.x[hold.variable] = hold.bound);
        Self(holds)
    }

    /// Keeps the holds that an `error` of this size in the models cannot explain.
    pub(super) fn beyond(mut self, error: f64) -> Self {
        self.0.retain(|hold| hold.reduced_cost.abs() >= CLEAR_OF_ERROR * error);
        self
    }

    /// The program with the variables held, if any are.
    pub(super) fn apply(&self, program: &Program) -> Option<Program> {
        let mut program = (!self.0.is_empty()).then(|| program.clone())?;
        for &Hold { variable, bound, .. } in &self.0 {
            (program.lower[variable], program.upper[variable]) = (bound, bound);
        }
        Some(program)
    }

    /// Whether every held variable is still pressed against its bound at this answer.
    pub(super) fn stands(
        &self,
        subproblem: &Subproblem,
        solved: &Solved,
        variables: usize,
    ) -> bool {
        let reduced_costs = reduced_costs(subproblem, solved, variables);
        self.0.iter().all(|hold| hold.reduced_cost * reduced_costs[hold.variable] >= 0.0)
    }
}
