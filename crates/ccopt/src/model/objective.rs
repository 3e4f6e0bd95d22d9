//! What a model optimises.

use super::{Expr, Model, Monomial};
use crate::{Error, conic};

/// `sign · (½xᵀQx + cost · x + offset)`, where the part in brackets is convex and is minimised.
#[derive(Debug, Clone)]
pub(crate) struct Objective {
    /// 1 to minimise, -1 to maximise.
    pub(crate) sign: f64,
    pub(crate) cost: Vec<(usize, f64)>,
    /// The upper triangle of Q.
    pub(crate) quadratic: Vec<(usize, usize, f64)>,
    pub(crate) offset: f64,
}

impl Default for Objective {
    fn default() -> Self {
        Self { sign: 1.0, cost: Vec::new(), quadratic: Vec::new(), offset: 0.0 }
    }
}

impl Model {
    /// Sets the objective: minimise a linear or convex quadratic expression.
    pub fn minimize(&mut self, objective: impl Into<Expr>) -> Result<(), Error> {
        self.set_objective(objective.into(), 1.0).map_err(|cause| Error::Objective { cause })
    }

    /// Sets the objective: maximise a linear or concave quadratic expression.
    pub fn maximize(&mut self, objective: impl Into<Expr>) -> Result<(), Error> {
        self.set_objective(objective.into(), -1.0).map_err(|cause| Error::Objective { cause })
    }

    /// Whether a greater objective is better, as it is for a probability.
    pub fn maximizes(&self) -> bool {
        self.objective.sign < 0.0
    }

    fn set_objective(&mut self, expression: Expr, sign: f64) -> Result<(), String> {
        if let Some(chance) = self.maximised_chance() {
            let name = &self.chances[chance].name;
            return Err(format!("the model already maximises the probability of `{name}`"));
        }
        let expression = self.accept(expression)?;
        let mut objective =
            Objective { sign, offset: sign * expression.constant, ..Objective::default() };
        for &(Monomial { noise, first, second }, coefficient) in &expression.terms {
            if let Some(index) = noise {
                let name = self.noise.name(index as usize);
                return Err(format!(
                    "it has the random term `{name}`; take its mean, or bound it in a chance constraint"
                ));
            }
            let value = sign * coefficient;
            match (first.map(|i| i as usize), second.map(|j| j as usize)) {
                (Some(i), Some(j)) => {
                    objective.quadratic.push((i, j, if i == j { 2.0 * value } else { value }))
                }
                (i, _) => objective.cost.extend(i.map(|i| (i, value))),
            }
        }
        if !conic::is_positive_semidefinite(self.lower.len(), &objective.quadratic) {
            return Err(match sign > 0.0 {
                true => "it is not convex, and only a convex quadratic can be minimised",
                false => "it is not concave, and only a concave quadratic can be maximised: the problem would not be convex",
            }
            .to_owned());
        }
        self.objective = objective;
        Ok(())
    }
}
