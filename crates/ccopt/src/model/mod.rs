//! The model, as its user states it.

mod chance;
mod custom;
mod event;
mod expr;
mod law;
mod level;
mod noise;
mod objective;
mod operators;
mod quadratic;
mod row;

use std::collections::HashSet;
use std::ops::{Bound, Range, RangeBounds};
use std::sync::atomic::{AtomicU32, Ordering};

pub(crate) use chance::Chance;
pub use custom::CustomEvent;
pub(crate) use event::Event;
pub use expr::{Expr, Random, Variable, dot, sum};
use expr::{Monomial, Owner};
pub use law::{Law, Parameter};
pub use level::Level;
pub(crate) use noise::{Base, Noise};
pub(crate) use objective::Objective;
use row::Relation;
pub use row::Row;

use crate::limits::MAX_DIMENSION;
use crate::{Error, ExprError};

/// A named variable or vector of variables.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Group {
    pub(crate) name: String,
    pub(crate) range: Range<usize>,
    pub(crate) is_vector: bool,
}

/// The name of variable `index`, such as `level` or `x[3]`.
pub(crate) fn variable_name(groups: &[Group], index: usize) -> String {
    let group = &groups[groups.partition_point(|group| group.range.end <= index)];
    match group.is_vector {
        true => format!("{}[{}]", group.name, index - group.range.start),
        false => group.name.clone(),
    }
}

