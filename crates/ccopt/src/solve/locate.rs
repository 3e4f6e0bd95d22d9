//! Chooses the coordinates in which a problem is searched.
//!
//! Tolerances are shares of a row's terms, so far from zero they swallow the noise and the
//! objective. A cheap solve finds about where the answer is, the origin moves there, and so on
//! until the terms are small. An answer that still falls short is sought again about its own point.
//! This is iterative refinement, as Gleixner, Steffy and Wolter use it for linear programs.

use conic::sparse::{self, largest};
use conic::{Affine, Row, power_of_two};

use crate::answer::{Answer, Finding};
use crate::context::Context;
use crate::search::{Formulation, Search};
use crate::standard::{Frame, NoisyRow, Problem};

/// Terms this many times the noise, or the objective, are a reason to move the origin.
const FAR: f64 = 1e5;
/// Once it moves, it goes on until they are below this multiple.
const NEAR: f64 = 3e2;
/// A move keeps this many bits of each coordinate. Moving exactly onto a point would make the
/// sides of its binding rows mere rounding, and the cone solver would take its scale from them.
const KEPT_BITS: f64 = 8.0;
/// Enough for a distance of 1e20.
const MOST_MOVES: usize = 8;
/// If some variable or row is measured in less than this, the variables get units of their own.
const TINY: f64 = 1e-3;
/// The share of the tolerance that the objective may owe to broken rows without a retry.
const SUPEROPTIMAL: f64 = 0.2;
/// The share of its largest coefficient by which a linear row may be broken without a retry.
const LINEAR_SLACK: f64 = 1e-6;
/// A move that leaves more than this share of the distance has met the rounding of the data.
const CLOSING: f64 = 0.5;
/// With no side this many times its coefficients, the answer is not far and needs no probe.
const LARGE_SIDE: f64 = 0.1 * FAR;

/// Coordinates in which the answer is not far from zero.
pub(super) fn locate<'a>(
    context: &Context<'_>,
    problem: Problem<'a>,
    start: Option<&[f64]>,
) -> Frame<'a> {
    let frame = Frame::plain(problem);
    let find = |frame: &Frame<'_>| start.map(<[f64]>::to_vec).or_else(|| probe(context, frame));
    match may_be_far(&frame).then(|| find(&frame)).flatten() {
        Some(x) if remoteness(&frame, &x) > FAR => approach(&frame, &x, find),
        _ if !is_linear(&frame) && is_tiny(&frame) => in_natural_units(frame),
        _ => frame,
    }
}

/// Other coordinates in which to try again, if the answer falls short and they may help.
pub(super) fn relocate<'a>(
    context: &Context<'_>,
    frame: &Frame<'a>,
    answer: &Answer,
) -> Option<Frame<'a>> {
    let x = match &answer.finding {
        _ if context.watch.stopped() => return None,
        Finding::Infeasible(_) | Finding::Unbounded(_) => return None,
        Finding::Optimal(incumbent) | Finding::Feasible(incumbent) => incumbent.point.x().to_vec(),
        Finding::Nothing => probe(context, frame)?,
    };
    let is_loose = answer.incumbent().is_some_and(|incumbent| {
        let tolerance = context.settings.tolerance * incumbent.objective.abs().max(1.0);
        incumbent.superoptimality > SUPEROPTIMAL * tolerance || breaks_a_row(frame, &x)
    });
    if answer.is_optimal() && !is_loose {
        return None;
    }
    let find = |frame: &Frame<'_>| match answer.incumbent() {
        Some(_) => Some(x.clone()),
        None => probe(context, frame),
    };
    let can_close = frame.problem.is_exact() && frame.problem.is_convex();
    (is_loose || can_close || remoteness(frame, &x) > NEAR).then(|| approach(frame, &x, find))
}

fn probe(context: &Context<'_>, frame: &Frame<'_>) -> Option<Vec<f64>> {
    Search::new(context, frame, Formulation::Safe, None).ok()?.probe()
}

/// Moves toward `x`, and on toward the places that `find` gives, until those are near.
fn approach<'a>(
    frame: &Frame<'a>,
    x: &[f64],
    find: impl Fn(&Frame<'_>) -> Option<Vec<f64>>,
) -> Frame<'a> {
    let (mut distance, mut frame) = (remoteness(frame, x), moved(frame, x));
    for _ in 1..MOST_MOVES {
        let Some(x) = find(&frame) else { break };
        let earlier = std::mem::replace(&mut distance, remoteness(&frame, &x));
        if distance <= NEAR || distance > CLOSING * earlier {
            break;
        }
        frame = moved(&frame, &x);
    }
    frame
}

fn in_natural_units(frame: Frame<'_>) -> Frame<'_> {
    let units = frame.natural_units().iter().map(|unit| unit.min(1.0)).collect();
    Frame::new(frame.problem, frame.origin, units)
}

fn moved<'a>(frame: &Frame<'a>, x: &[f64]) -> Frame<'a> {
    let rounded = |j: usize| {
        let distance = (x[j] - frame.origin[j]).abs();
        let spacing = power_of_two(distance.log2() - KEPT_BITS);
        match distance > TINY * frame.units[j] {
            true => (x[j] / spacing).round() * spacing,
            false => frame.origin[j],
        }
    };
    in_natural_units(Frame::new(
        frame.problem,
        (0..x.len()).map(rounded).collect(),
        frame.units.clone(),
    ))
}

