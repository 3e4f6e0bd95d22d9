//! The grammar.
//!
//! ```text
//! row       = sum ("<=" | ">=" | "=") sum | sum "<=" sum "<=" sum | sum ">=" sum ">=" sum
//! sum       = product {("+" | "-") product}
//! product   = signed {("*" | "/" | "@") signed}
//! signed    = {"+" | "-"} indexed ["^" signed]
//! indexed   = atom {"[" subscript {"," subscript} "]" | ".T"}
//! subscript = sum | [sum] ":" [sum] [":" [sum]] | "None"
//! atom      = number | name | name "(" arguments ")" | "[" sum {"," sum} "]" | "(" sum ")"
//! ```

mod calls;
mod subscripts;

use std::borrow::Cow;

use formats::message::quoted;

use super::lexer::{Lexer, Token};
use super::symbols::Symbols;
use crate::file::error::Error;
use crate::file::limits;
use crate::model::{Binary, Budget, Sense};
use crate::shape::Shape;
use crate::{Array, Expr, ExprError, Model, Row};

/// A name is not copied, so that `x[i]` costs the same for any length of `x`.
type Value<'s> = Cow<'s, Array>;

pub(super) struct Parser<'t, 's> {
    lexer: Lexer<'t>,
    symbols: &'s Symbols,
    model: &'s Model,
    budget: &'s Budget,
    depth: usize,
    allows_infinity: bool,
    /// Whether brackets make nothing but vectors.
    pub(super) has_only_vectors: bool,
    /// The columns that the last random term with samples was fitted to.
    columns: &'s [String],
    /// What is odd about the expression.
    pub(super) doubt: Option<String>,
}

impl<'t, 's> Parser<'t, 's> {
    pub(super) fn new(
        text: &'t str,
        symbols: &'s Symbols,
        model: &'s Model,
        budget: &'s Budget,
    ) -> Result<Self, Error> {
        let lexer = Lexer::new(text)?;
        Ok(Self {
            lexer,
            symbols,
            model,
            budget,
            depth: 0,
            allows_infinity: false,
            has_only_vectors: false,
            columns: &[],
            doubt: None,
        })
    }

    /// Marks an error of evaluation with the text read since `start`.
    fn marked<T>(&self, start: usize, outcome: Result<T, ExprError>) -> Result<T, Error> {
        outcome.map_err(|error| {
            let mut message = error.to_string();
            if matches!(error, ExprError::Shape(_) | ExprError::Lengths(..))
                && !self.columns.is_empty()
            {
                let more = if self.columns.len() > 8 { ", ..." } else { "" };
                let first = self.columns[..self.columns.len().min(8)].join(", ");
                message +=
                    &format!("; the samples gave {first}{more}, and `columns` picks by name");
            }
            self.lexer.since(start, Error::invalid(message))
        })
    }

    fn expect(&mut self, mark: char) -> Result<(), Error> {
        if self.lexer.take(mark)? {
            Ok(())
        } else {
            Err(self.missing_operator(&format!("`{mark}`")))
        }
    }

    pub(super) fn end(&self) -> Result<(), Error> {
        if self.lexer.token == Token::End { Ok(()) } else { Err(self.missing_operator("the end")) }
    }

    /// The error for a token that follows a whole expression.
    fn missing_operator(&self, expected: &str) -> Error {
        self.lexer.unexpected(match self.lexer.token {
            Token::Name(_) | Token::Number(_) | Token::Mark('(') => {
                "an operator such as `*` or `+`"
            }
            _ => expected,
        })
    }

