//! Shrinks a program by reductions that [`Postsolve`] can undo for points and multipliers alike.
//!
//! Rows and cone entries are both *lines*. A cone entry is never dropped, and keeps its constant,
//! negated, in both sides, so that fixing or substituting a variable treats all lines the same.

use std::collections::hash_map::{Entry, HashMap};

use crate::affine::Affine;
use crate::outcome::Candidate;
use crate::postsolve::{Postsolve, Step};
use crate::program::{Cone, Program, Row, largest};
use crate::sparse::{CANCELLED, merge, sum};

const INF: f64 = f64::INFINITY;
const PASSES: usize = 20;
/// A row that misses by this share of its terms is a conflict, not rounding.
const CONFLICT: f64 = 1e-9;
/// The entries that one substitution may add to the program.
const FILL: usize = 4;
/// The least share of its column or row that a pivot must be, as in sparse LU.
const PIVOT: f64 = 0.01;
/// A longer equation is not substituted, since its fill is felt in the factor.
const LONGEST: usize = 50;

/// A smaller program with merged terms.
pub(crate) struct Presolved {
    pub program: Program,
    pub postsolve: Postsolve,
    /// The answer for `program`, if presolve came upon it.
    pub answer: Option<Candidate>,
}

/// Presolves a valid program, or if `reduce` is false only merges its terms.
pub(crate) fn presolve(program: &Program, reduce: bool) -> Presolved {
    let mut work = Work::new(program);
    let evidence = if reduce { work.reduce().err() } else { None };
    work.finish(program, evidence)
}

/// Why there is no optimum, with the sign of the multiplier or of the ray.
enum Evidence {
    Conflict(Vec<(usize, f64)>),
    Ray(usize, f64),
}

struct Work {
    lines: Vec<Row>,
    row_count: usize,
    dropped: Vec<bool>,
    /// The lines that each variable is in, and some that it has left.
    columns: Vec<Vec<usize>>,
    removed: Vec<bool>,
    /// Variables of the quadratic stay.
    curved: Vec<bool>,
    /// Rows and variables that changed since they were last examined.
    stale_rows: Vec<bool>,
    stale_columns: Vec<bool>,
    cost: Vec<f64>,
    offset: f64,
    lower: Vec<f64>,
    upper: Vec<f64>,
    steps: Vec<Step>,
}

/// The interval `factor × [lower, upper]`.
fn times(factor: f64, lower: f64, upper: f64) -> (f64, f64) {
    if factor > 0.0 { (factor * lower, factor * upper) } else { (factor * upper, factor * lower) }
}

impl Work {
    fn new(program: &Program) -> Self {
        let n = program.cost.len();
        let entry =
            |e: &Affine| Row { terms: e.terms.clone(), lower: -e.constant, upper: -e.constant };
        let mut lines: Vec<Row> =
            program.rows.iter().cloned().chain(program.entries().map(entry)).collect();
        let mut columns = vec![Vec::new(); n];
        for (i, line) in lines.iter_mut().enumerate() {
            merge(&mut line.terms);
            line.terms.iter().for_each(|&(j, _)| columns[j].push(i));
        }
        let mut curved = vec![false; n];
        program.hessian().for_each(|(j, _, _)| curved[j] = true);
        Self {
            row_count: program.rows.len(),
            dropped: vec![false; lines.len()],
            stale_rows: vec![true; lines.len()],
            lines,
            columns,
            removed: vec![false; n],
            curved,
            stale_columns: vec![true; n],
            cost: program.cost.clone(),
            offset: program.offset,
            lower: program.lower.clone(),
            upper: program.upper.clone(),
            steps: Vec::new(),
        }
    }

    fn reduce(&mut self) -> Result<(), Evidence> {
        let mut merged = false;
        for _ in 0..PASSES {
            let before = self.steps.len();
            for i in 0..self.row_count {
                if std::mem::take(&mut self.stale_rows[i]) && !self.dropped[i] {
                    self.examine_row(i)?;
                }
            }
            for j in 0..self.cost.len() {
                if std::mem::take(&mut self.stale_columns[j]) && !self.removed[j] && !self.curved[j]
                {
                    self.examine_column(j)?;
                }
            }
            if self.steps.len() == before && !std::mem::replace(&mut merged, true) {
                self.merge_parallel_rows()?;
            }
            if self.steps.len() == before {
                break;
            }
        }
        Ok(())
    }

