//! Lowering: the same model with no nodes, which is what the standard form is made from.
//!
//! An atom becomes an auxiliary variable above its epigraph, and so does the sum of squares in a
//! row. A shared sum is written out or, in a large model, becomes a variable equal to it.

mod events;
mod plan;

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

use conic::guard::Stop;
use conic::{Affine, sparse};

use super::Model;
use super::atoms::{Abs, Atom, Epigraph, Norm, Squares};
use super::auxiliary::Definition;
use super::constraint::Linear;
use super::expr::{Expr, Monomial, Node};
use super::objective::{LONG_SQUARE, Objective};
use super::row::Relation;
use crate::{Error, ExprError};
use plan::Plan;

impl Model {
    /// An equal model whose rows are linear, whose events have no nodes, and whose objective is a
    /// quadratic. Its shared sums are written out if that makes at most `small` terms. Once `stop`
    /// says so, events are left empty.
    pub(crate) fn lowered(&self, small: usize, stop: Stop<'_>) -> Result<Cow<'_, Self>, Error> {
        let rows = self.composite.iter().flat_map(|row| row.relation.sides());
        let events = self.chances.iter().flat_map(|chance| chance.event.expressions());
        let objective = Some(&self.objective.minimised).filter(|_| !self.objective.is_plain);
        let roots: Vec<&Expr> =
            rows.chain(events.filter(|side| !side.parts.is_empty())).chain(objective).collect();
        if roots.is_empty() {
            return Ok(Cow::Borrowed(self));
        }
        let nodes = Node::in_order(roots.iter().copied(), |_| true);
        let plan = Plan::new(&roots, &nodes, self.lower.len() + self.noise.len(), small);
        let mut lowering = Lowering {
            model: self.clone(),
            places: HashMap::new(),
            roots: HashMap::new(),
            fault: None,
        };
        lowering.model.auxiliary.first = self.lower.len();
        for node in nodes.iter().filter(|n| n.atom().is_some() || plan.kept.contains(&n.id)) {
            let arguments = node.arguments.iter().map(|a| lowering.affine(a)).collect();
            if node.atom().is_some_and(|atom| atom.is_sum_of_squares()) {
                lowering.roots.insert(node.id, arguments);
            } else {
                let place = lowering.define(node.atom(), arguments);
                lowering.places.insert(node.id, place);
            }
        }
        for row in std::mem::take(&mut lowering.model.composite) {
            let relation = row.relation.map(|side| lowering.side(&side));
            lowering.model.linear.extend(Linear::of(row.name, relation));
        }
        if let Some(minimised) = objective {
            let error = |error: ExprError| Error::Objective { cause: error.to_string() };
            lowering.model.objective = lowering.objective(minimised, small).map_err(error)?;
        }
        lowering.events(self, &plan, stop)?;
        match lowering.fault {
            Some(error) => Err(Error::Unsupported { cause: format!("a shared sum: {error}") }),
            None => Ok(Cow::Owned(lowering.model)),
        }
    }
}

struct Lowering {
    model: Model,
    /// The variable of each node that has one.
    places: HashMap<u64, usize>,
    /// The arguments of each square of atoms. It gets no variable, but joins the other squares of
    /// its row or of the objective, which is far better scaled than a cone of its own.
    roots: HashMap<u64, Vec<Affine>>,
    /// What went wrong in writing out a sum.
    fault: Option<ExprError>,
}

impl Lowering {
    /// A new variable that is at least an atom of these arguments, or else equal to the only one.
    fn define(&mut self, atom: Option<&'static dyn Atom>, arguments: Vec<Affine>) -> usize {
        let (place, first_row) = (self.model.lower.len(), self.model.linear.len());
        let model = &mut self.model;
        let excess = |sign: f64, argument: &Affine| argument.scaled(sign).with_term(place, -1.0);
        let mut add = |relation| model.linear.extend(Linear::of(String::new(), relation));
        match atom.map(|atom| atom.epigraph()) {
            None => add(Relation::Zero(excess(1.0, &arguments[0]))),
            Some(Epigraph::Pieces(signs)) => {
                for argument in &arguments {
                    signs
                        .iter()
                        .for_each(|&sign| add(Relation::AtMostZero(excess(sign, argument))));
                }
            }
            Some(Epigraph::Cone(cone)) => {
                model.auxiliary.cones.push(cone(Affine::variable(place), arguments.clone()));
            }
        }
        model.auxiliary.rows.extend(first_row..model.linear.len());
        model.lower.push(f64::NEG_INFINITY);
        model.upper.push(f64::INFINITY);
        model.auxiliary.definitions.push(Definition { atom, arguments });
        place
    }

