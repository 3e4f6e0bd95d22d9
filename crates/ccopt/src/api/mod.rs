//! [`Model::solve`] and its relatives, and the choice of method.

mod levels;

use crate::answer::Finding;
use crate::context::Context;
use crate::inclusion::Inclusion;
use crate::standard::Standard;
use crate::start::Warm;
use crate::watch::Watch;
use crate::{Error, Level, Method, Model, Observer, Settings, Solution, Start, solve};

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
            let standard = Standard::until(self, settings.method, &|| context.watch.stopped())?;
            dispatch(&standard, &context, None)
        })?
    }

    /// Solves the model from an earlier solution, which is quicker if the data have changed little.
    ///
    /// The answer means what that of [`solve_observed`](Self::solve_observed) does, and is checked
    /// on draws that the start has never met. A start that fits badly costs only time. A note
    /// names what of it the model has no use for.
    ///
    /// ```
    /// use ccopt::{Law, Level, Model, Settings, Start};
    ///
    /// let model = |mean: f64| {
    ///     let mut model = Model::new();
    ///     let stock = model.variable("stock", 0.0..)?;
    ///     let demand = model.random("demand", Law::normal().mean(mean).std(10.0))?;
    ///     model.minimize(stock)?;
    ///     model.chance("served", stock.ge(demand[0]), Level::Risk(0.5))?;
    ///     Ok::<_, ccopt::Error>(model)
    /// };
    /// let start = Start::from(&model(100.0)?.solve()?);
    /// let next = model(101.0)?.solve_from(&start, &Settings::default(), &())?;
    /// assert!(next.objective().is_some_and(|stock| (stock - 101.0).abs() < 1e-4));
    /// # Ok::<(), ccopt::Error>(())
    /// ```
    pub fn solve_from(
        &self,
        start: &Start,
        settings: &Settings,
        observer: &dyn Observer,
    ) -> Result<Solution, Error> {
        settings.in_pool(|| {
            let mut context = Context::new(self, settings, observer);
            let (warm, notes) = start.resolve(self, settings.method);
            warm.iter().for_each(|warm| context.begin_at(warm));
            let standard = Standard::until(self, settings.method, &|| context.watch.stopped())?;
            let mut solution = dispatch(&standard, &context, warm.as_ref())?;
            solution.notes.extend(notes);
            Ok(solution)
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
            let mut standard = Standard::until(self, settings.method, &|| watch.stopped())?;
            let mut start: Option<Warm> = None;
            let solve_at = |&risk: &f64| {
                standard
                    .constraints
                    .iter_mut()
                    .for_each(|c| c.level = c.level.and(Some(Level::Risk(risk))));
                let problem = standard.problem();
                let warm = start.as_ref().filter(|_| problem.is_exact() && problem.is_convex());
                let solution = dispatch(&standard, &Context::new(self, settings, observer), warm)?;
                let point = solution.point().map(|point| Warm::at(point.values().to_vec()));
                start = point.or(start.take());
                Ok(solution)
            };
            risks.iter().map(solve_at).collect()
        })?
    }
}

fn dispatch(
    standard: &Standard<'_>,
    context: &Context<'_>,
    start: Option<&Warm>,
) -> Result<Solution, Error> {
    let method = context.settings.method;
    let extended =
        |warm: &Warm| Warm { x: standard.model.auxiliary.extended(&warm.x), ..warm.clone() };
    let answer = match method {
        _ if !standard.is_whole => Finding::Nothing.into(),
        Method::Auto => solve::solve(standard, context, start.map(extended).as_ref()),
        Method::VrSpp => Inclusion::of(standard.clone())?.answer(context)?,
    };
    Ok(answer.into_solution(standard, context, method))
}
