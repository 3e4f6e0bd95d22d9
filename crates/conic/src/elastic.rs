//! Multipliers for a proof of infeasibility, from the least loosening that admits a point.
//!
//! Clarabel's own certificate may carry huge multipliers that cancel, and drown the conflict in
//! their rounding. Here their weighted sum is one, so none is spent where it proves nothing.

use crate::program::{Duals, Program, Row, largest};

const INF: f64 = f64::INFINITY;

/// The program that minimises a last variable, by which every row and cone is loosened. Each row
/// becomes two, for its lower and its upper side.
pub(crate) fn loosened(program: &Program) -> Program {
    let slack = program.cost.len();
    let weight = |terms: &[(usize, f64)]| largest(terms.iter().map(|term| term.1));
    let extended = |values: &[f64], last: f64| values.iter().copied().chain([last]).collect();
    let sides = |row: &Row| {
        [(1.0, row.lower, INF), (-1.0, -INF, row.upper)].map(|(sign, lower, upper)| {
            let terms = row.terms.iter().copied().chain([(slack, sign * weight(&row.terms))]);
            Row { terms: terms.collect(), lower, upper }
        })
    };
    let mut cones = program.cones.clone();
    for cone in &mut cones {
        let most = largest(cone.entries.iter().map(|entry| weight(&entry.terms)));
        cone.entries.iter_mut().take(1).for_each(|head| head.terms.push((slack, most)));
    }
    Program {
        cost: extended(&vec![0.0; slack], 1.0),
        lower: extended(&program.lower, 0.0),
        upper: extended(&program.upper, INF),
        rows: program.rows.iter().flat_map(sides).collect(),
        cones,
        ..Program::default()
    }
}

/// The multipliers of the original program, from those of the [`loosened`] one.
pub(crate) fn restored(duals: Duals) -> Duals {
    Duals { rows: duals.rows.chunks(2).map(|sides| sides.iter().sum()).collect(), ..duals }
}
