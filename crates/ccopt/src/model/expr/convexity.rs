//! Whether an expression is convex, and if not, the term that is to blame.

use std::sync::Arc;

use super::Expr;
use super::node::Node;
use super::quadratic::Hessian;
use super::squares::Form;
use crate::ExprError;

/// Why an expression is not known to be convex.
#[derive(Debug, Clone)]
pub(crate) enum Flaw {
    /// An atom has the wrong sign. This quotes how it was written, or else names it.
    Atom(Arc<str>),
    /// The quadratic part is not convex, and most of all in its term in these two variables.
    Quadratic(usize, usize),
    /// It could not be examined.
    Error(ExprError),
}

impl Flaw {
    fn of(node: &Node) -> Self {
        let name = || node.atom().map_or("", |atom| atom.name()).into();
        Self::Atom(node.source.get().map_or_else(name, Arc::clone))
    }

    pub(crate) fn error(&self) -> Option<ExprError> {
        if let Self::Error(error) = *self { Some(error) } else { None }
    }
}

impl From<ExprError> for Flaw {
    fn from(error: ExprError) -> Self {
        Self::Error(error)
    }
}

impl Expr {
    /// The same expression in a form that shows it to be convex: every quadratic term is a square.
    pub(crate) fn in_convex_form(self) -> Result<Self, Flaw> {
        if self.facts().is_convex {
            return Ok(self);
        }
        let (atoms, polynomial) = self.split_atoms()?;
        if polynomial.facts().is_convex {
            return Ok(atoms.plus(polynomial).merged());
        }
        let [polynomial, random] = polynomial.expanded().checked()?.split_noise();
        random.curved_term().map_or(Ok(()), Err)?;
        let form = Form::new(polynomial.hessian()?);
        form.flaw().map_or(Ok(()), |(i, j)| Err(Flaw::Quadratic(i, j)))?;
        Ok(atoms.plus(random).plus(form.squares(polynomial)?).merged())
    }

    /// Tests an expression with no random term. Returns its Hessian, if the test needed that.
    pub(crate) fn test_convexity(&self) -> Result<Option<Hessian>, Flaw> {
        if self.facts().is_convex {
            return Ok(None);
        }
        let (_, polynomial) = self.clone().split_atoms()?;
        let hessian = polynomial.with_plain_factors().checked()?.hessian()?;
        let flaw = Form::new(hessian.clone()).flaw();
        flaw.map_or(Ok(Some(hessian)), |(i, j)| Err(Flaw::Quadratic(i, j)))
    }

    pub(crate) fn has_nodes_in_factors(&self) -> bool {
        self.products().any(|(factors, _)| factors.iter().any(|factor| !factor.parts.is_empty()))
    }

    /// The same expression, with no node in the factors of its products.
    pub(crate) fn with_plain_factors(self) -> Self {
        match self.has_nodes_in_factors() {
            true => self.with_factors(|factor| factor.clone().expanded()),
            false => self,
        }
    }

    /// Its atoms, unless one has the wrong sign, and the rest.
    pub(crate) fn split_atoms(self) -> Result<(Self, Self), Flaw> {
        let mut rest = self.opened(|node| !node.facts.is_affine());
        let mut atoms = rest.empty();
        atoms.parts.extend(rest.parts.extract_if(.., |part| part.0.atom().is_some()));
        let flaw = atoms.parts.iter().find(|part| part.1 < 0.0).map(|part| Flaw::of(&part.0));
        flaw.map_or(Ok((atoms, rest)), Err)
    }

    /// A term of an expanded expression that is not affine, if there is one.
    pub(crate) fn curved_term(&self) -> Option<Flaw> {
        let pair = self.terms.iter().find_map(|term| term.0.first.zip(term.0.second));
        let quadratic = pair.map(|(i, j)| Flaw::Quadratic(i as usize, j as usize));
        quadratic.or_else(|| self.parts.first().map(|part| Flaw::of(&part.0)))
    }
}
