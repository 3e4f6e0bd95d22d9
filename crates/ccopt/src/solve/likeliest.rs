//! Maximises the probability of an event.
//!
//! At a trial risk, a *margin problem* finds the least loosening of the event's rows, in their
//! standard deviations, with which it holds at that risk. A negative margin gives a point with less
//! risk, which is the next trial; this is Dinkelbach's method, and converges faster than linearly
//! unless rows sit at the ends of their ranges. Then later trials seek the margin's zero by secants.
//! A positive bound on the margin proves that no point reaches the trial risk.
//! A sampled event is first approached on few draws, since each close trial costs two checks.

use conic::Program;
use layercake::MIN_RISK;

use super::confirm::{OPTIMAL_SHARE, bare};
use super::locate::locate;
use super::minimise::minimise;
use super::plan::sketch;
use super::{Answer, Checked, Context, Finding};
use crate::Level;
use crate::check::{self, HALF_WIDTH};
use crate::search::{Culprits, Found};
use crate::standard::{Constraint, Frame, Problem};

const MOST_TRIALS: usize = 40;
/// The trials after which an exact search turns to secants.
const PLAIN_TRIALS: usize = 6;
/// The most that one trial tightens the rows by, in standard deviations.
const DEEPEST: f64 = 10.0;
/// The first trial risk.
const FIRST: f64 = 0.1;
/// An approach goes on while each trial leaves less than this share of the risk.
const GAINING: f64 = 0.8;

/// The margin problem of constraint `target` at a risk, with deviations taken `near` a point.
fn margin(
    problem: Problem<'_>,
    target: usize,
    risk: f64,
    near: Option<&[f64]>,
) -> (Program, Vec<Constraint>) {
    let mut program = problem.program.without_objective();
    let margin = program.cost.len();
    program.cost.push(1.0);
    program.lower.push(-DEEPEST);
    program.upper.push(f64::INFINITY);
    let mut constraints = problem.constraints.to_vec();
    constraints[target].level = Some(Level::Risk(risk));
    for row in &mut constraints[target].rows {
        let typical = row.law.mix.spread(&row.typical_weights());
        let spread =
            near.map_or(typical, |x| row.law.mix.spread(&row.weights_at(x)).max(1e-4 * typical));
        row.sides.iter_mut().for_each(|side| side.terms.push((margin, -spread)));
    }
    (program, constraints)
}

/// The nearest risk at which the event can be tried.
fn admissible(event: &Constraint, risk: f64) -> f64 {
    risk.clamp(MIN_RISK, if event.allows_any_risk() { 1.0 - 1e-6 } else { 0.5 })
}

/// The next step after one that proved nothing. It does not skip the widest that proves an optimum.
fn widened(step: f64, tolerance: f64) -> f64 {
    let widest = 0.95 * tolerance;
    if step < widest { widest.min(9.0 * step) } else { 9.0 * step }
}

/// Where the line through the last two trials and their margins meets zero, or a tenth of the way
/// up from `low` if that is more. `None` unless it lies between `low` and `high`.
fn secant(trials: &[(f64, f64)], low: f64, high: f64) -> Option<f64> {
    let [(a, at_a), (b, at_b)] = *trials.last_chunk().filter(|_| trials.len() >= PLAIN_TRIALS)?;
    let zero = b - at_b * (b - a) / (at_b - at_a);
    (zero < high && low < high).then(|| zero.max(low + 0.1 * (high - low)))
}

/// A point of about the least risk, and that risk. Neither is checked.
fn approach(context: &Context<'_>, problem: Problem<'_>, target: usize) -> Option<(Found, f64)> {
    let (event, mut best) = (&problem.constraints[target], None::<(Found, f64)>);
    for _ in 0..MOST_TRIALS {
        let (near, risk) = best.as_ref().map(|(found, risk)| (&found.x[..], *risk)).unzip();
        if context.watch.stopped() || risk.is_some_and(|risk| risk <= check::NEGLIGIBLE) {
            break;
        }
        let (program, constraints) =
            margin(problem, target, admissible(event, risk.unwrap_or(FIRST)), near);
        let start = near.map(|x| [x, &[0.0]].concat());
        let loosened = Problem::new(&program, &constraints);
        let frame = locate(context, loosened, start.as_deref());
        let Some(mut found) = sketch(context, &frame, start.as_deref()) else { break };
        found.x.pop();
        let Ok(next) = check::rough_risk(event, &found.x, &context.next_look()) else { break };
        if risk.is_none_or(|risk| next < risk) {
            best = Some((found, next));
        }
        if risk.is_some_and(|risk| next >= GAINING * risk) {
            break;
        }
    }
    best
}

