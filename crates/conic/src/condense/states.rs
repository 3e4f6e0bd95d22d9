//! The *states* of a program: free variables with no cost that its equations determine.
//!
//! A network's angles and flows are states, and so are the levels of a dynamic system. One sparse
//! LU factorisation of their equations gives them, and the equations' multipliers, from the rest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::OnceLock;

use crate::affine::Affine;
use crate::program::{Program, largest};
use crate::sparse::{dot, merge, sum};

type Terms = Vec<(usize, f64)>;

/// Fewer states than this, or than so many for each other variable, are not worth removing.
const WORTHWHILE: (usize, usize) = (200, 2);
/// A pivot is at least this share of the largest entry in its column.
const THRESHOLD: f64 = 0.1;
/// A column that has shrunk to this share of its first size depends on the earlier ones.
const DEPENDENT: f64 = 1e-9;
/// The rounding error of a solve, as a share of its largest result.
const NOISE: f64 = 1e-12;
/// The factorisation is given up after this many operations for each term of the equations.
const MOST_WORK: usize = 200;

/// One step of Gaussian elimination.
#[derive(Debug)]
struct Pivot {
    row: usize,
    state: usize,
    value: f64,
    side: f64,
    /// The row's terms in the variables that are not states, as first written.
    inputs: Terms,
    /// Its terms in the states of later steps.
    later: Terms,
    /// The multiples of it that were taken from other rows.
    multiples: Terms,
}

/// It serves any program that starts with the rows and variables of the one that it was made from.
#[derive(Debug)]
pub struct States {
    pivots: Vec<Pivot>,
    is_state: Vec<bool>,
    /// For each row, whether it was used up to determine a state.
    is_spent: Vec<bool>,
    /// For each variable that is not a state, the sum of its magnitudes in those rows.
    sizes: Vec<f64>,
    /// For each variable, its expression once that has been asked for.
    expressions: Vec<OnceLock<Affine>>,
}

impl States {
    /// The states of a program, if it has enough of them and their factors stay sparse.
    pub fn of(program: &Program) -> Option<Self> {
        let n = program.cost.len();
        let mut eligible: Vec<bool> =
            (0..n).map(|j| program.is_free(j) && program.cost[j] == 0.0).collect();
        program.hessian().for_each(|(j, _, _)| eligible[j] = false);
        let are_enough = |count: usize| count >= WORTHWHILE.0.max(WORTHWHILE.1 * (n - count));
        if !are_enough(eligible.iter().filter(|&&is| is).count()) {
            return None;
        }
        let mut pivots = factorise(program, &eligible).filter(|steps| are_enough(steps.len()))?;
        let (mut is_state, mut is_spent) = (vec![false; n], vec![false; program.rows.len()]);
        for pivot in &pivots {
            (is_state[pivot.state], is_spent[pivot.row]) = (true, true);
        }
        let mut sizes = vec![0.0; n];
        for pivot in &mut pivots {
            let terms = program.rows[pivot.row].terms.iter().copied();
            pivot.inputs = terms.filter(|&(j, _)| !is_state[j]).collect();
            pivot.inputs.iter().for_each(|&(j, a)| sizes[j] += a.abs());
            pivot.later.retain(|&(j, _)| is_state[j]);
        }
        Some(Self { pivots, is_state, is_spent, sizes, expressions: vec![OnceLock::new(); n] })
    }

    pub(super) fn is_state(&self, variable: usize) -> bool {
        self.is_state.get(variable) == Some(&true)
    }

    pub(super) fn is_spent(&self, row: usize) -> bool {
        self.is_spent.get(row) == Some(&true)
    }

    /// Gives the states in `x` the values that its other entries call for.
    pub(super) fn complete(&self, x: &mut [f64]) {
        let mut sides = vec![0.0; self.is_spent.len()];
        for pivot in &self.pivots {
            let side = sides[pivot.row] + pivot.side - dot(&pivot.inputs, x);
            sides[pivot.row] = side;
            pivot.multiples.iter().for_each(|&(i, multiple)| sides[i] -= multiple * side);
        }
        for pivot in self.pivots.iter().rev() {
            x[pivot.state] = (sides[pivot.row] - dot(&pivot.later, x)) / pivot.value;
        }
    }