    /// The terms of line `i`. Those of fixed variables are cleared out here, not one at a time.
    fn terms(&mut self, i: usize) -> &[(usize, f64)] {
        self.lines[i].terms.retain(|&(j, _)| !self.removed[j]);
        &self.lines[i].terms
    }

    /// The lines that hold variable `j`, with its coefficients.
    fn column(&mut self, j: usize) -> Vec<(usize, f64)> {
        let mut column = Vec::with_capacity(self.columns[j].len());
        self.columns[j].sort_unstable();
        self.columns[j].dedup();
        self.columns[j].retain(|&i| {
            let terms = &self.lines[i].terms;
            let found = terms.binary_search_by_key(&j, |term| term.0);
            found.map(|k| column.push((i, terms[k].1))).is_ok()
        });
        column
    }

    fn drop_row(&mut self, i: usize) -> Vec<(usize, f64)> {
        self.dropped[i] = true;
        let terms = std::mem::take(&mut self.lines[i].terms);
        terms.iter().for_each(|&(j, _)| self.stale_columns[j] = true);
        terms
    }

    /// Adds a constant to the terms of line `i`.
    fn shift(&mut self, i: usize, constant: f64) {
        let line = &mut self.lines[i];
        (line.lower, line.upper) = (sum(line.lower, -constant), sum(line.upper, -constant));
        self.stale_rows[i] = true;
    }

    /// The least and greatest values of the terms within the bounds, each with the sum of the
    /// magnitudes that make it up.
    fn range(&self, terms: impl Iterator<Item = (usize, f64)>) -> [(f64, f64); 2] {
        terms.fold([(0.0, 0.0); 2], |[least, most], (j, a)| {
            let (low, high) = times(a, self.lower[j], self.upper[j]);
            [(least.0 + low, least.1 + low.abs()), (most.0 + high, most.1 + high.abs())]
        })
    }

    fn examine_row(&mut self, i: usize) -> Result<(), Evidence> {
        let length = self.terms(i).len();
        let Row { ref terms, lower, upper } = self.lines[i];
        let [least, most] = self.range(terms.iter().copied());
        for (sign, excess, size) in
            [(1.0, least.0 - upper, least.1), (-1.0, lower - most.0, most.1)]
        {
            if excess > CONFLICT * size {
                return Err(Evidence::Conflict(vec![(i, sign)]));
            }
            if excess.is_finite() && excess >= -CANCELLED * size && length > 0 {
                self.force(i, sign);
                return Ok(());
            }
        }
        let (needs_lower, needs_upper) = (least.0 < lower, most.0 > upper);
        if !needs_lower && !needs_upper {
            self.drop_row(i);
        } else if length == 1 {
            let (variable, coefficient) = self.drop_row(i)[0];
            let (low, high) = times(coefficient.recip(), lower, upper);
            let (lower, upper) = (low > self.lower[variable], high < self.upper[variable]);
            self.lower[variable] = self.lower[variable].max(low);
            self.upper[variable] = self.upper[variable].min(high);
            self.columns[variable].iter().for_each(|&k| self.stale_rows[k] = true);
            self.steps.push(Step::Bounded { row: i, variable, coefficient, lower, upper });
        } else if lower < upper {
            let line = &mut self.lines[i];
            line.lower = if needs_lower { lower } else { -INF };
            line.upper = if needs_upper { upper } else { INF };
        } else if length == 2 {
            terms.iter().for_each(|&(j, _)| self.stale_columns[j] = true);
        }
        Ok(())
    }

    /// Pins each variable of row `i` to the bound that the side with this `sign` leaves it.
    fn force(&mut self, i: usize, sign: f64) {
        let terms = self.drop_row(i);
        for &(j, a) in &terms {
            let value = if sign * a > 0.0 { self.lower[j] } else { self.upper[j] };
            (self.lower[j], self.upper[j]) = (value, value);
        }
        self.steps.push(Step::Forced { row: i, terms, sign });
    }

