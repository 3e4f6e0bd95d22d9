//! Sums of terms: the objective, and each side of a row.

use super::keyword::{self, Section};
use super::lexer::{self, Dialect, Kind, Token};
use super::parser::Parser;
use crate::error::Error;
use crate::message::quoted;

/// Where an expression stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Objective,
    /// Before the first comparison, so it runs on over any number of lines.
    Left,
    /// After a comparison, so the next line may start another row.
    Right,
}

/// Terms as they were written, so a variable may be repeated.
#[derive(Debug, Default)]
pub(super) struct Expression {
    pub constant: f64,
    pub linear: Vec<(usize, f64)>,
    pub quadratic: Vec<(usize, usize, f64)>,
}

impl Expression {
    pub(super) fn is_constant(&self) -> bool {
        self.linear.is_empty() && self.quadratic.is_empty()
    }

    pub(super) fn columns(&self) -> impl Iterator<Item = usize> {
        let factors = self.quadratic.iter().flat_map(|&(i, j, _)| [i, j]);
        self.linear.iter().map(|&(column, _)| column).chain(factors)
    }

    /// Adds one term, with the signs before it.
    pub(super) fn add_term(&mut self, parser: &mut Parser<'_>, side: Side) -> Result<(), Error> {
        let sign = parser.lexer.signs().unwrap_or(1.0);
        let first = parser.lexer.token;
        parser.draft.count_term().map_err(|error| error.on_line(first.line))?;
        match first.kind {
            Kind::Open => return self.add_products(parser, sign, side),
            Kind::Number(value) if !has_variable(parser, side) => {
                // Gurobi writes no constant but a right-hand side, and no coefficient of 1.
                match (parser.lexer.dialect, side) {
                    (Dialect::Gurobi, Side::Left) => self.linear.push((parser.column()?, sign)),
                    (Dialect::Gurobi, Side::Objective) if value.is_finite() => {
                        parser.draft.numbers.push((parser.lexer.advance().text, sign, value));
                    }
                    _ => {
                        // `1e-7` is a common constant, and would be no way to write `e - 7`.
                        if !first.text.contains(['+', '-']) {
                            note_exponent(parser, first);
                        }
                        self.constant += sign * parser.lexer.advance().limit().unwrap_or(value);
                    }
                }
            }
            Kind::Name if is_infinity(parser, side) => {
                self.constant += sign * f64::INFINITY;
                parser.lexer.advance();
            }
            Kind::Number(_) | Kind::Name => {
                let factor = if first.kind == Kind::Name { 1.0 } else { coefficient(parser)? };
                self.linear.push((parser.column()?, sign * factor));
            }
            _ => return Err(parser.unexpected("a number or a variable")),
        }
        Ok(())
    }

    /// Adds `[ ... ]`, which an objective must halve.
    fn add_products(
        &mut self,
        parser: &mut Parser<'_>,
        sign: f64,
        side: Side,
    ) -> Result<(), Error> {
        let (open, start) = (parser.lexer.advance(), self.quadratic.len());
        while !parser.lexer.take(Kind::Close) {
            let own = parser.lexer.signs();
            if own.is_none() && self.quadratic.len() > start {
                return Err(parser.unexpected("`+`, `-` or `]`"));
            }
            parser.draft.count_term().map_err(|error| error.on_line(open.line))?;
            let (i, j, factor) = product(parser)?;
            self.quadratic.push((i, j, sign * own.unwrap_or(1.0) * factor));
        }
        if parser.lexer.take(Kind::Slash) {
            if parser.lexer.token.kind != Kind::Number(2.0) {
                return Err(parser.unexpected("2"));
            }
            parser.lexer.advance();
            self.quadratic[start..].iter_mut().for_each(|term| term.2 /= 2.0);
        } else if side == Side::Objective {
            let message = "in the objective `[ ... ]` is followed by `/ 2`, so double its terms";
            return Err(parser.lexer.mark(Error::syntax(message), open));
        }
        if side == Side::Objective {
            parser.draft.hessian_line.get_or_insert(open.line);
        }
        Ok(())
    }
}

