//! Moves a nearly feasible point onto its constraints by the least relative change.
//!
//! The same routine serves solutions, multipliers and rays, since each is a point of some
//! [`Program`]. It only proposes points; the caller judges them.

use clarabel::algebra::CscMatrix;
use clarabel::qdldl::{QDLDLFactorisation, QDLDLSettings};

use crate::guard::{self, Stop};
use crate::program::{Program, Row, activity, largest};
use crate::sparse::merge;

/// Newton's steps converge in two or three where they converge at all.
const STEPS: usize = 6;
/// With so many rows, one factorisation may take longer than a stop can wait.
const LONG: usize = 500;
/// Keeps dependent rows factorisable. Repeated solves undo its bias.
const REGULARISER: f64 = 1e-12;
/// An entry that a step shrinks by this factor was meant to vanish.
const VANISHED: f64 = 1e-6;
/// The share of its tolerance that a point is polished toward, to meet it with room.
const AIM: f64 = 0.1;
/// A linear solve is refined while a step leaves less than this share of the residual, down to this.
const REFINEMENT: (f64, f64) = (0.9, 1e-16);

/// Polishes a point within the bounds toward a violation of `tolerance`, and returns what is left.
pub fn mend(program: &Program, x: &mut [f64], tolerance: f64, stop: Stop<'_>) -> f64 {
    let mut violation = program.violation(x, 1.0);
    if violation > tolerance {
        polish(program, x.to_vec(), 1.0, AIM * tolerance, stop, |candidate| {
            let found = program.violation(candidate, 1.0);
            if found < violation {
                violation = found;
                x.copy_from_slice(candidate);
            }
            violation <= tolerance
        });
    }
    violation
}

/// Offers `accept` points near `x`, all within the bounds, until it takes one or no better is
/// found. The aim is a [`Program::violation`] of at most `target` at the given `floor`.
pub(crate) fn polish(
    program: &Program,
    mut x: Vec<f64>,
    floor: f64,
    target: f64,
    stop: Stop<'_>,
    mut accept: impl FnMut(&[f64]) -> bool,
) {
    program.clamp(&mut x);
    let mut rows_of = Vec::new();
    if floor == 0.0 {
        rows_of.resize(x.len(), Vec::new());
        for (i, row) in program.rows.iter().enumerate() {
            row.terms.iter().for_each(|&(j, _)| rows_of[j].push(i));
        }
    }
    for step in 0..=STEPS {
        let violation = program.violation(&x, floor);
        if step > 0 && accept(&x) || violation <= target || !violation.is_finite() {
            return;
        }
        if floor == 0.0 && prune(program, &rows_of, &x, target / AIM).is_some_and(|x| accept(&x)) {
            return;
        }
        if step == STEPS || stop() || project(program, &mut x, floor, stop).is_none() {
            return;
        }
    }
}

/// Clears the entries that push a row out, then those that this upsets, and so on.
///
/// An interior-point method leaves noise where zeros belong, and a row whose terms are all noise
/// misses by a large share of them. Returns `None` if the clearing reaches a row that needs its
/// terms.
fn prune(program: &Program, rows_of: &[Vec<usize>], x: &[f64], target: f64) -> Option<Vec<f64>> {
    let mut x = x.to_vec();
    let mut waiting = vec![true; program.rows.len()];
    let mut queue: std::collections::VecDeque<usize> = (0..program.rows.len()).collect();
    let mut cleared = Vec::new();
    loop {
        while let Some(i) = queue.pop_front() {
            waiting[i] = false;
            let row = &program.rows[i];
            if row.violation(&x, 0.0) > target {
                clear_offenders(row, &mut x, &mut cleared)?;
                wake(&mut cleared, rows_of, &mut waiting, &mut queue);
            }
        }
        let tangents = program.cones.iter().map(|cone| cone.tangent(&x));
        let broken: Vec<Row> = tangents.filter(|row| row.violation(&x, 0.0) > target).collect();
        if broken.is_empty() {
            return Some(x);
        }
        clear_all(&broken, &mut x, &mut cleared)?;
        wake(&mut cleared, rows_of, &mut waiting, &mut queue);
    }
}

fn clear_all(rows: &[Row], x: &mut [f64], cleared: &mut Vec<usize>) -> Option<()> {
    for row in rows {
        clear_offenders(row, x, cleared);
    }
    (!cleared.is_empty()).then_some(())
}

/// Clears the entries whose terms lie on the side that `row` is violated on, if there are any.
fn clear_offenders(row: &Row, x: &mut [f64], cleared: &mut Vec<usize>) -> Option<()> {
    let outward = if activity(&row.terms, x).0 > row.upper { 1.0 } else { -1.0 };
    for &(j, a) in &row.terms {
        if outward * a * x[j] > 0.0 {
            x[j] = 0.0;
            cleared.push(j);
        }
    }
    (!cleared.is_empty()).then_some(())
}

