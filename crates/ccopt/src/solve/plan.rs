//! Which searches a problem needs, and what their ends amount to together.

use super::confirm::{OPTIMAL_SHARE, close_aim, confirm};
use super::{Answer, Checked, Context, Finding, Problem};
use crate::conic::Program;
use crate::search::{Ending, Found, Search, Split, gap};

/// Minimises the problem's objective. A `start` near the optimum saves rounds.
pub(crate) fn minimise(
    context: &Context<'_>,
    problem: Problem<'_>,
    start: Option<&[f64]>,
) -> Answer {
    let answer = match problem.constraints.iter().any(Split::applies_to) {
        true => by_splitting(context, problem),
        false => attempt(context, problem, Split::Whole, start)
            .map(|answer| with_a_point(context, problem, Split::Whole, answer)),
    };
    let answer =
        answer.unwrap_or_else(|error| Answer::from(Finding::Nothing).noting(error.to_string()));
    match answer.finding {
        Finding::Feasible(_) if !problem.is_convex() => answer.noting("the model is not known to be convex, and no bound shows that this local optimum is global"),
        _ => answer,
    }
}

/// One search, with its point checked on the problem itself.
fn attempt(
    context: &Context<'_>,
    problem: Problem<'_>,
    split: Split,
    start: Option<&[f64]>,
) -> layercake::Result<Answer> {
    let mut search = Search::new(context, problem.program, problem.constraints, split)?;
    start.map_or(Ok(()), |x| search.start_at(x))?;
    let ending = search.run();
    Ok(confirm(context, problem, &mut search, ending))
}

/// A ray shows that a problem is unbounded only together with a point that it starts from.
fn with_a_point(
    context: &Context<'_>,
    problem: Problem<'_>,
    split: Split,
    answer: Answer,
) -> Answer {
    if !matches!(answer.finding, Finding::Unbounded(_)) {
        return answer;
    }
    let program = without_objective(problem.program);
    match attempt(context, Problem { program: &program, ..problem }, split, None) {
        Ok(feasible) if feasible.checked().is_some() => answer,
        Ok(Answer { finding: finding @ Finding::Infeasible(_), .. }) => finding.into(),
        _ => Answer::from(Finding::Nothing).noting(
            "the objective improves without end along a ray, but no feasible point was found",
        ),
    }
}

pub(super) fn without_objective(program: &Program) -> Program {
    Program {
        cost: vec![0.0; program.cost.len()],
        quadratic: Vec::new(),
        offset: 0.0,
        ..program.clone()
    }
}

/// A point near the optimum, from few draws. It is not checked.
pub(super) fn sketch(
    context: &Context<'_>,
    problem: Problem<'_>,
    start: Option<&[f64]>,
) -> Option<Found> {
    let search = |split: Split, start: Option<&[f64]>| {
        let mut search = Search::new(context, problem.program, problem.constraints, split).ok()?;
        start.map_or(Ok(()), |x| search.start_at(x)).ok()?;
        search.run();
        search.best().cloned()
    };
    let needs_start = start.is_none() && problem.constraints.iter().any(Split::applies_to);
    let safe = needs_start.then(|| search(Split::Boole, None)).flatten();
    search(Split::Whole, start.or(safe.as_ref().map(|found| &found.x[..])))
}

/// A search on a stand-in for the problem, whose point is not checked.
fn explore<'a>(
    context: &'a Context<'a>,
    problem: Problem<'a>,
    split: Split,
) -> layercake::Result<(Search<'a>, Ending)> {
    let mut search = Search::new(context, problem.program, problem.constraints, split)?;
    if split != Split::Boole {
        search.set_aims(&vec![close_aim(); problem.constraints.len()])?;
    }
    let ending = search.run();
    if split != Split::Boole {
        search.certify_bound();
    }
    Ok((search, ending))
}

/// For events that are not known to be convex: the rows alone give a bound, Boole's split gives a
/// feasible start, and a local search on the events themselves improves on it.
fn by_splitting(context: &Context<'_>, problem: Problem<'_>) -> layercake::Result<Answer> {
    let (alone, ending) = explore(context, problem, Split::Alone(1.0))?;
    if let Ending::Infeasible(culprits) = ending {
        return Ok(Finding::Infeasible(culprits).into());
    }
    let bound = alone.bound();
    let closes = |checked: &Checked, bound: Option<f64>| {
        gap(checked.found.objective, bound) <= context.settings.tolerance
    };
    let lucky =
        alone.best().filter(|_| problem.is_exact()).and_then(|found| problem.check(context, found));
    if let Some(checked) = lucky.filter(|checked| closes(checked, bound)) {
        return Ok(Answer { bound, ..Finding::Optimal(checked).into() });
    }

    let (boole, ending) = explore(context, problem, Split::Boole)?;
    if let Ending::Ray(ray) = ending {
        let answer = with_a_point(context, problem, Split::Boole, Finding::Unbounded(ray).into());
        if matches!(answer.finding, Finding::Unbounded(_)) {
            return Ok(answer);
        }
    }
    let start = boole.best().map(|found| &found.x[..]).or(alone.position());
    let mut local = with_a_point(
        context,
        problem,
        Split::Whole,
        attempt(context, problem, Split::Whole, start)?,
    );
    if matches!(local.finding, Finding::Infeasible(_) | Finding::Unbounded(_)) {
        return Ok(local);
    }
    let bound = if local.bound > bound { local.bound } else { bound };
    let reached = local.checked().map_or(f64::INFINITY, |checked| checked.found.objective);
    let safe = boole
        .best()
        .filter(|found| found.objective < reached)
        .and_then(|found| problem.check(context, found));
    let Some(checked) = safe.or_else(|| local.checked().cloned()) else {
        return Ok(Answer { bound, ..local });
    };

    let mut is_optimal = closes(&checked, bound);
    if !is_optimal && !problem.is_exact() && !context.watch.stopped() {
        let tighter = explore(context, problem, Split::Alone(OPTIMAL_SHARE))?.0.bound();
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
