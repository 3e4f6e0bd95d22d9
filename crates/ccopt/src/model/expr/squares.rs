//! Quadratic forms: whether one is convex, and the sum of squares that it then is.

use conic::sparse::CANCELLED;
use nalgebra::{DMatrix, DVector};

use super::Expr;
use super::handle::Monomial;
use crate::ExprError;
use crate::limits::MAX_COUPLED;

/// Squares are completed if that moves no more than this multiple of the constant. More would make
/// the row a difference of large numbers, and widen its tolerance.
const COMPLETION: f64 = 4.0;

const TOO_COUPLED: ExprError = ExprError::Argument(
    "its cross terms tie more than 3000 variables together; write it as a sum of squares",
);

/// `½xᵀHx`, in the variables that it has.
pub(super) struct Form {
    /// In order.
    variables: Vec<usize>,
    /// The upper triangle of H, by the places of those.
    entries: Vec<(usize, usize, f64)>,
}

impl Form {
    pub(super) fn new(mut entries: Vec<(usize, usize, f64)>) -> Self {
        let mut variables: Vec<usize> = entries.iter().flat_map(|&(i, j, _)| [i, j]).collect();
        variables.sort_unstable();
        variables.dedup();
        let place = |j: usize| variables.partition_point(|&other| other < j);
        entries.iter_mut().for_each(|entry| *entry = (place(entry.0), place(entry.1), entry.2));
        Self { variables, entries }
    }

    /// If it is not convex, the variables of a negative square, or else of the cross term that is
    /// greatest beside its two squares.
    pub(super) fn flaw(&self) -> Option<(usize, usize)> {
        if conic::is_positive_semidefinite(self.variables.len(), &self.entries) {
            return None;
        }
        let mut diagonal = vec![0.0; self.variables.len()];
        self.entries.iter().filter(|e| e.0 == e.1).for_each(|e| diagonal[e.0] = e.2);
        let blame = |&&(i, j, value): &&(usize, usize, f64)| match i == j {
            true => (value < 0.0, 0.0),
            false => (false, value.abs() / (diagonal[i] * diagonal[j]).abs().sqrt()),
        };
        let order = |a: (bool, f64), b: (bool, f64)| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1));
        let worst = self.entries.iter().rev().max_by(|a, b| order(blame(a), blame(b)))?;
        Some((self.variables[worst.0], self.variables[worst.1]))
    }

    /// The entries, in groups that share no variable.
    fn blocks(&self) -> Vec<Vec<(usize, usize, f64)>> {
        let mut parents: Vec<usize> = (0..self.variables.len()).collect();
        let root = |parents: &mut [usize], mut j: usize| {
            while parents[j] != j {
                (parents[j], j) = (parents[parents[j]], parents[j]);
            }
            j
        };
        for &(i, j, _) in &self.entries {
            let (a, b) = (root(&mut parents, i), root(&mut parents, j));
            parents[a.max(b)] = a.min(b);
        }
        let mut blocks = vec![Vec::new(); parents.len()];
        self.entries.iter().for_each(|&entry| blocks[root(&mut parents, entry.0)].push(entry));
        blocks.retain(|block| !block.is_empty());
        blocks
    }

    /// `polynomial`, which is expanded and has this convex form as its quadratic part, as squares
    /// and an affine rest.
    pub(super) fn squares(&self, mut polynomial: Expr) -> Result<Expr, ExprError> {
        polynomial.terms.retain(|term| term.0.second.is_none());
        let slope = |&monomial: &Monomial| {
            let place = polynomial.terms.binary_search_by_key(&monomial, |term| term.0);
            place.map_or(0.0, |place| polynomial.terms[place].1)
        };
        let (mut roots, mut absorbed) = (Vec::new(), polynomial.empty());
        for block in self.blocks().into_iter().map(Self::new) {
            let monomial = |&j: &usize| Monomial::variable(self.variables[j]);
            let monomials: Vec<Monomial> = block.variables.iter().map(monomial).collect();
            let (factor, slopes) = (block.factor()?, monomials.iter().map(slope).collect());
            let shifts = shifts(&factor, &DVector::from_vec(slopes));
            if shifts.is_some() {
                absorbed.terms.extend(monomials.iter().map(|term| (*term, slope(term))));
            }
            for (k, column) in factor.column_iter().enumerate() {
                let terms = monomials.iter().copied().zip(column.iter().copied()).collect();
                let constant = shifts.as_ref().map_or(0.0, |shifts| shifts[k]);
                roots.push(Expr { constant, terms, ..polynomial.empty() }.merged());
            }
        }
        absorbed.constant = roots.iter().map(|root| root.constant.powi(2)).sum();
        if absorbed.constant <= COMPLETION * polynomial.constant.abs() {
            polynomial = polynomial.minus(absorbed).merged();
        } else {
            roots.iter_mut().for_each(|root| root.constant = 0.0);
        }
        Ok(roots.into_iter().map(Expr::squared).fold(polynomial, Expr::plus))
    }

    /// F, where the form is `‖Fᵀx‖²`.
    fn factor(&self) -> Result<DMatrix<f64>, ExprError> {
        let size = self.variables.len();
        if size > MAX_COUPLED {
            return Err(TOO_COUPLED);
        }
        let mut matrix = DMatrix::zeros(size, size);
        for &(i, j, value) in &self.entries {
            (matrix[(i, j)], matrix[(j, i)]) = (0.5 * value, 0.5 * value);
        }
        layercake::psd_factor(&matrix).map_err(|_| ExprError::NotFinite)
    }
}

/// The g with `2Fg = slopes`, if there is one. Then `‖Fᵀx‖² + slopes·x = ‖Fᵀx + g‖² − ‖g‖²`.
fn shifts(factor: &DMatrix<f64>, slopes: &DVector<f64>) -> Option<DVector<f64>> {
    if slopes.iter().all(|&slope| slope == 0.0) {
        return None;
    }
    let qr = factor.clone().qr();
    let shifts = qr.r().solve_upper_triangular(&(qr.q().tr_mul(slopes) / 2.0))?;
    let (misses, sizes) = (factor * &shifts * 2.0 - slopes, factor.abs() * shifts.abs());
    misses.iter().zip(&sizes).all(|(miss, size)| miss.abs() <= CANCELLED * size).then_some(shifts)
}
