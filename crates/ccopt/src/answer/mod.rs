//! What a method has established.

mod incumbent;
mod report;

pub(crate) use incumbent::{Incumbent, binding};

use crate::Reachable;
use crate::context::Context;
use crate::search::{ConflictSet, Termination};

#[derive(Debug, Clone)]
pub(crate) enum Finding {
    Optimal(Incumbent),
    Feasible(Incumbent),
    Infeasible(ConflictSet),
    Unbounded(Vec<f64>),
    Nothing,
}

/// The end of a method. Its objective and bound are those that are minimised.
#[derive(Debug, Clone)]
pub(crate) struct Answer {
    pub(crate) finding: Finding,
    pub(crate) bound: Option<f64>,
    pub(crate) notes: Vec<String>,
    /// The best that the chance constraints of a conflict can do.
    pub(crate) reachable: Vec<Reachable>,
}

impl From<Finding> for Answer {
    fn from(finding: Finding) -> Self {
        Self { finding, bound: None, notes: Vec::new(), reachable: Vec::new() }
    }
}

impl Answer {
    /// An incumbent that is optimal if the bound closes its gap, and else feasible.
    pub(crate) fn bounded(context: &Context<'_>, incumbent: Incumbent, bound: Option<f64>) -> Self {
        let finding = match context.closes(incumbent.objective, bound) {
            true => Finding::Optimal(incumbent),
            false => Finding::Feasible(incumbent),
        };
        Self { bound, ..finding.into() }
    }

    pub(crate) fn noting(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// Notes why a search has stalled, if it has.
    pub(crate) fn after(self, termination: &Termination) -> Self {
        match termination {
            Termination::Stalled(cause) => self.noting(cause),
            _ => self,
        }
    }

    pub(crate) fn incumbent(&self) -> Option<&Incumbent> {
        match &self.finding {
            Finding::Optimal(incumbent) | Finding::Feasible(incumbent) => Some(incumbent),
            _ => None,
        }
    }

    /// The incumbent's objective; infinite if there is none.
    pub(crate) fn objective(&self) -> f64 {
        self.incumbent().map_or(f64::INFINITY, |incumbent| incumbent.objective)
    }

    pub(crate) fn is_optimal(&self) -> bool {
        matches!(self.finding, Finding::Optimal(_))
    }

    /// Whether nothing more can be shown.
    pub(crate) fn is_final(&self) -> bool {
        !matches!(self.finding, Finding::Feasible(_) | Finding::Nothing)
    }

    /// 2 if it is final, else 1 if it has a point, else 0.
    fn strength(&self) -> u8 {
        if self.is_final() { 2 } else { u8::from(self.incumbent().is_some()) }
    }

    /// The stronger of two answers to one problem, or the later among equals, with what their
    /// bounds show together.
    pub(crate) fn or_better(self, later: Self, context: &Context<'_>) -> Self {
        let bound = if self.bound > later.bound { self.bound } else { later.bound };
        let keeps_own = match (self.strength(), later.strength()) {
            (1, 1) => self.objective() < later.objective(),
            (own, other) => own > other,
        };
        let answer = if keeps_own { self } else { later };
        match answer.finding {
            Finding::Feasible(incumbent) if context.closes(incumbent.objective, bound) => {
                Self::bounded(context, incumbent, bound)
            }
            Finding::Feasible(_) | Finding::Nothing => Self { bound, ..answer },
            _ => answer,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::Candidate;
    use crate::testing::with;

    #[test]
    fn two_answers_give_the_better_point_and_the_better_bound() {
        with("minimize = 'x'\nvariables.x = { min = 1 }", |context, frame| {
            let at = |x: f64, bound| {
                let point = context.check(frame.problem, vec![x]).unwrap();
                let incumbent = Incumbent::new(frame, Candidate::at(frame.problem, vec![x]), point);
                Answer::bounded(context, incumbent, bound)
            };
            let open = at(2.0, None).or_better(at(3.0, Some(0.5)), context);
            assert_eq!((open.is_final(), open.objective(), open.bound), (false, 2.0, Some(0.5)));
            assert!(at(1.0, None).or_better(at(3.0, Some(1.0)), context).is_optimal());
            assert_eq!(at(2.0, None).or_better(Finding::Nothing.into(), context).objective(), 2.0);
        });
    }
}
