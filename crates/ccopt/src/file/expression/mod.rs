//! The expression language. Text is evaluated as it is parsed, in one pass.
//!
//! ```text
//! row     = sum ("<=" | ">=" | "=") sum | sum "<=" sum "<=" sum | sum ">=" sum ">=" sum
//! sum     = product {("+" | "-") product}
//! product = signed {("*" | "/") signed}
//! signed  = {"+" | "-"} indexed ["^" signed]
//! indexed = atom {"[" sum "]"}
//! atom    = number | name | name "(" list ")" | "[" list "]" | "(" sum ")"
//! ```

mod lexer;
#[cfg(test)]
mod tests;
mod value;

use std::cell::Cell;

use formats::message::quoted;
use formats::name::canonical;
use indexmap::IndexMap;

use self::lexer::{Lexer, Token};
pub(super) use self::value::Symbol;
use self::value::{Budget, Value, checked};
use super::error::Error;
use super::limits;
use crate::{Expr, Model, Row};

/// The most expressions of a file that get a warning.
const MOST_DOUBTS: usize = 5;

/// The names that expressions may use.
#[derive(Default)]
pub(super) struct Scope {
    symbols: IndexMap<String, Symbol>,
    budget: Budget,
    /// What was odd about the last expression, and how many such warnings have been taken.
    doubt: Cell<Option<String>>,
    doubts: Cell<usize>,
}

impl Scope {
    pub(super) fn define(&mut self, name: &str, symbol: Symbol) -> Result<(), Error> {
        let earlier = match self.symbols.insert(canonical(name).into_owned(), symbol) {
            None => return Ok(()),
            Some(Symbol::Data(_)) => "data",
            Some(Symbol::Variables(_)) => "a variable",
            Some(Symbol::Random(..)) => "a random term",
        };
        Err(Error::invalid(format!("{} is already the name of {earlier}", quoted(name))))
    }

    fn parser<'t, 's>(&'s self, text: &'t str, model: &'s Model) -> Result<Parser<'t, 's>, Error> {
        self.budget.start_expression();
        Ok(Parser { lexer: Lexer::new(text)?, scope: self, model, depth: 0, is_random: false })
    }

    /// A warning about the expression that was evaluated last.
    pub(super) fn take_doubt(&self) -> Option<String> {
        self.doubt.take().filter(|_| self.doubts.replace(self.doubts.get() + 1) < MOST_DOUBTS)
    }

    /// Counts a copy of a row that was not written as an expression toward the limits on terms.
    pub(super) fn count_row(&self, terms: usize) -> Result<(), Error> {
        self.budget.start_expression();
        self.budget.spend(terms)
    }

    /// Evaluates text that stands for one value.
    pub(super) fn expression(&self, text: &str, model: &Model) -> Result<Expr, Error> {
        let mut parser = self.parser(text, model)?;
        let expression = parser.scalar()?;
        parser.end().map(|()| expression)
    }

    /// Evaluates a comparison.
    pub(super) fn row(&self, text: &str, model: &Model) -> Result<Row, Error> {
        let mut parser = self.parser(text, model)?;
        let row = parser.row()?;
        parser.end().map(|()| row)
    }
}

struct Parser<'t, 's> {
    lexer: Lexer<'t>,
    scope: &'s Scope,
    model: &'s Model,
    depth: usize,
    /// Whether a random term has been named, within the `mean` that is being read and outside any
    /// other.
    is_random: bool,
}

