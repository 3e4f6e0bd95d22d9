//! A cut for a convex event on cones, from fresh draws. It is wrong with a stated chance at most.

use conic::{Affine, Program};

use super::features::Features;
use super::place::Place;
use crate::search::handlers::Result;
use crate::search::handlers::sample::error_multiple;
use crate::standard::Constraint;
use crate::watch::Sampling;

/// Since ln P is concave, `g·(c − c₀) ≤ P₀·ln(P₀/p)` at every feasible point, for the centres c and
/// the gradient g of the risk at c₀. Each entry of g is known only to within a margin, so the cut
/// is weakened by that margin times an affine function that |c − c₀| does not exceed.
///
/// The standard errors of a gradient are trusted only where the mean is well inside the cones.
pub(super) fn cut(
    constraint: &Constraint,
    program: &Program,
    place: &Place<'_>,
    sampling: &Sampling<'_>,
    error: f64,
) -> Result<Option<Affine>> {
    let features = Features::direct(&constraint.cones);
    let is_inside = place.depth() > 0.0 && place.clearances(sampling.draws).is_none();
    let multiple = error_multiple(error, features.len() + 1);
    let Some(multiple) = multiple.filter(|_| is_inside && constraint.risk() <= 0.5) else {
        return Ok(None);
    };
    let (seen, anchor) = (place.observe(&features, None, sampling)?, place.features(&features));
    let mut parts = vec![(1.0, features.change(&seen.gradient, &anchor))];
    for (cone, (dependence, spread)) in features.cones.iter().zip(place.spreads()).enumerate() {
        // A cone that few draws have met has no standard error to speak of.
        let unseen = multiple * multiple * seen.risk / spread / seen.effective_draws;
        for &feature in &dependence.features {
            let (function, at) = (&features.functions[feature], anchor[feature]);
            let head = (feature != cone).then(|| (&features.functions[cone], anchor[cone]));
            let margin = multiple * seen.gradient_errors[feature] + unseen;
            parts.push((-margin, distance(function, at, head, program)));
        }
    }
    let mut cut = Affine::combination(parts.iter().map(|(weight, part)| (*weight, part)));
    cut.constant -= log_concave_room(seen.risk, multiple * seen.error, constraint.risk());
    let rate = -seen.gradient[..features.cones.len()].iter().sum::<f64>();
    let is_finite = cut.constant.is_finite() && cut.terms.iter().all(|term| term.1.is_finite());
    Ok((rate.is_normal() && is_finite).then(|| cut.scaled(rate.recip())))
}

/// An affine function that is at least |`function` − `at`| wherever the mean is inside the cones.
/// The function is a head, and then is not negative, or is no larger than the `head` of its cone,
/// which comes with its value at the anchor.
fn distance(function: &Affine, at: f64, head: Option<(&Affine, f64)>, program: &Program) -> Affine {
    let (least, most) = program.range(function);
    let least = if head.is_none() { least.max(0.0) } else { least };
    // The chord of the distance over the function's range.
    let (end, slope) = match (least.is_finite(), most.is_finite()) {
        (true, true) if least < most => {
            (least, ((most - at).abs() - (least - at).abs()) / (most - least))
        }
        (true, _) => (least, 1.0),
        (false, _) => (most, -1.0),
    };
    let offset = (end - at).abs() - slope * end;
    match head {
        Some((head, value)) if !offset.is_finite() || value + at.abs() < offset + slope * at => {
            Affine { constant: head.constant + at.abs(), ..head.clone() }
        }
        _ => Affine::combination([(slope, function), (offset, &Affine::constant(1.0))]),
    }
}

/// The most that P·ln(P/p) can be, if 1 − P is within `margin` of `risk` and 1 − p is `allowed`. It
/// is convex in P, so it is greatest at an end.
fn log_concave_room(risk: f64, margin: f64, allowed: f64) -> f64 {
    let at = |risk: f64| (1.0 - risk) * ((-risk).ln_1p() - (-allowed).ln_1p());
    at((risk - margin).max(0.0)).max(at((risk + margin).min(1f64.next_down())))
}
