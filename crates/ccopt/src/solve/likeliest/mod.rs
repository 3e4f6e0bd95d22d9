//! Maximises the probability of an event.
//!
//! A negative [`margin`] at a trial risk gives a point with less risk, which is the next trial. This
//! is Dinkelbach's method, and converges faster than linearly unless rows sit at the ends of their
//! ranges. Then later trials seek the margin's zero by secants. A positive bound on the margin proves
//! that no point reaches the trial risk.
//!
//! A sampled event is first approached on few draws, since each close trial costs two checks.

mod bracket;
mod margin;
mod tuning;

use bracket::{Bracket, Exact, State, Trial};
use margin::{Margin, admissible, priced};
use tuning::{FIRST_RISK, GAINING, MEASURABLE, MOST_TRIALS};

use super::locate::locate;
use super::minimise::minimise;
use super::plan::unchecked;
use super::step_back::accept;
use crate::Level;
use crate::answer::{Answer, Finding, Incumbent};
use crate::check::{self, Checked, HALF_WIDTH};
use crate::context::Context;
use crate::search::{Candidate, ConflictSet, Formulation};
use crate::standard::{Constraint, Frame, Problem};

/// Maximises the probability of constraint `target`, which has no level, subject to the others.
pub(super) fn likeliest(context: &Context<'_>, problem: Problem<'_>, target: usize) -> Answer {
    Goal { context, problem, target, event: &problem.constraints[target] }.maximise()
}

/// As [`likeliest`], but an event that is sampled or integrated is only approached and checked,
/// since a proof that it can do no better takes many times as long.
pub(super) fn within_reach(context: &Context<'_>, problem: Problem<'_>, target: usize) -> Answer {
    let goal = Goal { context, problem, target, event: &problem.constraints[target] };
    if goal.event.is_exact() && goal.event.shocks.is_none() {
        return goal.maximise();
    }
    let incumbent = goal.approach().and_then(|(candidate, _)| goal.accept(candidate));
    incumbent.map_or(Finding::Nothing, Finding::Feasible).into()
}

#[derive(Clone, Copy)]
struct Goal<'a> {
    context: &'a Context<'a>,
    problem: Problem<'a>,
    target: usize,
    event: &'a Constraint,
}

