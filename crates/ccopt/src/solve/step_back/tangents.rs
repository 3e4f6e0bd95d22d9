//! The tangents of a chance constraint at a point, from the values that the check computes.

use conic::Affine;
use layercake::{Result, Tail};

use super::tuning::{APEX_SHARE, FAR_OUT};
use crate::check::RowAt;
use crate::standard::{Constraint, Kind, Mix, NoisyRow, orientation, supported_risk};

/// `excess + slopes·Δx ≤ 0`, in the units of the constraint's rows.
#[derive(Debug)]
pub(super) struct Tangent {
    pub(super) slopes: Vec<(usize, f64)>,
    pub(super) excess: f64,
    /// The room that the noise takes, which the oracles get right only to a share.
    pub(super) noise: f64,
}

impl Tangent {
    /// That of `side + q(y)`, where q has this `gradient` in the weights.
    fn of_side(row: &NoisyRow, at: &RowAt, side: usize, gradient: &[f64]) -> Self {
        let noise: f64 = gradient.iter().zip(&at.weights).map(|(g, y)| g * y).sum();
        let parts = gradient.iter().copied().zip(&row.weights).chain([(1.0, &row.sides[side])]);
        let slopes = Affine::combination(parts).terms;
        Self { slopes, excess: at.sides[side] + noise, noise: noise.abs() }
    }
}

/// Those of the rows whose noise has vanished, or is meant to. They leave what noise there is so
/// much room that its law does not matter.
pub(super) fn apex_tangents(constraint: &Constraint, x: &[f64], apexes: &[bool]) -> Vec<Tangent> {
    let multiple = Mix::safe_multiple(APEX_SHARE * constraint.risk());
    let mut tangents = Vec::new();
    for (row, _) in constraint.rows.iter().zip(apexes).filter(|pair| *pair.1) {
        let (at, mix) = (RowAt::new(row, x), &row.law.mix);
        let spread = mix.spread(&at.weights).max(f64::MIN_POSITIVE);
        let slope = |(y, deviation): (&f64, &f64)| multiple * deviation * (deviation * y / spread);
        let gradient: Vec<f64> = at.weights.iter().zip(&mix.deviations).map(slope).collect();
        tangents
            .extend((0..at.sides.len()).map(|side| Tangent::of_side(row, &at, side, &gradient)));
    }
    tangents
}

/// Those of a constraint whose risk is computed, but for its rows at an apex.
///
/// A side that is alone, or that fails too often by itself, is held by its quantile. The others
/// are held together, by `−ln P`.
pub(super) fn tangents(
    constraint: &Constraint,
    x: &[f64],
    apexes: &[bool],
) -> Result<Vec<Tangent>> {
    let allowed = constraint.risk();
    let is_single = matches!(constraint.kind, Kind::OneSided | Kind::Slab);
    let own = if constraint.kind == Kind::Slab { 0.5 * allowed } else { allowed };
    let (mut tangents, mut together) = (Vec::new(), Vec::new());
    let sides = || constraint.rows.iter().map(|row| row.precise_sides_at(x)).collect::<Vec<_>>();
    let shared = constraint.shocks.as_ref().map(|shocks| shocks.slopes(&sides())).transpose()?;
    for (index, row) in constraint.rows.iter().enumerate().filter(|pair| !apexes[pair.0]) {
        let (at, Some(law)) = (RowAt::new(row, x), row.law.signed()) else { continue };
        let mut gradient = vec![0.0; at.weights.len()];
        for side in 0..at.sides.len() {
            let y = at.oriented(side);
            let Tail { risk, density } =
                law.upper_tail_gradient(&y, -at.sides[side], &mut gradient)?;
            if is_single || at.has_vanished() || risk > (FAR_OUT * own).min(0.5 + 0.5 * own) {
                law.upper_quantile_gradient(&y, supported_risk(own), &mut gradient)?;
                gradient.iter_mut().for_each(|slope| *slope *= orientation(side));
                tangents.push(Tangent::of_side(row, &at, side, &gradient));
            } else if density.is_normal() {
                // The slope of the quantile at the side's own risk.
                gradient.iter_mut().for_each(|slope| *slope /= orientation(side) * density);
                let alone = || density / (1.0 - at.risk(row).unwrap_or(risk));
                let weight = shared.as_ref().map_or_else(alone, |(_, slopes)| slopes[index][side]);
                together.push((weight, Tangent::of_side(row, &at, side, &gradient)));
            }
        }
    }
    let risk = crate::check::exact_risk(constraint, x).unwrap_or(1.0);
    let rate: f64 = together.iter().map(|side| side.0).sum();
    if risk < 1.0 && rate.is_normal() {
        // The logarithm of −ln P is the more nearly linear.
        let total = -(-risk).ln_1p();
        let excess = total * (total / -(-allowed).ln_1p()).ln() / rate;
        let mut all = Tangent { slopes: Vec::new(), excess, noise: 0.0 };
        for (weight, side) in together {
            all.slopes.extend(side.slopes.iter().map(|&(j, a)| (j, a * weight / rate)));
            all.noise += side.noise * weight / rate;
        }
        conic::sparse::merge(&mut all.slopes);
        tangents.extend(excess.is_finite().then_some(all));
    }
    Ok(tangents)
}