/// Whether a variable or a linear row is so small that a tolerance of a share of 1 would hide it.
fn is_tiny(frame: &Frame<'_>) -> bool {
    let is_faint = |row: &Row| (f64::MIN_POSITIVE..TINY).contains(&largest(&row.terms));
    frame.program.rows.iter().any(is_faint)
        || frame
            .natural_units()
            .iter()
            .zip(&frame.units)
            .any(|(natural, unit)| *natural < TINY * unit)
}

/// For a linear program a look ahead would cost as much as a retry.
fn is_linear(frame: &Frame<'_>) -> bool {
    let program = &*frame.program;
    frame.constraints.is_empty() && program.quadratic.is_empty() && program.cones.is_empty()
}

/// Whether some number in the problem is large enough to put the answer far from zero.
fn may_be_far(frame: &Frame<'_>) -> bool {
    let program = &*frame.program;
    let is_far = |side: f64, unit: f64| side.is_finite() && side.abs() > LARGE_SIDE * unit;
    let linear = |row: &Row| {
        is_far(row.lower, largest(&row.terms)) || is_far(row.upper, largest(&row.terms))
    };
    let noisy = |row: &NoisyRow| {
        let noise = row.law.mix.spread(&row.typical_weights());
        let is_far =
            |f: &Affine| !f.is_constant() && is_far(f.constant, largest(&f.terms).min(noise));
        row.sides.iter().chain(&row.weights).any(is_far)
    };
    let curved = |&(i, j, entry): &(usize, usize, f64)| i == j && is_far(program.cost[j], entry);
    !is_linear(frame)
        && (program.lower.iter().chain(&program.upper).any(|&bound| is_far(bound, 1.0))
            || program.rows.iter().any(linear)
            || program
                .cones
                .iter()
                .flat_map(|cone| &cone.entries)
                .any(|entry| !entry.is_constant() && is_far(entry.constant, largest(&entry.terms)))
            || program.quadratic.iter().any(curved)
            || frame.constraints.iter().flat_map(|constraint| &constraint.rows).any(noisy))
}

/// The greatest ratio at `x` of a row's terms to its noise, or of the objective's to its value.
///
/// A step back mends a single exact row however faint its noise, and a large model always has a few
/// such. So of those rows only the median counts.
fn remoteness(frame: &Frame<'_>, x: &[f64]) -> f64 {
    let (program, d) = (&*frame.program, frame.coordinates(x));
    let linear = program.cost.iter().zip(&d).map(|(cost, d)| (cost * d).abs());
    let curved = program.hessian().map(|(i, j, entry)| (entry * d[i] * d[j]).abs());
    let of_objective =
        linear.chain(curved).sum::<f64>() / frame.problem.objective(x).abs().max(1.0);
    let of_row = |row: &NoisyRow| {
        let terms = |function: &Affine| sparse::magnitude(&function.terms, &d);
        let weights = row.weights_at(&d).into_iter().zip(row.typical_weights());
        let noise: Vec<f64> = weights.map(|(y, typical)| y.abs().max(typical.abs())).collect();
        let (mix, cancelled) = (&row.law.mix, row.weights.iter().map(terms).collect::<Vec<_>>());
        row.sides.iter().map(terms).fold(mix.spread(&cancelled), f64::max) / mix.spread(&noise)
    };
    let (mut singles, mut most) = (Vec::new(), of_objective);
    for constraint in frame.constraints.iter() {
        match constraint.is_exact_row() {
            true => singles.extend(constraint.rows.iter().map(of_row)),
            false => most = constraint.rows.iter().map(of_row).fold(most, f64::max),
        }
    }
    singles.sort_by(f64::total_cmp);
    singles.get(singles.len() / 2).map_or(most, |median| most.max(*median))
}

/// Whether a linear row is within its tolerance only because its terms are large, or tiny.
fn breaks_a_row(frame: &Frame<'_>, x: &[f64]) -> bool {
    let is_broken = |row: &Row| {
        let (value, size) = (sparse::dot(&row.terms, x), sparse::magnitude(&row.terms, x));
        let excess = (row.lower - value).max(value - row.upper) - sparse::CANCELLED * size;
        excess > LINEAR_SLACK * largest(&row.terms).max(1.0)
            || excess > LINEAR_SLACK * size
                && excess > LINEAR_SLACK * sparse::magnitude(&row.terms, frame.natural_units())
    };
    let certain = frame.problem.constraints.iter().flat_map(|constraint| &constraint.certain);
    frame.problem.program.rows.iter().any(is_broken)
        || certain.cloned().any(|side| is_broken(&side.at_most_zero()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::with;

    #[test]
    fn the_origin_moves_only_where_the_answer_is_far_from_zero() {
        let origin = |mean: f64| {
            let toml = format!(
                "minimize = 'x'\nvariables.x = {{}}\nrandom.d = {{ law = 'normal', mean = {mean:e}, std = 1 }}\n\
             chance.c = {{ holds = 'd <= x', risk = 0.05 }}"
            );
            with(&toml, |context, frame| locate(context, frame.problem, None).origin[0])
        };
        assert_eq!(origin(50.0), 0.0);
        assert!((origin(1.7e9) - 1.7e9).abs() <= NEAR);
    }

    #[test]
    fn a_row_that_only_its_large_terms_excuse_is_broken() {
        with("variables.x = { size = 2 }\nconstraints.order = 'x[0] - x[1] <= 0'", |_, frame| {
            assert!(
                breaks_a_row(frame, &[1e9 + 1.0, 1e9]) && !breaks_a_row(frame, &[1.0 + 1e-8, 1.0])
            );
        });
    }
}