    /// The expression with its sums written out, but for the nodes that are variables now.
    fn flat(&mut self, expression: &Expr) -> Expr {
        let mut flat = expression.clone().opened(|node| !self.places.contains_key(&node.id));
        let placed = flat.parts.extract_if(.., |part| self.places.contains_key(&part.0.id));
        flat.terms.extend(
            placed.map(|(node, weight)| (Monomial::variable(self.places[&node.id]), weight)),
        );
        let flat = flat.merged();
        self.fault = self.fault.or(flat.fault());
        flat
    }

    /// Takes the squares of atoms out of a flat expression, as roots with their weights.
    fn take_squares(&self, flat: &mut Expr) -> Vec<(Affine, f64)> {
        let squares = flat.parts.extract_if(.., |part| self.roots.contains_key(&part.0.id));
        let roots = |(node, weight): (Arc<Node>, f64)| {
            self.roots[&node.id].iter().map(move |root| (root.clone(), weight))
        };
        squares.flat_map(roots).collect()
    }

    fn expression(&self, affine: &Affine) -> Expr {
        let terms = affine.terms.iter().map(|&(j, a)| (Monomial::variable(j), a));
        Expr::of_terms(self.model.owner, terms.collect()) + affine.constant
    }

    /// An expression with no random term as an affine part, and the roots of the squares that are
    /// added to that and taken from it.
    fn split(&mut self, expression: &Expr) -> (Affine, [Vec<Affine>; 2]) {
        let mut flat = self.flat(expression);
        let mut squares = self.take_squares(&mut flat);
        for (monomial, weight) in flat.terms.extract_if(.., |term| term.0.second.is_some()) {
            squares.push((Affine::variable(monomial.first.unwrap_or_default() as usize), weight));
        }
        let mut affine = flat.affine();
        for ([left, right], weight) in flat.products() {
            // (a + c)(a + d) is the square of a + (c + d)/2, less that of (c − d)/2.
            let half = 0.5 * (left.constant - right.constant);
            squares.push((
                Affine { constant: right.constant + half, ..self.flat(left).affine() },
                weight,
            ));
            affine.constant -= weight * half * half;
        }
        (affine, by_sign(squares))
    }

    /// An expression with no random term, whose form shows it to be convex or concave.
    fn affine(&mut self, expression: &Expr) -> Affine {
        let (affine, roots) = self.split(expression);
        self.joined(affine, roots)
    }

    fn joined(&mut self, mut affine: Affine, roots: [Vec<Affine>; 2]) -> Affine {
        for (roots, sign) in roots.into_iter().zip([1.0, -1.0]).filter(|part| !part.0.is_empty()) {
            affine.terms.push((self.define(Some(&Squares), roots), sign));
        }
        sparse::merge(&mut affine.terms);
        affine
    }

    /// A side of a row. `‖a‖² ≤ c` is held as `‖a‖ ≤ √c`, which is as well scaled as its data.
    fn side(&mut self, side: &Expr) -> Affine {
        match self.split(side) {
            (rest, [roots, taken])
                if rest.is_constant()
                    && rest.constant <= 0.0
                    && taken.is_empty()
                    && !roots.is_empty() =>
            {
                let atom: &dyn Atom = if roots.len() == 1 { &Abs } else { &Norm };
                let length = self.define(Some(atom), roots);
                Affine::constant(-(-rest.constant).sqrt()).with_term(length, 1.0)
            }
            (affine, roots) => self.joined(affine, roots),
        }
    }

    fn objective(&mut self, minimised: &Expr, small: usize) -> Result<Objective, ExprError> {
        let is_squares = minimised.facts().is_convex;
        let mut flat = self.flat(minimised);
        let squares = self.take_squares(&mut flat);
        let products: Vec<_> =
            flat.products().map(|(f, weight)| (f.map(Expr::clone), weight)).collect();
        flat.parts.clear();
        for (root, weight) in squares {
            flat.add_multiple(weight, &self.expression(&root).squared());
        }
        for ([left, right], weight) in products {
            let (mut left, mut right) = (self.flat(&left), self.flat(&right));
            if is_squares && left.len() * right.len() > LONG_SQUARE.max(small) {
                let root = Affine::variable(self.define(None, vec![left.affine()]));
                let root = self.expression(&root);
                (right, left) = (&root + (right.constant - left.constant), root);
            }
            flat.add_multiple(weight, &(left * right));
        }
        Objective::plain(self.model.objective.sign, flat.merged().checked()?)
    }
}

/// The roots of weighted squares: those that are added, and those that are taken away.
fn by_sign(squares: Vec<(Affine, f64)>) -> [Vec<Affine>; 2] {
    let mut roots = [Vec::new(), Vec::new()];
    for (root, weight) in squares {
        roots[usize::from(weight < 0.0)].push(root.scaled(weight.abs().sqrt()));
    }
    roots
}
