//! A problem in other coordinates: x = origin + units∘d.
//!
//! A solver's tolerances are shares of the terms in a row, and at least a share of 1. About an
//! origin near the answer, and in small enough units, they are small beside the noise too.

use std::borrow::Cow;
use std::sync::OnceLock;

use conic::{Affine, Cone, Program, Row, natural_units, power_of_two, sparse};

use super::cone::moved;
use super::{Constraint, NoisyRow, Problem};
use crate::compensated::Compensated;

/// The share of its terms by which rounding may have moved a row before the solver saw it.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// A problem, and the same in the coordinates d in which it is searched.
#[derive(Debug)]
pub(crate) struct Frame<'a> {
    pub(crate) problem: Problem<'a>,
    pub(crate) program: Cow<'a, Program>,
    pub(crate) constraints: Cow<'a, [Constraint]>,
    pub(crate) origin: Vec<f64>,
    /// Powers of two, so that they round nothing.
    pub(crate) units: Vec<f64>,
    natural_units: OnceLock<Vec<f64>>,
}

impl<'a> Frame<'a> {
    /// The problem's own coordinates.
    pub(crate) fn plain(problem: Problem<'a>) -> Self {
        let count = problem.program.cost.len();
        Self {
            problem,
            program: Cow::Borrowed(problem.program),
            constraints: Cow::Borrowed(problem.constraints),
            origin: vec![0.0; count],
            units: vec![1.0; count],
            natural_units: OnceLock::new(),
        }
    }

    /// The variables of a custom event keep their own coordinates, since its function needs them.
    pub(crate) fn new(problem: Problem<'a>, mut origin: Vec<f64>, mut units: Vec<f64>) -> Self {
        let events = problem.constraints.iter().filter_map(|constraint| constraint.custom.as_ref());
        for variable in events.flat_map(|event| &event.variables) {
            (origin[variable.index as usize], units[variable.index as usize]) = (0.0, 1.0);
        }
        let given = problem.program;
        let moved = |x: &[f64]| (0..x.len()).map(|j| (x[j] - origin[j]) / units[j]).collect();
        let curved = |&(i, j, entry): &(usize, usize, f64)| (i, j, entry * units[i] * units[j]);
        let program = Program {
            cost: problem.gradient(&origin).iter().zip(&units).map(|(c, unit)| c * unit).collect(),
            quadratic: given.quadratic.iter().map(curved).collect(),
            offset: problem.objective(&origin),
            lower: moved(&given.lower),
            upper: moved(&given.upper),
            rows: given.rows.iter().map(|row| moved_row(row, &origin, &units)).collect(),
            cones: given.cones.iter().map(|cone| moved_cone(cone, &origin, &units)).collect(),
        };
        let constraints = problem.constraints.iter().map(|c| c.about(&origin, &units)).collect();
        let (program, natural_units) = (Cow::Owned(program), OnceLock::new());
        Self { problem, program, constraints, origin, units, natural_units }
    }

    pub(crate) fn is_plain(&self) -> bool {
        matches!(self.program, Cow::Borrowed(_))
    }

