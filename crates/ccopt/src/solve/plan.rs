//! Which searches a problem needs, and what their ends amount to together.

use super::confirm::{OPTIMAL_SHARE, close_aim, confirm, with_cause};
use super::{Answer, Checked, Context, Finding};
use crate::search::{Ending, Found, Search, Split, gap};
use crate::standard::{Constraint, Frame, Problem};

/// Minimises the problem's objective in this frame. A ray is returned as `Unbounded`, though no
/// feasible point is known yet.
pub(super) fn minimise_in(
    context: &Context<'_>,
    frame: &Frame<'_>,
    start: Option<&[f64]>,
) -> Answer {
    let safe = safe_point(context, frame);
    let answer = match frame.constraints.iter().any(Split::applies_to) {
        true => by_splitting(context, frame),
        false => attempt(context, frame, Split::Whole, start),
    };
    let mut answer = answer.unwrap_or_else(|error| with_cause(Finding::Nothing, &error.into()));
    let reached = match &answer.finding {
        Finding::Feasible(checked) => checked.found.objective,
        Finding::Nothing => f64::INFINITY,
        _ => return answer,
    };
    let safe = safe.filter(|safe| safe.objective < reached);
    if let Some(checked) = safe.and_then(|safe| frame.check(context, safe)) {
        answer.finding = Finding::Feasible(checked);
        return answer.noting(
            "the point comes from a safe approximation, and may hold more often than it must",
        );
    }
    match answer.finding {
        Finding::Feasible(_) if !frame.problem.is_convex() => answer.noting("the model is not known to be convex, and no bound shows that this local optimum is global"),
        _ => answer,
    }
}

/// What a search falls back on if it is stopped or fails. Single rows with exact laws need none,
/// since a step back from any round gives a point.
fn safe_point(context: &Context<'_>, frame: &Frame<'_>) -> Option<Found> {
    let is_slow =
        |constraint: &Constraint| !(constraint.rows.is_empty() || constraint.is_exact_row());
    if !frame.constraints.iter().any(is_slow) {
        return None;
    }
    let mut search = Search::new(context, frame, Split::Safe).ok()?;
    search.run();
    search.best()
}

/// One search, with its point checked on the problem itself.
fn attempt(
    context: &Context<'_>,
    frame: &Frame<'_>,
    split: Split,
    start: Option<&[f64]>,
) -> layercake::Result<Answer> {
    let mut search = Search::new(context, frame, split)?;
    start.map_or(Ok(()), |x| search.start_at(x))?;
    let ending = search.run();
    Ok(confirm(context, frame, &mut search, ending))
}

/// Whether Boole's split has a feasible point, for its ray to start from.
fn has_a_split_point(context: &Context<'_>, frame: &Frame<'_>) -> bool {
    let program = frame.problem.program.without_objective();
    let frame = frame.with(Problem::new(&program, frame.problem.constraints));
    attempt(context, &frame, Split::Boole, None).is_ok_and(|answer| answer.checked().is_some())
}

/// A point near the optimum, from few draws. It is not checked.
pub(super) fn sketch(
    context: &Context<'_>,
    frame: &Frame<'_>,
    start: Option<&[f64]>,
) -> Option<Found> {
    let search = |split: Split, start: Option<&[f64]>| {
        let mut search = Search::new(context, frame, split).ok()?;
        start.map_or(Ok(()), |x| search.start_at(x)).ok()?;
        search.run();
        search.best()
    };
    let needs_start = start.is_none() && frame.constraints.iter().any(Split::applies_to);
    let safe = needs_start.then(|| search(Split::Boole, None)).flatten();
    search(Split::Whole, start.or(safe.as_ref().map(|found| &found.x[..])))
}

/// A search on a stand-in for the problem, whose point is not checked.
fn explore<'a>(
    context: &'a Context<'a>,
    frame: &'a Frame<'a>,
    split: Split,
) -> layercake::Result<(Search<'a>, Ending)> {
    let mut search = Search::new(context, frame, split)?;
    if split == Split::Boole {
        let ending = search.run();
        return Ok((search, ending));
    }
    let ending = search.run_at(&vec![close_aim(); frame.constraints.len()]);
    search.certify_bound();
    Ok((search, ending))
}

/// For events that are not known to be convex: the rows alone give a bound, Boole's split gives a
/// feasible start, and a local search on the events themselves improves on it.
fn by_splitting(context: &Context<'_>, frame: &Frame<'_>) -> layercake::Result<Answer> {
    let (alone, ending) = explore(context, frame, Split::Alone(1.0))?;
    if let Ending::Infeasible(culprits) = ending {
        return Ok(Finding::Infeasible(culprits).into());
    }
    let bound = alone.bound();
    let closes = |checked: &Checked, bound: Option<f64>| {
        gap(checked.found.objective, bound) <= context.settings.tolerance
    };
    let lucky = alone
        .best()
        .filter(|_| frame.problem.is_exact())
        .and_then(|found| frame.check(context, found));
    if let Some(checked) = lucky.filter(|checked| closes(checked, bound)) {
        return Ok(Answer { bound, ..Finding::Optimal(checked).into() });
    }

    let (boole, ending) = explore(context, frame, Split::Boole)?;
    if let Ending::Ray(ray) = ending
        && has_a_split_point(context, frame)
    {
        return Ok(Finding::Unbounded(ray).into());
    }
    let start = boole.best().map(|found| found.x).or_else(|| alone.position());
    let mut local = attempt(context, frame, Split::Whole, start.as_deref())
        .unwrap_or_else(|error| with_cause(Finding::Nothing, &error.into()));
    if matches!(local.finding, Finding::Infeasible(_) | Finding::Unbounded(_)) {
        return Ok(local);
    }
    let bound = if local.bound > bound { local.bound } else { bound };
    let reached = local.checked().map_or(f64::INFINITY, |checked| checked.found.objective);
    let safe = boole
        .best()
        .filter(|found| found.objective < reached)
        .and_then(|found| frame.check(context, found));
    let Some(checked) = safe.or_else(|| local.checked().cloned()) else {
        return Ok(Answer { bound, ..local });
    };

    let mut is_optimal = closes(&checked, bound);
    if !is_optimal && !frame.problem.is_exact() && !context.watch.stopped() {
        let tighter = explore(context, frame, Split::Alone(OPTIMAL_SHARE));
        let tighter = tighter.ok().and_then(|(search, _)| search.bound());
        is_optimal = tighter.is_some_and(|tighter| checked.found.objective <= tighter);
    }
    if is_optimal {
        local.notes.clear();
    }
    Ok(Answer {
        finding: if is_optimal { Finding::Optimal(checked) } else { Finding::Feasible(checked) },
        bound,
        notes: local.notes,
    })
}
