//! Valid cuts for a convex event with a common shock.
//!
//! Every tangent of `−ln P` is one. The bound from a tangent is off in proportion to the angle
//! between it and the prices that the rest of the problem puts on the sides, so the tangent is
//! taken where that angle is zero.

use conic::Affine;
use nalgebra::DVector;

use super::faces::{Observed, Place};
use super::tuning::*;
use crate::search::handlers::Result;
use crate::standard::{Constraint, Shocks};

/// The tangent of `−ln P ≤ −ln p` where the sides have these values, with slopes that add up to 1.
pub(super) fn tangent(
    constraint: &Constraint,
    shocks: &Shocks,
    sides: &[Vec<f64>],
) -> Result<Option<Affine>> {
    let (total, slopes) = shocks.slopes(sides)?;
    let functions = constraint.rows.iter().flat_map(|row| &row.sides);
    let each = slopes.iter().flatten().zip(sides.iter().flatten()).zip(functions);
    let each: Vec<_> = each.filter(|((slope, _), _)| **slope > 0.0).collect();
    let mut cut =
        Affine::combination(each.iter().map(|&((slope, _), function)| (*slope, function)));
    let at_place: f64 = each.iter().map(|((slope, value), _)| **slope * **value).sum();
    cut.constant += total + (-constraint.risk()).ln_1p() - at_place;
    let rate: f64 = slopes.iter().flatten().sum();
    Ok((rate.is_normal() && cut.constant.is_finite()).then(|| cut.scaled(rate.recip())))
}

/// Values of the sides near `place` at which the slopes of `−ln P` are these `prices`, which are
/// listed row by row. It is found by Newton's method on the logarithms of the slopes.
pub(super) fn supporting(
    shocks: &Shocks,
    place: &Place<'_>,
    prices: &[f64],
) -> Result<Vec<Vec<f64>>> {
    let mut sides = place.sides.clone();
    let spread = |row: usize| place.marginals[row].spread;
    let all =
        sides.iter().enumerate().flat_map(|(row, own)| (0..own.len()).map(move |side| (row, side)));
    let all: Vec<((usize, usize), f64)> = all.zip(prices.iter().copied()).collect();
    let worth: f64 = all.iter().map(|&((row, _), price)| price * spread(row)).sum();
    let mut best = (f64::INFINITY, sides.clone());
    for _ in 0..NEWTON_STEPS {
        let slopes = shocks.slopes(&sides)?.1;
        let miss = |&((row, side), price): &((usize, usize), f64)| {
            (slopes[row][side] - price).abs() * spread(row)
        };
        let mismatch = all.iter().map(miss).sum::<f64>() / worth;
        if mismatch < best.0 {
            best = (mismatch, sides.clone());
        }
        let counts = |&&((row, side), price): &&((usize, usize), f64)| {
            price * spread(row) > LEAST_PRICE * worth && slopes[row][side] > 0.0
        };
        let (chosen, wanted): (Vec<_>, Vec<f64>) = all.iter().filter(counts).copied().unzip();
        if mismatch <= MATCHED || chosen.is_empty() {
            break;
        }
        let hessian = shocks.hessian(&sides, &chosen)?;
        let units =
            hessian.diagonal().map(|entry| entry.abs().max(f64::MIN_POSITIVE).sqrt().recip());
        let scaled = hessian.map_with_location(|i, j, entry| {
            if i == j { 1.0 + RIDGE } else { entry * units[i] * units[j] }
        });
        let change = DVector::from_fn(chosen.len(), |k, _| {
            let slope = slopes[chosen[k].0][chosen[k].1];
            units[k] * slope * (wanted[k] / slope).ln()
        });
        let Some(factors) = scaled.cholesky() else { break };
        let steps = factors.solve(&change).component_mul(&units);
        for (&(row, side), step) in chosen.iter().zip(&steps) {
            sides[row][side] += step.clamp(-spread(row), spread(row));
        }
    }
    Ok(best.1)
}

/// The sides at `place`, with those that hardly matter there taken away. The cut is then only a
/// little looser, and cannot be escaped by moving such a side without end.
pub(super) fn without_idle(place: &Place<'_>, observed: &Observed) -> Vec<Vec<f64>> {
    let worth = |row: usize, side: usize| observed.by_side[row][side] * place.marginals[row].spread;
    let mut sides = place.sides.clone();
    let all: Vec<_> = (0..sides.len())
        .flat_map(|row| (0..place.sides[row].len()).map(move |side| (row, side)))
        .collect();
    let total: f64 = all.iter().map(|&(row, side)| worth(row, side)).sum();
    for (row, side) in all.into_iter().filter(|&(row, side)| worth(row, side) < IDLE * total) {
        sides[row][side] = f64::NEG_INFINITY;
    }
    sides
}
