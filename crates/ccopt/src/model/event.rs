//! What a chance constraint asks to hold.

use super::{CustomEvent, Expr};

#[derive(Debug, Clone)]
pub(crate) enum Event {
    /// Every one of these merged expressions is at most zero. Each term has at most one variable.
    Sides(Vec<Expr>),
    /// Every side is at most zero, and the first entry of each cone is at least the Euclidean norm
    /// of its others. Each expression is like those of [`Self::Sides`].
    Cones {
        sides: Vec<Expr>,
        cones: Vec<Vec<Expr>>,
    },
    Custom(CustomEvent),
}

impl Event {
    /// Its sides and its cones. A user's own event has none.
    pub(crate) fn parts(&self) -> (&[Expr], &[Vec<Expr>]) {
        match self {
            Self::Sides(sides) => (sides, &[]),
            Self::Cones { sides, cones } => (sides, cones),
            Self::Custom(_) => (&[], &[]),
        }
    }
}