    fn examine_column(&mut self, j: usize) -> Result<(), Evidence> {
        let column = self.column(j);
        let (lower, upper, cost) = (self.lower[j], self.upper[j], self.cost[j]);
        let harmless = |direction: f64| {
            direction * cost <= 0.0
                && column.iter().all(|&(i, a)| {
                    let line = &self.lines[i];
                    if direction * a > 0.0 { line.upper == INF } else { line.lower == -INF }
                })
        };
        let value = match (harmless(-1.0), harmless(1.0)) {
            _ if lower == upper => lower,
            (true, true) => 0f64.max(lower).min(upper),
            (true, _) => lower,
            (_, true) => upper,
            _ => f64::NAN,
        };
        if value.is_finite() {
            column.iter().for_each(|&(i, a)| self.shift(i, a * value));
            self.offset += cost * value;
            self.removed[j] = true;
            self.steps.push(Step::Fixed { variable: j, value, cost, column });
        } else if value.is_infinite() && cost != 0.0 {
            return Err(Evidence::Ray(j, value.signum()));
        } else if let Some((row, free)) = self.pivot_row(j, &column) {
            self.substitute(j, row, free, column);
        }
        Ok(())
    }

    /// The shortest equation that eliminates variable `j` stably and with little fill, and whether
    /// it makes the variable's bounds needless.
    fn pivot_row(&self, j: usize, column: &[(usize, f64)]) -> Option<(usize, bool)> {
        let tallest = largest(column.iter().map(|entry| entry.1));

        let choices = column.iter().filter_map(|&(i, pivot)| {
            let Row { ref terms, lower: side, upper } = self.lines[i];
            let (length, height) = (terms.len(), column.len());
            let sparse = (length - 1) * (height - 1) <= length + height - 1 + FILL;
            if i >= self.row_count || side != upper || !sparse || length > LONGEST {
                return None;
            }
            let rest = || terms.iter().copied().filter(|&(k, _)| k != j && !self.removed[k]);
            if pivot.abs() < PIVOT * tallest.min(largest(rest().map(|term| term.1))) {
                return None;
            }
            let [least, most] = self.range(rest());
            let (low, high) = times(pivot.recip(), side - most.0, side - least.0);
            let free = low >= self.lower[j] && high <= self.upper[j];
            let slack =
                height == 1 && (self.lower[j] == -INF || self.upper[j] == INF || length <= 3);
            (free || slack || length == 2).then_some((length, i, free))
        });
        choices.min().map(|(_, i, free)| (i, free))
    }

    fn substitute(
        &mut self,
        variable: usize,
        row: usize,
        free: bool,
        mut column: Vec<(usize, f64)>,
    ) {
        let pivot = column.iter().find(|entry| entry.0 == row).map_or(1.0, |entry| entry.1);
        column.retain(|entry| entry.0 != row);
        self.removed[variable] = true;
        let (rest, side, cost) =
            (self.terms(row).to_vec(), self.lines[row].upper, self.cost[variable]);
        for &(i, a) in &column {
            let factor = -a / pivot;
            self.shift(i, -factor * side);
            let terms = &mut self.lines[i].terms;
            if let Ok(k) = terms.binary_search_by_key(&variable, |term| term.0) {
                terms.remove(k);
            }
            for &(j, b) in &rest {
                match terms.binary_search_by_key(&j, |term| term.0) {
                    Ok(k) if sum(terms[k].1, factor * b) == 0.0 => drop(terms.remove(k)),
                    Ok(k) => terms[k].1 += factor * b,
                    Err(k) => {
                        terms.insert(k, (j, factor * b));
                        self.columns[j].push(i);
                    }
                }
            }
        }
        for &(j, b) in &rest {
            self.cost[j] = sum(self.cost[j], -cost / pivot * b);
            self.stale_columns[j] = true;
        }
        self.offset += cost / pivot * side;
        if free {
            self.drop_row(row);
        } else {
            let (low, high) = times(-pivot, self.lower[variable], self.upper[variable]);
            (self.lines[row].lower, self.lines[row].upper) = (low, high);
            self.shift(row, -side);
        }
        self.steps.push(Step::Substituted { row, variable, pivot, rest, side, cost, column });
    }