    /// Reads something in which `inf` is a number.
    pub(super) fn with_infinity<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let before = std::mem::replace(&mut self.allows_infinity, true);
        let value = read(self);
        self.allows_infinity = before;
        value
    }

    pub(super) fn row(&mut self) -> Result<Row, Error> {
        let start = self.lexer.span.start;
        let mut sides = vec![self.sum()?.into_owned()];
        let Token::Mark(relation @ ('≤' | '≥' | '=')) = self.lexer.token else {
            return Err(self.missing_operator("`<=`, `>=` or `=`"));
        };
        while sides.len() < if relation == '=' { 2 } else { 3 } && self.lexer.take(relation)? {
            let side = self.sum()?.into_owned();
            sides.iter().for_each(|other| self.doubt_order(other, &side, false));
            sides.push(side);
        }
        if let Token::Mark('≤' | '≥' | '=') = self.lexer.token {
            return Err(self.lexer.unexpected("a band such as `a <= e <= b`"));
        }
        // Shapes are told in the order in which they were written.
        self.marked(start, Array::common(sides.iter()))?;
        if relation == '≥' {
            sides.reverse();
        }
        let sense = if relation == '=' { Sense::Equal } else { Sense::Ascending };
        let row = self.marked(start, Row::compare(sides, sense, self.budget))?;
        if row.shape.size() == 0 {
            self.doubt = Some(format!("its shape is {}, so it has no row", row.shape));
        }
        Ok(row)
    }

    pub(super) fn scalar(&mut self) -> Result<Expr, Error> {
        let start = self.lexer.span.start;
        let value = self.sum()?.into_owned();
        self.marked(start, value.into_scalar())
    }

    pub(super) fn shared(&mut self) -> Result<Array, Error> {
        let start = self.lexer.span.start;
        let value = self.sum()?.into_owned();
        self.marked(start, value.shared(self.budget))
    }

    fn doubt_order(&mut self, left: &Array, right: &Array, is_product: bool) {
        if let Some([a, b]) = left.disorder(right, is_product) {
            self.doubt = Some(format!(
                "two tables have the same names in another order; they are matched by place, so {} \
                 meets {}",
                quoted(a),
                quoted(b)
            ));
        }
    }

    /// `None` is the matrix product.
    fn combine(
        &mut self,
        start: usize,
        left: Value<'s>,
        operation: Option<Binary>,
        right: Value<'s>,
    ) -> Result<Value<'s>, Error> {
        self.doubt_order(&left, &right, operation.is_none());
        let (left, right) = (left.into_owned(), right.into_owned());
        let value = match operation {
            Some(operation) => left.combine(operation, right, self.budget),
            None => left.matrix_product(right, self.budget),
        };
        self.marked(start, value).map(Cow::Owned)
    }

    fn sum(&mut self) -> Result<Value<'s>, Error> {
        // Most of a large file is indices and the numbers of vectors.
        if let Token::Number(number) = self.lexer.token
            && self.lexer.text[self.lexer.span.end..].starts_with([',', ']'])
        {
            return self.lexer.advance().map(|()| Cow::Owned(number.into()));
        }
        let start = self.lexer.span.start;
        let mut total = self.product()?;
        while let Token::Mark(sign @ ('+' | '-')) = self.lexer.token {
            self.lexer.advance()?;
            let (term, operation) =
                (self.product()?, if sign == '+' { Binary::Add } else { Binary::Subtract });
            total = self.combine(start, total, Some(operation), term)?;
        }
        Ok(total)
    }

    fn product(&mut self) -> Result<Value<'s>, Error> {
        let start = self.lexer.span.start;
        let mut product = self.signed()?;
        loop {
            let operation = match self.lexer.token {
                Token::Mark('*') => Some(Binary::Multiply),
                Token::Mark('/') => Some(Binary::Divide),
                Token::Mark('@') => None,
                _ => return Ok(product),
            };
            self.lexer.advance()?;
            let factor = self.signed()?;
            product = self.combine(start, product, operation, factor)?;
        }
    }

    /// Every cycle of the grammar passes through here, so this is where depth is counted.
    fn signed(&mut self) -> Result<Value<'s>, Error> {
        limits::check(self.depth, limits::NESTING, "levels of nesting")
            .map_err(|error| error.at(self.lexer.text, self.lexer.span.clone()))?;
        self.depth += 1;
        let mut negative = false;
        while let Token::Mark(sign @ ('+' | '-')) = self.lexer.token {
            negative ^= sign == '-';
            self.lexer.advance()?;
        }
        let start = self.lexer.span.start;
        let value = self.power()?;
        self.depth -= 1;
        match negative {
            true => self.marked(start, value.into_owned().negated(self.budget)).map(Cow::Owned),
            false => Ok(value),
        }
    }

    fn power(&mut self) -> Result<Value<'s>, Error> {
        let start = self.lexer.span.start;
        let base = self.indexed()?;
        let exponent = if self.lexer.take('²')? {
            Cow::Owned(2.0.into())
        } else if self.lexer.take('^')? {
            self.signed()?
        } else {
            return Ok(base);
        };
        let power = self.combine(start, base, Some(Binary::Power), exponent)?;
        Ok(self.named(start, power))
    }

    /// Lets the new atoms in a value be quoted as the text since `start`.
    fn named(&self, start: usize, value: Value<'s>) -> Value<'s> {
        let mut items = value.expressions().iter().filter(|item| !item.parts.is_empty()).peekable();
        if items.peek().is_some() {
            let source = quoted(&self.lexer.text[start..self.lexer.consumed]).into();
            items.for_each(|item| item.name_atoms(&source));
        }
        value
    }

    /// One item or more, up to the mark that closes them.
    fn list<T>(
        &mut self,
        close: char,
        mut item: impl FnMut(&mut Self) -> Result<T, Error>,
    ) -> Result<Vec<T>, Error> {
        let mut items = vec![item(self)?];
        while self.lexer.take(',')? && self.lexer.token != Token::Mark(close) {
            let start = self.lexer.span.start;
            items.push(item(self)?);
            self.marked(start, self.budget.spend(1))?;
        }
        self.expect(close).map(|()| items)
    }

    fn atom(&mut self) -> Result<Value<'s>, Error> {
        let (token, start) = (self.lexer.token, self.lexer.span.start);
        if !matches!(token, Token::Number(_) | Token::Name(_) | Token::Mark('(' | '[')) {
            return Err(self.lexer.unexpected("a number, a name or a bracket"));
        }
        self.lexer.advance()?;
        match token {
            Token::Number(number) => Ok(Cow::Owned(number.into())),
            Token::Name(name) if self.lexer.token == Token::Mark('(') => self.call(name, start),
            Token::Name(name) => self.look_up(name).map_err(|error| self.lexer.since(start, error)),
            Token::Mark('(') => {
                let value = self.sum()?;
                self.expect(')').map(|()| value)
            }
            _ => self.literal(start).map(Cow::Owned),
        }
    }

    fn look_up(&mut self, name: &str) -> Result<Value<'s>, Error> {
        match self.symbols.get(name).transpose()? {
            Some((value, [])) => Ok(value),
            Some((value, columns)) => {
                self.columns = columns;
                Ok(value)
            }
            None if name.eq_ignore_ascii_case("nan") => {
                Err(Error::invalid("NaN is not a usable number"))
            }
            None if !name.eq_ignore_ascii_case("inf") => Err(self.symbols.unknown(name)),
            None if self.allows_infinity => Ok(Cow::Owned(f64::INFINITY.into())),
            None => Err(Error::invalid("a row cannot hold inf; leave that side out")),
        }
    }

    /// `[a, b]`. An item that is a vector of one component counts as a scalar, unless all are
    /// brackets or slices.
    fn literal(&mut self, start: usize) -> Result<Array, Error> {
        let mut are_rows = true;
        let mut items = self.list(']', |parser| {
            let first = parser.lexer.span.start;
            let item = parser.sum()?.into_owned();
            let text = &parser.lexer.text[first..parser.lexer.consumed];
            are_rows &= item.shape.rank() > 0 && (text.starts_with('[') || text.contains(':'));
            Ok(item)
        })?;
        let are_single = items.iter().all(|item| item.shape.size() == 1);
        if self.has_only_vectors && !are_single {
            return Err(Error::invalid("this is a matrix"));
        }
        if self.has_only_vectors && are_rows && items.len() > 1 {
            let column = quoted(&self.lexer.text[start..self.lexer.consumed]);
            self.doubt = Some(format!(
                "{column} is read as a vector, since all else here is one; for a column, write `v[:, None]`"
            ));
        }
        if are_single && (self.has_only_vectors || !are_rows) {
            items = items.into_iter().map(|item| item.with_shape(Shape::SCALAR)).collect();
        }
        self.marked(start, Array::stack(items, self.budget))
    }
}