/// Whether a check could measure a risk this small closely enough to show that it is the least.
fn is_measurable(context: &Context<'_>, event: &Constraint, x: &[f64], risk: f64) -> bool {
    let event = Constraint { level: Some(Level::Risk(risk)), ..event.clone() };
    let width = || check::achievable_width(&event, x, &context.next_look());
    risk > check::NEGLIGIBLE && width().is_ok_and(|width| width <= 1.5 * HALF_WIDTH)
}

/// The point, checked on the problem, with minus the event's probability as its objective.
fn rate(
    context: &Context<'_>,
    problem: Problem<'_>,
    target: usize,
    mut checked: Checked,
) -> Option<Checked> {
    let found = &mut checked.found;
    found.x.truncate(problem.program.cost.len());
    let alone = Problem::new(problem.program, &problem.constraints[target..=target]);
    checked.measured[target] = alone.measure(context, &found.x).ok()?[0];
    found.objective = checked.measured[target].risk - 1.0;
    Some(checked)
}

/// The point, checked as it is, with minus the event's probability as its objective.
fn as_it_is(
    context: &Context<'_>,
    problem: Problem<'_>,
    target: usize,
    found: Found,
) -> Option<Checked> {
    let mut checked = Frame::plain(problem).check(context, found)?;
    checked.found.objective = checked.measured[target].risk - 1.0;
    Some(priced(checked, target, &problem.constraints[target]))
}

/// As [`likeliest`], but an event that is sampled or integrated is only approached and checked,
/// since a proof that it can do no better takes many times as long.
pub(super) fn within_reach(context: &Context<'_>, problem: Problem<'_>, target: usize) -> Answer {
    if problem.constraints[target].is_exact() && problem.constraints[target].shocks.is_none() {
        return likeliest(context, problem, target);
    }
    let checked = approach(context, problem, target)
        .and_then(|(found, _)| as_it_is(context, problem, target, found));
    checked.map_or(Finding::Nothing, Finding::Feasible).into()
}

