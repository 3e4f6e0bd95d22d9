//! Minimises a problem, and tries again in other ways while the answer falls short.

use super::locate::{locate, relocate};
use super::plan::{Begin, minimise_in};
use super::resume::resume;
use crate::answer::{Answer, Finding};
use crate::context::Context;
use crate::standard::{Constraint, Frame, Problem};
use crate::start::Warm;

/// Minimises the problem's objective. A `start` near the optimum saves rounds.
pub(crate) fn minimise(
    context: &Context<'_>,
    problem: Problem<'_>,
    start: Option<&Warm>,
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
    match exact.finding {
        Finding::Feasible(own) if sampled.is_optimal() && own.objective <= sampled.objective() => {
            Answer { bound: exact.bound, ..Finding::Optimal(own).into() }
        }
        _ => exact.or_better(sampled, context),
    }
}

/// A ray shows that a problem is unbounded only together with a point that it starts from.
fn with_a_point(context: &Context<'_>, problem: Problem<'_>, answer: Answer) -> Answer {
    let program = problem.program.without_objective();
    let any = context.aside(|| refine(context, problem.with_program(&program), None));
    match any.finding {
        Finding::Optimal(_) | Finding::Feasible(_) => answer,
        proof @ Finding::Infeasible(_) => proof.into(),
        _ => Answer::from(Finding::Nothing).noting(
            "the objective improves without end along a ray, but no feasible point was found",
        ),
    }
}

/// Solves in the coordinates that a look ahead suggests, and then about the answer itself. A start
/// has no say in the coordinates, since a far origin would round the data.
fn refine(context: &Context<'_>, problem: Problem<'_>, start: Option<&Warm>) -> Answer {
    let frame = locate(context, problem, None);
    let cold = || minimise_about(context, &frame, Begin::Cold);
    let answer = start.map_or_else(cold, |start| resume(context, &frame, start, cold));
    let Some(next) = relocate(context, &frame, &answer) else { return answer };
    let begin = answer.incumbent().map_or(Begin::Cold, |best| Begin::Near(best.point.x()));
    let again = minimise_about(context, &next, begin);
    answer.or_better(again, context)
}

/// A conflict counts only if the rounding of the data does not explain it.
fn minimise_about(context: &Context<'_>, frame: &Frame<'_>, begin: Begin<'_>) -> Answer {
    let answer = minimise_in(context, frame, begin);
    match answer.finding {
        Finding::Infeasible(_) | Finding::Nothing if !frame.is_plain() => {
            minimise_in(context, &frame.with(frame.problem).loosened(), begin)
        }
        _ => answer,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::with;

    #[test]
    fn sampling_settles_a_common_shock_whose_gap_stays_open() {
        let toml = r#"
        minimize = "sum(x)"
        variables.x = { size = 2 }
        random.d = { law = "normal", std = [1, 1, 1] }
        chance.c = { holds = ["d[0] + d[2] <= x[0]", "d[1] + d[2] <= x[1]"], risk = 0.1 }
    "#;
        with(toml, |context, frame| {
            let Finding::Optimal(best) = minimise(context, frame.problem, None).finding else {
                panic!()
            };
            let settled =
                without_quadrature(context, frame.problem, Finding::Feasible(best.clone()).into());
            assert!(settled.is_optimal() && settled.objective() == best.objective);
        });
    }
}
