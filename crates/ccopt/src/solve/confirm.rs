//! Takes a search to a checked point, and decides what may be claimed of it.

use super::{Answer, Checked, Context, Finding};
use crate::check::{self, Basis, HALF_WIDTH, Measured};
use crate::search::{Aim, Ending, Found, Precision, Search, gap};
use crate::standard::{Constraint, Frame, Problem};

/// With sampled laws, `optimal` means at least as good as the true optimum at this share of the risk.
pub(crate) const OPTIMAL_SHARE: f64 = 0.98;
const MOST_LOOKS: usize = 4;

/// The aim that leaves room for an interval of this half-width, and for the errors of both the
/// search and the check. Each of those is about a quarter of the half-width.
fn aim_for(width: f64) -> Aim {
    Aim { share: 1.0 - 1.8 * width, error: 0.25 * width }
}

/// The aim of a search whose answer is not checked.
pub(super) fn close_aim() -> Aim {
    Aim { share: 1.0, error: HALF_WIDTH }
}

/// Finishes a search that has ended this way. A `Ray` is returned as `Unbounded`, though no
/// feasible point is known yet.
pub(super) fn confirm(
    context: &Context<'_>,
    frame: &Frame<'_>,
    search: &mut Search<'_>,
    ending: Ending,
) -> Answer {
    let mut answer = match ending {
        Ending::Infeasible(culprits) => return Finding::Infeasible(culprits).into(),
        Ending::Ray(ray) => return Finding::Unbounded(ray).into(),
        _ if search.is_sampled() => by_sampling(context, frame, search, ending),
        _ => by_computing(context, frame, search, &ending),
    };
    if matches!(answer.finding, Finding::Optimal(_) | Finding::Feasible(_) | Finding::Nothing) {
        answer.bound = search.bound();
    }
    answer
}

/// The search's best point or, if it has none, its latest.
fn candidate(problem: Problem<'_>, search: &Search<'_>) -> Option<Found> {
    search.best().or_else(|| Some(bare(problem, search.position()?)))
}

fn by_computing(
    context: &Context<'_>,
    frame: &Frame<'_>,
    search: &mut Search<'_>,
    ending: &Ending,
) -> Answer {
    let Some(found) = candidate(frame.problem, search) else {
        return with_cause(Finding::Nothing, ending);
    };
    search.certify_bound();
    let mut checked = frame.check(context, found);
    let closes = |checked: &Checked, search: &Search<'_>| {
        gap(checked.found.objective, search.bound()) <= context.settings.tolerance
    };
    // Where multipliers are large, the step back from a slight violation costs the whole tolerance.
    let can_close = *ending == Ending::Converged && frame.problem.is_convex();
    if can_close && !checked.as_ref().is_some_and(|checked| closes(checked, search)) {
        search.run_closer();
        search.certify_bound();
        let closer = search.best().and_then(|found| frame.check(context, found));
        let both = checked.into_iter().chain(closer);
        checked = both.min_by(|a, b| a.found.objective.total_cmp(&b.found.objective));
    }
    match checked {
        Some(checked) if closes(&checked, search) => Finding::Optimal(checked).into(),
        Some(checked) if can_close => Answer::from(Finding::Feasible(checked))
            .noting("the point that passes the check is not within the tolerance of the bound"),
        Some(checked) => with_cause(Finding::Feasible(checked), ending),
        None if *ending != Ending::Converged => with_cause(Finding::Nothing, ending),
        None => with_cause(Finding::Nothing, ending)
            .noting("the best point of the search did not pass the check"),
    }
}

pub(super) fn with_cause(finding: Finding, ending: &Ending) -> Answer {
    match ending {
        Ending::Stalled(cause) => Answer::from(finding).noting(cause),
        _ => finding.into(),
    }
}

