//! What a model optimises.

use super::Model;
use super::expr::{Expr, Flaw};
use crate::{Error, ExprError};

/// A square that would expand to more terms than this is cheaper with a variable for its root.
pub(super) const LONG_SQUARE: usize = 1_000_000;

/// `sign` times a convex expression, which is minimised.
#[derive(Debug, Clone)]
pub(crate) struct Objective {
    /// 1 to minimise, -1 to maximise.
    pub(crate) sign: f64,
    /// It has no shared sum at its top.
    pub(crate) minimised: Expr,
    /// The upper triangle of that expression's Hessian, if it is plain.
    pub(crate) quadratic: Vec<(usize, usize, f64)>,
    /// Whether it is a quadratic in the variables alone. If not, it must be lowered before its
    /// value, gradient or Hessian is asked for.
    pub(super) is_plain: bool,
}

impl Objective {
    /// Zero, in this sense.
    pub(super) fn constant(sign: f64) -> Self {
        Self { sign, minimised: Expr::default(), quadratic: Vec::new(), is_plain: true }
    }

    /// That of a convex quadratic whose factors hold no nodes.
    pub(super) fn plain(sign: f64, minimised: Expr) -> Result<Self, ExprError> {
        Ok(Self { sign, quadratic: minimised.hessian()?, minimised, is_plain: true })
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
    /// Sets the objective: minimise a linear or convex expression.
    pub fn minimize(&mut self, objective: impl Into<Expr>) -> Result<(), Error> {
        self.set_objective(objective.into(), 1.0).map_err(|cause| Error::Objective { cause })
    }

    /// Sets the objective: maximise a linear or concave expression.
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
        let advice = "take its mean, or bound it in a chance constraint";
        let (minimised, facts) = self.certain(expression * sign, advice)?;
        if facts.degree < 2 && minimised.parts.is_empty() {
            self.objective = Objective { minimised, ..Objective::constant(sign) };
            return Ok(());
        }
        let (minimised, facts) = self.accept(minimised.opened(|_| true))?;
        let hessian =
            minimised.test_convexity().map_err(|flaw| self.not_optimisable(&flaw, sign))?;
        // One that is not a sum of squares is convex in the variables, but may not be in its sums.
        let minimised = if hessian.is_some() { minimised.with_plain_factors() } else { minimised };
        let is_long =
            |([left, right], _): ([&Expr; 2], f64)| left.len() * right.len() > LONG_SQUARE;
        let is_plain = !(facts.has_atoms
            || minimised.has_nodes_in_factors()
            || hessian.is_none() && minimised.products().any(is_long));
        self.objective = match (is_plain, hessian) {
            (true, None) => Objective::plain(sign, minimised).map_err(|error| error.to_string())?,
            (true, Some(quadratic)) => Objective { sign, minimised, quadratic, is_plain },
            (false, _) => Objective { sign, minimised, quadratic: Vec::new(), is_plain },
        };
        Ok(())
    }

    fn not_optimisable(&self, flaw: &Flaw, sign: f64) -> String {
        let term = self.blame(flaw);
        match (flaw, sign > 0.0) {
            (Flaw::Error(_), _) => term,
            (_, true) => format!(
                "it is not convex, because of {term}, and only a convex expression can be minimised"
            ),
            (_, false) => format!(
                "it is not concave, because of {term}, and only a concave expression can be \
                 maximised: the problem would not be convex"
            ),
        }
    }
}
