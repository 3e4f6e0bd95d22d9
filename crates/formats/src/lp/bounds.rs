//! Bounds on variables, and the lists of integers.

use super::lexer::{Dialect, Kind, Relation, Token};
use super::parser::Parser;
use crate::error::Error;

const FORMS: &str =
    "a bound is `x <= 4`, `1 <= x <= 4`, `x = 2` or `x free`; anything else is a row";

/// A number or a variable. `inf` may be either, and in a solver's file so may `7`.
#[derive(Clone, Copy)]
struct Operand<'a> {
    sign: Option<f64>,
    token: Token<'a>,
}

impl<'a> Operand<'a> {
    fn read(parser: &mut Parser<'a>) -> Result<Self, Error> {
        let sign = parser.lexer.signs();
        match parser.lexer.token.kind {
            Kind::Name | Kind::Number(_) => Ok(Self { sign, token: parser.lexer.advance() }),
            _ => Err(parser.unexpected("a number or a variable")),
        }
    }

    fn value(self) -> Option<f64> {
        self.token.limit().map(|value| self.sign.unwrap_or(1.0) * value)
    }

    fn may_be_name(self, parser: &Parser<'_>) -> bool {
        self.sign.is_none()
            && (self.token.kind == Kind::Name || parser.lexer.dialect != Dialect::Plain)
    }

    fn is_known(self, parser: &Parser<'_>) -> bool {
        self.may_be_name(parser) && parser.draft.has(self.token.text)
    }
}

/// Reads one bound.
pub(super) fn bound(parser: &mut Parser<'_>) -> Result<(), Error> {
    let left = Operand::read(parser)?;
    if parser.lexer.token.is("free") {
        parser.lexer.advance();
        let open = [(Relation::AtLeast, f64::NEG_INFINITY), (Relation::AtMost, f64::INFINITY)];
        return open.into_iter().try_for_each(|(side, value)| set(parser, left, side, Some(value)));
    }
    let Kind::Compare(relation) = parser.lexer.token.kind else { return Err(malformed(parser)) };
    parser.lexer.advance();
    let right = Operand::read(parser)?;
    if let Kind::Compare(second) = parser.lexer.token.kind {
        if second != relation || relation == Relation::Equal {
            return Err(malformed(parser));
        }
        parser.lexer.advance();
        let far = Operand::read(parser)?;
        set(parser, right, relation.flipped(), left.value())?;
        set(parser, right, relation, far.value())?;
    } else if is_named_first(parser, left, relation, right)? {
        set(parser, left, relation, right.value())?;
    } else {
        set(parser, right, relation.flipped(), left.value())?;
    }
    // `x <= 4 y` and `x <= 4 - y` are rows, but a line may hold several bounds.
    let next = parser.lexer.token;
    if next.starts_line() || next.kind == Kind::Name { Ok(()) } else { Err(malformed(parser)) }
}

fn malformed(parser: &Parser<'_>) -> Error {
    match parser.lexer.token.kind {
        Kind::Name | Kind::Number(_) | Kind::Sign(_) | Kind::Compare(_) | Kind::Colon => {
            parser.refuse(FORMS)
        }
        _ => parser.unexpected("a bound"),
    }
}

/// Whether the variable of a bound with one comparison is on its left.
fn is_named_first(
    parser: &Parser<'_>,
    left: Operand<'_>,
    relation: Relation,
    right: Operand<'_>,
) -> Result<bool, Error> {
    if left.value().is_none() || right.value().is_none() {
        return Ok(left.value().is_none());
    }
    match (parser.lexer.dialect, relation, left.is_known(parser), right.is_known(parser)) {
        (Dialect::Gurobi, ..) | (Dialect::Highs, Relation::Equal, ..) => Ok(true),
        (Dialect::Scip, ..) => Ok(false),
        (_, _, true, true) => {
            let message = "either side of this bound may be the variable; rename it, or use MPS";
            Err(parser.lexer.mark(Error::invalid(message), left.token))
        }
        (_, _, is_left, _) => Ok(is_left),
    }
}

fn set<'a>(
    parser: &mut Parser<'a>,
    variable: Operand<'a>,
    relation: Relation,
    value: Option<f64>,
) -> Result<(), Error> {
    let name = variable.token;
    let Some(value) = value.filter(|_| variable.may_be_name(parser)) else {
        return Err(parser.lexer.mark(Error::syntax(FORMS), name));
    };
    let column = parser.draft.declared(name, parser.lexer.dialect)?;
    parser.draft.set_bound(column, relation, value, name.line);
    Ok(())
}

/// Reads one name from a list of integers.
pub(super) fn integer(parser: &mut Parser<'_>, binary: bool) -> Result<(), Error> {
    if !parser.is_at_name() {
        return Err(parser.unexpected("a variable"));
    }
    let name = parser.lexer.advance();
    let column = parser.draft.declared(name, parser.lexer.dialect)?;
    parser.draft.set_integer(column, binary, name.line);
    if parser.lexer.token.text == "," {
        parser.lexer.advance();
    }
    Ok(())
}
