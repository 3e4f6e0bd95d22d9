//! Models for timing the solver.

use ccopt::{Error, Law, Level, Model, dot, sum};
use clarabel::algebra::CscMatrix;
use clarabel::solver::{
    DefaultSettings, DefaultSolver, IPSolver, NonnegativeConeT, SecondOrderConeT, SolverStatus,
    ZeroConeT,
};
use layercake::special::normal_quantile;

/// The return on cash.
const CASH: f64 = 1.05;

/// Ben-Tal and Nemirovski's portfolio: cash, and assets whose mean and spread rise together.
/// The objective is the return that is reached with probability 1 − risk.
#[derive(Debug, Clone)]
pub struct Ladder {
    mean: Vec<f64>,
    std: Vec<f64>,
    risk: f64,
}

impl Ladder {
    /// A ladder of this many assets, cash included.
    pub fn new(assets: usize, risk: f64) -> Self {
        let rungs = (1..assets).rev().map(|rung| rung as f64 / (assets - 1) as f64);
        let (mean, std) =
            rungs.map(|rung| (CASH + 0.3 * rung, (0.05 + 0.6 * rung) / 3f64.sqrt())).unzip();
        Self { mean, std, risk }
    }

    /// The model with returns of this family.
    pub fn model(&self, family: Law) -> Result<Model, Error> {
        let mut model = Model::new();
        let x = model.variables("x", self.mean.len(), 0.0..)?;
        let (cash, level) = (model.variable("cash", 0.0..)?, model.variable("level", ..)?);
        let returns = model.random("r", family.mean(self.mean.clone()).std(self.std.clone()))?;
        model.maximize(level)?;
        model.constraint("budget", (sum(&x) + cash).equals(1.0))?;
        let reached = (dot(&returns, &x) + CASH * cash).ge(level);
        model.chance("reached", reached, Level::Risk(self.risk))?;
        Ok(model)
    }

    /// The optimum for normal returns, by a direct call of Clarabel with its default settings.
    pub fn clarabel(&self) -> Option<f64> {
        // The columns are the n assets, cash and the level. The rows are the budget, the n + 1
        // signs, and the cone (mean return − level, quantile × std × x).
        let (n, quantile) = (self.mean.len(), -normal_quantile(self.risk));
        let (mut starts, mut entries) = (vec![0], Vec::new());
        for (j, (mean, std)) in self.mean.iter().zip(&self.std).enumerate() {
            entries.extend([(0, 1.0), (1 + j, -1.0), (n + 2, -mean), (n + 3 + j, -quantile * std)]);
            starts.push(entries.len());
        }
        entries.extend([(0, 1.0), (n + 1, -1.0), (n + 2, -CASH), (n + 2, 1.0)]);
        starts.extend([entries.len() - 1, entries.len()]);
        let (rows, values) = entries.into_iter().unzip();
        let a = CscMatrix::new(2 * n + 3, n + 2, starts, rows, values);
        let (mut cost, mut b) = (vec![0.0; n + 2], vec![0.0; 2 * n + 3]);
        (cost[n + 1], b[0]) = (-1.0, 1.0);
        let cones = [ZeroConeT(1), NonnegativeConeT(n + 1), SecondOrderConeT(n + 1)];
        let settings = DefaultSettings { verbose: false, ..DefaultSettings::default() };
        let no_quadratic = CscMatrix::zeros((n + 2, n + 2));
        let mut solver = DefaultSolver::new(&no_quadratic, &cost, &a, &b, &cones, settings).ok()?;
        solver.solve();
        (solver.solution.status == SolverStatus::Solved).then_some(-solver.solution.obj_val)
    }
}

/// The cheapest stocks that cover all of `rows` correlated normal demands with probability 0.95.
pub fn stocks(rows: usize) -> Result<Model, Error> {
    let mut model = Model::new();
    let stock = model.variables("stock", rows, 0.0..)?;
    let entry = |i: usize, j: usize| 0.7f64.powi(i.abs_diff(j) as i32);
    let covariance = (0..rows).map(|i| (0..rows).map(|j| entry(i, j)).collect::<Vec<_>>());
    let demand = model.random("demand", Law::normal().mean(10.0).covariance(covariance))?;
    model.minimize(dot((0..rows).map(|i| 1.0 + (i % 4) as f64), &stock))?;
    let covered = stock.iter().zip(demand).map(|(stock, demand)| stock.ge(demand));
    model.chance("covered", covered, Level::Risk(0.05))?;
    Ok(model)
}

/// The paper's problem: the best x with P(|ζ·x| ≤ 1) ≥ 0.95, for ζ uniform on the unit `p`-ball.
pub fn slab(size: usize, p: f64) -> Result<Model, Error> {
    let mut model = Model::new();
    let x = model.variables("x", size, ..)?;
    let noise = model.random("noise", Law::uniform_ball(size, p))?;
    model.maximize(dot((1..=size).map(|i| (i as f64).sqrt()), &x))?;
    model.chance("slab", dot(&noise, &x).between(-1.0, 1.0), Level::Risk(0.05))?;
    Ok(model)
}
