//! The model, as its user states it.

mod array;
mod atoms;
mod auxiliary;
mod axis;
mod budget;
mod chance;
mod constraint;
mod custom;
mod evaluate;
mod event;
mod expr;
mod law;
mod layout;
mod level;
mod lower;
mod moments;
mod names;
mod noise;
mod objective;
mod pieces;
mod row;
mod spread;
mod variables;

use std::sync::atomic::{AtomicU32, Ordering};

pub use array::{Array, Index};
pub(crate) use array::{Binary, OfNumbers, Subscript};
pub(crate) use auxiliary::Auxiliary;
pub(crate) use axis::Axis;
pub(crate) use budget::Budget;
pub(crate) use chance::Chance;
use constraint::{Composite, Linear};
pub use custom::CustomEvent;
pub(crate) use evaluate::Values;
pub(crate) use event::Event;
pub use expr::{Expr, Random, Variable, dot, sum};
use expr::{Facts, Flaw};
pub(crate) use expr::{Monomial, Owner};
pub use law::{Law, Parameter};
pub(crate) use layout::{Group, variable_name};
pub use level::Level;
use names::{Kind, Names};
pub(crate) use noise::{Base, Noise};
pub(crate) use objective::Objective;
pub use row::Row;
pub(crate) use row::{Relation, Sense};
pub(crate) use variables::unlabelled;

use crate::ExprError;

/// A chance-constrained program: variables, random vectors, constraints and an objective.
///
/// Each method checks what it is given, and leaves the model as it was when it returns an error.
/// A model with no objective asks for any feasible point.
#[derive(Debug, Clone)]
pub struct Model {
    pub(crate) owner: Owner,
    name: Option<String>,
    pub(crate) groups: Vec<Group>,
    pub(crate) lower: Vec<f64>,
    pub(crate) upper: Vec<f64>,
    pub(crate) noise: Noise,
    pub(crate) linear: Vec<Linear>,
    pub(crate) composite: Vec<Composite>,
    pub(crate) chances: Vec<Chance>,
    pub(crate) objective: Objective,
    /// What [`Self::lowered`] has added.
    pub(crate) auxiliary: Auxiliary,
    /// What every result of this model must tell its reader, such as a doubt about its data.
    pub(crate) notes: Vec<String>,
    names: Names,
}

impl Default for Model {
    fn default() -> Self {
        Self::new()
    }
}

impl Model {
    /// An empty model.
    pub fn new() -> Self {
        static MODELS: AtomicU32 = AtomicU32::new(0);
        Self {
            owner: MODELS.fetch_add(1, Ordering::Relaxed),
            name: None,
            groups: Vec::new(),
            lower: Vec::new(),
            upper: Vec::new(),
            noise: Noise::default(),
            linear: Vec::new(),
            composite: Vec::new(),
            chances: Vec::new(),
            objective: Objective::constant(1.0),
            auxiliary: Auxiliary::default(),
            notes: Vec::new(),
            names: Names::default(),
        }
    }

    /// The model's title, if it has one.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// Gives the model a title.
    pub fn set_name(&mut self, name: &str) {
        self.name = Some(name.to_owned());
    }

    /// The labels of the component with this name: for `ship[0,1]` it may be `mill, centre`. It is
    /// looked for among the chance constraints, the other rows and the variables, in that order.
    pub fn label(&self, component: &str) -> Option<String> {
        self.names.label(component)
    }

    /// The arrays of chance constraints, in order.
    pub(crate) fn chance_arrays(&self) -> Vec<Group> {
        self.names.arrays(Kind::Chance)
    }

    /// The number of its user's variables. Auxiliary ones follow those.
    pub(crate) fn variable_count(&self) -> usize {
        self.groups.last().map_or(0, |group| group.range.end)
    }

    /// Whether every handle in the expression is this model's. A clone shares its handles with the
    /// original, so the indices are checked too.
    fn owns(&self, expression: &Expr, facts: Facts) -> bool {
        let [variables, terms] = facts.extent.map(|extent| extent as usize);
        expression.owner.is_none_or(|owner| owner == self.owner)
            && variables <= self.lower.len()
            && terms <= self.noise.len()
    }

    /// The expression in merged form with its facts, or the reason why this model cannot use it.
    fn accept(&self, expression: Expr) -> Result<(Expr, Facts), String> {
        let expression = expression.merged();
        let facts = expression.facts();
        match expression.error() {
            Some(error) => Err(error.to_string()),
            None if !self.owns(&expression, facts) => Err(ExprError::OtherModel.to_string()),
            None => Ok((expression, facts)),
        }
    }

    /// As [`Self::accept`], with no random term left that would cancel.
    fn accept_cancelled(&self, expression: Expr) -> Result<(Expr, Facts), String> {
        match self.accept(expression)? {
            (expression, facts) if facts.is_random() => self.accept(expression.expanded()),
            accepted => Ok(accepted),
        }
    }

    /// As [`Self::accept`], where a random term is an error that gives this `advice`.
    fn certain(&self, expression: Expr, advice: &str) -> Result<(Expr, Facts), String> {
        let (expression, facts) = self.accept_cancelled(expression)?;
        if !facts.is_random() {
            return Ok((expression, facts));
        }
        let Some(term) = expression.some_random_term() else { return Ok((expression, facts)) };
        Err(format!("it has the random term `{}`; {advice}", self.noise.name(term)))
    }

    /// The term that is to blame.
    fn blame(&self, flaw: &Flaw) -> String {
        let name = |j: usize| variable_name(&self.groups, j);
        match *flaw {
            Flaw::Atom(ref source) => source.to_string(),
            Flaw::Quadratic(i, j) if i == j => format!("a term in `{}^2`", name(i)),
            Flaw::Quadratic(i, j) => format!("a term in `{}*{}`", name(i), name(j)),
            Flaw::Error(error) => error.to_string(),
        }
    }

    /// Why a row is refused.
    fn not_convex(&self, flaw: &Flaw) -> String {
        match flaw {
            Flaw::Atom(source) => format!(
                "it is not convex: {source} is limited from the wrong side. `abs`, `max` and `norm` \
                 may be held down, and `min` held up"
            ),
            Flaw::Quadratic(..) => format!(
                "it is not convex: it has {}, and a quadratic may be held down only if it is \
                 convex, and up only if it is concave",
                self.blame(flaw)
            ),
            Flaw::Error(error) => error.to_string(),
        }
    }
}
