//! What a chance constraint asks to hold.

use super::{CustomEvent, Expr};

#[derive(Debug, Clone)]
pub(crate) enum Event {
    /// Every one of these merged expressions is at most zero. Each term has at most one variable.
    Sides(Vec<Expr>),
    Custom(CustomEvent),
}
