//! What a model optimises.

use super::{Expr, Model};
use crate::Error;

/// `sign` times a convex expression, which is minimised.
#[derive(Debug, Clone)]
pub(crate) struct Objective {
    /// 1 to minimise, -1 to maximise.
    pub(crate) sign: f64,
    minimised: Expr,
    /// The upper triangle of that expression's Hessian.
    pub(crate) quadratic: Vec<(usize, usize, f64)>,
}

impl Objective {
    /// Zero, in this sense.
    pub(super) fn constant(sign: f64) -> Self {
        Self { sign, minimised: Expr::default(), quadratic: Vec::new() }
    }

    /// The value that is minimised, right to its last digits wherever `x` is.
    pub(crate) fn value(&self, x: &[f64]) -> f64 {
        self.minimised.value(x).value()
    }

    /// The gradient of that value.
    pub(crate) fn gradient(&self, x: &[f64]) -> Vec<f64> {
        self.minimised.gradient(x)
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
        let mut minimised = self.accept(expression * sign)?;
        let random = |expression: &Expr| expression.monomials().find_map(|monomial| monomial.noise);
        if random(&minimised).is_some() {
            // It may yet cancel.
            minimised = self.accept(minimised.expanded())?;
        }
        if let Some(index) = random(&minimised) {
            let name = self.noise.name(index as usize);
            return Err(format!(
                "it has the random term `{name}`; take its mean, or bound it in a chance constraint"
            ));
        }
        let variables = self.lower.len();
        let quadratic = minimised.hessian(variables).map_err(|error| error.to_string())?;
        if !(minimised.is_sum_of_squares()
            || conic::is_positive_semidefinite(variables, &quadratic))
        {
            return Err(match sign > 0.0 {
                true => "it is not convex, and only a convex quadratic can be minimised",
                false => "it is not concave, and only a concave quadratic can be maximised: the problem would not be convex",
            }
            .to_owned());
        }
        self.objective = Objective { sign, minimised, quadratic };
        Ok(())
    }
}