impl Goal<'_> {
    fn maximise(&self) -> Answer {
        let Self { context, problem, target, event } = *self;
        let exact = match (problem.is_exact(), event.is_exact()) {
            (true, _) => Exact::All,
            (_, true) => Exact::Event,
            _ => Exact::NotTheEvent,
        };
        let start = (exact == Exact::NotTheEvent).then(|| self.approach()).flatten();
        let is_final = |start: &&(Candidate, f64)| !self.is_measurable(&start.0.x, start.1);
        let mut best =
            start.as_ref().filter(is_final).and_then(|start| self.accept(start.0.clone()));
        let (mut bracket, mut notes) =
            (Bracket::new(exact, context.settings.tolerance), Vec::new());
        let guess = start.as_ref().map(|start| start.1);
        let mut state = if best.is_some() { State::Stuck } else { bracket.start(guess) };
        for _ in 0..MOST_TRIALS {
            let (State::Step(risk) | State::Secant(risk)) = state else { break };
            let risk = admissible(event, risk);
            if risk <= bracket.lower || context.watch.stopped() {
                break;
            }
            let near = best.as_ref().map(|best| best.point.x());
            let near = near.or(start.as_ref().map(|start| &start.0.x[..]));
            let answer =
                minimise(context, Margin::new(problem, target, risk, near).problem(), None);
            if let (Finding::Infeasible(conflict), None) = (&answer.finding, &best) {
                return self.impossible(conflict);
            }
            if answer.bound > Some(0.0) {
                bracket.lower = risk;
            }
            let Some(loosened) = answer.incumbent() else {
                notes = answer.notes;
                break;
            };
            let point = self.recheck(&loosened.point);
            let reached =
                point.as_ref().map_or(f64::INFINITY, |point| point.measured()[target].risk);
            if let Some(point) = point.filter(|_| reached < bracket.upper) {
                best = Some(priced(Incumbent { point, ..loosened.clone() }, target, event));
            }
            let (margin, is_optimal) = (loosened.objective, answer.is_optimal());
            state = bracket.advance(state, Trial { risk, margin, is_optimal, reached });
            context.show_outer(best.as_ref().map(|best| best.objective), Some(bracket.lower - 1.0));
        }
        let Some(best) = best.or_else(|| self.accept(start?.0)) else {
            return Answer { notes, ..Finding::Nothing.into() };
        };
        let bound = Some(bracket.lower - 1.0);
        let gap = best.point.measured()[target].upper - bracket.lower;
        if state == State::Proven || gap <= context.settings.tolerance {
            return Answer { bound, ..Finding::Optimal(best).into() };
        }
        Answer { bound, notes, ..Finding::Feasible(best).into() }
            .noting("no bound shows that this probability is the greatest")
    }

    /// A point of about the least risk, and that risk. Neither is checked.
    fn approach(&self) -> Option<(Candidate, f64)> {
        let (Self { context, problem, target, event }, mut best) =
            (*self, None::<(Candidate, f64)>);
        for _ in 0..MOST_TRIALS {
            let (near, risk) = best.as_ref().map(|(best, risk)| (&best.x[..], *risk)).unzip();
            if context.watch.stopped() || risk.is_some_and(|risk| risk <= check::NEGLIGIBLE) {
                break;
            }
            let margin =
                Margin::new(problem, target, admissible(event, risk.unwrap_or(FIRST_RISK)), near);
            let start = near.map(|x| [x, &[0.0]].concat());
            let frame = locate(context, margin.problem(), start.as_deref());
            let Some(mut next) = unchecked(context, &frame, Formulation::Joint, start.as_deref())
            else {
                break;
            };
            next.x.pop();
            let Ok(reached) = check::rough_risk(event, &next.x, &context.next_look()) else {
                break;
            };
            if risk.is_none_or(|risk| reached < risk) {
                best = Some((next, reached));
            }
            if risk.is_some_and(|risk| reached >= GAINING * risk) {
                break;
            }
        }
        best
    }

    /// Whether a check could measure a risk this small closely enough to show that it is the least.
    fn is_measurable(&self, x: &[f64], risk: f64) -> bool {
        let event = Constraint { level: Some(Level::Risk(risk)), ..self.event.clone() };
        let width = || check::achievable_width(&event, x, &self.context.next_look());
        risk > check::NEGLIGIBLE && width().is_ok_and(|width| width <= MEASURABLE * HALF_WIDTH)
    }

    /// The point of an approach, checked as it is.
    fn accept(&self, candidate: Candidate) -> Option<Incumbent> {
        let incumbent = accept(self.context, &Frame::plain(self.problem), candidate)?;
        Some(priced(incumbent, self.target, self.event))
    }

    /// A point at which the event was loosened or left out, with the event's own risk.
    fn recheck(&self, point: &Checked) -> Option<Checked> {
        let look = || self.context.look(!self.event.is_exact());
        point.clone().rechecked(self.problem, self.target, look).ok()
    }

    /// No loosening helps. Either the other constraints conflict, or the event's certain sides
    /// cannot hold, and then any feasible point is as good as another.
    fn impossible(&self, conflict: &ConflictSet) -> Answer {
        let Self { context, problem, target, .. } = *self;
        if !conflict.constraints.contains(&target) {
            return Finding::Infeasible(conflict.clone()).into();
        }
        let (program, mut others) =
            (problem.program.without_objective(), problem.constraints.to_vec());
        others[target].clear();
        let answer =
            minimise(context, problem.with_program(&program).with_constraints(&others), None);
        let Some(any) = answer.incumbent() else { return Answer { bound: None, ..answer } };
        let Some(point) = self.recheck(&any.point) else { return Finding::Nothing.into() };
        let objective = point.measured()[target].risk - 1.0;
        let candidate = Candidate { objective, ..Candidate::at(problem, point.x().to_vec()) };
        let incumbent = Incumbent::new(&Frame::plain(problem), candidate, point);
        Answer { bound: Some(0.0), ..Finding::Optimal(incumbent).into() }
    }
}
