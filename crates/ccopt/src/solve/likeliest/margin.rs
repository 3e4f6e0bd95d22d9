//! The margin problem: the least loosening of an event's rows, in their standard deviations, with
//! which it holds at a trial risk.

use conic::Program;
use layercake::MIN_RISK;
use layercake::special::{normal_pdf, normal_quantile};

use super::tuning::{DEEPEST, GREATEST_RISK, LEAST_SPREAD, SLOPE_STEP};
use crate::answer::Incumbent;
use crate::standard::{Constraint, NoisyRow, Problem};
use crate::{Level, check};

/// The margin is its last variable, and its objective.
pub(super) struct Margin<'a> {
    original: Problem<'a>,
    program: Program,
    constraints: Vec<Constraint>,
}

impl<'a> Margin<'a> {
    /// That of constraint `target`, with deviations taken `near` a point.
    pub(super) fn new(
        problem: Problem<'a>,
        target: usize,
        risk: f64,
        near: Option<&[f64]>,
    ) -> Self {
        let mut program = problem.program.without_objective();
        let margin = program.cost.len();
        program.cost.push(1.0);
        program.lower.push(-DEEPEST);
        program.upper.push(f64::INFINITY);
        let mut constraints = problem.constraints.to_vec();
        constraints[target].level = Some(Level::Risk(risk));
        loosen(&mut constraints[target], margin, near);
        Self { original: problem, program, constraints }
    }

    pub(super) fn problem(&self) -> Problem<'_> {
        self.original.with_program(&self.program).with_constraints(&self.constraints)
    }
}

/// Loosens each row and cone by the variable `margin` times its deviation. The faces of a cone
/// move with it.
fn loosen(event: &mut Constraint, margin: usize, near: Option<&[f64]>) {
    let floored =
        |at: Option<f64>, typical: f64| at.map_or(typical, |at| at.max(LEAST_SPREAD * typical));
    let of_row = |row: &NoisyRow| {
        let at = near.map(|x| row.law.mix.spread(&row.weights_at(x)));
        floored(at, row.law.mix.spread(&row.typical_weights()))
    };
    let mut spreads: Vec<f64> = event.rows.iter().map(of_row).collect();
    for cone in &mut event.cones {
        let spread = floored(near.map(|x| cone.spread(x)), cone.typical_spread());
        cone.entries[0].centre.terms.push((margin, spread));
        spreads[cone.faces.clone()].fill(spread);
    }
    for (row, spread) in event.rows.iter_mut().zip(spreads) {
        row.sides.iter_mut().for_each(|side| side.terms.push((margin, -spread)));
    }
}

/// The nearest risk at which the event can be tried.
pub(super) fn admissible(event: &Constraint, risk: f64) -> f64 {
    risk.clamp(MIN_RISK, if event.allows_any_risk() { GREATEST_RISK } else { 0.5 })
}

/// Gives a point of a margin problem minus the event's probability as its objective, and turns its
/// multipliers into gains of probability.
pub(super) fn priced(mut incumbent: Incumbent, target: usize, event: &Constraint) -> Incumbent {
    let (x, risk) = (incumbent.point.x(), incumbent.point.measured()[target].risk);
    let spreads = event.rows.iter().map(|row| row.law.mix.spread(&row.weights_at(x)));
    let (spread, mut looser) = (spreads.fold(0.0, f64::max), event.clone());
    let sides = looser.rows.iter_mut().flat_map(|row| &mut row.sides);
    sides.for_each(|side| side.constant -= SLOPE_STEP * spread);
    // The slope of a sampled risk is taken to be that of a normal tail.
    let normal = normal_pdf(normal_quantile(risk)) / spread;
    let slope =
        check::exact_risk(&looser, x).map_or(normal, |less| (risk - less) / (SLOPE_STEP * spread));
    let factor = slope / incumbent.multipliers[target];
    for multiplier in &mut incumbent.multipliers {
        *multiplier = if factor.is_finite() { *multiplier * factor.max(0.0) } else { 0.0 };
    }
    Incumbent { objective: risk - 1.0, ..incumbent }
}
