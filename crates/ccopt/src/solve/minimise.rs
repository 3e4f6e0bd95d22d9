//! Minimises a problem, and tries again in other ways while the answer falls short.

use super::locate::{locate, relocate};
use super::plan::minimise_in;
use super::{Answer, Context, Finding};
use crate::search::gap;
use crate::standard::{Constraint, Frame, Problem};

const MOST_RETRIES: usize = 2;

/// Minimises the problem's objective. A `start` near the optimum saves rounds.
pub(crate) fn minimise(
    context: &Context<'_>,
    problem: Problem<'_>,
    start: Option<&[f64]>,
) -> Answer {
    let answer = refine(context, problem, start);
    let has_quadrature = problem.constraints.iter().any(|constraint| constraint.shocks.is_some());
    match answer.finding {
        Finding::Unbounded(_) => with_a_point(context, problem, answer),
        Finding::Feasible(_) | Finding::Nothing
            if has_quadrature && problem.is_convex() && !context.watch.stopped() =>
        {
            without_quadrature(context, problem, answer)
        }
        _ => answer,
    }
}

/// A kink can keep the gap of an event with a common shock open. Sampling needs no bound, and if it
/// finds an optimum, then a point that is no worse is one in the same sense.
fn without_quadrature(context: &Context<'_>, problem: Problem<'_>, exact: Answer) -> Answer {
    let constraints: Vec<_> =
        problem.constraints.iter().map(Constraint::without_quadrature).collect();
    let sampled = refine(context, problem.with_constraints(&constraints), None);
    match (&exact.finding, &sampled.finding) {
        (Finding::Feasible(own), Finding::Optimal(other))
            if own.found.objective <= other.found.objective =>
        {
            Answer { bound: exact.bound, ..Finding::Optimal(own.clone()).into() }
        }
        _ => better(context, exact, sampled),
    }
}

/// A ray shows that a problem is unbounded only together with a point that it starts from.
fn with_a_point(context: &Context<'_>, problem: Problem<'_>, answer: Answer) -> Answer {
    let program = problem.program.without_objective();
    match refine(context, Problem::new(&program, problem.constraints), None).finding {
        Finding::Optimal(_) | Finding::Feasible(_) => answer,
        proof @ Finding::Infeasible(_) => proof.into(),
        _ => Answer::from(Finding::Nothing).noting(
            "the objective improves without end along a ray, but no feasible point was found",
        ),
    }
}

/// Solves in the coordinates that a look ahead suggests, and then about the answer itself.
fn refine(context: &Context<'_>, problem: Problem<'_>, start: Option<&[f64]>) -> Answer {
    let mut frame = locate(context, problem, start);
    let mut answer = minimise_about(context, &frame, start);
    for _ in 0..MOST_RETRIES {
        let Some(next) = relocate(context, &frame, &answer) else { break };
        let start = answer.checked().map(|checked| checked.found.x.clone());
        let again = minimise_about(context, &next, start.as_deref());
        let has_gained = rank(&again) > rank(&answer);
        (frame, answer) = (next, better(context, answer, again));
        if !has_gained {
            break;
        }
    }
    answer
}

/// A conflict counts only if the rounding of the data does not explain it.
fn minimise_about(context: &Context<'_>, frame: &Frame<'_>, start: Option<&[f64]>) -> Answer {
    let answer = minimise_in(context, frame, start);
    match answer.finding {
        Finding::Infeasible(_) | Finding::Nothing if !frame.is_plain() => {
            minimise_in(context, &frame.with(frame.problem).loosened(), start)
        }
        _ => answer,
    }
}

fn rank(answer: &Answer) -> u8 {
    match answer.finding {
        Finding::Nothing => 0,
        Finding::Feasible(_) => 1,
        Finding::Optimal(_) | Finding::Infeasible(_) | Finding::Unbounded(_) => 2,
    }
}

/// The stronger of two answers, or the later among equals, with what their bounds show together.
fn better(context: &Context<'_>, first: Answer, second: Answer) -> Answer {
    let bound = if first.bound > second.bound { first.bound } else { second.bound };
    let objective = |answer: &Answer| answer.checked().map(|checked| checked.found.objective);
    let keeps_first = match rank(&first).cmp(&rank(&second)) {
        std::cmp::Ordering::Equal => rank(&first) == 1 && objective(&first) < objective(&second),
        order => order.is_gt(),
    };
    let answer = if keeps_first { first } else { second };
    match answer.finding {
        Finding::Feasible(checked)
            if gap(checked.found.objective, bound) <= context.settings.tolerance =>
        {
            Answer { bound, ..Finding::Optimal(checked).into() }
        }
        Finding::Feasible(_) | Finding::Nothing => Answer { bound, ..answer },
        _ => answer,
    }
}
