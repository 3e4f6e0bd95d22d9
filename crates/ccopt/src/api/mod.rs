//! [`Model::solve`] and its relatives, and the choice of method.

mod levels;

use crate::answer::Finding;
use crate::context::Context;
use crate::inclusion::Inclusion;
use crate::standard::Standard;
use crate::watch::Watch;
use crate::{Error, Level, Method, Model, Observer, Settings, Solution, solve};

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
            let context = Context::new(self, settings, observer);
            dispatch(&Standard::until(self, &|| context.watch.stopped())?, &context, None)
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
                let solution = dispatch(&standard, &Context::new(self, settings, observer), warm)?;
                start = solution.point().map(|point| point.values().to_vec()).or(start.take());
                Ok(solution)
            };
            risks.iter().map(solve_at).collect()
        })?
    }
}

fn dispatch(
    standard: &Standard<'_>,
    context: &Context<'_>,
    start: Option<&[f64]>,
) -> Result<Solution, Error> {
    let method = context.settings.method;
    let answer = match method {
        _ if !standard.is_whole => Finding::Nothing.into(),
        Method::Auto => solve::solve(standard, context, start),
        Method::VrSpp => Inclusion::of(standard.clone())?.answer(context)?,
    };
    Ok(answer.into_solution(standard, context, method))
}