fn wake(
    cleared: &mut Vec<usize>,
    rows_of: &[Vec<usize>],
    waiting: &mut [bool],
    queue: &mut std::collections::VecDeque<usize>,
) {
    for &i in cleared.drain(..).flat_map(|j| &rows_of[j]) {
        if !std::mem::replace(&mut waiting[i], true) {
            queue.push_back(i);
        }
    }
}

/// One affine-scaling step: the least change that mends the violated rows, where the change of
/// each entry and of each satisfied row is measured against the room that it has.
///
/// With M the rows in those units and V their room, it solves `[I Mᵀ; M −V²] [u; λ] = [0; miss]`.
fn project(program: &Program, x: &mut [f64], floor: f64, stop: Stop<'_>) -> Option<()> {
    let n = x.len();
    let room: Vec<f64> = (0..n)
        .map(|j| x[j].abs().max(floor).min(x[j] - program.lower[j]).min(program.upper[j] - x[j]))
        .collect();
    let mut starts: Vec<usize> = (0..=n).collect();
    let (mut indices, mut values): (Vec<usize>, _) = ((0..n).collect(), vec![1.0; n]);
    let mut miss = vec![0.0; n];
    let tangents: Vec<Row> = program.cones.iter().map(|cone| cone.tangent(x)).collect();
    let mut terms = Vec::new();
    for row in program.rows.iter().chain(&tangents) {
        let value = activity(&row.terms, x).0;
        let slack = (value - row.lower).min(row.upper - value).max(0.0);
        terms.clear();
        terms.extend(row.terms.iter().map(|&(j, a)| (j, a * room[j])));
        merge(&mut terms);
        let reach: f64 = terms.iter().map(|term| term.1.abs()).sum();
        if reach <= slack || !reach.is_normal() {
            continue;
        }
        for &(j, a) in terms.iter().filter(|term| term.1.abs() > f64::EPSILON * reach) {
            indices.push(j);
            values.push(a / reach);
        }
        indices.push(miss.len());
        values.push(-(slack / reach).powi(2) - REGULARISER);
        starts.push(indices.len());
        miss.push(((value.max(row.lower).min(row.upper) - value) / reach).clamp(-1.0, 1.0));
    }
    let size = miss.len();
    if size == n {
        return None;
    }
    let matrix = CscMatrix::new(size, size, starts, indices, values);
    let is_long = size - n >= LONG;
    let change = guard::until(stop, is_long, move || solve_refined(&matrix, n, &miss))??;
    for ((x, room), change) in x.iter_mut().zip(room).zip(change) {
        let moved = *x + room * change;
        *x = if floor == 0.0 && moved.abs() < VANISHED * x.abs() { 0.0 } else { moved };
    }
    program.clamp(x);
    Some(())
}

/// Solves the quasi-definite system whose upper triangle is `matrix` and whose first `positive`
/// pivots are positive, refining against the system without [`REGULARISER`].
fn solve_refined(matrix: &CscMatrix<f64>, positive: usize, right: &[f64]) -> Option<Vec<f64>> {
    let signs = (0..right.len()).map(|k| if k < positive { 1 } else { -1 }).collect();
    let settings = QDLDLSettings {
        Dsigns: Some(signs),
        regularize_eps: 0.1 * REGULARISER,
        ..QDLDLSettings::default()
    };
    let mut factors = QDLDLFactorisation::new(matrix, Some(settings)).ok()?;
    let mut solution = vec![0.0; right.len()];
    let (mut residual, mut error) = (right.to_vec(), f64::INFINITY);
    for _ in 0..8 {
        factors.solve(&mut residual);
        let next: Vec<f64> = solution.iter().zip(&residual).map(|(a, b)| a + b).collect();
        residual.copy_from_slice(right);
        for (column, span) in matrix.colptr.windows(2).enumerate() {
            for k in span[0]..span[1] {
                let (row, value) = (matrix.rowval[k], matrix.nzval[k]);
                residual[row] -= value * next[column];
                if row != column {
                    residual[column] -= value * next[row];
                } else if row >= positive {
                    residual[row] -= REGULARISER * next[row];
                }
            }
        }
        let before = std::mem::replace(&mut error, largest(residual.iter().copied()));
        if error < before {
            solution = next;
        }
        if error >= REFINEMENT.0 * before || error < REFINEMENT.1 {
            break;
        }
    }
    solution.iter().any(|&v| v != 0.0).then_some(solution)
}
