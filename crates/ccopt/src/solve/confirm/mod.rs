//! Takes a search to a checked point, and decides what may be claimed of it.

mod aims;

use aims::{MOST_LOOKS, Verdict};
pub(super) use aims::{OPTIMAL_SHARE, UNCHECKED_AIM};

use super::step_back::{accept, restored};
use crate::answer::{Answer, Finding, Incumbent, binding};
use crate::check::Rejection;
use crate::context::Context;
use crate::search::{Candidate, Search, Termination};
use crate::standard::Frame;

/// Runs a search to its end. A ray is returned as `Unbounded`, though no feasible point is known yet.
pub(super) fn confirm(context: &Context<'_>, frame: &Frame<'_>, mut search: Search<'_>) -> Answer {
    let answer = match search.run() {
        Termination::Infeasible(conflict) => Finding::Infeasible(conflict).into(),
        Termination::Ray(ray) => Finding::Unbounded(ray).into(),
        termination if search.is_sampled() => by_sampling(context, frame, &mut search, termination),
        termination => by_computing(context, frame, &mut search, &termination),
    };
    match answer.finding {
        Finding::Infeasible(_) | Finding::Unbounded(_) => answer,
        _ => Answer { bound: search.bound(), ..answer },
    }
}

/// The search's best point or, if it has none, its latest.
fn candidate(frame: &Frame<'_>, search: &Search<'_>) -> Option<Candidate> {
    search.best().or_else(|| Some(Candidate::at(frame.problem, search.position()?)))
}

fn by_computing(
    context: &Context<'_>,
    frame: &Frame<'_>,
    search: &mut Search<'_>,
    termination: &Termination,
) -> Answer {
    let nothing = Answer::from(Finding::Nothing).after(termination);
    let Some(candidate) = candidate(frame, search) else { return nothing };
    search.certify_bound();
    let mut incumbent = accept(context, frame, candidate);
    // Where multipliers are large, the step back from a slight violation costs the whole tolerance.
    let can_close = *termination == Termination::Converged && frame.problem.is_convex();
    if can_close
        && !incumbent.as_ref().is_some_and(|best| context.closes(best.objective, search.bound()))
    {
        search.run_closer();
        search.certify_bound();
        let closer = search.best().and_then(|candidate| accept(context, frame, candidate));
        incumbent =
            incumbent.into_iter().chain(closer).min_by(|a, b| a.objective.total_cmp(&b.objective));
    }
    match incumbent.map(|incumbent| Answer::bounded(context, incumbent, search.bound())) {
        Some(answer) if answer.is_optimal() => answer,
        Some(answer) if can_close => answer
            .noting("the point that passes the check is not within the tolerance of the bound"),
        Some(answer) => answer.after(termination),
        None if *termination != Termination::Converged => nothing,
        None => nothing.noting("the best point of the search did not pass the check"),
    }
}

/// The search has run at its rough aim. Its point there is safe by a wide margin, and is the
/// answer if nothing better passes the check. If it never settled, its latest point is tried.
fn by_sampling(
    context: &Context<'_>,
    frame: &Frame<'_>,
    search: &mut Search<'_>,
    mut termination: Termination,
) -> Answer {
    let (problem, rough) = (frame.problem, candidate(frame, search));
    let mut aims = aims::first(context, problem, search.position());
    let mut best = None::<Incumbent>;
    for _ in (0..MOST_LOOKS).take_while(|_| !context.watch.stopped()) {
        termination = search.run_at(&aims);
        let candidate = match (&termination, search.best()) {
            (Termination::Infeasible(conflict), _) if best.is_none() => {
                return Finding::Infeasible(conflict.clone()).into();
            }
            (Termination::Ray(ray), _) => return Finding::Unbounded(ray.clone()).into(),
            (Termination::Stopped, _) | (_, None) => break,
            (_, Some(candidate)) => restored(context, frame, candidate),
        };
        let incumbent = match context.check(problem, candidate.x.clone()) {
            Ok(point) => Incumbent::new(frame, candidate, point),
            Err(Rejection::TooRisky(measured)) => {
                aims::adjust(&mut aims, problem, &measured, &binding(frame, &candidate, &measured));
                continue;
            }
            Err(Rejection::Unmeasured(_)) if context.watch.stopped() => break,
            Err(Rejection::Unmeasured(cause)) => {
                termination = Termination::Stalled(cause);
                break;
            }
        };
        let verdict = match termination {
            Termination::Converged => aims::judge(&aims, problem, &incumbent, &search.precisions()),
            _ => Verdict::OutOfReach,
        };
        aims::adjust(&mut aims, problem, incumbent.point.measured(), &incumbent.binding);
        if verdict == Verdict::Tight
            || best.as_ref().is_none_or(|best| incumbent.objective < best.objective)
        {
            best = Some(incumbent);
        }
        match (verdict, problem.is_convex()) {
            (Verdict::Tight, true) => {
                search.certify_bound();
                return best.map_or(Finding::Nothing, Finding::Optimal).into();
            }
            (Verdict::Wasteful, true) => {}
            (Verdict::OutOfReach, _) | (_, false) => break,
        }
    }
    search.certify_bound();
    let Some(incumbent) = best.or_else(|| accept(context, frame, rough?)) else {
        return (Answer::from(Finding::Nothing).after(&termination))
            .noting("no point of the search was shown by sampling to hold often enough");
    };
    match Answer::bounded(context, incumbent, search.bound()) {
        answer if answer.is_optimal() => answer,
        answer if !problem.is_convex() || context.watch.stopped() => answer.after(&termination),
        answer => answer.after(&termination).noting(
            "the risk could not be sampled closely enough to show that the point is optimal",
        ),
    }
}