    fn merge_parallel_rows(&mut self) -> Result<(), Evidence> {
        let mut first_with = HashMap::new();
        for row in 0..self.row_count {
            let terms = self.terms(row);
            let Some(&(_, lead)) = terms.first() else { continue };
            let key = terms.iter().fold(0u64, |key, &(j, a)| {
                let rounded = u64::from(((a / lead) as f32).to_bits());
                (key.rotate_left(23) ^ j as u64 ^ rounded << 32).wrapping_mul(0x9e37_79b9_7f4a_7c15)
            });
            match first_with.entry(key) {
                Entry::Vacant(place) => drop(place.insert(row)),
                Entry::Occupied(kept) => self.merge_if_parallel(row, *kept.get())?,
            }
        }
        Ok(())
    }

    fn merge_if_parallel(&mut self, row: usize, kept: usize) -> Result<(), Evidence> {
        let (copy, original) = (&self.lines[row], &self.lines[kept]);
        let ratio = copy.terms[0].1 / original.terms[0].1;
        let same =
            |(a, b): (&(usize, f64), &(usize, f64))| a.0 == b.0 && sum(a.1, -ratio * b.1) == 0.0;
        if copy.terms.len() != original.terms.len()
            || !copy.terms.iter().zip(&original.terms).all(same)
        {
            return Ok(());
        }
        let (low, high) = times(ratio.recip(), copy.lower, copy.upper);
        let (lower, upper) = (low > original.lower, high < original.upper);
        let (low, high) = (low.max(original.lower), high.min(original.upper));
        if low - high > CONFLICT * low.abs() {
            let sign = if lower { 1.0 } else { -1.0 };
            return Err(Evidence::Conflict(vec![(kept, sign), (row, -sign / ratio)]));
        }
        self.lines[kept].lower = if sum(high, -low) > 0.0 { low } else { high };
        self.lines[kept].upper = high;
        self.stale_rows[kept] = true;
        self.drop_row(row);
        self.steps.push(Step::Merged { row, kept, ratio, lower, upper });
        Ok(())
    }

    fn finish(self, original: &Program, evidence: Option<Evidence>) -> Presolved {
        let variables: Vec<usize> = (0..self.cost.len()).filter(|&j| !self.removed[j]).collect();
        let lines: Vec<usize> = (0..self.lines.len()).filter(|&i| !self.dropped[i]).collect();
        let mut index = vec![0; self.cost.len()];
        variables.iter().enumerate().for_each(|(new, &old)| index[old] = new);
        let (variable_count, row_count, line_count) =
            (index.len(), self.row_count, self.lines.len());
        let remaining = self.lines.into_iter().zip(&self.dropped).filter(|(_, dropped)| !**dropped);
        let mut remaining = remaining.map(|(mut line, _)| {
            line.terms.retain(|&(j, _)| !self.removed[j]);
            line.terms.iter_mut().for_each(|term| term.0 = index[term.0]);
            line
        });
        let rows = remaining.by_ref().take(lines.partition_point(|&i| i < row_count)).collect();
        let mut entries = remaining.map(|line| Affine { terms: line.terms, constant: -line.upper });
        let cone =
            |cone: &Cone| Cone { entries: entries.by_ref().take(cone.entries.len()).collect() };
        let pick = |values: &[f64]| variables.iter().map(|&j| values[j]).collect();
        let program = Program {
            cost: pick(&self.cost),
            quadratic: original
                .quadratic
                .iter()
                .map(|&(i, j, q)| (index[i], index[j], q))
                .collect(),
            offset: self.offset,
            lower: pick(&self.lower),
            upper: pick(&self.upper),
            rows,
            cones: original.cones.iter().map(cone).collect(),
        };
        let spread = |kept: &[usize], entries: &[(usize, f64)]| {
            let value =
                |k: &usize| entries.iter().find(|entry| entry.0 == *k).map_or(0.0, |entry| entry.1);
            kept.iter().map(value).collect()
        };
        let answer = evidence.map(|evidence| match evidence {
            Evidence::Conflict(rows) => Candidate::Farkas(spread(&lines, &rows)),
            Evidence::Ray(j, sign) => Candidate::Ray(spread(&variables, &[(j, sign)])),
        });
        let steps = self.steps;
        let postsolve =
            Postsolve { steps, variables, lines, variable_count, row_count, line_count };
        Presolved { program, postsolve, answer }
    }
}
