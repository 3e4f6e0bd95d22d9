//! A model's Karush–Kuhn–Tucker conditions as a monotone inclusion, and VR-SPP on it.
//!
//! For the convex program `min f(x)` over `x ∈ X` with `g(x) ≤ 0`, and `z = (x, λ)`, the inclusion
//! is (8) of Zhang, Shanbhag, Lagoa and Bardakci:
//!
//! ```text
//! 0 ∈ F(z) + N_Z(z),    F(x, λ) = (∇f(x) + Σ λᵢ∇gᵢ(x), −g(x)),    Z = X × {λ ≥ 0}
//! ```
//!
//! [`Method::VrSpp`] solves it for a model as it stands. Use [`Inclusion`] to
//! bring any smooth convex objective or any set `X` with a projection, or to give `F` and `Z` to
//! another algorithm of [`monotone`].
//!
//! ```
//! use ccopt::inclusion::Inclusion;
//! use ccopt::monotone::sets::Simplex;
//! use ccopt::{Law, Level, Model, Settings, Status, dot};
//!
//! // The most even portfolio that loses more than 2% in at most one year in ten.
//! let mut model = Model::new();
//! let x = model.variables("x", 3, ..)?;
//! let gain = model.random("gain", Law::laplace().mean([0.02, 0.05, 0.1]).std([0.01, 0.1, 0.3]))?;
//! model.chance("loss", dot(&gain, &x).ge(-0.02), Level::Risk(0.1))?;
//!
//! let unevenness = |x: &[f64], gradient: &mut [f64]| {
//!     gradient.iter_mut().zip(x).for_each(|(slope, x)| *slope = x.exp());
//!     x.iter().map(|x| x.exp()).sum()
//! };
//! let inclusion = Inclusion::new(&model)?.with_objective(unevenness).within(Simplex::new(3)?)?;
//! let solution = inclusion.solve(&Settings::default())?;
//!
//! assert_eq!(solution.status(), Status::Optimal);
//! assert!(solution.point().is_some_and(|point| point.chance[0].binding));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod conclude;
mod condition;
mod field;
mod given;
mod kkt;
mod metric;
mod paper;
mod practical;
mod run;
mod step_back;
#[cfg(test)]
mod tests;
mod tuning;

use std::fmt;

use monotone::{ConvexSet, Dimension};

use condition::{Condition, Origin};
pub use field::{Domain, Field, Form};

use crate::answer::Answer;
use crate::context::Context;
use crate::standard::Standard;
use crate::{Error, Method, Model, Observer, Settings, Solution};

/// A convex function of all a model's variables, with a continuous gradient.
///
/// A closure `|x, gradient| value` is one. It is evaluated only on the set `X`, to within
/// the tolerance of a row.
///
/// Convexity is the implementer's promise, and a solution's bound rests on it. A solve ends with
/// [`Error::Objective`] if the points that it visits show the promise or the gradient to be wrong.
pub trait Objective: Sync {
    /// Returns the value at `x`, and writes the gradient there to `gradient`, which starts as
    /// zeros. Both slices are in the order in which the variables were added.
    fn evaluate(&self, x: &[f64], gradient: &mut [f64]) -> f64;
}

impl<F: Fn(&[f64], &mut [f64]) -> f64 + Sync> Objective for F {
    fn evaluate(&self, x: &[f64], gradient: &mut [f64]) -> f64 {
        self(x, gradient)
    }
}

/// The KKT inclusion `0 ∈ F(z) + N_Z(z)` of a model.
///
/// A point `z` holds the variables, in the order in which they were added, and then multipliers:
///
/// 1. for each chance constraint, one for its random row and one for each side with no noise;
/// 2. for each linear row, one for each finite side, the upper first; an equality has one, of
///    either sign;
/// 3. after [`within`](Self::within), the same for the bounds of each variable.
///
/// It is `Send` and `Sync`. An objective or a set need not be `Send`, so its destructor runs only if
/// the inclusion is dropped on the thread that gave it. To move an inclusion for good, give it
/// references to those.
pub struct Inclusion<'a> {
    standard: Standard<'a>,
    conditions: Vec<Condition>,
    objective: Option<given::GivenObjective<'a>>,
    set: Option<given::GivenSet<'a>>,
    samples_exact_laws: bool,
}

impl<'a> Inclusion<'a> {
    /// The inclusion of `model`, with the variables' bounds for `X`.
    ///
    /// It is [`Error::Unsupported`] unless each chance constraint is one row that is known to be
    /// convex, with one side or with two about its mean, the other rows are linear, the objective is
    /// at most quadratic, and no probability is maximised.
    pub fn new(model: &'a Model) -> Result<Self, Error> {
        Self::of(Standard::new(model)?)
    }

