//! The mean and the variance of expressions in the noise.

use std::collections::HashMap;

use conic::sparse;

use super::Model;
use super::array::Array;
use super::budget::Budget;
use super::expr::{Expr, Monomial, Node, Operation};
use super::spread::Spreads;
use crate::ExprError;

type Result<T = Expr> = std::result::Result<T, ExprError>;

const OF_ATOM: ExprError = ExprError::Argument(
    "`abs`, `max`, `min` and `norm` of random terms have no mean or variance that can be computed \
     exactly; bound them in a chance constraint",
);
const NO_VARIANCE: ExprError = ExprError::Argument(
    "this needs the variance of a law that has none, or none that is known exactly: a Student t \
     with `dof` up to 2, a polytope, or a density of your own",
);
const TOO_RANDOM: ExprError =
    ExprError::Argument("`variance` takes an expression that is linear in the random terms");

impl Model {
    /// The expected value of an expression of degree two or less in the noise.
    pub fn mean(&self, expression: impl Into<Expr>) -> Expr {
        Array::from(expression.into()).mean(self).scalar()
    }

    /// The variance of an expression that is linear in the noise.
    pub fn variance(&self, expression: impl Into<Expr>) -> Expr {
        Array::from(expression.into()).variance(self).scalar()
    }
}

impl Array {
    /// The expected value of each component, under the laws of this model.
    pub fn mean(&self, model: &Model) -> Self {
        self.clone().then(|array, budget| array.means(model, budget))
    }

    /// The variance of each component, under the laws of this model.
    pub fn variance(&self, model: &Model) -> Self {
        self.clone().then(|array, budget| array.variances(model, budget))
    }

    pub(crate) fn means(self, model: &Model, budget: &Budget) -> Result<Self> {
        let mut moments = Moments::new(model, budget);
        self.map(budget, |item| moments.mean(&moments.own(item)?))
    }

    pub(crate) fn variances(self, model: &Model, budget: &Budget) -> Result<Self> {
        let mut moments = Moments::new(model, budget);
        self.map(budget, |item| moments.variance(moments.own(item)?))
    }
}

struct Moments<'a> {
    model: &'a Model,
    budget: &'a Budget,
    /// Those of the random nodes that have been met.
    means: HashMap<u64, Expr>,
    spreads: Spreads<'a>,
}

impl<'a> Moments<'a> {
    fn new(model: &'a Model, budget: &'a Budget) -> Self {
        Self { model, budget, means: HashMap::new(), spreads: Spreads::new(&model.noise) }
    }

    fn own(&self, expression: Expr) -> Result {
        let expression = expression.merged().checked()?;
        if self.model.owns(&expression, expression.facts()) {
            Ok(expression)
        } else {
            Err(ExprError::OtherModel)
        }
    }

    fn mean(&mut self, expression: &Expr) -> Result {
        let is_new = |node: &Node| node.facts.is_random() && !self.means.contains_key(&node.id);
        for node in Node::in_order([expression], is_new) {
            self.budget.spend(1 + node.arguments.iter().map(Expr::len).sum::<usize>() / 2)?;
            let mean = match (node.operation, &node.arguments[..]) {
                (Operation::Sum, [sum]) => self.at_mean(sum).shared(),
                (Operation::Product, [left, right]) => {
                    let of_means = self.at_mean(left) * self.at_mean(right);
                    match node.facts.randomness {
                        2 => of_means + self.covariance(left, right)?,
                        _ => of_means,
                    }
                }
                _ => return Err(OF_ATOM),
            };
            self.means.insert(node.id, mean);
        }
        Ok(self.at_mean(expression))
    }

    /// The mean of an expression whose random nodes have all been met.
    fn at_mean(&self, expression: &Expr) -> Expr {
        let mut mean = expression.empty();
        mean.constant = expression.constant;
        for &(monomial, coefficient) in &expression.terms {
            let factor = monomial.noise.map_or(1.0, |term| self.model.noise.mean(term as usize));
            mean.push(Monomial { noise: None, ..monomial }, coefficient * factor);
        }
        for part @ (node, weight) in &expression.parts {
            match self.means.get(&node.id) {
                Some(own) => mean.add_multiple(*weight, own),
                None => mean.parts.push(part.clone()),
            }
        }
        mean.merged()
    }

    fn variance(&mut self, expression: Expr) -> Result {
        let [_, random] = expression.split_noise();
        match random.facts() {
            facts if facts.has_atoms => Err(OF_ATOM),
            facts if facts.randomness > 1 => Err(TOO_RANDOM),
            _ => self.covariance(&random, &random),
        }
    }

    /// The coordinates of the base noise are uncorrelated, so it is a sum over those.
    fn covariance(&mut self, left: &Expr, right: &Expr) -> Result {
        let [[_, left], [_, right]] = [left, right].map(|side| side.clone().split_noise());
        let is_square = left.differs_by_a_number(&right);
        if is_square && left.facts().degree == 0 {
            return self.spreads.of(&left).variance.map(Expr::from).ok_or(NO_VARIANCE);
        }
        let own = self.weights(left.clone())?;
        let others = if is_square { &own } else { &self.weights(right)? };
        let mut total = left.empty();
        for &(coordinate, ref weight) in &own {
            let Ok(place) = others.binary_search_by_key(&coordinate, |other| other.0) else {
                continue;
            };
            let variance = self.model.noise.variance(coordinate).ok_or(NO_VARIANCE)?;
            self.budget.spend(weight.cost_of_product(&others[place].1))?;
            total += weight * &others[place].1 * variance;
        }
        Ok(total)
    }

    /// Each coordinate of the base noise that an expression has, in order, with its weight.
    fn weights(&self, random: Expr) -> Result<Vec<(usize, Expr)>> {
        let (random, noise) = (random.expanded().checked()?, &self.model.noise);
        let terms = || random.terms.iter().filter_map(|&(m, a)| Some((m.noise? as usize, m, a)));
        self.budget.spend(terms().map(|term| noise.reach(term.0).1).sum::<usize>() / 2)?;
        let mut entries = Vec::new();
        for (term, monomial, coefficient) in terms() {
            let factor = Monomial { noise: None, ..monomial };
            noise.expand(term, |k, weight| entries.push(((k, factor), coefficient * weight)));
        }
        sparse::merge(&mut entries);
        let weight = |like: &[((usize, Monomial), f64)]| {
            let mut weight = random.empty();
            like.iter().for_each(|&((_, factor), coefficient)| weight.push(factor, coefficient));
            (like[0].0.0, weight)
        };
        Ok(entries.chunk_by(|a, b| a.0.0 == b.0.0).map(weight).collect())
    }
}
