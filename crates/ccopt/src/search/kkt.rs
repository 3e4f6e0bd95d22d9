//! How far a point and its multipliers are from the Karush–Kuhn–Tucker conditions.

use conic::{Affine, Duals, Program, Row, sparse};

use super::subproblem::Subproblem;

/// Each variable's entry in the gradient of a Lagrangian, and the sum of its terms' magnitudes.
pub(super) struct Gradient(pub(super) Vec<(f64, f64)>);

impl Gradient {
    /// That of the rows and cones, in the first `variables`, without the handlers that are
    /// `left_out`.
    pub(super) fn of_constraints(
        subproblem: &Subproblem,
        duals: &Duals,
        variables: usize,
        left_out: impl Fn(usize) -> bool,
    ) -> Self {
        let mut gradient = Self(vec![(0.0, 0.0); variables]);
        let first = subproblem.first_row();
        for (i, (row, &dual)) in subproblem.program.rows.iter().zip(&duals.rows).enumerate() {
            if i < first || !left_out(subproblem.rows[i - first].handler) {
                gradient.add(&row.terms, dual);
            }
        }
        let first = subproblem.first_cone();
        for (i, (cone, z)) in subproblem.program.cones.iter().zip(&duals.cones).enumerate() {
            if i < first || !left_out(subproblem.cones[i - first].handler) {
                cone.entries.iter().zip(z).for_each(|(entry, z)| gradient.add(&entry.terms, -z));
            }
        }
        gradient
    }

    pub(super) fn add_objective(&mut self, program: &Program, x: &[f64]) {
        program.cost.iter().enumerate().for_each(|(j, &cost)| self.add(&[(j, cost)], 1.0));
        program.hessian().for_each(|(i, j, q)| self.add(&[(i, q)], x[j]));
    }

    fn add(&mut self, terms: &[(usize, f64)], factor: f64) {
        for &(j, a) in terms {
            if let Some((sum, size)) = self.0.get_mut(j) {
                *sum += factor * a;
                *size += (factor * a).abs();
            }
        }
    }
}

/// The worse of stationarity and complementarity, each relative to the size of its terms. A handler
/// that has a tangent enters by that and its multiplier, in place of what it wrote.
pub(super) fn residual(
    subproblem: &Subproblem,
    duals: &Duals,
    x: &[f64],
    tangents: &[Option<Affine>],
    multipliers: &[f64],
) -> f64 {
    let program = &subproblem.program;
    let mut gradient =
        Gradient::of_constraints(subproblem, duals, x.len(), |handler| tangents[handler].is_some());
    for (tangent, &multiplier) in tangents.iter().zip(multipliers) {
        tangent.iter().for_each(|tangent| gradient.add(&tangent.terms, multiplier));
    }
    gradient.add_objective(program, x);
    let size = gradient.0.iter().map(|entry| entry.1).fold(f64::MIN_POSITIVE, f64::max);
    let stationarity = gradient.0.iter().enumerate().map(|(j, &(slope, _))| {
        let room = if slope > 0.0 { x[j] - program.lower[j] } else { program.upper[j] - x[j] };
        (slope.abs() / size).min(room / x[j].abs().max(1.0))
    });
    let rows =
        program.rows[..subproblem.first_row()].iter().zip(&duals.rows).filter(|row| *row.1 != 0.0);
    let slack = rows.map(|(row, &dual)| {
        dual * (sparse::dot(&row.terms, x) - if dual > 0.0 { row.upper } else { row.lower })
    });
    let complementarity =
        slack.filter(|product| product.is_finite()).map(f64::abs).fold(0.0, f64::max);
    stationarity.fold(complementarity / program.objective(x).abs().max(1.0), f64::max)
}

/// What the objective gains, to first order, from the amounts by which `x` breaks these rows.
pub(super) fn superoptimality(program: &Program, duals: &Duals, x: &[f64]) -> f64 {
    let gain = |(row, dual): (&Row, &f64)| {
        let value = sparse::dot(&row.terms, x);
        dual * (value - value.min(row.upper).max(row.lower))
    };
    program.rows.iter().zip(&duals.rows).map(gain).sum()
}
