//! Runs a schedule, and decides what may be claimed of its point.

use std::iter::zip;

use conic::Program;

use super::run::{Run, Termination};
use super::tuning::*;
use super::{Field, Inclusion, kkt, metric, paper, practical, step_back};
use crate::answer::{Answer, Finding, Incumbent};
use crate::check::Checked;
use crate::context::Context;
use crate::search::Candidate;
use crate::standard::Frame;
use crate::{Error, Schedule, solve};

pub(super) fn find(inclusion: &Inclusion<'_>, context: &Context<'_>) -> Result<Answer, Error> {
    let mut run = Run::new(inclusion, context)?;
    let start = run.z.clone();
    let end = match context.settings.schedule {
        _ if context.watch.stopped() => Ok(Termination::Stopped),
        Schedule::Practical => practical::run(&mut run),
        Schedule::Paper => paper::run(&mut run),
    };
    if let Some(fault) = run.fault.take() {
        return Err(fault);
    }
    let end = end.unwrap_or_else(|error| Termination::Broken(error.to_string()));
    if end == Termination::DualDiverges {
        run.z = start;
    }
    let mut answer = conclude(&mut run, &end)
        .unwrap_or_else(|error| Answer::from(Finding::Nothing).noting(error.to_string()));
    if !answer.is_final() {
        let has_point = answer.incumbent().is_some();
        answer.notes.splice(0..0, doubt(&run, end, has_point));
    }
    Ok(answer)
}

/// Why the answer is not stronger.
fn doubt(run: &Run<'_>, end: Termination, has_point: bool) -> Option<String> {
    let is_sampled =
        !run.inclusion.standard.problem().is_exact() || run.inclusion.samples_exact_laws;
    let cause = match end {
        Termination::Stopped => return None,
        Termination::Broken(cause) => return Some(format!("vr-spp broke down: {cause}")),
        Termination::PrimalDiverges => {
            "the variables grew without end, so the model may be unbounded"
        }
        Termination::DualDiverges => {
            "the multipliers grew without end, so the model may be infeasible"
        }
        Termination::WorkLimit if run.context.settings.schedule == Schedule::Paper => {
            "the paper's schedule converges slowly, and reached its limit of work"
        }
        Termination::WorkLimit => "vr-spp reached its limit of work before it converged",
        Termination::Converged if !has_point => "no point near the last of vr-spp passed the check",
        Termination::Converged if is_sampled => {
            "vr-spp sampled, and no bound shows that its point is optimal"
        }
        Termination::Converged => "vr-spp converged, but no bound shows that its point is optimal",
    };
    Some(cause.to_owned())
}

fn conclude(run: &mut Run<'_>, end: &Termination) -> monotone::Result<Answer> {
    let (inclusion, context) = (run.inclusion, run.context);
    if *end == Termination::PrimalDiverges
        && inclusion.objective.is_none()
        && inclusion.set.is_none()
    {
        let answer = solve::minimise(context, inclusion.standard.problem(), None);
        if matches!(answer.finding, Finding::Unbounded(_) | Finding::Infeasible(_)) {
            return Ok(answer);
        }
    }
    // A step back that breaks down leaves the search below.
    if let Ok(Some(point)) = step_back::restore(run, *end == Termination::Converged) {
        return judge(run, point);
    }
    match nearest_feasible(run).finding {
        Finding::Optimal(Incumbent { point, .. }) | Finding::Feasible(Incumbent { point, .. })
            if step_back::is_confined(inclusion, point.x())? =>
        {
            let note = "the point is the feasible one nearest to the last of vr-spp, found by the default method";
            Ok(judge(run, point)?.noting(note))
        }
        proof @ Finding::Infeasible(_) => Ok(proof.into()),
        _ => Ok(Finding::Nothing.into()),
    }
}

/// The default method's search for the feasible point nearest to the run's, or for a proof that
/// there is none. It sees neither the objective nor a user's set.
fn nearest_feasible(run: &Run<'_>) -> Answer {
    let problem = run.inclusion.standard.problem();
    let mut units = metric::units(run.inclusion);
    units.truncate(run.x().len());
    let size = zip(run.x(), &units).map(|(x, unit)| (x / unit).abs()).fold(1.0, f64::max);
    let weights: Vec<f64> = units.iter().map(|unit| (unit * size).powi(-2)).collect();
    let program = Program {
        cost: zip(run.x(), &weights).map(|(x, weight)| -weight * x).collect(),
        offset: zip(run.x(), &weights).map(|(x, weight)| 0.5 * weight * x * x).sum(),
        quadratic: weights.into_iter().enumerate().map(|(j, weight)| (j, j, weight)).collect(),
        ..problem.program.clone()
    };
    run.context.aside(|| solve::minimise(run.context, problem.with_program(&program), None))
}

/// Gives a checked point the run's multipliers, and calls it optimal if a bound closes the gap.
fn judge(run: &mut Run<'_>, point: Checked) -> monotone::Result<Answer> {
    let (inclusion, x) = (run.inclusion, point.x().to_vec());
    let objective = inclusion.cost_at(&x);
    if !objective.is_finite() {
        return Ok(
            Answer::from(Finding::Nothing).noting("the objective is not finite at the point")
        );
    }
    run.z[..x.len()].copy_from_slice(&x);
    let batch = run.fresh_unless_stopped(RESIDUAL_DRAWS);
    let evaluations = Field::sharpest(inclusion, &run.shares).evaluate(&x, Some(batch))?;
    let bound = kkt::bound(inclusion, run.context, &run.z, &evaluations)?;
    let candidate = Candidate {
        objective,
        violation: 0.0,
        superoptimality: 0.0,
        multipliers: inclusion.chance_multipliers(&run.z[x.len()..]),
        kkt_residual: kkt::residual(inclusion, &run.z, &evaluations)?,
        x,
    };
    let incumbent = Incumbent::new(&Frame::plain(inclusion.standard.problem()), candidate, point);
    Ok(Answer::bounded(run.context, incumbent, bound))
}
