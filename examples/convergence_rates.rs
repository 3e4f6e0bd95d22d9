//! Measures the two rates that the paper proves for VR-SPP, and draws them.
//!
//! The problem is the nearest point to (1, 0.5) with P(|ζ·x| ≤ 0.5) ≥ 0.8, for ζ uniform on the
//! unit disc. VR-SPP samples the inclusion on the schedule of Theorem 4. Its errors are measured
//! against the resolvent of the exact inclusion. Both rates are asymptotic, and the problem is
//! scaled so that they set in within a few million draws.
//!
//! `cargo run --example convergence_rates -- docs/figures` redraws the figure in the docs.

#![allow(clippy::print_stdout)]

use std::error::Error;

use ccopt::inclusion::{Domain, Field, Form, Inclusion};
use ccopt::layercake::{Elliptical, ExactLaw};
use ccopt::{Law, Level, Model, Settings, dot};
use ccopt_examples::{Line, LogPlot, figure_path};
use monotone::algorithms::{
    Accuracy, Extragradient, InexactProximalPoint, InnerSolver, Schedule, StochasticApproximation,
};
use monotone::resolvents::NormalCone;
use monotone::{Algorithm, Dimension, Driver, Resolvent, Yosida};

const ALPHA: f64 = 1.0;
const THETA: f64 = 1.0;
const EXPONENT: f64 = 1.05;
const SEEDS: u64 = 4;
const INNER_STEPS: usize = 192;
const OUTER_STEPS: usize = 10;
/// Two variables and a multiplier.
const START: [f64; 3] = [1.0, 0.5, 0.0];

/// The resolvent of the exact inclusion, to a proven distance of 1e-9.
struct ExactResolvent<'a>(&'a Inclusion<'a>);

impl Dimension for ExactResolvent<'_> {
    fn dimension(&self) -> usize {
        self.0.dimension()
    }
}

impl Resolvent for ExactResolvent<'_> {
    fn resolve(&self, step: f64, z: &mut [f64]) -> monotone::Result<()> {
        let mut solver = Extragradient::new(self.0.field(Form::Reciprocal), self.0.domain(), z)?;
        solver.restart(0, step, z)?;
        while !matches!(solver.advance()?, Accuracy::Within(distance) if distance <= 1e-9) {}
        z.copy_from_slice(solver.approximation());
        Ok(())
    }
}

fn sampler<'a>(
    inclusion: &'a Inclusion<'a>,
    seed: u64,
) -> monotone::Result<StochasticApproximation<Field<'a>, NormalCone<Domain<'a>>>> {
    let (field, cone) = (inclusion.field(Form::Reciprocal), NormalCone(inclusion.domain()));
    StochasticApproximation::new(field, cone, Schedule::polynomial(THETA, EXPONENT)?, seed, &START)
}

/// Proposition 2: the squared distance to the resolvent after each inner step.
fn inner_errors(inclusion: &Inclusion<'_>, seed: u64) -> monotone::Result<Vec<f64>> {
    let mut resolvent = START;
    ExactResolvent(inclusion).resolve(ALPHA, &mut resolvent)?;
    let mut inner = sampler(inclusion, seed)?;
    inner.restart(0, ALPHA, &START)?;
    let error = |_| {
        inner.advance()?;
        Ok(inner.approximation().iter().zip(resolvent).map(|(a, b)| (a - b).powi(2)).sum())
    };
    (0..INNER_STEPS).map(error).collect()
}

/// Proposition 3: the squared Yosida residual after each outer step.
fn outer_residuals(inclusion: &Inclusion<'_>, seed: u64) -> monotone::Result<Vec<f64>> {
    let yosida = Yosida::new(ExactResolvent(inclusion), ALPHA)?;
    let mut method = InexactProximalPoint::new(sampler(inclusion, seed)?, ALPHA)?;
    let residual = |_| {
        let _ = Driver::new().max_iterations(1).run(&mut method)?;
        Ok(yosida.residual(method.point())?.powi(2))
    };
    (0..OUTER_STEPS).map(residual).collect()
}

