//! Splits the rows of a chance constraint where `abs`, `max`, `min` or `norm` has a random argument.

use std::sync::Arc;

use super::Model;
use super::atoms::{Abs, Atom, Epigraph};
use super::budget::Budget;
use super::event::Event;
use super::expr::{Expr, Facts, Node};
use super::row::Relation;
use crate::limits::MAX_PIECES;

/// The sides and cones of an event, in which no atom has a random argument.
pub(super) struct Pieces<'a> {
    model: &'a Model,
    budget: &'a Budget,
    sides: Vec<Expr>,
    cones: Vec<Vec<Expr>>,
}

impl<'a> Pieces<'a> {
    pub(super) fn new(model: &'a Model, budget: &'a Budget) -> Self {
        Self { model, budget, sides: Vec::new(), cones: Vec::new() }
    }

    pub(super) fn event(self) -> Result<Event, String> {
        match (self.sides.is_empty(), self.cones.is_empty()) {
            (true, true) => Err("it has no row".to_owned()),
            (_, true) => Ok(Event::Sides(self.sides)),
            (_, false) => Ok(Event::Cones { sides: self.sides, cones: self.cones }),
        }
    }

    pub(super) fn add(&mut self, relation: Relation) -> Result<(), String> {
        match relation {
            Relation::AtMostZero(side) => self.split(side),
            Relation::Between(below, above) => self.split(below).and_then(|()| self.split(above)),
            Relation::Zero(side) => {
                let (side, facts) = self.model.accept_cancelled(side)?;
                if facts.is_random() {
                    return Err("an equality with a random term holds with probability zero; use a band, lower <= e <= upper".to_owned());
                }
                let side = self.linear(side, facts)?;
                let side = if facts.has_atoms { self.model.linear_side(side)? } else { side };
                self.sides.extend([-&side, side]);
                Ok(())
            }
        }
    }

    /// Adds `side ≤ 0`. A maximum is at most zero where each of its arguments is.
    fn split(&mut self, side: Expr) -> Result<(), String> {
        let (mut waiting, first) = (vec![side], self.sides.len() + self.cones.len());
        while let Some(side) = waiting.pop() {
            let (side, facts) = self.model.accept(side)?;
            let found = facts.has_atoms.then(|| self.random_atom(side.clone())).transpose()?;
            let Some((atom, weight, rest)) = found.flatten() else {
                let side = self.linear(side, facts)?;
                self.sides.push(side);
                continue;
            };
            let Some(Epigraph::Pieces(signs)) = epigraph(&atom) else {
                let entries = [-rest / weight].into_iter().chain(atom.arguments.iter().cloned());
                let cone = entries.map(|entry| self.entry(entry)).collect::<Result<_, _>>()?;
                self.cones.push(cone);
                continue;
            };
            let count = atom.arguments.len() * signs.len();
            if waiting.len() + self.sides.len() + self.cones.len() - first + count > MAX_PIECES {
                return Err(format!(
                    "`abs`, `max` and `min` of random terms split it into more than {MAX_PIECES} rows"
                ));
            }
            for argument in atom.arguments.iter().rev() {
                let terms = signs.len() * (3 + rest.len() + argument.len());
                self.budget.spend(terms).map_err(|error| error.to_string())?;
                waiting.extend(signs.iter().rev().map(|sign| sign * weight * argument + &rest));
            }
        }
        Ok(())
    }

    /// An atom of a side that has noise, its weight, and the rest. A cone is taken last.
    fn random_atom(&self, side: Expr) -> Result<Option<(Arc<Node>, f64, Expr)>, String> {
        let (mut atoms, rest) = side.split_atoms().map_err(|flaw| self.model.not_convex(&flaw))?;
        let is_cone =
            |node: &Node| matches!(node.atom().map(|a| a.epigraph()), Some(Epigraph::Cone(_)));
        let random = atoms.parts.iter().enumerate().filter(|(_, part)| part.0.facts.is_random());
        let Some((place, _)) = random.min_by_key(|(_, part)| is_cone(&part.0)) else {
            return Ok(None);
        };
        let (atom, weight) = atoms.parts.remove(place);
        Ok(Some((atom, weight, rest + atoms)))
    }

    /// An entry of a cone.
    fn entry(&self, entry: Expr) -> Result<Expr, String> {
        let (entry, facts) = self.model.accept(entry.opened(|node| node.facts.has_atoms))?;
        match entry.parts.iter().any(|part| part.0.facts.has_atoms && part.0.facts.is_random()) {
            true => {
                Err("a row may have one `norm` of random terms, whose argument is linear"
                    .to_owned())
            }
            false => self.linear(entry, facts),
        }
    }

    /// The expression, unless a term of it has two variables.
    fn linear(&self, expression: Expr, facts: Facts) -> Result<Expr, String> {
        if facts.degree < 2 {
            return Ok(expression);
        }
        let (expression, facts) = self.model.accept(expression.expanded())?;
        match facts.degree {
            2 => Err("it has a product of variables; in a chance row a term may have one variable"
                .to_owned()),
            _ => Ok(expression),
        }
    }
}

/// The norm of one term is taken for its magnitude, since a band has an exact probability.
fn epigraph(node: &Node) -> Option<Epigraph> {
    let atom = node.atom()?;
    let is_magnitude = node.arguments.len() == 1 && atom.is_euclidean(1);
    Some(if is_magnitude { Abs.epigraph() } else { atom.epigraph() })
}