impl<'s> Parser<'_, 's> {
    fn budget(&self) -> &'s Budget {
        &self.scope.budget
    }

    /// Marks an error of evaluation with the text read since `start`.
    fn marked<T>(&self, start: usize, outcome: Result<T, Error>) -> Result<T, Error> {
        outcome.map_err(|error| self.lexer.since(start, error))
    }

    fn expect(&mut self, mark: char) -> Result<(), Error> {
        if self.lexer.take(mark)? {
            Ok(())
        } else {
            Err(self.missing_operator(&format!("`{mark}`")))
        }
    }

    fn end(&self) -> Result<(), Error> {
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

    fn row(&mut self) -> Result<Row, Error> {
        let first = self.scalar()?;
        let Token::Mark(relation @ ('≤' | '≥' | '=')) = self.lexer.token else {
            return Err(self.missing_operator("`<=`, `>=` or `=`"));
        };
        self.lexer.advance()?;
        let second = self.scalar()?;
        if relation != '=' && self.lexer.take(relation)? {
            let third = self.scalar()?;
            // The middle is stored once for each side.
            self.budget().spend(second.size())?;
            return Ok(if relation == '≤' {
                second.between(first, third)
            } else {
                second.between(third, first)
            });
        }
        match (relation, self.lexer.token) {
            (_, Token::Mark('≤' | '≥' | '=')) => {
                Err(self.lexer.unexpected("a band such as `a <= e <= b`"))
            }
            ('≤', _) => Ok(first.le(second)),
            ('≥', _) => Ok(first.ge(second)),
            _ => Ok(first.equals(second)),
        }
    }

    fn scalar(&mut self) -> Result<Expr, Error> {
        // Most of a large file is indices and the numbers of vectors.
        if let Token::Number(number) = self.lexer.token
            && self.lexer.text[self.lexer.span.end..].starts_with([',', ']'])
        {
            return self.lexer.advance().map(|()| number.into());
        }
        let start = self.lexer.span.start;
        let value = self.sum()?;
        self.marked(start, value.scalar())
    }

    fn sum(&mut self) -> Result<Value<'s>, Error> {
        let start = self.lexer.span.start;
        let mut total = self.product()?;
        while let Token::Mark(sign @ ('+' | '-')) = self.lexer.token {
            self.lexer.advance()?;
            let term = self.product()?;
            let add = |a: Expr, b: Expr| {
                self.budget().spend(1).map(|()| if sign == '+' { a + b } else { a - b })
            };
            total = self.marked(start, total.combine(term, self.budget(), add))?;
        }
        Ok(total)
    }

    fn product(&mut self) -> Result<Value<'s>, Error> {
        let (start, budget) = (self.lexer.span.start, self.budget());
        let mut product = self.signed()?;
        while let Token::Mark(operator @ ('*' | '/')) = self.lexer.token {
            self.lexer.advance()?;
            let factor = self.signed()?;
            let apply = |a: Expr, b: Expr| match (operator, b.as_constant()) {
                ('*', _) => budget.product(a, b),
                (_, Some(0.0)) => Err(Error::invalid("a division by zero")),
                (_, Some(divisor)) => budget.spend(a.size()).map(|()| a / divisor),
                (_, None) => Err(Error::invalid(
                    "a division by a variable or a random term; only numbers can divide",
                )),
            };
            product = self.marked(start, product.combine(factor, budget, apply))?;
        }
        Ok(product)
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
        if negative {
            self.marked(start, value.map(self.budget(), |item| Ok(-item)))
        } else {
            Ok(value)
        }
    }

    fn power(&mut self) -> Result<Value<'s>, Error> {
        let (start, budget) = (self.lexer.span.start, self.budget());
        let base = self.indexed()?;
        let exponent = if self.lexer.take('²')? {
            Value::Scalar(2.0.into())
        } else if self.lexer.take('^')? {
            self.signed()?
        } else {
            return Ok(base);
        };
        let raise = |base: Expr, exponent: Expr| match (base.as_constant(), exponent.as_constant())
        {
            (_, Some(2.0)) => budget.product(base.clone(), base),
            (_, Some(1.0)) => Ok(base),
            (Some(base), Some(exponent)) => Ok(base.powf(exponent).into()),
            _ => Err(Error::invalid("the only power of a variable is `^2`")),
        };
        self.marked(start, base.combine(exponent, budget, raise))
    }

    fn indexed(&mut self) -> Result<Value<'s>, Error> {
        let start = self.lexer.span.start;
        let mut value = self.atom()?;
        while self.lexer.take('[')? {
            let index = self.scalar()?.as_constant();
            self.expect(']')?;
            let length = value.len();
            let component = match index.filter(|index| index.fract() == 0.0) {
                Some(index) if (0.0..length as f64).contains(&index) => {
                    checked(value.take(index as usize))
                }
                Some(index) => Err(Error::invalid(format!(
                    "index {index} is out of range: the length is {length}, and indices \
                     count from 0"
                ))),
                None => Err(Error::invalid("an index must be a whole number")),
            };
            value = Value::Scalar(self.marked(start, component)?);
        }
        Ok(value)
    }

    fn atom(&mut self) -> Result<Value<'s>, Error> {
        let (token, start) = (self.lexer.token, self.lexer.span.start);
        if !matches!(token, Token::Number(_) | Token::Name(_) | Token::Mark('(' | '[')) {
            return Err(self.lexer.unexpected("a number, a name or a bracket"));
        }
        self.lexer.advance()?;
        match token {
            Token::Number(number) => Ok(Value::Scalar(number.into())),
            Token::Name(name) if self.lexer.token == Token::Mark('(') => self.call(name, start),
            Token::Name(name) => {
                let value = self.marked(start, self.look_up(name))?;
                self.is_random |= matches!(value, Value::Named(Symbol::Random(..)));
                Ok(value)
            }
            Token::Mark('(') => {
                let value = self.sum()?;
                self.expect(')').map(|()| value)
            }
            _ => self.vector(start),
        }
    }

    fn look_up(&self, name: &str) -> Result<Value<'s>, Error> {
        match self.scope.symbols.get(&*canonical(name)) {
            Some(symbol) => Ok(Value::Named(symbol)),
            None if name.eq_ignore_ascii_case("nan") => {
                Err(Error::invalid("NaN is not a usable number"))
            }
            None if name.eq_ignore_ascii_case("inf") => {
                Err(Error::invalid("a row cannot hold inf; leave that side out"))
            }
            None => {
                Err(Error::unknown("name", name, self.scope.symbols.keys().map(String::as_str)))
            }
        }
    }

    fn vector(&mut self, start: usize) -> Result<Value<'s>, Error> {
        let mut items = Vec::new();
        loop {
            items.push(self.scalar()?);
            self.marked(start, self.budget().spend(2))?;
            if !self.lexer.take(',')? || self.lexer.token == Token::Mark(']') {
                return self.expect(']').map(|()| Value::Vector(items));
            }
        }
    }

    /// The argument of `mean`, which is doubted if nothing in it is random.
    fn random_argument(&mut self) -> Result<Value<'s>, Error> {
        let (start, outside) = (self.lexer.span.start, std::mem::take(&mut self.is_random));
        let argument = self.sum()?;
        if !std::mem::replace(&mut self.is_random, outside) {
            self.scope.doubt.set(Some(format!(
                "{} is not random, so `mean`, the expected value, leaves it as it is; the average \
                 of a vector v of n components is sum(v)/n",
                quoted(self.lexer.text[start..self.lexer.span.start].trim())
            )));
        }
        Ok(argument)
    }

    fn call(&mut self, function: &str, start: usize) -> Result<Value<'s>, Error> {
        const FUNCTIONS: [&str; 3] = ["sum", "dot", "mean"];
        if !FUNCTIONS.contains(&function) {
            let error = match self.look_up(function) {
                Ok(_) => Error::syntax(format!(
                    "{} is not a function; index with `[i]`, multiply with `*`",
                    quoted(function)
                )),
                Err(_) => Error::not_among("function", function, &FUNCTIONS),
            };
            return Err(self.lexer.since(start, error));
        }
        self.lexer.advance()?;
        let first = if function == "mean" { self.random_argument()? } else { self.sum()? };
        let second = if function == "dot" {
            Some(self.expect(',').and_then(|()| self.sum())?)
        } else {
            None
        };
        self.expect(')')?;
        let value = match second {
            Some(second) => first.dot(second, self.budget()).map(Value::Scalar),
            None if function == "sum" => first.sum(self.budget()).map(Value::Scalar),
            None => first.map(self.budget(), |item| Ok(self.model.mean(item))),
        };
        self.marked(start, value)
    }
}
