//! One run of Clarabel on a scaled program. Nothing that it returns is verified here.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use clarabel::algebra::CscMatrix;
use clarabel::solver::{
    DefaultInfo, DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT,
};

use crate::convexity::upper_triangle;
use crate::options::Options;
use crate::outcome::Candidate;
use crate::program::{Program, largest};
use crate::scaling::Scaling;
use crate::{footprint, guard};

/// Matrices and factors with fewer entries are done too quickly to be worth a thread of their own.
const LONG: (usize, usize) = (100_000, 20_000);
/// Larger coefficients overflow in the factorisation. Sides have Clarabel's own, lower, cap.
const LARGEST_ENTRY: f64 = 1e100;
/// A scaled inequality or cone with more room than this at zero is scaled down to it.
const DISTANT: (f64, f64) = (1e4, 1e10);
/// Half as many again as Clarabel's own limit. A stall ends a solve long before.
const MOST_ITERATIONS: u32 = 300;
/// Clarabel's test of a certificate, tighter than its own so that polishing can reach ours.
const INFEASIBILITY: f64 = 1e-10;
/// A primal residual below this may be only the drift of a cone's slacks.
const DRIFT: f64 = 1e-2;
/// Below this one, the residual falls in step with the barrier parameter,
const NEAR_END: f64 = 1e-5;
/// to within this factor.
const STEP_ROOM: f64 = 10.0;
/// With κ/τ above this, an iterate is more a certificate than a point.
const DIVERGED: f64 = 1e3;
/// The share of the complementarity that counts as a gap.
const COMPLEMENTARITY: f64 = 0.01;
/// A solve has nearly converged within this multiple of its accuracy, or within this error.
const NEARLY: (f64, f64) = (100.0, 1e-7);
/// An iteration has made progress if it leaves less than this share of the least error.
const PROGRESS: f64 = 0.8;
/// The iterations with none that end a solve: once it has nearly converged, and before.
const PATIENCE: (u32, u32) = (4, 40);

/// The settings that differ between attempts.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    /// The residuals and relative gap at which to stop.
    pub accuracy: f64,
    /// The static regularisation of the linear systems.
    pub regulariser: f64,
    /// Whether to refine each linear solve, which about doubles the cost of an iteration.
    pub refine: bool,
    /// How much of the way to the cone's boundary a step may go.
    pub step: f64,
}

/// One row of Clarabel's `Ax + s = b`: `factor × (terms·x − side) + s = 0`.
struct Line<'a> {
    terms: Terms<'a>,
    side: f64,
    factor: f64,
}

enum Terms<'a> {
    /// Of the row or cone entry with this flat index.
    Of(usize, &'a [(usize, f64)]),
    /// A variable alone, for one of its bounds.
    Bound([(usize, f64); 1]),
}

impl Line<'_> {
    fn terms(&self) -> &[(usize, f64)] {
        match &self.terms {
            Terms::Of(_, terms) => terms,
            Terms::Bound(term) => term,
        }
    }
}

fn lines<'a>(program: &'a Program, scaling: &Scaling) -> (Vec<Line<'a>>, Vec<SupportedConeT<f64>>) {
    let (mut lines, mut inequalities) = (Vec::new(), Vec::new());
    let mut add = |terms: &dyn Fn() -> Terms<'a>, lower: f64, upper: f64, factor: f64| {
        if lower == upper {
            return lines.push(Line { terms: terms(), side: upper, factor });
        }
        for (side, factor) in [(lower, -factor), (upper, factor)] {
            if side.is_finite() {
                // A side written as 1e12 for "no limit" must not set the scale of the iterates.
                let factor = factor / (side * factor / DISTANT.0).max(1.0);
                inequalities.push(Line { terms: terms(), side, factor });
            }
        }
    };
    for (i, row) in program.rows.iter().enumerate() {
        add(&|| Terms::Of(i, &row.terms), row.lower, row.upper, scaling.blocks[i]);
    }
    for (j, column) in scaling.columns.iter().enumerate() {
        add(&|| Terms::Bound([(j, 1.0)]), program.lower[j], program.upper[j], column.recip());
    }
    let mut cones = vec![
        SupportedConeT::ZeroConeT(lines.len()),
        SupportedConeT::NonnegativeConeT(inequalities.len()),
    ];
    lines.append(&mut inequalities);
    let mut index = program.rows.len();
    for (cone, block) in program.cones.iter().zip(&scaling.blocks[index..]) {
        let (first, room) = (lines.len(), cone.entries.first().map_or(0.0, |head| head.constant));
        let block = block / (room * block / DISTANT.1).max(1.0);
        for (k, entry) in cone.entries.iter().enumerate() {
            // An entry whose variables presolve has fixed at zero has no multiplier.
            if k == 0 || !entry.is_zero() {
                let terms = Terms::Of(index + k, &entry.terms);
                lines.push(Line { terms, side: -entry.constant, factor: -block });
            }
        }
        cones.push(SupportedConeT::SecondOrderConeT(lines.len() - first));
        index += cone.entries.len();
    }
    (lines, cones)
}