    /// For each row, the multiple of it that must be added to clear `gradient` of the states.
    pub(super) fn multipliers(&self, mut gradient: Vec<f64>) -> Vec<f64> {
        let mut weights = vec![0.0; self.is_spent.len()];
        for pivot in &self.pivots {
            if gradient[pivot.state] != 0.0 {
                let weight = -gradient[pivot.state] / pivot.value;
                pivot.later.iter().for_each(|&(j, a)| gradient[j] = sum(gradient[j], weight * a));
                weights[pivot.row] = weight;
            }
        }
        for pivot in self.pivots.iter().rev() {
            let take = |weight, &(i, multiple): &(usize, f64)| sum(weight, -multiple * weights[i]);
            weights[pivot.row] = pivot.multiples.iter().fold(weights[pivot.row], take);
        }
        weights
    }

    /// A state as a function of the other variables.
    pub(super) fn expression(&self, state: usize) -> &Affine {
        self.expressions[state].get_or_init(|| self.express(&[(state, 1.0)]))
    }

    /// The function of the other variables that equals these terms wherever the equations hold.
    pub(super) fn express(&self, terms: &[(usize, f64)]) -> Affine {
        let mut gradient = vec![0.0; self.is_state.len()];
        let mut function = Affine::default();
        for &(j, a) in terms {
            match self.is_state(j) {
                true => gradient[j] += a,
                false => function.terms.push((j, a)),
            }
        }
        let weights = self.multipliers(gradient);
        for pivot in self.pivots.iter().filter(|pivot| weights[pivot.row] != 0.0) {
            let weight = weights[pivot.row];
            function.terms.extend(pivot.inputs.iter().map(|&(j, a)| (j, weight * a)));
            function.constant = sum(function.constant, -weight * pivot.side);
        }
        merge(&mut function.terms);
        // A free variable could turn a coefficient that is only rounding error into any value.
        let noise = NOISE * largest(weights);
        function
            .terms
            .retain(|&(j, a)| self.sizes.get(j).is_none_or(|size| a.abs() > noise * size));
        function
    }
}

/// Eliminates the eligible variables from the equations: the shortest column first, by its
/// shortest stable row.
fn factorise(program: &Program, eligible: &[bool]) -> Option<Vec<Pivot>> {
    let mut columns = vec![Vec::new(); eligible.len()];
    let mut sizes = vec![0.0f64; eligible.len()];
    let mut rows = vec![Terms::new(); program.rows.len()];
    for (i, row) in program.rows.iter().enumerate().filter(|(_, row)| row.lower == row.upper) {
        rows[i].extend(row.terms.iter().filter(|term| eligible[term.0]));
        merge(&mut rows[i]);
        for &(j, a) in &rows[i] {
            columns[j].push(i);
            sizes[j] = sizes[j].max(a.abs());
        }
    }
    // A column's list may still name rows that have left it, so its height is counted apart.
    let mut heights: Vec<usize> = columns.iter().map(Vec::len).collect();
    let mut budget = MOST_WORK * heights.iter().sum::<usize>();
    let mut queue: BinaryHeap<_> = heights.iter().copied().zip(0..).map(Reverse).collect();
    let mut pivots = Vec::new();
    while let Some(Reverse((height, state))) = queue.pop() {
        if height != heights[state] || columns[state].is_empty() {
            continue;
        }
        let entry = |i: usize| {
            let place = rows[i].binary_search_by_key(&state, |term| term.0).ok()?;
            Some((i, rows[i].remove(place).1))
        };
        let mut column: Terms =
            std::mem::take(&mut columns[state]).into_iter().filter_map(entry).collect();
        let tallest = largest(column.iter().map(|entry| entry.1));
        if tallest <= DEPENDENT * sizes[state] {
            continue;
        }
        let stable = (0..column.len()).filter(|&k| column[k].1.abs() >= THRESHOLD * tallest);
        let (row, value) = column.swap_remove(stable.min_by_key(|&k| rows[column[k].0].len())?);
        let later = std::mem::take(&mut rows[row]);
        for (i, multiple) in &mut column {
            *multiple /= value;
            let terms = &mut rows[*i];
            budget = budget.checked_sub(later.len() + terms.len())?;
            for &(j, a) in &later {
                match terms.binary_search_by_key(&j, |term| term.0) {
                    Ok(k) => terms[k].1 = sum(terms[k].1, -*multiple * a),
                    Err(k) => {
                        terms.insert(k, (j, -*multiple * a));
                        columns[j].push(*i);
                        heights[j] += 1;
                    }
                }
            }
        }
        for &(j, _) in &later {
            heights[j] -= 1;
            queue.push(Reverse((heights[j], j)));
        }
        let side = program.rows[row].upper;
        pivots.push(Pivot {
            row,
            state,
            value,
            side,
            inputs: Vec::new(),
            later,
            multiples: column,
        });
    }
    Some(pivots)
}