/// Reads `3 x * y` or `3 x ^ 2`.
fn product(parser: &mut Parser<'_>) -> Result<(usize, usize, f64), Error> {
    let is_name = parser.is_at_name()
        && matches!(parser.lexer.peek().kind, Kind::Times | Kind::Power | Kind::Square);
    let has_factor = matches!(parser.lexer.token.kind, Kind::Number(_)) && !is_name;
    let factor = if has_factor { coefficient(parser)? } else { 1.0 };
    let first = parser.column()?;
    if parser.lexer.take(Kind::Times) {
        return Ok((first, parser.column()?, factor));
    }
    let is_square = parser.lexer.take(Kind::Square)
        || (parser.lexer.take(Kind::Power) && parser.lexer.take(Kind::Number(2.0)));
    if !is_square {
        return Err(parser.unexpected("a square or a product of two variables inside `[ ]`"));
    }
    Ok((first, first, factor))
}

/// Takes the number before a variable, and any `*` after it.
fn coefficient(parser: &mut Parser<'_>) -> Result<f64, Error> {
    let number = parser.lexer.advance();
    if parser.lexer.token.offset == number.offset + number.text.len() {
        note_exponent(parser, number);
    }
    parser.lexer.take(Kind::Times);
    number.limit().filter(|value| value.is_finite()).ok_or_else(|| {
        let message =
            format!("{} counts as infinite, which only a bound can be", quoted(number.text));
        parser.lexer.mark(Error::invalid(message), number)
    })
}

/// Whether the number that stands here is the coefficient of a variable.
fn has_variable(parser: &Parser<'_>, side: Side) -> bool {
    let mut ahead = parser.lexer;
    ahead.advance();
    let next = ahead.token;
    let is_solver = parser.lexer.dialect != Dialect::Plain;
    match next.kind {
        Kind::Times => true,
        _ if side == Side::Right && next.starts_line() => false,
        Kind::Number(_) => is_solver,
        Kind::Name if side == Side::Left => true,
        Kind::Name if ahead.peek().kind == Kind::Colon => false,
        Kind::Name => match keyword::read(&mut ahead) {
            // HiGHS may break a line between a coefficient and its variable.
            Some(_) if next.starts_line() => is_solver && !parser.is_set_as_keyword(next),
            // A short program may stand on one line.
            Some(Section::Rows) if next.is("subject") || next.is("such") || next.is("s.t.") => {
                false
            }
            Some(Section::End) => ahead.token.kind != Kind::End || parser.draft.has(next.text),
            Some(Section::Bounds) if side == Side::Right => parser.draft.has(next.text),
            _ => true,
        },
        _ => false,
    }
}

/// Whether the name that stands here is infinity, and no variable called `inf`.
fn is_infinity(parser: &Parser<'_>, side: Side) -> bool {
    let word = parser.lexer.token;
    word.limit().is_some()
        && match side {
            Side::Objective => false,
            Side::Left => {
                !parser.draft.has(word.text) && matches!(parser.lexer.peek().kind, Kind::Compare(_))
            }
            Side::Right => parser.lexer.dialect != Dialect::Plain || !parser.draft.has(word.text),
        }
}

/// Notes that `2e1` is read as 20, in case the file turns out to have a variable `e1`.
fn note_exponent<'a>(parser: &mut Parser<'a>, number: Token<'a>) {
    const MOST: usize = 10_000;
    if let Some(at) = number.text.find(['e', 'E'])
        && parser.draft.exponents.len() < MOST
    {
        let rest = &parser.lexer.text[number.offset + at..];
        parser.draft.exponents.entry(&rest[..lexer::name(rest)]).or_insert(number);
    }
}