    pub(crate) fn of(standard: Standard<'a>) -> Result<Self, Error> {
        if !standard.model.auxiliary.is_empty() {
            let cause = "vr-spp does not apply to `abs`, `max`, `min` or `norm` of variables, nor to a quadratic row";
            return Err(Error::Unsupported { cause: cause.to_owned() });
        }
        let conditions = condition::of(&standard)?;
        Ok(Self { standard, conditions, objective: None, set: None, samples_exact_laws: false })
    }

    /// Minimises `objective` plus the model's own objective, if it has one. If the model maximises,
    /// `objective` is a cost that is subtracted. It takes the place of any that was given before.
    ///
    /// To be called optimal, a variable on which only this objective acts needs finite bounds.
    #[must_use]
    pub fn with_objective(self, objective: impl Objective + 'a) -> Self {
        Self { objective: Some(given::objective(objective)), ..self }
    }

    /// Takes `set` for `X`, in place of any that was given before. The variables' bounds still hold,
    /// through multipliers.
    pub fn within(mut self, set: impl ConvexSet + Sync + 'a) -> Result<Self, Error> {
        let (given, needed) = (set.dimension(), self.variables());
        if given != needed {
            let cause = format!("the set has dimension {given}, and the model {needed} variables");
            return Err(Error::Unsupported { cause });
        }
        if self.set.replace(given::set(set)).is_none() {
            self.conditions.extend(condition::of_bounds(&self.standard.program));
        }
        Ok(self)
    }

    /// Samples even the laws that have an exact oracle. The check of an answer is still exact.
    #[must_use]
    pub fn sampled(self) -> Self {
        Self { samples_exact_laws: true, ..self }
    }

    /// The number of variables, which come first in a point.
    pub fn variables(&self) -> usize {
        self.standard.program.cost.len()
    }

    /// The operator `F`, with chance constraints written in this form.
    pub fn field(&self, form: Form) -> Field<'_> {
        Field::new(self, form, &[])
    }

    /// The set `Z`.
    pub fn domain(&self) -> Domain<'_> {
        Domain(self)
    }

    /// Runs VR-SPP on [`Settings::schedule`], whatever [`Settings::method`] is, and checks the
    /// answer.
    pub fn solve(&self, settings: &Settings) -> Result<Solution, Error> {
        self.solve_observed(settings, &())
    }

    /// As [`solve`](Self::solve), under an observer that sees each outer iteration and may cancel.
    pub fn solve_observed(
        &self,
        settings: &Settings,
        observer: &dyn Observer,
    ) -> Result<Solution, Error> {
        settings.in_pool(|| {
            let context = Context::new(&self.standard.model, settings, observer);
            Ok(self.answer(&context)?.into_solution(&self.standard, &context, Method::VrSpp))
        })?
    }

    pub(crate) fn answer(&self, context: &Context<'_>) -> Result<Answer, Error> {
        conclude::find(self, context)
    }

    fn objective(&self) -> Option<&dyn Objective> {
        *self.objective.as_ref()?.borrow_dependent()
    }

    fn set(&self) -> Option<&(dyn ConvexSet + Sync)> {
        *self.set.as_ref()?.borrow_dependent()
    }

    /// The value that is minimised. Writes its gradient.
    fn cost(&self, x: &[f64], gradient: &mut [f64]) -> f64 {
        let program = &self.standard.program;
        gradient.fill(0.0);
        let own = self.objective().map_or(0.0, |objective| objective.evaluate(x, gradient));
        gradient.iter_mut().zip(&program.cost).for_each(|(slope, cost)| *slope += cost);
        program.hessian().for_each(|(i, j, entry)| gradient[i] += entry * x[j]);
        own + self.standard.problem().objective(x)
    }

    fn cost_at(&self, x: &[f64]) -> f64 {
        self.cost(x, &mut vec![0.0; x.len()])
    }

    /// Projects `x` on `X`.
    fn project(&self, x: &mut [f64]) -> monotone::Result<()> {
        match self.set() {
            Some(set) => set.project(x)?,
            None => self.standard.program.clamp(x),
        }
        Ok(())
    }

    /// The multiplier of each chance constraint, from those of the conditions.
    fn chance_multipliers(&self, multipliers: &[f64]) -> Vec<f64> {
        let mut totals = vec![0.0; self.standard.constraints.len()];
        for (condition, multiplier) in self.conditions.iter().zip(multipliers) {
            if let Origin::Chance(index) = condition.origin {
                totals[index] += multiplier;
            }
        }
        totals
    }
}

impl Dimension for Inclusion<'_> {
    fn dimension(&self) -> usize {
        self.variables() + self.conditions.len()
    }
}

impl fmt::Debug for Inclusion<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Inclusion")
            .field("variables", &self.variables())
            .field("multipliers", &self.conditions.len())
            .finish_non_exhaustive()
    }
}
