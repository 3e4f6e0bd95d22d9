//! The share of each risk that a sampled search aims for, so that its point both passes the check
//! and uses enough of the risk to be optimal.

use crate::answer::Incumbent;
use crate::check::{self, Basis, HALF_WIDTH, MOST_WIDTH, Measured};
use crate::context::Context;
use crate::search::{Aim, Precision};
use crate::standard::{Constraint, Problem};

/// With sampled laws, `optimal` means at least as good as the true optimum at this share of the risk.
pub(in crate::solve) const OPTIMAL_SHARE: f64 = 0.98;
/// The aim of a search whose answer is not checked.
pub(in crate::solve) const UNCHECKED_AIM: Aim = Aim { share: 1.0, error: HALF_WIDTH };
/// Each look has less of the chance of error than the last, and so needs more draws.
pub(super) const MOST_LOOKS: usize = 4;
/// The standard error of a check, as a share of its half-width. The search aims for the same.
const ERROR: f64 = 0.25;
/// The room that an aim leaves, in half-widths: one, and over two of both errors together.
const ROOM: f64 = 1.8;
/// The standard errors that count as certain.
const SURE: f64 = 3.0;
/// No estimate is taken to be better than this share of the risk, lest it outweigh all else.
const LEAST_ERROR: f64 = 1e-4;
/// The least and the most that one look multiplies an aim by. Too much risk costs a whole look.
const CORRECTION: (f64, f64) = (0.5, 1.02);
/// The power of a correction that is applied, since the check that asks for it errs too.
const DAMPING: f64 = 0.7;

/// What a point that has passed the check shows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    /// Every binding constraint uses enough of its risk.
    Tight,
    /// Some may not, and another aim may mend that.
    Wasteful,
    /// No look could show the point to be optimal.
    OutOfReach,
}

/// The aim that leaves room for an interval of this half-width.
fn aim_for(width: f64) -> Aim {
    Aim { share: 1.0 - ROOM * width, error: ERROR * width }
}

/// The aim where a check can afford the half-width that is wanted.
pub(super) fn usual() -> Aim {
    aim_for(HALF_WIDTH)
}

/// The aims that suit the intervals which a check near `x` can afford.
pub(super) fn first(context: &Context<'_>, problem: Problem<'_>, x: Option<Vec<f64>>) -> Vec<Aim> {
    let mut look = context.next_look();
    look.error /= problem.constraints.iter().filter(|c| !c.is_exact()).count().max(1) as f64;
    let x = x.filter(|_| !context.watch.stopped());
    // What keeps a pilot from being drawn will stop the check too, and is reported there.
    let aim = |constraint: &Constraint| {
        let x = x.as_deref().filter(|_| !constraint.is_exact());
        let width = x.and_then(|x| check::achievable_width(constraint, x, &look).ok());
        aim_for(width.unwrap_or(HALF_WIDTH))
    };
    problem.constraints.iter().map(aim).collect()
}

/// Judges the point of a search that has converged at these aims, with these precisions.
pub(super) fn judge(
    aims: &[Aim],
    problem: Problem<'_>,
    incumbent: &Incumbent,
    precisions: &[Precision],
) -> Verdict {
    let is_tight = |(index, measured): (usize, &Measured)| {
        let allowed = problem.constraints[index].risk();
        !incumbent.binding[index] || uses_enough(allowed, measured, aims[index], precisions[index])
    };
    if incumbent.point.measured().iter().enumerate().all(is_tight) {
        Verdict::Tight
    } else if aims.iter().all(|aim| aim.share > OPTIMAL_SHARE - HALF_WIDTH) {
        Verdict::Wasteful
    } else {
        Verdict::OutOfReach
    }
}

/// Whether a binding constraint is shown to use enough of its risk for the point to be optimal.
/// The search and the check are independent estimates of it, and are pooled.
fn uses_enough(allowed: f64, measured: &Measured, aim: Aim, precision: Precision) -> bool {
    let Basis::Sampled { standard_error, .. } = measured.basis else {
        return measured.basis == Basis::Computed;
    };
    // A row whose noise has vanished binds at no risk, and the same at any allowed risk.
    if precision == Precision::default() && measured.risk == 0.0 {
        return true;
    }
    let [searched, checked] =
        [precision.error, standard_error / allowed].map(|error| error.max(LEAST_ERROR).powi(-2));
    let (share, total) = (measured.risk / allowed, searched + checked);
    let pooled = (searched * aim.share + checked * share) / total;
    // If they disagree by more than their errors explain, the check alone is believed.
    let agree = (share - aim.share).abs() <= SURE * (searched.recip() + checked.recip()).sqrt();
    let least = if agree { pooled - SURE / total.sqrt() } else { measured.lower / allowed };
    least - precision.loss >= OPTIMAL_SHARE
}

/// Moves each aim by what a check has shown of the search's error.
pub(super) fn adjust(
    aims: &mut [Aim],
    problem: Problem<'_>,
    measured: &[Measured],
    binding: &[bool],
) {
    for (index, (aim, measured)) in aims.iter_mut().zip(measured).enumerate() {
        let allowed = problem.constraints[index].risk();
        if matches!(measured.basis, Basis::Sampled { .. })
            && measured.risk > 0.0
            && (measured.upper > allowed || binding[index])
        {
            let width = ((measured.upper - measured.risk) / allowed).clamp(HALF_WIDTH, MOST_WIDTH);
            let correction = aim_for(width).share * allowed / measured.risk;
            aim.share *= correction.clamp(CORRECTION.0, CORRECTION.1).powf(DAMPING);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether a check at this share of the risk, with the usual error, shows enough of it used.
    fn is_enough(share: f64, precision: Precision) -> bool {
        let (risk, standard_error) = (0.1 * share, 0.1 * ERROR * HALF_WIDTH);
        let basis = Basis::Sampled { standard_error, rests_on_mixing: false, needed: 0 };
        let measured = Measured {
            risk,
            lower: risk - 0.1 * HALF_WIDTH,
            upper: risk + 0.1 * HALF_WIDTH,
            basis,
        };
        uses_enough(0.1, &measured, aim_for(HALF_WIDTH), precision)
    }

    #[test]
    fn a_point_is_optimal_only_if_it_surely_uses_98_percent_of_its_risk() {
        let usual = Precision { error: ERROR * HALF_WIDTH, loss: 0.0 };
        assert!(is_enough(0.988, usual));
        assert!(!is_enough(0.975, usual) && !is_enough(0.988, Precision { loss: 0.01, ..usual }));
        // A search that claims great precision does not outvote a check that contradicts it.
        assert!(!is_enough(0.97, Precision { error: 1e-4, loss: 0.0 }));
        // With its noise gone, a row binds at no risk.
        assert!(is_enough(0.0, Precision::default()) && !is_enough(0.0, usual));
    }
}
