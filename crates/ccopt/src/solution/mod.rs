//! The answer to a solve.

mod json;
mod memory;

use std::fmt;

use serde::Serialize;

pub(crate) use memory::{Memory, Snapshot};

use crate::check::Checked;
use crate::model::{Budget, Group, Model, Values, variable_name};
use crate::{Array, Expr, ExprError, Variable};

/// How a solve ended, and what it found. It serialises to the JSON result of the command line.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// How the solve ended, with the point or the certificate.
    pub outcome: Outcome,
    /// A value that no feasible point beats, if one was established.
    pub bound: Option<f64>,
    /// The method's name: `matching-ellipsoids` or `vr-spp`.
    pub method: &'static str,
    /// Rounds of the method.
    pub iterations: usize,
    /// Seconds of wall time.
    pub seconds: f64,
    /// What the user should know, above all why the status is not stronger.
    pub notes: Vec<String>,
}

/// How a solve ended.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Outcome {
    /// The point passed the check, and is a global optimum.
    Optimal(Point),
    /// The point passed the check, and is not known to be optimal.
    Feasible(Point),
    /// No point is feasible, by a verified certificate.
    Infeasible(Conflict),
    /// The objective improves without end along a verified ray from a feasible point.
    Unbounded(Ray),
    /// The solve was stopped before any point passed the check.
    Limit,
    /// The method found neither a checked point nor a certificate.
    Failed,
}

/// The kind of an [`Outcome`], without its payload.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// See [`Outcome::Optimal`].
    Optimal,
    /// See [`Outcome::Feasible`].
    Feasible,
    /// See [`Outcome::Infeasible`].
    Infeasible,
    /// See [`Outcome::Unbounded`].
    Unbounded,
    /// See [`Outcome::Limit`].
    Limit,
    /// See [`Outcome::Failed`].
    Failed,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
            Self::Infeasible => "infeasible",
            Self::Unbounded => "unbounded",
            Self::Limit => "limit",
            Self::Failed => "failed",
        })
    }
}

impl Solution {
    /// How the solve ended.
    pub fn status(&self) -> Status {
        match self.outcome {
            Outcome::Optimal(_) => Status::Optimal,
            Outcome::Feasible(_) => Status::Feasible,
            Outcome::Infeasible(_) => Status::Infeasible,
            Outcome::Unbounded(_) => Status::Unbounded,
            Outcome::Limit => Status::Limit,
            Outcome::Failed => Status::Failed,
        }
    }

    /// The checked point of an optimal or feasible outcome.
    pub fn point(&self) -> Option<&Point> {
        match &self.outcome {
            Outcome::Optimal(point) | Outcome::Feasible(point) => Some(point),
            _ => None,
        }
    }

    /// The objective at the checked point.
    pub fn objective(&self) -> Option<f64> {
        self.point().map(|point| point.objective)
    }
}

/// A point that passed the independent check.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Point {
    /// The objective here; for a maximised probability, that probability.
    pub objective: f64,
    /// Each chance constraint here, in the model's order.
    pub chance: Vec<ChanceReport>,
    /// How far the point and its multipliers are from the Karush–Kuhn–Tucker conditions, relative
    /// to the size of their terms.
    pub kkt_residual: Option<f64>,
    pub(crate) memory: Memory,
    owner: u32,
    groups: Vec<Group>,
    /// The arrays of chance constraints.
    chance_arrays: Vec<Group>,
    values: Vec<f64>,
}

/// Points of two models are equal if they have the same names and numbers.
impl PartialEq for Point {
    fn eq(&self, other: &Self) -> bool {
        (self.objective, &self.chance, self.kkt_residual, &self.groups, &self.values)
            == (other.objective, &other.chance, other.kkt_residual, &other.groups, &other.values)
    }
}

