//! A user's own homogeneous event.

use std::sync::Arc;

use layercake::density::Density;
use layercake::sampled::{Homogeneous, Sublevel};

use super::{Model, Variable};
use crate::Error;

/// The event c(x, ζ) ≤ 1, for a function c that is positively homogeneous in the noise ζ.
///
/// Nothing is known of its convexity. The solver improves locally, outward from a point where the
/// event is safe, and returns a checked [`Feasible`](crate::Outcome::Feasible) point.
#[derive(Debug, Clone)]
#[must_use = "an event does nothing until it is given to a model"]
pub struct CustomEvent {
    pub(crate) function: Arc<dyn Homogeneous>,
    pub(crate) density: Arc<dyn Density>,
    pub(crate) variables: Vec<Variable>,
    pub(crate) safe: Vec<f64>,
}

impl CustomEvent {
    /// The event in which x is `variables`, and ζ has this `density` and is independent of the
    /// model's other noise.
    pub fn new(
        function: impl Homogeneous + 'static,
        variables: &[Variable],
        density: impl Density,
    ) -> Self {
        let (function, density) = (Arc::new(function), Arc::new(density));
        Self { function, density, variables: variables.to_vec(), safe: vec![0.0; variables.len()] }
    }

    /// Sets values of the event's variables at which it holds more often than is required. They
    /// need not satisfy the model's other constraints. The default is zero.
    pub fn safe_at(self, values: &[f64]) -> Self {
        Self { safe: values.to_vec(), ..self }
    }

    /// The event's own variables among all those of the model.
    pub(crate) fn arguments(&self, x: &[f64]) -> Vec<f64> {
        self.variables.iter().map(|variable| x[variable.index as usize]).collect()
    }
}

impl Model {
    /// The event, if it fits this model.
    pub(crate) fn custom_event(
        &self,
        name: &str,
        event: CustomEvent,
    ) -> Result<CustomEvent, Error> {
        let error = |cause: String| Err(Error::Constraint { name: name.to_owned(), cause });
        let lengths = [
            ("variables", event.variables.len(), event.function.variables()),
            ("values in the safe point", event.safe.len(), event.function.variables()),
            ("dimensions of noise", event.density.dimension(), event.function.dimension()),
        ];
        if let Some((what, given, taken)) = lengths.into_iter().find(|length| length.1 != length.2)
        {
            return error(format!("there are {given} {what}, but the function takes {taken}"));
        }
        if !event.variables.iter().all(|&variable| self.accept(variable.into()).is_ok()) {
            return error(crate::ExprError::OtherModel.to_string());
        }
        if let Err(cause) = Sublevel::new(&*event.function, &event.safe) {
            return error(cause.to_string());
        }
        Ok(event)
    }
}
