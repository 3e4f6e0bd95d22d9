//! The last evaluation of an event, in numbers that still mean something when its data change.
//!
//! They are the damping and the risk, and then for each row: the distance of each side from the
//! mean, the slope of the risk in each side and, if the event's weights vary, its slope in each
//! weight. All are in the row's standard deviations, so they follow a change of mean or of scale.

use super::faces::{Observed, Place};
use super::tuning::{RECALLED_DAMPING, STEEPEST_RECALLED};
use crate::search::handlers::tuning::FARTHEST_RECALLED;
use crate::standard::Constraint;

pub(super) fn write(place: &Place<'_>, observed: &Observed, damping: f64) -> Vec<f32> {
    let mut numbers = vec![damping, observed.risk];
    let rows = place.marginals.iter().zip(&place.sides).zip(&observed.by_side);
    for (row, ((marginal, sides), slopes)) in rows.enumerate() {
        let distances = sides.iter().map(|side| -side / marginal.spread);
        numbers.extend(distances.map(|z| z.clamp(-FARTHEST_RECALLED, FARTHEST_RECALLED)));
        numbers.extend(slopes[..sides.len()].iter().map(|slope| slope * marginal.spread));
        let by_weights = observed.by_weights.get(row).into_iter().flatten();
        numbers.extend(by_weights.map(|slope| slope * marginal.spread));
    }
    let numbers: Vec<f32> = numbers.into_iter().map(|number| number as f32).collect();
    if numbers.iter().all(|number| number.is_finite()) { numbers } else { Vec::new() }
}

/// Moves the sides of `place` to where these numbers were taken. Returns the evaluation and the
/// damping, unless the numbers are of another event or out of their range.
pub(super) fn read(
    numbers: &[f32],
    constraint: &Constraint,
    place: &mut Place<'_>,
) -> Option<(Observed, f64)> {
    let mut numbers = numbers.iter().map(|&number| f64::from(number));
    let mut next = |least: f64, most: f64| numbers.next().filter(|x| (least..=most).contains(x));
    let damping = next(0.0, f64::MAX)?.min(RECALLED_DAMPING);
    let mut observed = Observed { risk: next(0.0, 1.0)?, ..Observed::default() };
    let has_weights = !constraint.is_right_hand_side();
    for (marginal, sides) in place.marginals.iter().zip(&mut place.sides) {
        for side in sides.iter_mut() {
            *side = -next(-FARTHEST_RECALLED, FARTHEST_RECALLED)? * marginal.spread;
        }
        let mut slopes = |count: usize| -> Option<Vec<f64>> {
            let slope = |_| Some(next(-STEEPEST_RECALLED, STEEPEST_RECALLED)? / marginal.spread);
            (0..count).map(slope).collect()
        };
        observed.by_side.push(slopes(sides.len())?);
        if has_weights {
            observed.by_weights.push(slopes(marginal.weights.len())?);
        }
    }
    numbers.next().is_none().then_some((observed, damping))
}
