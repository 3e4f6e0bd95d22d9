//! The [`Solution`] that tells an answer to the user.

use conic::gap;

use super::{Answer, Finding, Incumbent};
use crate::check::{Basis, Measured};
use crate::context::Context;
use crate::model::variable_name;
use crate::search::ConflictSet;
use crate::solution::Memory;
use crate::standard::Standard;
use crate::{ChanceReport, Conflict, Method, Outcome, Point, Ray, Reachable, Solution};

const LOOSE_BOUND: &str = "the bound is loose, since it rests on sampling: `optimal` means at least as good as the true optimum at 98% of the allowed risk";

impl Answer {
    pub(crate) fn into_solution(
        self,
        standard: &Standard<'_>,
        context: &Context<'_>,
        method: Method,
    ) -> Solution {
        let caveats =
            self.incumbent().map_or_else(Vec::new, |incumbent| caveats(standard, incumbent));
        // A bound that rounding has taken past the objective says no more than the objective does.
        let least = self.objective();
        let bound = self.bound.map(|bound| standard.model.objective.sign * bound.min(least) + 0.0);
        let (mut notes, interruption) = (self.notes, context.watch.interruption());
        if matches!(self.finding, Finding::Feasible(_) | Finding::Nothing) {
            notes.splice(0..0, interruption.map(str::to_owned));
        }
        let looseness =
            self.bound.map_or(f64::INFINITY, |bound| gap(least, Some(bound.min(least))));
        if matches!(self.finding, Finding::Optimal(_)) && looseness > context.settings.tolerance {
            notes.push(LOOSE_BOUND.to_owned());
        }
        notes.dedup();
        notes.extend(caveats);
        notes.extend(swapped(standard));
        notes.extend_from_slice(&standard.model.notes);
        let outcome = match self.finding {
            Finding::Optimal(incumbent) => Outcome::Optimal(point(standard, context, incumbent)),
            Finding::Feasible(incumbent) => Outcome::Feasible(point(standard, context, incumbent)),
            Finding::Infeasible(conflict) => {
                Outcome::Infeasible(named(standard, &conflict, self.reachable))
            }
            Finding::Unbounded(direction) => Outcome::Unbounded(ray(standard, &direction)),
            Finding::Nothing if interruption.is_some() => Outcome::Limit,
            Finding::Nothing => Outcome::Failed,
        };
        Solution {
            outcome,
            bound,
            method: match method {
                Method::Auto => "matching-ellipsoids",
                Method::VrSpp => "vr-spp",
            },
            iterations: context.rounds(),
            seconds: context.watch.seconds(),
            notes,
        }
    }
}

/// What the reader must know of how the risks were found.
fn caveats(standard: &Standard<'_>, incumbent: &Incumbent) -> Vec<String> {
    let bases = || incumbent.point.measured().iter().map(|measured| measured.basis);
    let mixes = bases().any(|basis| matches!(basis, Basis::Sampled { rests_on_mixing: true, .. }));
    let mixing = mixes.then(|| "some draws come from Markov chains, so their intervals hold only as far as the chains have mixed".to_owned());
    let bounded = bases().position(|basis| basis == Basis::Bounded).map(|index| {
        format!(
            "`{}` was not sampled: its probability is the least that its rows allow, and the true one is in its interval",
            standard.name(index)
        )
    });
    mixing.into_iter().chain(bounded).collect()
}

fn swapped(standard: &Standard<'_>) -> Option<String> {
    let mut constraints = standard.constraints.iter().enumerate();
    constraints.find_map(|(index, constraint)| constraint.level?.doubt(standard.name(index)))
}

fn point(standard: &Standard<'_>, context: &Context<'_>, incumbent: Incumbent) -> Point {
    let report = |(index, measured): (usize, &Measured)| {
        let level = standard.constraints[index].level;
        let binding = level.is_some() && incumbent.binding[index];
        // Taking a risk from 1 rounds, and that must not turn one that is allowed into one that is
        // not.
        let probability = |risk: f64| match level {
            Some(level) if risk <= level.risk() => (1.0 - risk).max(level.probability()),
            _ => 1.0 - risk,
        };
        ChanceReport {
            name: standard.name(index).to_owned(),
            required: level.map(|level| level.probability()),
            probability: probability(measured.risk),
            risk: measured.risk,
            interval: [probability(measured.upper), probability(measured.lower)],
            exact: measured.basis == Basis::Computed,
            multiplier: if binding { incumbent.multipliers[index] } else { 0.0 },
            binding,
        }
    };
    let chance = incumbent.point.measured().iter().enumerate().map(report).collect();
    let Incumbent { objective, kkt_residual, .. } = incumbent;

    let mut point = Point::new(
        &standard.model,
        &incumbent.point,
        standard.model.objective.sign * objective + 0.0,
        chance,
    );
    point.kkt_residual = Some(kkt_residual).filter(|residual| residual.is_finite());
    if !incumbent.snapshots.is_empty() || point.chance.iter().any(|chance| !chance.exact) {
        let named = |(index, snapshot)| (standard.name(index).to_owned(), snapshot);
        let chance = incumbent.snapshots.into_iter().map(named).collect();
        point.memory = Memory { solves: context.earlier_solves.saturating_add(1), chance };
    }
    point
}

fn named(standard: &Standard<'_>, conflict: &ConflictSet, reachable: Vec<Reachable>) -> Conflict {
    let model = &standard.model;
    let mut constraints: Vec<String> =
        conflict.rows.iter().map(|&i| model.linear[i].name.clone()).collect();
    constraints.retain(|name| !name.is_empty());
    constraints.dedup();
    let bounds = conflict.bounds.iter().filter(|&&j| j < model.variable_count());
    Conflict {
        constraints,
        chance: conflict.constraints.iter().map(|&index| standard.name(index).to_owned()).collect(),
        bounds: bounds.map(|&j| variable_name(&model.groups, j)).collect(),
        reachable,
    }
}

fn ray(standard: &Standard<'_>, direction: &[f64]) -> Ray {
    let direction = &direction[..standard.model.variable_count()];
    let fastest = crate::vector::largest(direction);
    let moving = direction.iter().enumerate().filter(|rate| *rate.1 != 0.0);
    let mut variables: Vec<_> = moving
        .map(|(j, rate)| (variable_name(&standard.model.groups, j), rate / fastest))
        .collect();
    variables.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
    Ray { variables }
}
