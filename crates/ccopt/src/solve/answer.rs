//! What a method has established, and the [`Solution`] that tells it to the user.

use super::Context;
use crate::check::{self, Measured};
use crate::conic::Program;
use crate::model::variable_name;
use crate::search::{Culprits, Found};
use crate::standard::{Constraint, Standard};
use crate::{ChanceReport, Conflict, Outcome, Point, Ray, Reachable, Solution};

/// A point that has passed the check.
#[derive(Debug, Clone)]
pub(crate) struct Checked {
    pub(crate) found: Found,
    /// One for each chance constraint.
    pub(crate) measured: Vec<Measured>,
}

/// A problem in standard form: minimise over the program, subject to the constraints.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Problem<'a> {
    pub(crate) program: &'a Program,
    pub(crate) constraints: &'a [Constraint],
}

impl Problem<'_> {
    pub(crate) fn is_exact(&self) -> bool {
        self.constraints.iter().all(Constraint::is_exact)
    }

    pub(crate) fn is_convex(&self) -> bool {
        self.constraints.iter().all(Constraint::is_convex)
    }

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

    /// The point with its risks, if it passes the check.
    pub(crate) fn check(&self, context: &Context<'_>, found: &Found) -> Option<Checked> {
        let measured = self.measure(context, &found.x).ok()?;
        check::passes(self.constraints, &measured)
            .then(|| Checked { found: found.clone(), measured })
    }

    /// Whether the constraint holds the objective back at this point.
    pub(crate) fn binds(&self, index: usize, checked: &Checked) -> bool {
        let (constraint, Found { x, objective, multipliers, .. }) =
            (&self.constraints[index], &checked.found);
        let size = constraint.rows.iter().map(|row| row.size(x)).reduce(f64::max).unwrap_or(1.0);
        let worth = multipliers[index] * size / objective.abs().max(1.0);
        worth > 1e-5 || worth > 1e-8 && checked.measured[index].risk >= 0.9 * constraint.risk()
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
        let mixes = self.checked().is_some_and(|checked| {
            checked.measured.iter().any(|measured| measured.rests_on_mixing)
        });
        // A bound that rounding has taken past the objective says no more than the objective does.
        let least = self.checked().map_or(f64::INFINITY, |checked| checked.found.objective);
        let bound = self.bound.map(|bound| standard.model.objective.sign * bound.min(least) + 0.0);
        let (mut notes, interruption) = (self.notes, context.watch.interruption());
        if matches!(self.finding, Finding::Feasible(_) | Finding::Nothing) {
            notes.splice(0..0, interruption.map(str::to_owned));
        }
        if mixes {
            notes.push("some draws come from Markov chains, so their intervals hold only as far as the chains have mixed".to_owned());
        }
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
        let binding = level.is_some() && standard.problem().binds(index, &checked);
        // The risk is within what is allowed, and rounding must not say otherwise.
        let probability =
            |risk: f64| (1.0 - risk).max(level.map_or(0.0, |level| level.probability()));
        ChanceReport {
            name: standard.name(index).to_owned(),
            required: level.map(|level| level.probability()),
            probability: probability(measured.risk),
            risk: measured.risk,
            interval: [probability(measured.upper), probability(measured.lower)],
            exact: measured.standard_error.is_none(),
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