fn constraint_matrix(lines: &[Line<'_>], columns: &[f64]) -> CscMatrix<f64> {
    let n = columns.len();
    let mut starts = vec![0; n + 1];
    lines.iter().flat_map(Line::terms).for_each(|&(j, _)| starts[j + 1] += 1);
    (0..n).for_each(|j| starts[j + 1] += starts[j]);
    let (mut indices, mut values) = (vec![0; starts[n]], vec![0.0; starts[n]]);
    let mut next = starts.clone();
    for (i, line) in lines.iter().enumerate() {
        for &(j, a) in line.terms() {
            (indices[next[j]], values[next[j]]) = (i, a * line.factor * columns[j]);
            next[j] += 1;
        }
    }
    CscMatrix::new(lines.len(), n, starts, indices, values)
}

/// Runs Clarabel on a program with at least one variable, whose terms are merged.
pub(crate) fn run(
    program: &Program,
    scaling: &Scaling,
    tuning: Tuning,
    options: &Options<'_>,
) -> Result<Candidate, String> {
    let Scaling { columns, objective: unit, .. } = scaling;
    let (lines, cones) = lines(program, scaling);
    let matrix = constraint_matrix(&lines, columns);
    let sides: Vec<f64> = lines.iter().map(|line| line.side * line.factor).collect();
    let cost: Vec<f64> = program.cost.iter().zip(columns).map(|(c, d)| c * d * unit).collect();
    let scaled = |&(i, j, q): &(usize, usize, f64)| (i, j, q * columns[i] * columns[j] * unit);
    let hessian = upper_triangle(cost.len(), program.quadratic.iter().map(scaled));
    // Clarabel would lower a side to its infinity without a word, and solve another program.
    if largest([&matrix.nzval, &cost, &hessian.nzval].into_iter().flatten().copied())
        > LARGEST_ENTRY
        || largest(sides.iter().copied()) >= clarabel::get_infinity()
    {
        return Err("the coefficients span too many orders of magnitude".into());
    }
    if let Some(need) = footprint::factor_shortage(&hessian, &matrix, options.stop) {
        let cause = format!("the factorisation of a cone program needs {need}");
        (options.give_up)(&cause);
        return Err(cause);
    }
    let settings = DefaultSettings {
        verbose: false,
        presolve_enable: false,
        equilibrate_enable: false,
        max_iter: MOST_ITERATIONS,
        // The callback decides on convergence, since Clarabel's gap knows neither unit nor offset.
        tol_gap_abs: 0.0,
        tol_gap_rel: 0.0,
        tol_infeas_rel: INFEASIBILITY,
        // Nor must Clarabel give up when only its slacks drift; see `Progress::primal`.
        tol_feas: DRIFT,
        max_step_fraction: tuning.step,
        static_regularization_constant: tuning.regulariser,
        dynamic_regularization_eps: 1e-13,
        dynamic_regularization_delta: 2e-7,
        iterative_refinement_enable: tuning.refine,
        iterative_refinement_reltol: 1e-13,
        iterative_refinement_abstol: 1e-12,
        iterative_refinement_stop_ratio: 5.0,
        ..DefaultSettings::default()
    };
    let degree = |cone: &SupportedConeT<f64>| match cone {
        SupportedConeT::NonnegativeConeT(count) => *count,
        _ => 1,
    };
    let mut progress =
        Progress::new(tuning.accuracy, *unit, program, cones.iter().map(degree).sum());
    let broke = || "the cone solver broke down".to_owned();
    let is_long = matrix.nnz() + hessian.nnz() >= LONG.0;
    let build = move || DefaultSolver::new(&hessian, &cost, &matrix, &sides, &cones, settings);
    let mut solver = guard::until(options.stop, is_long, build)
        .ok_or_else(broke)?
        .map_err(|error| error.to_string())?;
    // Clarabel's callback must be `'static`, so it cannot ask `stop` itself.
    let stopped = Arc::new(AtomicBool::new(false));
    let flag = Arc::clone(&stopped);
    solver.set_termination_callback(move |info: &DefaultInfo<f64>| {
        progress.is_over(info) || flag.load(Ordering::Relaxed)
    });
    let stop = || {
        stopped.fetch_or((options.stop)(), Ordering::Relaxed);
        stopped.load(Ordering::Relaxed)
    };
    let is_long = solver.info.linsolver.nnzL >= LONG.1;
    let solve = move || {
        solver.solve();
        solver
    };
    let solver = guard::until(&stop, is_long, solve).ok_or_else(broke)?;

    let (solution, info) = (&solver.solution, &solver.info);
    let x: Vec<f64> = solution.x.iter().zip(columns).map(|(x, d)| x * d).collect();
    let mut duals = vec![0.0; program.rows.len() + program.entries().count()];
    for (line, z) in lines.iter().zip(&solution.z) {
        if let Terms::Of(i, _) = line.terms {
            duals[i] += z * if i < program.rows.len() { line.factor } else { -line.factor } / unit;
        }
    }
    if !x.iter().chain(&duals).all(|value| value.is_finite()) {
        return Err(format!("the cone solver ended with {:?}", solution.status));
    }
    let diverged = info.ktratio > DIVERGED;
    Ok(match solution.status {
        SolverStatus::PrimalInfeasible | SolverStatus::AlmostPrimalInfeasible => {
            Candidate::Farkas(duals)
        }
        SolverStatus::DualInfeasible | SolverStatus::AlmostDualInfeasible => Candidate::Ray(x),
        _ if diverged && info.cost_dual > -info.cost_primal => Candidate::Farkas(duals),
        _ if diverged => Candidate::Ray(x),
        _ => Candidate::Point {
            x,
            duals,
            converged: progress.gap(info).max(info.res_dual)
                <= (NEARLY.0 * tuning.accuracy).max(NEARLY.1),
        },
    })
}

/// Decides when the iterations have converged or stalled.
#[derive(Clone, Copy)]
struct Progress {
    accuracy: f64,
    unit: f64,
    offset: f64,
    has_cones: bool,
    /// The number of inequalities and cones.
    degree: f64,
    least_error: f64,
    idle: u32,
    /// The least ratio so far of the primal residual to the barrier parameter.
    primal_rate: f64,
}

impl Progress {
    fn new(accuracy: f64, unit: f64, program: &Program, degree: usize) -> Self {
        let (offset, has_cones) = (program.offset, !program.cones.is_empty());
        Self {
            accuracy,
            unit,
            offset,
            has_cones,
            degree: degree as f64,
            least_error: f64::INFINITY,
            idle: 0,
            primal_rate: f64::INFINITY,
        }
    }

    fn error(&self, info: &DefaultInfo<f64>) -> f64 {
        largest([self.gap(info), self.primal(info), info.res_dual])
    }

    /// The gap must be small in the caller's units and, so that a tiny objective is still
    /// minimised, in the scaled ones.
    fn gap(&self, info: &DefaultInfo<f64>) -> f64 {
        let unscaled = (info.cost_primal + self.offset * self.unit).abs().max(self.unit);
        // While the multipliers still grow, residuals hide the gap. The complementarity, which is
        // about κ/τ for each inequality, shows it, though it usually overstates it.
        info.gap_abs.max(COMPLEMENTARITY * self.degree * info.ktratio)
            / unscaled.min(info.cost_primal.abs().max(1.0))
    }

    /// Near the end the slacks of a second-order cone drift by rounding, so the primal residual
    /// rises while the point itself keeps improving in step with the barrier parameter.
    fn primal(&self, info: &DefaultInfo<f64>) -> f64 {
        match self.has_cones && info.res_primal < DRIFT {
            true => info.res_primal.min(STEP_ROOM * self.primal_rate * info.mu),
            false => info.res_primal,
        }
    }

    fn is_over(&mut self, info: &DefaultInfo<f64>) -> bool {
        let error = self.error(info);
        if info.res_primal < NEAR_END {
            self.primal_rate = self.primal_rate.min(info.res_primal / info.mu);
        }
        if error < PROGRESS * self.least_error {
            (self.least_error, self.idle) = (error, 0);
        } else {
            self.idle += 1;
        }
        let patience = if self.least_error < NEARLY.1 { PATIENCE.0 } else { PATIENCE.1 };
        info.ktratio <= 1.0 && (error <= self.accuracy || self.idle >= patience)
    }
}
