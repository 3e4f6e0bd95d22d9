//! From a model to a solution: chooses the method, and reports no more than it established.

mod answer;
mod confirm;
mod context;
mod correction;
mod likeliest;
mod locate;
mod minimise;
mod plan;
mod step_back;
mod tangents;

pub(crate) use answer::{Answer, Checked, Finding};
pub(crate) use context::Context;
pub(crate) use minimise::minimise;
pub(crate) use step_back::step_back;

use crate::inclusion::{Inclusion, VR_SPP};
use crate::observer::Watch;
use crate::search::Culprits;
use crate::standard::{Kind, Problem, Standard};
use crate::{Error, Level, Method, Model, Observer, Reachable, Settings, Solution};

const DEFAULT_METHOD: &str = "matching-ellipsoids";
/// The best probability is sought for this many of the chance constraints of a conflict.
const MOST_REACHABLE: usize = 4;
/// With more terms in its linear rows, each such search is slow enough for one to have to do.
const LARGE: usize = 10_000;

impl Model {
    /// Solves the model with the default settings.
    ///
    /// An error is bad input. How the solve ended is the [`Solution`]'s outcome.
    pub fn solve(&self) -> Result<Solution, Error> {
        self.solve_with(&Settings::default())
    }

    /// Solves the model.
    pub fn solve_with(&self, settings: &Settings) -> Result<Solution, Error> {
        self.solve_observed(settings, &())
    }

    /// Solves the model under an observer, which sees each round and may cancel the solve.
    pub fn solve_observed(
        &self,
        settings: &Settings,
        observer: &dyn Observer,
    ) -> Result<Solution, Error> {
        settings.in_pool(|| {
            let context = self.context(settings, observer);
            solve(&Standard::until(self, &|| context.watch.stopped())?, &context, None)
        })?
    }

    /// Solves the model with each of these risks in place of those of all its chance constraints.
    ///
    /// Each solution is that of [`set_risk`](Self::set_risk) and a solve, to within the tolerance.
    /// The standard form is built once, and a convex model with exact laws starts each level from
    /// the last. The time limit and the confidence apply to each level.
    pub fn sweep(
        &self,
        risks: &[f64],
        settings: &Settings,
        observer: &dyn Observer,
    ) -> Result<Vec<Solution>, Error> {
        risks.iter().try_for_each(|&risk| self.check_risk(risk))?;
        settings.in_pool(|| {
            let watch = Watch::start(observer, None);
            let mut standard = Standard::until(self, &|| watch.stopped())?;
            let mut start: Option<Vec<f64>> = None;
            let solve_at = |&risk: &f64| {
                standard
                    .constraints
                    .iter_mut()
                    .for_each(|c| c.level = c.level.and(Some(Level::Risk(risk))));
                let problem = standard.problem();
                let warm = start.as_deref().filter(|_| problem.is_exact() && problem.is_convex());
                let solution = solve(&standard, &self.context(settings, observer), warm)?;
                start = solution.point().map(|point| point.values().to_vec()).or(start.take());
                Ok(solution)
            };
            risks.iter().map(solve_at).collect()
        })?
    }

    fn context<'a>(&self, settings: &'a Settings, observer: &'a dyn Observer) -> Context<'a> {
        Context::new(
            settings,
            observer,
            self.maximised_chance().is_none().then_some(self.objective.sign),
        )
    }
}

fn solve(
    standard: &Standard<'_>,
    context: &Context<'_>,
    start: Option<&[f64]>,
) -> Result<Solution, Error> {
    if !standard.is_whole {
        let method = if context.settings.method == Method::VrSpp { VR_SPP } else { DEFAULT_METHOD };
        return Ok(Answer::from(Finding::Nothing).into_solution(
            standard,
            context,
            method,
            Vec::new(),
        ));
    }
    if context.settings.method == Method::VrSpp {
        return Inclusion::of(standard.clone())?.solve_in(context);
    }
    let maximised = standard.model.maximised_chance();
    let answer = match maximised {
        Some(target) => likeliest::likeliest(context, standard.problem(), target),
        None => minimise(context, standard.problem(), start),
    };
    let reachable = match &answer.finding {
        Finding::Infeasible(culprits) if maximised.is_none() => {
            reachable(standard, context, culprits)
        }
        _ => Vec::new(),
    };
    Ok(answer.into_solution(standard, context, DEFAULT_METHOD, reachable))
}

/// The best that chance constraints of a conflict can do, each while all the others hold.
fn reachable(
    standard: &Standard<'_>,
    context: &Context<'_>,
    culprits: &Culprits,
) -> Vec<Reachable> {
    context.hide_objective();
    let best = |&index: &usize| {
        let mut constraints = standard.constraints.clone();
        constraints[index].level = None;
        let answer =
            likeliest::within_reach(context, Problem::new(&standard.program, &constraints), index);
        let probability = 1.0 - answer.checked()?.measured[index].upper;
        Some(Reachable {
            name: standard.name(index).to_owned(),
            probability,
            optimal: answer.is_optimal(),
        })
    };
    let events = culprits
        .constraints
        .iter()
        .filter(|&&index| standard.constraints[index].kind != Kind::Custom);
    let terms: usize = standard.program.rows.iter().map(|row| row.terms.len()).sum();
    events.take(if terms <= LARGE { MOST_REACHABLE } else { 1 }).filter_map(best).collect()
}