    /// The same coordinates for another problem in the same variables.
    pub(crate) fn with<'b>(&self, problem: Problem<'b>) -> Frame<'b> {
        match self.is_plain() {
            true => Frame::plain(problem),
            false => Frame::new(problem, self.origin.clone(), self.units.clone()),
        }
    }

    /// Loosens each row by the rounding of its data. Far from zero, two rows that were meant to
    /// agree differ by that much, and here that would look like a conflict.
    pub(crate) fn loosened(mut self) -> Self {
        let (origin, units) = (&self.origin, &self.units);
        let place: Vec<f64> = origin.iter().zip(units).map(|(x, unit)| x / unit).collect();
        for row in &mut self.program.to_mut().rows {
            let room = ROUNDING * sparse::magnitude(&row.terms, &place);
            (row.lower, row.upper) = (row.lower - room, row.upper + room);
        }
        let loosen =
            |side: &mut Affine| side.constant -= ROUNDING * sparse::magnitude(&side.terms, &place);
        for constraint in self.constraints.to_mut() {
            constraint.certain.iter_mut().for_each(loosen);
            constraint.rows.iter_mut().flat_map(|row| &mut row.sides).for_each(loosen);
        }
        self
    }

    /// The size of each of the problem's variables, as the numbers in this frame suggest it.
    pub(crate) fn natural_units(&self) -> &[f64] {
        self.natural_units.get_or_init(|| {
            let mut program = self.program.clone().into_owned();
            for row in self.constraints.iter().flat_map(|constraint| &constraint.rows) {
                program.cones.extend(row.sides.iter().map(|side| outline(side, row)));
            }
            self.direction(&natural_units(&program))
        })
    }

    /// The coordinates d of a point.
    pub(crate) fn coordinates(&self, x: &[f64]) -> Vec<f64> {
        (0..x.len()).map(|j| (x[j] - self.origin[j]) / self.units[j]).collect()
    }

    /// The point with these coordinates, exactly within its bounds.
    pub(crate) fn point(&self, d: &[f64]) -> Vec<f64> {
        let mut x: Vec<f64> = (0..d.len()).map(|j| self.origin[j] + self.units[j] * d[j]).collect();
        self.problem.program.clamp(&mut x);
        x
    }

    /// The direction with these coordinates.
    pub(crate) fn direction(&self, d: &[f64]) -> Vec<f64> {
        d.iter().zip(&self.units).map(|(d, unit)| d * unit).collect()
    }
}

/// A cone that scales as a noisy side would: one entry with all its coefficients, and the largest
/// of its constants.
fn outline(side: &Affine, row: &NoisyRow) -> Cone {
    let mut entry = Affine { terms: Vec::new(), constant: side.constant.abs() };
    for (weight, deviation) in row.weights.iter().zip(&row.law.mix.deviations) {
        entry.terms.extend(weight.terms.iter().map(|&(j, a)| (j, a * deviation)));
        entry.constant = entry.constant.max((weight.constant * deviation).abs());
    }
    entry.terms.extend(&side.terms);
    Cone { entries: vec![entry] }
}

/// A cone `(t + c, t − c, a)` holds `‖a‖² ≤ 4ct`, and is well scaled where t is about c. So c is
/// chosen anew for the value of t at the origin.
fn moved_cone(cone: &Cone, origin: &[f64], units: &[f64]) -> Cone {
    let moved = |entry: &Affine| moved(entry, origin, units);
    let mut entries: Vec<Affine> = cone.entries.iter().map(moved).collect();
    if let [sum, difference, ..] = &cone.entries[..]
        && sum.terms == difference.terms
        && sum.constant > difference.constant
    {
        let level = moved(&Affine::combination([(0.5, sum), (0.5, difference)]));
        let shift = 0.5 * (sum.constant - difference.constant);
        let factor = power_of_two(0.5 * (level.constant.max(level.largest()) / shift).log2());
        for (entry, sign) in entries.iter_mut().zip([1.0, -1.0]) {
            *entry = level.scaled(factor.recip());
            entry.constant += sign * shift * factor;
        }
    }
    Cone { entries }
}

/// A row whose coefficients are all small is scaled up, so that its tolerance is not.
fn moved_row(row: &Row, origin: &[f64], units: &[f64]) -> Row {
    let (mut terms, value) =
        (sparse::in_units(&row.terms, units), Compensated::dot(0.0, &row.terms, origin));
    let largest = sparse::largest(&terms);
    let factor = if largest > 0.0 { power_of_two(-largest.log2()).max(1.0) } else { 1.0 };
    terms.iter_mut().for_each(|term| term.1 *= factor);
    let moved = |side: f64| -factor * (value + -side).value();
    Row { terms, lower: moved(row.lower), upper: moved(row.upper) }
}
