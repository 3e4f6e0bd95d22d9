//! What a method has established, and the [`Solution`] that tells it to the user.

use super::Context;
use super::step_back::step_back;
use crate::check::{self, Basis, Measured};
use crate::model::variable_name;
use crate::search::{Culprits, Found, gap};
use crate::standard::{Constraint, Frame, Problem, Standard};
use crate::{ChanceReport, Conflict, Outcome, Point, Ray, Reachable, Solution};

/// The share of the tolerance that a tidier point may cost.
const SLIGHT: f64 = 0.05;

const LOOSE_BOUND: &str = "the bound is loose, since it rests on sampling: `optimal` means at least as good as the true optimum at 98% of the allowed risk";

/// A point that has passed the check.
#[derive(Debug, Clone)]
pub(crate) struct Checked {
    pub(crate) found: Found,
    /// One for each chance constraint.
    pub(crate) measured: Vec<Measured>,
    pub(crate) binding: Vec<bool>,
}

impl Problem<'_> {
    /// The risks at a point, on fresh draws, whether or not they are within what is allowed.
    pub(crate) fn measure(
        &self,
        context: &Context<'_>,
        x: &[f64],
    ) -> Result<Vec<Measured>, String> {
        if !check::is_within(self.program, x) {
            return Err("the point found breaks a linear row".to_owned());
        }
        check::measure(
            self.constraints,
            x,
            &if self.is_exact() { context.next_look() } else { context.look() },
        )
    }
}

impl Frame<'_> {
    /// The point of a search, stepped back inside its rows, with its true objective.
    pub(crate) fn landed(&self, context: &Context<'_>, found: Found) -> Found {
        let slight = SLIGHT * context.settings.tolerance * found.objective.abs().max(1.0);
        let x = step_back(self, found.x, slight, &|| context.watch.overdue());
        Found { objective: self.problem.objective(&x), x, ..found }
    }

    /// The point, [landed](Self::landed) and with its risks, if it passes the check.
    pub(crate) fn check(&self, context: &Context<'_>, found: Found) -> Option<Checked> {
        let found = self.landed(context, found);
        let measured = self.problem.measure(context, &found.x).ok()?;
        check::passes(self.problem.constraints, &measured).then(|| self.rated(found, measured))
    }

    /// A point with its risks, and with which constraints hold the objective back there.
    pub(crate) fn rated(&self, found: Found, measured: Vec<Measured>) -> Checked {
        let d = self.coordinates(&found.x);
        let binds = |(index, constraint): (usize, &Constraint)| {
            let size = constraint.rows.iter().map(|row| row.size(&d)).reduce(f64::max);
            let worth =
                found.multipliers[index] * size.unwrap_or(1.0) / found.objective.abs().max(1.0);
            worth > 1e-5 || worth > 1e-8 && measured[index].risk >= 0.9 * constraint.risk()
        };
        let binding = self.constraints.iter().enumerate().map(binds).collect();
        Checked { found, measured, binding }
    }
}

#[derive(Debug, Clone)]
pub(crate) enum Finding {
    Optimal(Checked),
    Feasible(Checked),
    Infeasible(Culprits),
    Unbounded(Vec<f64>),
    Nothing,
}

/// The end of a method. Its objective and bound are those that are minimised.
#[derive(Debug, Clone)]
pub(crate) struct Answer {
    pub(crate) finding: Finding,
    pub(crate) bound: Option<f64>,
    pub(crate) notes: Vec<String>,
}

impl From<Finding> for Answer {
    fn from(finding: Finding) -> Self {
        Self { finding, bound: None, notes: Vec::new() }
    }
}

impl Answer {
    pub(crate) fn noting(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub(crate) fn checked(&self) -> Option<&Checked> {
        match &self.finding {
            Finding::Optimal(checked) | Finding::Feasible(checked) => Some(checked),
            _ => None,
        }
    }

    pub(crate) fn is_optimal(&self) -> bool {
        matches!(self.finding, Finding::Optimal(_))
    }

    pub(crate) fn into_solution(
        self,
        standard: &Standard<'_>,
        context: &Context<'_>,
        method: &'static str,
        reachable: Vec<Reachable>,
    ) -> Solution {
        let caveats = self.checked().map_or_else(Vec::new, |checked| caveats(standard, checked));
        // A bound that rounding has taken past the objective says no more than the objective does.
        let least = self.checked().map_or(f64::INFINITY, |checked| checked.found.objective);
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
            Finding::Optimal(checked) => Outcome::Optimal(point(standard, checked)),
            Finding::Feasible(checked) => Outcome::Feasible(point(standard, checked)),
            Finding::Infeasible(culprits) => {
                Outcome::Infeasible(conflict(standard, &culprits, reachable))
            }
            Finding::Unbounded(direction) => Outcome::Unbounded(ray(standard, &direction)),
            Finding::Nothing if interruption.is_some() => Outcome::Limit,
            Finding::Nothing => Outcome::Failed,
        };
        Solution {
            outcome,
            bound,
            method,
            iterations: context.rounds(),
            seconds: context.watch.seconds(),
            notes,
        }
    }
}

/// What the reader must know of how the risks were found.
fn caveats(standard: &Standard<'_>, checked: &Checked) -> Vec<String> {
    let bases = || checked.measured.iter().map(|measured| measured.basis);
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
    let index = standard
        .constraints
        .iter()
        .position(|constraint| constraint.level.is_some() && constraint.risk() > 0.5)?;
    Some(format!(
        "`{}` may fail more often than it holds; were risk and probability swapped?",
        standard.name(index)
    ))
}

fn point(standard: &Standard<'_>, checked: Checked) -> Point {
    let report = |(index, measured): (usize, &Measured)| {
        let level = standard.constraints[index].level;
        let binding = level.is_some() && checked.binding[index];
        // Taking a risk from 1 rounds, and that must not turn one that is allowed into one that is not.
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
            multiplier: if binding { checked.found.multipliers[index] } else { 0.0 },
            binding,
        }
    };
    let chance = checked.measured.iter().enumerate().map(report).collect();
    let Found { x, objective, kkt_residual, .. } = checked.found;
    let mut point =
        Point::new(standard.model, x, standard.model.objective.sign * objective + 0.0, chance);
    point.kkt_residual = Some(kkt_residual).filter(|residual| residual.is_finite());
    point
}

fn conflict(standard: &Standard<'_>, culprits: &Culprits, reachable: Vec<Reachable>) -> Conflict {
    let model = standard.model;
    let mut constraints: Vec<String> =
        culprits.rows.iter().map(|&i| model.linear[i].name.clone()).collect();
    constraints.dedup();
    Conflict {
        constraints,
        chance: culprits.constraints.iter().map(|&index| standard.name(index).to_owned()).collect(),
        bounds: culprits.bounds.iter().map(|&j| variable_name(&model.groups, j)).collect(),
        reachable,
    }
}

fn ray(standard: &Standard<'_>, direction: &[f64]) -> Ray {
    let fastest = direction.iter().fold(0.0, |most: f64, rate| most.max(rate.abs()));
    let moving = direction.iter().enumerate().filter(|rate| *rate.1 != 0.0);
    let mut variables: Vec<_> = moving
        .map(|(j, rate)| (variable_name(&standard.model.groups, j), rate / fastest))
        .collect();
    variables.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
    Ray { variables }
}
