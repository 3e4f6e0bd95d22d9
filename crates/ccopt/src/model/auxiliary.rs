//! The variables that stand for nodes in a lowered model. They follow the user's.

use conic::{Affine, Cone};

use super::atoms::Atom;
use crate::compensated::Compensated;

/// What one of them stands for, in the variables before it: an atom, or else its one argument.
#[derive(Debug, Clone)]
pub(super) struct Definition {
    pub(super) atom: Option<&'static dyn Atom>,
    pub(super) arguments: Vec<Affine>,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Auxiliary {
    /// The index of the first.
    pub(super) first: usize,
    pub(super) definitions: Vec<Definition>,
    /// The linear rows that tie them to their arguments, in order.
    pub(super) rows: Vec<usize>,
    /// The epigraphs that are not linear rows.
    pub(crate) cones: Vec<Cone>,
    /// Whether the noise of each event has its own law, but no longer its ties to that of others.
    pub(crate) is_uncoupled: bool,
}

impl Auxiliary {
    pub(crate) fn is_empty(&self) -> bool {
        self.definitions.is_empty()
    }

    pub(crate) fn is_defining(&self, row: usize) -> bool {
        self.rows.binary_search(&row).is_ok()
    }

    /// Gives each its true value at the user's variables in `x`. A row of the lowered model then has
    /// the value of the row that it came from.
    pub(crate) fn complete(&self, x: &mut [f64]) {
        let mut values = Vec::new();
        for (j, Definition { atom, arguments }) in (self.first..).zip(&self.definitions) {
            values.clear();
            values.extend(arguments.iter().map(|argument| Compensated::at(argument, x).value()));
            x[j] = atom.map_or_else(|| values[0], |atom| atom.value(&values));
        }
    }

    /// The point of the lowered model at these values of the user's variables.
    pub(crate) fn extended(&self, values: &[f64]) -> Vec<f64> {
        let mut x = values.to_vec();
        x.resize(values.len() + self.definitions.len(), 0.0);
        self.complete(&mut x);
        x
    }
}
