//! What a point and its multipliers show: a residual, and a bound on the optimum.

use std::iter::zip;

use conic::{Affine, Duals, Program, Row};
use monotone::Result;

use super::condition::Evaluation;
use super::tuning::*;
use super::{Form, Inclusion};
use crate::context::Context;
use crate::vector::{dot, largest};

/// The worst of stationarity, feasibility and complementarity at `z`, each relative to the size of
/// its terms. The evaluations are those of the gauges there.
pub(super) fn residual(
    inclusion: &Inclusion<'_>,
    z: &[f64],
    evaluations: &[Evaluation],
) -> Result<f64> {
    let (x, multipliers) = z.split_at(inclusion.variables());
    let (cost, reach) = (inclusion.cost_at(x).abs().max(1.0), largest(x).max(1.0));
    let (_, nearest) = descend(inclusion, z, evaluations)?;
    let stationarity = zip(x, nearest).map(|(x, nearest)| (x - nearest).abs() / reach);
    let others =
        zip(&inclusion.conditions, zip(evaluations, multipliers)).map(|(c, (g, multiplier))| {
            (c.excess(g.value).abs() / c.size(x)).max((multiplier * g.value).abs() / cost)
        });
    Ok(stationarity.chain(others).fold(0.0, f64::max))
}

/// Steps from `x` against the Lagrangian's gradient, so far that a gradient as large as its terms
/// would move `x` by its own size. Returns the normal of `X` that holds the step back, in the units
/// of the gradient, if there is one, and the point of `X` where the step ends.
fn descend(
    inclusion: &Inclusion<'_>,
    z: &[f64],
    evaluations: &[Evaluation],
) -> Result<(Option<Vec<f64>>, Vec<f64>)> {
    let (x, multipliers) = z.split_at(inclusion.variables());
    let (program, reach) = (&inclusion.standard.program, largest(x).max(1.0));
    // The terms of a user's gradient are hidden, so the objective's value stands in for their size.
    let mut sizes = vec![0.0; x.len()];
    let own = inclusion.objective().map_or(0.0, |objective| objective.evaluate(x, &mut sizes));
    zip(&mut sizes, &program.cost).for_each(|(size, cost)| *size = size.abs() + cost.abs());
    program.hessian().for_each(|(i, j, entry)| sizes[i] += (entry * x[j]).abs());
    for (condition, (evaluation, multiplier)) in
        zip(&inclusion.conditions, zip(evaluations, multipliers))
    {
        condition.each_term(evaluation, |j, a| sizes[j] += (multiplier * a).abs());
    }
    let step = reach / largest(&sizes).max(own.abs().max(1.0) / reach);
    let mut gradient = vec![0.0; z.len()];
    inclusion.field(Form::Gauge).assemble(z, evaluations, &mut gradient);
    let target: Vec<f64> = zip(x, gradient).map(|(x, slope)| x - step * slope).collect();
    let mut nearest = target.clone();
    inclusion.project(&mut nearest)?;
    let normal: Vec<f64> =
        zip(target, &nearest).map(|(target, nearest)| (target - nearest) / step).collect();
    // The direction of a shorter normal is rounding, and its plane may cut into the set.
    let is_clear = step * largest(&normal) > LEAST_NORMAL * reach;
    Ok((is_clear.then_some(normal), nearest))
}

/// A value that no feasible point beats, verified on a relaxation: the exact conditions, a user's
/// objective and a user's set give way to their tangents at `z`, and sampled conditions are dropped.
pub(super) fn bound(
    inclusion: &Inclusion<'_>,
    context: &Context<'_>,
    z: &[f64],
    evaluations: &[Evaluation],
) -> Result<Option<f64>> {
    let (x, multipliers) = z.split_at(inclusion.variables());
    let mut program = Program { rows: Vec::new(), ..inclusion.standard.program.clone() };
    let mut duals = Duals::default();
    for (condition, (evaluation, &multiplier)) in
        zip(&inclusion.conditions, zip(evaluations, multipliers))
    {
        if condition.inexact_noise().is_none() {
            let row = condition.tangent(evaluation).at_most_zero();
            program.rows.push(if condition.is_equality {
                Row { lower: row.upper, ..row }
            } else {
                row
            });
            duals.rows.push(multiplier);
        }
    }
    if let Some(objective) = inclusion.objective() {
        let mut gradient = vec![0.0; x.len()];
        program.offset += objective.evaluate(x, &mut gradient) - dot(&gradient, x);
        zip(&mut program.cost, gradient).for_each(|(cost, slope)| *cost += slope);
    }
    if inclusion.set.is_some() {
        let (normal, nearest) = descend(inclusion, z, evaluations)?;
        if let Some(normal) = normal {
            let constant = -dot(&normal, &nearest);
            let terms = normal.into_iter().enumerate().filter(|term| term.1 != 0.0).collect();
            program.rows.push(Affine { terms, constant }.at_most_zero());
            duals.rows.push(1.0);
        }
    }

    let tolerance = (BOUND_SHARE * context.settings.tolerance).min(BOUND_TOLERANCE);
    let stop = || context.watch.stopped();
    Ok(conic::bound(&program, x, &duals, tolerance, &stop))
}
