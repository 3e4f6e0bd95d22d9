//! Takes a search to a checked point, and decides what may be claimed of it.

mod aims;

use aims::{MOST_LOOKS, Verdict};
pub(super) use aims::{OPTIMAL_SHARE, UNCHECKED_AIM};

use super::step_back::{accept, restored};
use crate::answer::{Answer, Finding, Incumbent, binding};
use crate::check::Rejection;
use crate::context::Context;
use crate::search::{Aim, Candidate, Search, Termination};
use crate::standard::Frame;
use crate::start::Warm;

/// Runs a search to its end. A ray is returned as `Unbounded`, though no feasible point is known yet.
pub(super) fn confirm(context: &Context<'_>, frame: &Frame<'_>, mut search: Search<'_>) -> Answer {
    let answer = match search.run() {
        Termination::Infeasible(conflict) => Finding::Infeasible(conflict).into(),
        Termination::Ray(ray) => Finding::Unbounded(ray).into(),
        termination if search.is_sampled() => {
            let rough = candidate(frame, &search);
            let aims = aims::first(context, frame.problem, search.position());
            by_sampling(context, frame, &mut search, Approach { termination, rough, aims })
        }
        termination => by_computing(context, frame, &mut search, &termination),
    };
    with_bound(answer, &search)
}

/// As [`confirm`], for a search that takes up the models of a start. If it samples, they and the
/// start's draws take the place of a rough run. `None` if they do not fit.
pub(super) fn confirm_recalled(
    context: &Context<'_>,
    frame: &Frame<'_>,
    start: &Warm,
) -> Option<Answer> {
    let mut search = Search::for_start(context, frame, start)?;
    if !search.is_sampled() {
        search.recall(start).ok()?;
        return Some(confirm(context, frame, search));
    }
    let rough = search.rough_point(start).map(|x| Candidate::at(frame.problem, x));
    // Only a search whose checks could afford the usual width leaves snapshots.
    let aims = vec![aims::usual(); frame.constraints.len()];
    if !search.resume_at(start, &aims) && !context.watch.stopped() {
        return None;
    }
    let approach = Approach { termination: Termination::Stopped, rough, aims };
    Some(with_bound(by_sampling(context, frame, &mut search, approach), &search))
}

fn with_bound(answer: Answer, search: &Search<'_>) -> Answer {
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
    let is_stationary = *termination == Termination::Converged && !can_close;
    let incumbent = incumbent.map(|own| Incumbent {
        is_stationary,
        snapshots: search.snapshots(own.point.measured()),
        ..own
    });
    match incumbent.map(|incumbent| Answer::bounded(context, incumbent, search.bound())) {
        Some(answer) if answer.is_optimal() => answer,
        Some(answer) if can_close => answer
            .noting("the point that passes the check is not within the tolerance of the bound"),
        Some(answer) => answer.after(termination),
        None if *termination != Termination::Converged => nothing,
        None => nothing.noting("the best point of the search did not pass the check"),
    }
}

/// How far a sampled search has come before its first look.
struct Approach {
    termination: Termination,
    /// Its point at the rough aim or, if it never settled, its latest. That is safe by a wide
    /// margin, and is the answer if nothing better passes the check.
    rough: Option<Candidate>,
    aims: Vec<Aim>,
}

fn by_sampling(
    context: &Context<'_>,
    frame: &Frame<'_>,
    search: &mut Search<'_>,
    Approach { mut termination, rough, mut aims }: Approach,
) -> Answer {
    let (problem, is_affordable) = (frame.problem, aims.iter().all(|&aim| aim == aims::usual()));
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
        let mut incumbent = match context.check(problem, candidate.x.clone()) {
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
        let is_converged = termination == Termination::Converged;
        incumbent.is_stationary = is_converged && !(is_affordable && problem.is_convex());
        if is_converged && is_affordable {
            incumbent.snapshots = search.snapshots(incumbent.point.measured());
        }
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