/// Maximises the probability of constraint `target`, which has no level, subject to the others.
pub(super) fn likeliest(context: &Context<'_>, problem: Problem<'_>, target: usize) -> Answer {
    let (event, tolerance) = (&problem.constraints[target], context.settings.tolerance);
    let (mut best, mut least, mut is_proven) = (None::<Checked>, 0.0, false);
    // The next trial is at this much below the least risk so far.
    let (mut step, mut notes) = (0.02 * tolerance, Vec::new());
    let start = (!event.is_exact()).then(|| approach(context, problem, target)).flatten();
    let as_it_is = |found: &Found| as_it_is(context, problem, target, found.clone());
    let is_final = |(found, risk): &&(Found, f64)| !is_measurable(context, event, &found.x, *risk);
    let settled = start.as_ref().filter(is_final).and_then(|start| as_it_is(&start.0));
    let mut trials = Vec::new();
    for _ in (0..MOST_TRIALS).filter(|_| settled.is_none()) {
        let risk = best.as_ref().map(|best| best.measured[target].risk);
        let guess = risk.or(start.as_ref().map(|start| start.1));
        let plain = guess.map_or(FIRST, |risk| risk - step);
        let leap = secant(&trials, least, plain - tolerance).filter(|_| problem.is_exact());
        let trial = admissible(event, leap.unwrap_or(plain));
        is_proven |= risk.is_some_and(|risk| risk - least <= tolerance);
        if is_proven || context.watch.stopped() || trial <= least {
            break;
        }
        let near = best.as_ref().map(|best| &best.found).or(start.as_ref().map(|start| &start.0));
        let (program, constraints) = margin(problem, target, trial, near.map(|near| &near.x[..]));
        let answer = minimise(context, Problem::new(&program, &constraints), None);
        if let (Finding::Infeasible(culprits), None) = (&answer.finding, &best) {
            return impossible(context, problem, target, culprits);
        }
        if answer.bound.is_some_and(|bound| bound > 0.0) {
            least = trial;
        }
        let Some(checked) = answer.checked() else {
            notes = answer.notes;
            break;
        };
        let margin = checked.found.objective;
        trials.push((trial, margin));
        let rated = rate(context, problem, target, checked.clone());
        let gain = risk.unwrap_or(f64::INFINITY)
            - rated.as_ref().map_or(f64::INFINITY, |rated| rated.measured[target].risk);
        if gain > 0.0 {
            best = rated.map(|rated| priced(rated, target, event));
        }
        if problem.is_exact() || event.is_exact() && gain > step {
            step = if gain > step || leap.is_some() { step } else { widened(step, tolerance) };
        } else if risk.is_some_and(|risk| gain <= (1.0 - OPTIMAL_SHARE) * risk) {
            // An optimal margin is no worse than the true one at 98% of the trial risk.
            is_proven = answer.is_optimal()
                && margin > 0.0
                && risk.is_some_and(|risk| trial >= risk - step);
            if is_proven || !answer.is_optimal() {
                break;
            }
        }
    }
    let best = best.or(settled).or_else(|| as_it_is(&start?.0));
    let Some(checked) = best else { return Answer { notes, ..Finding::Nothing.into() } };
    let bound = Some(least - 1.0);
    if is_proven || checked.measured[target].upper - least <= tolerance {
        return Answer { bound, ..Finding::Optimal(checked).into() };
    }
    Answer { finding: Finding::Feasible(checked), bound, notes }
        .noting("no bound shows that this probability is the greatest")
}

/// Turns the multipliers of a margin problem into gains of probability.
fn priced(mut checked: Checked, target: usize, event: &Constraint) -> Checked {
    const STEP: f64 = 1e-4;
    let found = &mut checked.found;
    let spread = event
        .rows
        .iter()
        .map(|row| row.law.mix.spread(&row.weights_at(&found.x)))
        .fold(0.0, f64::max);
    let mut looser = event.clone();
    looser
        .rows
        .iter_mut()
        .flat_map(|row| &mut row.sides)
        .for_each(|side| side.constant -= STEP * spread);
    let risk = checked.measured[target].risk;
    // The slope of a sampled risk is taken to be that of a normal tail.
    let normal = layercake::special::normal_pdf(layercake::special::normal_quantile(risk)) / spread;
    let slope = crate::check::exact_risk(&looser, &found.x)
        .map_or(normal, |less| (risk - less) / (STEP * spread));
    let factor = slope / found.multipliers[target];
    found.multipliers.iter_mut().for_each(|multiplier| {
        *multiplier = if factor.is_finite() { *multiplier * factor.max(0.0) } else { 0.0 }
    });
    checked
}

/// No loosening helps. Either the other constraints conflict, or the event's certain sides cannot
/// hold, and then any feasible point is as good as another.
fn impossible(
    context: &Context<'_>,
    problem: Problem<'_>,
    target: usize,
    culprits: &Culprits,
) -> Answer {
    if !culprits.constraints.contains(&target) {
        return Finding::Infeasible(culprits.clone()).into();
    }
    let (program, mut others) = (problem.program.without_objective(), problem.constraints.to_vec());
    others[target].clear();
    let answer = minimise(context, Problem::new(&program, &others), None);
    let Some(checked) = answer.checked() else { return Answer { bound: None, ..answer } };
    let found = bare(problem, checked.found.x.clone());
    let checked = Frame::plain(problem).rated(found, checked.measured.clone());
    match rate(context, problem, target, checked) {
        Some(checked) => Answer { bound: Some(0.0), ..Finding::Optimal(checked).into() },
        None => Finding::Nothing.into(),
    }
}