impl Point {
    pub(crate) fn new(
        model: &Model,
        point: &Checked,
        objective: f64,
        chance: Vec<ChanceReport>,
    ) -> Self {
        Self {
            objective,
            chance,
            kkt_residual: None,
            memory: Memory::default(),
            owner: model.owner,
            groups: model.groups.clone(),
            chance_arrays: model.chance_arrays(),
            values: point.x()[..model.variable_count()].to_vec(),
        }
    }

    /// The value of a variable; NaN if it belongs to another model.
    pub fn value(&self, variable: Variable) -> f64 {
        let value =
            self.values.get(variable.index as usize).filter(|_| variable.owner == self.owner);
        value.copied().unwrap_or(f64::NAN)
    }

    /// The value of an array or an expression, as an array of numbers with the same shape and
    /// labels. It carries an error if that has a random term, or belongs to another model.
    pub fn evaluate(&self, array: impl Into<Array>) -> Array {
        let mut values = Values::new(&self.values);
        let value = |item: Expr| match item.facts() {
            facts if facts.is_random() => {
                Err(ExprError::Argument("a random term has no value at a point; take its mean"))
            }
            facts if facts.extent[0] as usize > self.values.len() => Err(ExprError::OtherModel),
            _ if item.owner.is_some_and(|owner| owner != self.owner) => Err(ExprError::OtherModel),
            _ => Ok(values.of(&item.checked()?).value.value().into()),
        };
        array.into().then(|array, _| array.map(&Budget::new(usize::MAX), value))
    }

    /// Each variable or array of variables, with its name, in its shape and with its labels.
    pub fn arrays(&self) -> impl Iterator<Item = (&str, Array)> {
        self.groups.iter().map(|group| {
            let mut array =
                Array::of_numbers(group.shape, self.values[group.range.clone()].to_vec());
            array.axes.clone_from(&group.axes);
            (group.name.as_str(), array)
        })
    }

    /// The values of the variable or array of this name, the last index running fastest.
    pub fn get(&self, name: &str) -> Option<&[f64]> {
        let group = self.groups.iter().find(|group| group.name == name)?;
        Some(&self.values[group.range.clone()])
    }

    /// All the values, in the order in which the variables were added.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// Each variable's name, such as `level`, `x[3]` or `ship[0,1]`, with its value.
    pub fn variables(&self) -> impl Iterator<Item = (String, f64)> + '_ {
        self.values.iter().enumerate().map(|(j, &value)| (variable_name(&self.groups, j), value))
    }
}

/// A chance constraint at a checked point.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ChanceReport {
    /// The constraint's name.
    #[serde(skip)]
    pub name: String,
    /// The probability required; `None` for the event whose probability is maximised.
    pub required: Option<f64>,
    /// The probability that it holds.
    pub probability: f64,
    /// The probability that it fails, which keeps its digits when it is tiny.
    pub risk: f64,
    /// Where the true probability lies. The intervals of a point hold together at the confidence
    /// of the settings.
    pub interval: [f64; 2],
    /// Whether the probability was computed, not sampled.
    pub exact: bool,
    /// How much the objective would improve for each unit by which all the constraint's rows were
    /// loosened. It is zero for a constraint that does not bind.
    pub multiplier: f64,
    /// Whether the constraint holds the objective back.
    pub binding: bool,
}

/// Why a model is infeasible.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Conflict {
    /// The rows with no noise that take part.
    pub constraints: Vec<String>,
    /// The chance constraints that take part.
    pub chance: Vec<String>,
    /// The variables whose bounds take part.
    pub bounds: Vec<String>,
    /// For chance constraints of the conflict, the best that each can do while all the other
    /// constraints hold, where that can be computed.
    pub reachable: Vec<Reachable>,
}

/// The best probability that a chance constraint can reach.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Reachable {
    /// The chance constraint.
    pub name: String,
    /// A probability that a checked point reaches.
    pub probability: f64,
    /// Whether it is known that no point does better.
    pub optimal: bool,
}

/// A direction in which the objective improves without end.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Ray {
    /// The variables that move, fastest first, each with its rate. The fastest has rate ±1.
    pub variables: Vec<(String, f64)>,
}