/// The mean over the seeds after each step, counted from 1.
fn mean(run: impl Fn(u64) -> monotone::Result<Vec<f64>>) -> monotone::Result<Vec<(f64, f64)>> {
    let runs = (0..SEEDS).map(run).collect::<monotone::Result<Vec<_>>>()?;
    let at = |i: usize| runs.iter().map(|run| run[i]).sum::<f64>() / SEEDS as f64;
    Ok((0..runs[0].len()).map(|i| ((i + 1) as f64, at(i))).collect())
}

/// The least-squares slope in logarithms, over the last three quarters of the steps.
fn slope(points: &[(f64, f64)]) -> f64 {
    let logs: Vec<_> = points[points.len() / 4..].iter().map(|p| (p.0.ln(), p.1.ln())).collect();
    let centre = logs.iter().map(|p| p.0).sum::<f64>() / logs.len() as f64;
    let moment =
        |of: fn(&(f64, f64)) -> f64| logs.iter().map(|p| (p.0 - centre) * of(p)).sum::<f64>();
    moment(|p| p.1) / moment(|p| p.0)
}

/// Prints how far each schedule gets when it samples.
fn compare_schedules(model: &Model) -> Result<(), Box<dyn Error>> {
    let inclusion = Inclusion::new(model)?.sampled();
    let mut method = InexactProximalPoint::new(sampler(&inclusion, 0)?, ALPHA)?;
    let _ = Driver::new().max_iterations(OUTER_STEPS as u64).run(&mut method)?;
    let risk = Elliptical::uniform_ball(2).tail(&method.point()[..2], 0.5)?;
    let draws = method.inner().draws();
    println!("paper's schedule: risk {risk:.3} after {draws} draws, where 0.2 is allowed");

    let optimum = model.solve()?.objective().ok_or("the default method found no point")?;
    let found = inclusion.solve(&Settings::default())?.objective().ok_or("no checked point")?;
    let excess = 100.0 * (found / optimum - 1.0);
    println!("practical schedule: a checked point, {excess:.2}% above the optimum");
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut model = Model::new();
    let x = model.variables("x", 2, -5.0..=5.0)?;
    let noise = model.random("noise", Law::uniform_ball(2, 2.0))?;
    model.minimize(0.5 * ((x[0] - 1.0).squared() + (x[1] - 0.5).squared()))?;
    model.chance("slab", dot(&noise, &x).between(-0.5, 0.5), Level::Risk(0.2))?;
    let inclusion = Inclusion::new(&model)?;

    let inner = mean(|seed| inner_errors(&inclusion, seed))?;
    let outer = mean(|seed| outer_residuals(&inclusion, seed))?;
    let (inner_slope, outer_slope) = (slope(&inner), slope(&outer));
    println!("squared inner error:     slope {inner_slope:.2} in j, proved -1");
    println!("squared Yosida residual: slope {outer_slope:.2} in k, proved -1");
    // The regulariser's bias makes the first rate tight. The second is only a bound.
    assert!((-1.2..=-0.8).contains(&inner_slope), "the inner error is not of order 1/j");
    assert!(outer_slope <= -1.0, "the squared residual falls more slowly than 1/k");

    let (last, error) = inner[INNER_STEPS - 1];
    let rate = [last / 40.0, 2.5 * last].map(|step| (step, 1.5 * error * last / step));
    let lines = [
        Line::solid(&format!("inner error, slope {inner_slope:.2}"), inner),
        Line::solid(&format!("Yosida residual, slope {outer_slope:.2}"), outer),
        Line::dashed("slope -1, as proved", rate),
    ];
    let (title, x_label) = ("VR-SPP on the paper's schedule", "inner step j, or outer step k");
    let path = figure_path("convergence_rates.svg");
    LogPlot { title, x_label, y_label: "mean square" }.save(&lines, &path)?;
    println!("wrote {}", path.display());
    compare_schedules(&model)
}
