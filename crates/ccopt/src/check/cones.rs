//! Cones at a point. A noisy one gets no tolerance, unless its noise has vanished there.

use super::exact::{RowAt, has_vanished, tolerance};
use crate::standard::{ConeAt, Constraint, NoisyCone, Region};

/// The noise for which a constraint's cones hold at `x`.
pub(super) fn region<'a>(constraint: &'a Constraint, x: &[f64]) -> Region<'a> {
    Region::new(&constraint.mix, constraint.cones.iter().map(|cone| at(cone, x)).collect())
}

fn at(cone: &NoisyCone, x: &[f64]) -> ConeAt {
    let at = ConeAt::new(cone, x);
    if !cone.weights().zip(at.weights()).all(|(weight, y)| has_vanished(&weight.function, y, x)) {
        return at;
    }
    let tolerances = cone.entries.iter().map(|entry| tolerance(&entry.centre, x));
    ConeAt::certain(at.slack() >= -tolerances.fold(0.0, f64::max))
}

/// The least and the most that a constraint's risk at `x` can be, without sampling.
///
/// It is at least that of each row alone, and at most the sum of those of its parts.
pub(super) fn risk_limits(constraint: &Constraint, x: &[f64]) -> (f64, f64) {
    let rows: Vec<_> = constraint.rows.iter().map(|r| RowAt::new(r, x).risk_limits(r)).collect();
    if constraint.cones.is_empty() {
        return together(rows.into_iter());
    }
    together(constraint.cones.iter().map(|cone| {
        let (at, (least, most)) = (at(cone, x), together(rows[cone.faces.clone()].iter().copied()));
        match (at.spread > 0.0, cone.others()) {
            (false, _) if at.slack() >= 0.0 => (0.0, 0.0),
            (false, _) => (1.0, 1.0),
            (true, []) => (least, most),
            (true, _) => (least, cone.tail_limit(at.slack() / at.spread).max(least)),
        }
    }))
}

fn together(limits: impl Iterator<Item = (f64, f64)>) -> (f64, f64) {
    limits.reduce(|all, one| (all.0.max(one.0), (all.1 + one.1).min(1.0))).unwrap_or((0.0, 1.0))
}
