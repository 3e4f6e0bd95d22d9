//! Which searches a problem needs, and what their ends amount to together.

use super::confirm::{OPTIMAL_SHARE, UNCHECKED_AIM, confirm, confirm_recalled};
use super::step_back::accept;
use crate::answer::{Answer, Finding};
use crate::context::Context;
use crate::search::{Candidate, Formulation, Search, Termination};
use crate::standard::{Constraint, Frame};
use crate::start::Warm;

/// Where the searches of a problem begin.
#[derive(Debug, Clone, Copy)]
pub(super) enum Begin<'a> {
    Cold,
    /// At a point that this solve has found.
    Near(&'a [f64]),
    /// At the end of an earlier solve.
    Warm(&'a Warm),
}

impl<'a> Begin<'a> {
    fn point(self) -> Option<&'a [f64]> {
        match self {
            Self::Cold => None,
            Self::Near(x) => Some(x),
            Self::Warm(start) => Some(&start.x),
        }
    }

    fn warm(self) -> Option<&'a Warm> {
        if let Self::Warm(start) = self { Some(start) } else { None }
    }
}

/// Minimises the problem's objective in this frame. A ray is returned as `Unbounded`, though no
/// feasible point is known yet.
pub(super) fn minimise_in(context: &Context<'_>, frame: &Frame<'_>, begin: Begin<'_>) -> Answer {
    let safe = safe_point(context, frame);
    let mut answer = match frame.constraints.iter().any(Formulation::applies_to) {
        true => by_splitting(context, frame, begin.warm()).unwrap_or_else(failed),
        false => attempt(context, frame, Formulation::Joint, begin),
    };
    if answer.is_final() {
        return answer;
    }
    let safe = safe.filter(|safe| safe.objective < answer.objective());
    if let Some(incumbent) = safe.and_then(|safe| accept(context, frame, safe)) {
        answer.finding = Finding::Feasible(incumbent);
        return answer.noting(
            "the point comes from a safe approximation, and may hold more often than it must",
        );
    }
    let doubt =
        "the model is not known to be convex, and no bound shows that this local optimum is global";
    if answer.incumbent().is_some() && !frame.problem.is_convex() {
        answer.noting(doubt)
    } else {
        answer
    }
}

fn failed(error: layercake::Error) -> Answer {
    Answer::from(Finding::Nothing).after(&error.into())
}

/// What a search falls back on if it is stopped or fails. Single rows with exact laws need none,
/// since a step back from any round gives a point.
fn safe_point(context: &Context<'_>, frame: &Frame<'_>) -> Option<Candidate> {
    let is_slow =
        |constraint: &Constraint| !(constraint.rows.is_empty() || constraint.is_exact_row());
    frame
        .constraints
        .iter()
        .any(is_slow)
        .then(|| unchecked(context, frame, Formulation::Safe, None))?
}

/// The best point of one search, at its first aim.
pub(super) fn unchecked(
    context: &Context<'_>,
    frame: &Frame<'_>,
    formulation: Formulation,
    start: Option<&[f64]>,
) -> Option<Candidate> {
    let mut search = Search::new(context, frame, formulation, start).ok()?;
    search.run();
    search.best()
}

/// One search, with its point checked on the problem itself.
fn attempt(
    context: &Context<'_>,
    frame: &Frame<'_>,
    formulation: Formulation,
    begin: Begin<'_>,
) -> Answer {
    if let Some(answer) = begin.warm().and_then(|start| confirm_recalled(context, frame, start)) {
        return answer;
    }
    let search = Search::new(context, frame, formulation, begin.point());
    search.map_or_else(failed, |search| confirm(context, frame, search))
}

/// Whether Boole's split has a feasible point, for its ray to start from.
fn has_a_split_point(context: &Context<'_>, frame: &Frame<'_>) -> bool {
    let program = frame.problem.program.without_objective();
    let frame = frame.with(frame.problem.with_program(&program));
    context
        .aside(|| attempt(context, &frame, Formulation::Boole, Begin::Cold))
        .incumbent()
        .is_some()
}

/// The search for a bound in which each side is held alone, at this share of its event's risk.
fn relax<'a>(
    context: &'a Context<'a>,
    frame: &'a Frame<'a>,
    share: f64,
    start: Option<&[f64]>,
) -> layercake::Result<(Search<'a>, Termination)> {
    let mut search = Search::new(context, frame, Formulation::Individual(share), start)?;
    let termination = search.run_at(&vec![UNCHECKED_AIM; frame.constraints.len()]);
    search.certify_bound();
    Ok((search, termination))
}

/// For events that are not known to be convex: the rows alone give a bound, Boole's split gives a
/// feasible start, and a local search on the events themselves improves on it. A `warm` start takes
/// the place of Boole's.
fn by_splitting(
    context: &Context<'_>,
    frame: &Frame<'_>,
    warm: Option<&Warm>,
) -> layercake::Result<Answer> {
    let near = warm.map(|start| &start.x[..]);
    let (relaxed, termination) = relax(context, frame, 1.0, near)?;
    if let Termination::Infeasible(conflict) = termination {
        return Ok(Finding::Infeasible(conflict).into());
    }
    let bound = relaxed.bound();
    // Where one side takes all the risk, the relaxation's point is feasible.
    let point = relaxed.best().filter(|_| frame.problem.is_exact());
    let incumbent = point.and_then(|candidate| accept(context, frame, candidate));
    if let Some(incumbent) = incumbent.filter(|best| context.closes(best.objective, bound)) {
        return Ok(Answer::bounded(context, incumbent, bound));
    }

    let (local, split) = match warm {
        Some(start) => (attempt(context, frame, Formulation::Joint, Begin::Warm(start)), None),
        None => {
            let mut boole = Search::new(context, frame, Formulation::Boole, None)?;
            if let Termination::Ray(ray) = boole.run()
                && has_a_split_point(context, frame)
            {
                return Ok(Finding::Unbounded(ray).into());
            }
            let start = boole.best().map(|candidate| candidate.x).or_else(|| relaxed.position());
            let begin = start.as_deref().map_or(Begin::Cold, Begin::Near);
            (attempt(context, frame, Formulation::Joint, begin), boole.best())
        }
    };
    if matches!(local.finding, Finding::Infeasible(_) | Finding::Unbounded(_)) {
        return Ok(local);
    }
    let bound = if local.bound > bound { local.bound } else { bound };
    let safe = split.filter(|candidate| candidate.objective < local.objective());
    let safe = safe.and_then(|candidate| accept(context, frame, candidate));
    let Some(incumbent) = safe.or_else(|| local.incumbent().cloned()) else {
        return Ok(Answer { bound, ..local });
    };

    // A sampled point is optimal if it beats every point at a little less risk.
    let beats_tighter = || {
        let tighter = context.aside(|| relax(context, frame, OPTIMAL_SHARE, near)).ok();
        tighter.and_then(|(search, _)| search.bound()).is_some_and(|b| incumbent.objective <= b)
    };
    let is_optimal = context.closes(incumbent.objective, bound)
        || !frame.problem.is_exact() && !context.watch.stopped() && beats_tighter();
    Ok(match is_optimal {
        true => Answer { bound, ..Finding::Optimal(incumbent).into() },
        false => Answer { bound, finding: Finding::Feasible(incumbent), ..local },
    })
}
