//! Solves from a start, and without it if that falls short.

use super::plan::{Begin, minimise_in, unchecked};
use crate::answer::{Answer, Finding, Incumbent};
use crate::context::Context;
use crate::search::Formulation;
use crate::standard::Frame;
use crate::start::Warm;

/// The answer from `start` if it stands, and else the better of that and the `cold` one.
pub(super) fn resume(
    context: &Context<'_>,
    frame: &Frame<'_>,
    start: &Warm,
    cold: impl FnOnce() -> Answer,
) -> Answer {
    let warm = minimise_in(context, frame, Begin::Warm(start));
    let stands = match &warm.finding {
        _ if context.watch.stopped() => true,
        Finding::Optimal(_) | Finding::Unbounded(_) => true,
        // In other coordinates the rounding of the data may explain a conflict.
        Finding::Infeasible(_) => frame.is_plain(),
        Finding::Feasible(best) => best.is_stationary && !is_trapped(context, frame, best),
        Finding::Nothing => false,
    };
    match warm.finding {
        _ if stands => warm,
        Finding::Infeasible(_) => cold(),
        _ => warm.or_better(cold(), context),
    }
}

/// Whether a rough search with no start shows a sampled local optimum to be a poor one.
fn is_trapped(context: &Context<'_>, frame: &Frame<'_>, best: &Incumbent) -> bool {
    let rough = || unchecked(context, frame, Formulation::Joint, None);
    !(frame.problem.is_convex() || frame.problem.is_exact())
        && rough().is_some_and(|rough| rough.objective < best.objective)
}
