//! Rows with no random term.

use conic::Affine;

use super::expr::Expr;
use super::layout::Group;
use super::row::{Relation, Row};
use super::{Kind, Model};
use crate::Error;
use crate::shape::Shape;

/// `lower <= terms · x <= upper`.
#[derive(Debug, Clone)]
pub(crate) struct Linear {
    /// Empty for a row that defines an auxiliary variable.
    pub(crate) name: String,
    pub(crate) terms: Vec<(usize, f64)>,
    pub(crate) lower: f64,
    pub(crate) upper: f64,
}

/// A row that has nodes or squares. Its form shows it to be convex.
#[derive(Debug, Clone)]
pub(crate) struct Composite {
    pub(crate) name: String,
    pub(crate) relation: Relation,
}

impl Linear {
    /// One row, or two for a band whose sides differ by more than their sign and a number.
    pub(super) fn of(name: String, relation: Relation<Affine>) -> impl Iterator<Item = Self> {
        let row = |name: String, side: Affine| Self {
            name,
            terms: side.terms,
            lower: f64::NEG_INFINITY,
            upper: -side.constant,
        };
        let is_band = |below: &Affine, above: &Affine| {
            below.terms.iter().map(|&(j, a)| (j, -a)).eq(above.terms.iter().copied())
        };
        let (first, second) = match relation {
            Relation::AtMostZero(side) => (row(name, side), None),
            Relation::Zero(side) => (Self { lower: -side.constant, ..row(name, side) }, None),
            Relation::Between(below, above) if is_band(&below, &above) => {
                (Self { lower: below.constant, ..row(name, above) }, None)
            }
            Relation::Between(below, above) => (row(name.clone(), below), Some(row(name, above))),
        };
        std::iter::once(first).chain(second)
    }
}

impl Model {
    /// Adds a row that has no random term, or one for each component of an array: `name[0]`,
    /// `name[1]` and so on. It must be linear, or convex by [rule](crate::Expr).
    pub fn constraint(&mut self, name: &str, row: Row) -> Result<(), Error> {
        let shape = if row.shape.size() == 1 { Shape::SCALAR } else { row.shape };
        let names = self.names.of_components(Kind::Constraint, name, shape)?;
        let accept = |(relation, name): (Relation, &String)| {
            let error = |cause| Error::Constraint { name: name.clone(), cause };
            self.certain_relation(relation).map_err(error)
        };
        let relations = row.relations.into_iter().zip(&names).map(accept);
        let relations = relations.collect::<Result<Vec<_>, _>>()?;
        let group = Group { name: name.to_owned(), range: 0..0, shape, axes: row.axes };
        self.names.take_array(Kind::Constraint, &group);
        for (relation, name) in relations.into_iter().zip(names) {
            let is_linear = relation.sides().all(Expr::is_linear);
            match is_linear {
                true => self.linear.extend(Linear::of(name, relation.map(|side| side.affine()))),
                false => self.composite.push(Composite { name, relation }),
            }
        }
        Ok(())
    }

    fn certain_relation(&self, relation: Relation) -> Result<Relation, String> {
        let is_equality = matches!(relation, Relation::Zero(_));
        relation.try_map(|side| {
            let (side, facts) =
                self.certain(side, "make it a chance constraint, or take the mean")?;
            match is_equality {
                _ if facts.is_affine() => Ok(side),
                true => self.linear_side(side),
                false => side.in_convex_form().map_err(|flaw| self.not_convex(&flaw)),
            }
        })
    }

    /// The side of an equality whose form does not show it to be affine, if it is.
    pub(super) fn linear_side(&self, side: Expr) -> Result<Expr, String> {
        let (side, _) = self.accept(side.expanded())?;
        let Some(flaw) = side.curved_term() else { return Ok(side) };
        Err(format!(
            "an equality must be linear, or it is not convex, and this one has {}",
            self.blame(&flaw)
        ))
    }
}