/// A linear row with no random term: `lower <= terms · x <= upper`.
#[derive(Debug, Clone)]
pub(crate) struct Linear {
    pub(crate) name: String,
    pub(crate) terms: Vec<(usize, f64)>,
    pub(crate) lower: f64,
    pub(crate) upper: f64,
}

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
    pub(crate) chances: Vec<Chance>,
    pub(crate) objective: Objective,
    /// What every result of this model must tell its reader, such as a doubt about its data.
    pub(crate) notes: Vec<String>,
    /// The names taken, each with what it names. The kinds do not clash with each other.
    names: HashSet<(Kind, String)>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Kind {
    Variable,
    Random,
    Constraint,
    Chance,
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
            chances: Vec::new(),
            objective: Objective::constant(1.0),
            notes: Vec::new(),
            names: HashSet::new(),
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

    /// Adds a variable within `bounds`, such as `0.0..=1.0`, `0.0..` or `..`. Ends are inclusive.
    pub fn variable(
        &mut self,
        name: &str,
        bounds: impl RangeBounds<f64>,
    ) -> Result<Variable, Error> {
        let range = self.add_group(name, None, &bounds)?;
        Ok(self.handle(range.start))
    }

    /// Adds a vector of `size` variables, each within `bounds`.
    pub fn variables(
        &mut self,
        name: &str,
        size: usize,
        bounds: impl RangeBounds<f64>,
    ) -> Result<Vec<Variable>, Error> {
        let range = self.add_group(name, Some(size), &bounds)?;
        Ok(range.map(|index| self.handle(index)).collect())
    }

    /// Replaces the bounds of one variable. Bounds that cross make the model infeasible.
    pub fn set_bounds(
        &mut self,
        variable: Variable,
        bounds: impl RangeBounds<f64>,
    ) -> Result<(), Error> {
        let index = variable.index as usize;
        if variable.owner != self.owner || index >= self.lower.len() {
            let cause = "it belongs to another model".to_owned();
            return Err(Error::Variable { name: format!("#{index}"), cause });
        }
        (self.lower[index], self.upper[index]) = ends(&bounds)
            .map_err(|cause| Error::Variable { name: variable_name(&self.groups, index), cause })?;
        Ok(())
    }

    /// Adds a random vector, independent of all others, and returns its components.
    pub fn random(&mut self, name: &str, law: Law) -> Result<Vec<Random>, Error> {
        self.check_name(Kind::Random, name)?;
        let room = MAX_DIMENSION - self.noise.len();
        let caveat = law.caveat();
        let shape = law.resolve(room).map_err(|(parameter, cause)| Error::Law {
            name: name.to_owned(),
            parameter,
            cause,
        })?;
        self.names.insert((Kind::Random, name.to_owned()));
        self.notes.extend(caveat.map(|caveat| format!("the law of `{name}` {caveat}")));
        let range = self.noise.push(name, shape);
        Ok(range.map(|index| Random { owner: self.owner, index: index as u32 }).collect())
    }

    /// The expected value of an expression: each random term is replaced by its mean.
    pub fn mean(&self, expression: impl Into<Expr>) -> Expr {
        let expression = expression.into();
        if !self.owns(&expression) {
            return expression.failed(ExprError::OtherModel);
        }
        expression.at_mean(&|term| self.noise.mean(term))
    }

    /// Adds a linear row that has no random term.
    pub fn constraint(&mut self, name: &str, row: Row) -> Result<(), Error> {
        self.check_name(Kind::Constraint, name)?;
        let side = |expression: Expr| {
            self.linear_side(name, expression)
                .map_err(|cause| Error::Constraint { name: name.to_owned(), cause })
        };
        let rows = match row.relation {
            Relation::AtMostZero(expression) => vec![side(expression)?],
            Relation::Zero(expression) => {
                let row = side(expression)?;
                vec![Linear { lower: row.upper, ..row }]
            }
            Relation::Between(below, above) => {
                let (below, above) = (side(below)?, side(above)?);
                if below.terms.iter().map(|&(j, a)| (j, -a)).eq(above.terms.iter().copied()) {
                    vec![Linear { lower: -below.upper, ..above }]
                } else {
                    vec![below, above]
                }
            }
        };
        self.names.insert((Kind::Constraint, name.to_owned()));
        self.linear.extend(rows);
        Ok(())
    }

    fn linear_side(&self, name: &str, expression: Expr) -> Result<Linear, String> {
        let expression = self.accept(expression.expanded())?;
        let term = |&(monomial, coefficient): &(Monomial, f64)| match monomial {
            Monomial { noise: None, first: Some(j), second: None } => Ok((j as usize, coefficient)),
            Monomial { noise: Some(index), .. } => Err(format!(
                "it has the random term `{}`; make it a chance constraint, or take the mean",
                self.noise.name(index as usize)
            )),
            _ => Err("it has a product of variables, and a row must be linear".to_owned()),
        };
        let terms = expression.terms.iter().map(term).collect::<Result<_, _>>()?;
        let (lower, upper) = (f64::NEG_INFINITY, -expression.constant);
        Ok(Linear { name: name.to_owned(), terms, lower, upper })
    }

    fn add_group(
        &mut self,
        name: &str,
        size: Option<usize>,
        bounds: &impl RangeBounds<f64>,
    ) -> Result<Range<usize>, Error> {
        self.check_name(Kind::Variable, name)?;
        let error = |cause: String| Error::Variable { name: name.to_owned(), cause };
        let (lower, upper) = ends(bounds).map_err(error)?;
        let (start, count) = (self.lower.len(), size.unwrap_or(1));
        if count == 0 {
            return Err(error("its size is 0".to_owned()));
        }
        if count > MAX_DIMENSION - start {
            return Err(error(format!(
                "size {count} takes the model past the limit of {MAX_DIMENSION} variables"
            )));
        }
        let range = start..start + count;
        self.names.insert((Kind::Variable, name.to_owned()));
        self.groups.push(Group {
            name: name.to_owned(),
            range: range.clone(),
            is_vector: size.is_some(),
        });
        self.lower.resize(range.end, lower);
        self.upper.resize(range.end, upper);
        Ok(range)
    }

    fn handle(&self, index: usize) -> Variable {
        Variable { owner: self.owner, index: index as u32 }
    }

    fn check_name(&self, kind: Kind, name: &str) -> Result<(), Error> {
        let cause = if name.is_empty() {
            "is empty"
        } else if self.names.contains(&(kind, name.to_owned())) {
            "is used twice"
        } else {
            return Ok(());
        };
        Err(Error::Name { name: name.to_owned(), cause: cause.to_owned() })
    }

    /// Whether every handle in the expression is this model's. A clone shares its handles with the
    /// original, so the indices are checked too.
    fn owns(&self, expression: &Expr) -> bool {
        let within = |index: Option<u32>, count: usize| index.is_none_or(|i| (i as usize) < count);
        expression.owner.is_none_or(|owner| owner == self.owner)
            && expression.monomials().all(|monomial| {
                within(monomial.noise, self.noise.len())
                    && within(monomial.second.or(monomial.first), self.lower.len())
            })
    }

    /// The expression in merged form, or the reason why this model cannot use it.
    fn accept(&self, expression: Expr) -> Result<Expr, String> {
        let expression = expression.merged();
        match expression.error() {
            Some(error) => Err(error.to_string()),
            None if !self.owns(&expression) => Err(ExprError::OtherModel.to_string()),
            None => Ok(expression),
        }
    }
}

fn ends(bounds: &impl RangeBounds<f64>) -> Result<(f64, f64), String> {
    let end = |bound: Bound<&f64>, open: f64| match bound {
        Bound::Included(&value) | Bound::Excluded(&value) => value,
        Bound::Unbounded => open,
    };
    let lower = end(bounds.start_bound(), f64::NEG_INFINITY);
    let upper = end(bounds.end_bound(), f64::INFINITY);
    if lower.is_nan() || upper.is_nan() {
        Err("a bound is NaN".to_owned())
    } else if lower == f64::INFINITY || upper == f64::NEG_INFINITY {
        Err(format!("no number lies between its bounds, {lower} and {upper}"))
    } else {
        Ok((lower, upper))
    }
}
