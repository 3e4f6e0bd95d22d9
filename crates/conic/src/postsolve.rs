//! Maps points, multipliers and rays of a presolved program back to the original.
//!
//! Rows and cone entries are both *lines* here, numbered as flat multipliers are. A cone entry's
//! multiplier is kept negated, so that every reduced cost is `cost + Σ coefficient × multiplier`.

use crate::program::{Program, activity};

type Terms = Vec<(usize, f64)>;

/// One reduction, with what it takes to undo it. A `column` lists lines and coefficients.
#[derive(Debug)]
pub(crate) enum Step {
    /// A variable was given a value.
    Fixed { variable: usize, value: f64, cost: f64, column: Terms },
    /// A row of one term became the variable's lower bound, its upper bound or both.
    Bounded { row: usize, variable: usize, coefficient: f64, lower: bool, upper: bool },
    /// A row could only hold with every variable at a bound; `sign` is +1 for its upper side.
    Forced { row: usize, terms: Terms, sign: f64 },
    /// `row` was `ratio` times `kept`, and gave it a tighter lower side, upper side or both.
    Merged { row: usize, kept: usize, ratio: f64, lower: bool, upper: bool },
    /// The equation `pivot × variable + rest = side` eliminated the variable, and `row` went on to
    /// hold the variable's bounds.
    Substituted {
        row: usize,
        variable: usize,
        pivot: f64,
        rest: Terms,
        side: f64,
        cost: f64,
        column: Terms,
    },
}

/// The record of a presolve.
#[derive(Debug, Default)]
pub(crate) struct Postsolve {
    pub steps: Vec<Step>,
    /// The original index of each variable and of each line that remains.
    pub variables: Vec<usize>,
    pub lines: Vec<usize>,
    /// The original numbers of variables, of rows and of lines.
    pub variable_count: usize,
    pub row_count: usize,
    pub line_count: usize,
}

impl Postsolve {
    /// The original point, or with `weight` 0 in place of 1 the original ray.
    pub(crate) fn primal(&self, reduced: &[f64], weight: f64) -> Vec<f64> {
        let mut x = vec![0.0; self.variable_count];
        self.variables.iter().zip(reduced).for_each(|(&j, &value)| x[j] = value);
        for step in self.steps.iter().rev() {
            match step {
                Step::Fixed { variable, value, .. } => x[*variable] = weight * value,
                Step::Substituted { variable, pivot, rest, side, .. } => {
                    x[*variable] = cancelled(weight * side, rest, &x, -1.0) / pivot;
                }
                _ => {}
            }
        }
        x
    }

    /// The original flat multipliers for those of `reduced` at its point `x`, or without a point
    /// the original Farkas certificate.
    pub(crate) fn dual(&self, reduced: &Program, duals: &[f64], x: Option<&[f64]>) -> Vec<f64> {
        let mut costs = vec![0.0; self.variable_count];
        if let Some(x) = x {
            self.variables.iter().zip(&reduced.cost).for_each(|(&j, &c)| costs[j] = c);
            reduced.hessian().for_each(|(i, j, q)| costs[self.variables[i]] += q * x[j]);
        }
        let mut y = vec![0.0; self.line_count];
        let lines =
            reduced.rows.iter().map(|r| &r.terms).chain(reduced.entries().map(|e| &e.terms));
        for ((terms, &i), &value) in lines.zip(&self.lines).zip(duals) {
            y[i] = if i < self.row_count { value } else { -value };
            terms.iter().for_each(|&(j, a)| costs[self.variables[j]] += a * y[i]);
        }
        let weight = if x.is_some() { 1.0 } else { 0.0 };
        for step in self.steps.iter().rev() {
            step.undo(&mut y, &mut costs, weight);
        }
        y[self.row_count..].iter_mut().for_each(|z| *z = -*z);
        y
    }
}

/// `constant + sign × terms·x`, or zero if that is only rounding error.
fn cancelled(constant: f64, terms: &[(usize, f64)], x: &[f64], sign: f64) -> f64 {
    let (sum, size) = activity(terms, x);
    let value = constant + sign * sum;
    if value.abs() <= 8.0 * f64::EPSILON * size { 0.0 } else { value }
}

impl Step {
    /// Updates the multipliers `y` and the reduced `costs` to what they were before this step.
    fn undo(&self, y: &mut [f64], costs: &mut [f64], weight: f64) {
        match *self {
            Self::Fixed { variable, cost, ref column, .. } => {
                costs[variable] = cancelled(weight * cost, column, y, 1.0);
            }
            Self::Bounded { row, variable, coefficient, lower, upper } => {
                if if costs[variable] > 0.0 { lower } else { upper } {
                    y[row] = -std::mem::take(&mut costs[variable]) / coefficient;
                }
            }
            Self::Forced { row, ref terms, sign } => {
                let needed = terms.iter().map(|&(j, a)| -sign * costs[j] / a).fold(0.0, f64::max);
                y[row] = sign * needed;
                terms.iter().for_each(|&(j, a)| costs[j] += a * y[row]);
            }
            Self::Merged { row, kept, ratio, lower, upper } => {
                if if y[kept] > 0.0 { upper } else { lower } {
                    y[row] = std::mem::take(&mut y[kept]) / ratio;
                }
            }
            Self::Substituted { row, variable, pivot, cost, ref column, .. } => {
                costs[variable] = pivot * y[row];
                y[row] -= cancelled(weight * cost, column, y, 1.0) / pivot;
            }
        }
    }
}
