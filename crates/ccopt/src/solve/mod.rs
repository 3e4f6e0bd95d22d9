//! The default method: which searches a problem needs, and what may be claimed of their ends.

mod confirm;
mod likeliest;
mod locate;
mod minimise;
mod plan;
mod resume;
mod step_back;

pub(crate) use minimise::minimise;
pub(crate) use step_back::step_back;

use crate::Reachable;
use crate::answer::{Answer, Finding};
use crate::context::Context;
use crate::search::ConflictSet;
use crate::standard::{Kind, Standard};
use crate::start::Warm;

/// The best probability is sought for this many of the chance constraints of a conflict.
const MOST_REACHABLE: usize = 4;
/// With more terms in its linear rows, each such search is slow enough for one to have to do.
const LARGE: usize = 10_000;

/// Solves a model. A `start` near the optimum saves rounds.
pub(crate) fn solve(
    standard: &Standard<'_>,
    context: &Context<'_>,
    start: Option<&Warm>,
) -> Answer {
    if let Some(target) = standard.model.maximised_chance() {
        return likeliest::likeliest(context, standard.problem(), target);
    }
    let mut answer = minimise(context, standard.problem(), start);
    if let Finding::Infeasible(conflict) = &answer.finding {
        answer.reachable = context.aside(|| reachable(standard, context, conflict));
    }
    answer
}

/// The best that chance constraints of a conflict can do, each while all the others hold.
fn reachable(
    standard: &Standard<'_>,
    context: &Context<'_>,
    conflict: &ConflictSet,
) -> Vec<Reachable> {
    let best = |&index: &usize| {
        let mut constraints = standard.constraints.clone();
        constraints[index].level = None;
        let answer = likeliest::within_reach(
            context,
            standard.problem().with_constraints(&constraints),
            index,
        );
        let probability = 1.0 - answer.incumbent()?.point.measured()[index].upper;
        Some(Reachable {
            name: standard.name(index).to_owned(),
            probability,
            optimal: answer.is_optimal(),
        })
    };
    let events = conflict
        .constraints
        .iter()
        .filter(|&&index| standard.constraints[index].kind != Kind::Custom);
    let terms: usize = standard.program.rows.iter().map(|row| row.terms.len()).sum();
    events.take(if terms <= LARGE { MOST_REACHABLE } else { 1 }).filter_map(best).collect()
}