/// The search has run at its rough aim. Its point there is safe by a wide margin, and is the
/// answer if nothing better passes the check. If it never settled, its latest point is tried.
fn by_sampling(
    context: &Context<'_>,
    frame: &Frame<'_>,
    search: &mut Search<'_>,
    mut ending: Ending,
) -> Answer {
    let problem = frame.problem;
    let rough = candidate(problem, search);
    let (mut aims, mut best) = (first_aims(context, problem, search), None::<Checked>);
    let mut doubt =
        "the risk could not be sampled closely enough to show that the point is optimal";
    for _ in 0..MOST_LOOKS {
        if context.watch.stopped() {
            break;
        }
        ending = search.run_at(&aims);
        let found = match (&ending, search.best()) {
            (Ending::Infeasible(culprits), _) if best.is_none() => {
                return Finding::Infeasible(culprits.clone()).into();
            }
            (Ending::Ray(ray), _) => return Finding::Unbounded(ray.clone()).into(),
            (Ending::Stopped, _) | (_, None) => break,
            (_, Some(found)) => frame.landed(context, found),
        };
        let checked = match problem.measure(context, &found.x) {
            Ok(measured) => frame.rated(found, measured),
            Err(_) if context.watch.stopped() => break,
            Err(cause) => {
                ending = Ending::Stalled(cause);
                break;
            }
        };
        let precisions = search.precisions();
        let is_tight = |index: usize| {
            !checked.binding[index]
                || uses_enough(
                    problem,
                    index,
                    &checked.measured[index],
                    aims[index],
                    precisions[index],
                )
        };
        let (passes, is_tight) =
            (check::passes(problem.constraints, &checked.measured), (0..aims.len()).all(is_tight));
        let can_be_optimal = ending == Ending::Converged
            && aims.iter().all(|aim| aim.share > OPTIMAL_SHARE - HALF_WIDTH);
        if passes && is_tight && ending == Ending::Converged {
            if problem.is_convex() {
                search.certify_bound();
                return Finding::Optimal(checked).into();
            }
            (best, doubt) = (Some(checked), "");
            break;
        }
        adjust(&mut aims, problem, &checked);
        if passes && best.as_ref().is_none_or(|best| checked.found.objective < best.found.objective)
        {
            best = Some(checked);
        }
        if passes && !(can_be_optimal && problem.is_convex()) {
            break;
        }
    }
    search.certify_bound();
    let Some(checked) = best.or_else(|| frame.check(context, rough?)) else {
        return with_cause(Finding::Nothing, &ending)
            .noting("no point of the search was shown by sampling to hold often enough");
    };
    if gap(checked.found.objective, search.bound()) <= context.settings.tolerance {
        return Finding::Optimal(checked).into();
    }
    let answer = with_cause(Finding::Feasible(checked), &ending);
    if problem.is_convex() && !doubt.is_empty() && !context.watch.stopped() {
        answer.noting(doubt)
    } else {
        answer
    }
}

fn first_aims(context: &Context<'_>, problem: Problem<'_>, search: &Search<'_>) -> Vec<Aim> {
    let mut look = context.next_look();
    look.error /=
        problem.constraints.iter().filter(|constraint| !constraint.is_exact()).count().max(1)
            as f64;
    let position = search.position().filter(|_| !context.watch.stopped());
    // What keeps a pilot from being drawn will stop the check too, and is reported there.
    let aim = |constraint: &Constraint| {
        let x = position.as_deref().filter(|_| !constraint.is_exact());
        let width = x.and_then(|x| check::achievable_width(constraint, x, &look).ok());
        aim_for(width.unwrap_or(HALF_WIDTH))
    };
    problem.constraints.iter().map(aim).collect()
}

/// Whether a binding constraint is shown to use enough of its risk for the point to be optimal.
/// The search and the check are independent estimates of it, and are pooled.
fn uses_enough(
    problem: Problem<'_>,
    index: usize,
    measured: &Measured,
    aim: Aim,
    precision: Precision,
) -> bool {
    let allowed = problem.constraints[index].risk();
    let Basis::Sampled { standard_error: error, .. } = measured.basis else {
        return measured.basis == Basis::Computed;
    };
    // A row whose noise has vanished binds at no risk, and the same at any allowed risk.
    if precision == Precision::default() && measured.risk == 0.0 {
        return true;
    }
    let (searched, checked) =
        (precision.error.max(1e-4).powi(-2), (error / allowed).max(1e-4).powi(-2));
    let (share, total) = (measured.risk / allowed, searched + checked);
    let pooled = (searched * aim.share + checked * share) / total;
    // If they disagree by more than their errors explain, the check alone is believed.
    let agree = (share - aim.share).abs() <= 3.0 * (searched.recip() + checked.recip()).sqrt();
    let least = if agree { pooled - 3.0 / total.sqrt() } else { measured.lower / allowed };
    least - precision.loss >= OPTIMAL_SHARE
}

/// Moves each aim by what the check has shown of the search's error.
fn adjust(aims: &mut [Aim], problem: Problem<'_>, checked: &Checked) {
    for (index, (aim, measured)) in aims.iter_mut().zip(&checked.measured).enumerate() {
        let allowed = problem.constraints[index].risk();
        if matches!(measured.basis, Basis::Sampled { .. })
            && measured.risk > 0.0
            && (measured.upper > allowed || checked.binding[index])
        {
            let wanted =
                aim_for(((measured.upper - measured.risk) / allowed).clamp(HALF_WIDTH, 0.4)).share;
            aim.share *= (wanted * allowed / measured.risk).clamp(0.5, 1.02).powf(0.7);
        }
    }
}

/// A point with no multipliers.
pub(super) fn bare(problem: Problem<'_>, x: Vec<f64>) -> Found {
    let multipliers = vec![0.0; problem.constraints.len()];
    Found {
        objective: problem.objective(&x),
        x,
        violation: 0.0,
        overdraft: 0.0,
        multipliers,
        kkt_residual: f64::NAN,
    }
}
