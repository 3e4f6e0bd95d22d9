//! The exact risk of an event that has no variables left.

use crate::standard::{Constraint, NoisyRow};

/// `None` unless it can be computed.
pub(super) fn risk(event: &Constraint) -> Option<f64> {
    if event.certain.iter().any(|side| side.constant > 0.0) {
        return Some(1.0);
    }
    if !event.is_exact() {
        return None;
    }
    if let Some(shocks) = &event.shocks {
        return shocks
            .risk(&event.rows.iter().map(|row| row.sides_at(&[])).collect::<Vec<_>>())
            .ok();
    }
    event.rows.iter().try_fold(0.0, |others, row| Some(others + (1.0 - others) * alone(row)?))
}

fn alone(row: &NoisyRow) -> Option<f64> {
    let (law, weights) = (row.law.exact.as_deref()?, row.weights_at(&[]));
    let mut risk = 0.0;
    for offset in row.sides_at(&[]) {
        let beyond = law.tail(&weights, offset.abs()).ok()? / 2.0;
        risk += if offset > 0.0 { 1.0 - beyond } else { beyond };
    }
    Some(risk.min(1.0))
}
