//! Solves a program without its [`States`], and without the rows on them that are far from binding.
//!
//! Of a large network this leaves the injections, and a few dense rows for the congested lines.

mod states;
#[cfg(test)]
mod tests;

use rayon::prelude::*;

pub use states::States;

use crate::affine::Affine;
use crate::guard::Stop;
use crate::outcome::Candidate;
use crate::polish::mend;
use crate::program::{Program, Row, activity};

/// A row is kept if its slack is below this share of its terms.
const NEAR: f64 = 0.1;
/// How often a program is solved, each time with the rows that the last answer came near.
const PASSES: usize = 4;

/// The states of a program, and a point that is thought to be near its answer.
#[derive(Clone, Copy)]
pub struct Condenser<'a> {
    pub states: &'a States,
    /// The values of the variables that the states were found among.
    pub near: &'a [f64],
}

impl Condenser<'_> {
    /// A candidate for `program` from those that `solve` finds for smaller ones. There is none if
    /// too many rows are near binding, or if the omitted rows keep being broken by more than is
    /// `excused`.
    pub(crate) fn run(
        self,
        program: &Program,
        tolerance: f64,
        excused: f64,
        stop: Stop<'_>,
        solve: impl Fn(&Program) -> Option<Candidate>,
    ) -> Option<Candidate> {
        let may_wait = |row: &Row| {
            row.lower < row.upper
                && row.terms.iter().all(|term| term.0 < self.near.len())
                && self.has_states(row)
        };
        let rows = (0..program.rows.len()).filter(|&i| !self.states.is_spent(i));
        let (mut waiting, mut kept): (Vec<usize>, Vec<usize>) =
            rows.partition(|&i| may_wait(&program.rows[i]));
        let mut near = self.near.to_vec();
        for _ in 0..PASSES {
            kept.extend(waiting.extract_if(.., |i| is_near(&program.rows[*i], &near)));
            let small = self.condensed(program, &kept)?;
            let lifted = |duals: Vec<f64>| self.lifted(program, &kept, &duals, small.rows.len());
            match solve(&small)? {
                Candidate::Point { mut x, duals, converged } => {
                    // Polishing costs far less here than on the whole program.
                    mend(&small, &mut x, tolerance, stop);
                    self.states.complete(&mut x);
                    if waiting.iter().all(|&i| program.rows[i].violation(&x, 1.0) <= excused) {
                        return Some(Candidate::Point { x, duals: lifted(duals), converged });
                    }
                    near = x;
                }
                Candidate::Farkas(duals) => return Some(Candidate::Farkas(lifted(duals))),
                Candidate::Ray(_) => return None,
            }
        }
        None
    }

    fn has_states(self, row: &Row) -> bool {
        row.terms.iter().any(|term| self.states.is_state(term.0))
    }

    /// The program of the `kept` rows, followed by an equation for each state that is still used,
    /// unless those dense rows could have twice the terms of the whole.
    fn condensed(self, program: &Program, kept: &[usize]) -> Option<Program> {
        let is_absorbed = |row: &Row| row.lower == row.upper && self.has_states(row);
        let rows = || kept.iter().map(|&i| &program.rows[i]);
        let terms = rows().filter(|row| !is_absorbed(row)).flat_map(|row| &row.terms);
        let terms = terms.chain(program.entries().flat_map(|entry| &entry.terms));
        let mut used: Vec<usize> =
            terms.map(|term| term.0).filter(|&j| self.states.is_state(j)).collect();
        used.sort_unstable();
        used.dedup();
        let inputs = (0..self.near.len()).filter(|&j| !self.states.is_state(j)).count();
        let dense = used.len() + rows().filter(|row| is_absorbed(row)).count();
        if dense * inputs > 2 * program.rows.iter().map(|row| row.terms.len()).sum::<usize>() {
            return None;
        }
        let written = |row: &Row| match is_absorbed(row) {
            true => equation(self.states.express(&row.terms), row.upper),
            false => row.clone(),
        };
        let mut rows: Vec<Row> = rows().map(written).collect();
        rows.par_extend(used.into_par_iter().map(|state| {
            equation(self.states.expression(state).clone().with_term(state, -1.0), 0.0)
        }));
        Some(Program {
            cost: program.cost.clone(),
            quadratic: program.quadratic.clone(),
            offset: program.offset,
            lower: program.lower.clone(),
            upper: program.upper.clone(),
            rows,
            cones: program.cones.clone(),
        })
    }

    /// The flat multipliers of `program`, from those of a condensed program of `count` rows.
    fn lifted(self, program: &Program, kept: &[usize], duals: &[f64], count: usize) -> Vec<f64> {
        let of_cones = &duals[count..];
        let rows = kept.iter().zip(duals).map(|(&i, &y)| (&program.rows[i].terms, y));
        let entries = program.entries().zip(of_cones).map(|(entry, &z)| (&entry.terms, -z));
        let mut gradient = vec![0.0; program.cost.len()];
        for (terms, weight) in rows.chain(entries) {
            terms.iter().for_each(|&(j, a)| gradient[j] += weight * a);
        }
        let mut flat = self.states.multipliers(gradient);
        flat.resize(program.rows.len(), 0.0);
        kept.iter().zip(duals).for_each(|(&i, &y)| flat[i] = y);
        flat.extend(of_cones);
        flat
    }
}

fn equation(function: Affine, side: f64) -> Row {
    let side = side - function.constant;
    Row { terms: function.terms, lower: side, upper: side }
}

fn is_near(row: &Row, x: &[f64]) -> bool {
    let (value, size) = activity(&row.terms, x);
    (value - row.lower).min(row.upper - value) <= NEAR * size
}
