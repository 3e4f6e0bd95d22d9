//! The expression language, a subset of NumPy. Text is evaluated as it is parsed, in one pass.

mod functions;
mod lexer;
mod parser;
mod symbols;
#[cfg(test)]
mod tests;

use std::cell::Cell;

use formats::message::quoted;

pub(super) use self::lexer::names;
use self::parser::Parser;
use self::symbols::Symbols;
pub(super) use self::symbols::{Kind, Symbol};
use super::error::{Cause, Error};
use super::limits;
use crate::model::Budget;
use crate::{Array, Expr, Model, Row};

/// The most expressions of a file that get a warning.
const MOST_DOUBTS: usize = 5;

/// The names that expressions may use, and the terms that they have taken.
#[derive(Default)]
pub(super) struct Scope {
    pub(super) symbols: Symbols,
    spent: Cell<usize>,
    /// What was odd about the last expression, and how many such warnings have been taken.
    doubt: Cell<Option<String>>,
    doubts: Cell<usize>,
}

impl Scope {
    /// Does work that counts toward the limits on terms as one expression.
    pub(super) fn within_limits<T>(
        &self,
        work: impl FnOnce(&Budget) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let room = limits::EXPRESSION_TERMS.min(limits::TERMS.saturating_sub(self.spent.get()));
        let budget = Budget::new(room);
        let outcome = work(&budget);
        self.spent.set(self.spent.get().saturating_add(budget.asked()));
        outcome.map_err(|error| match budget.asked() {
            asked if asked > limits::EXPRESSION_TERMS => error.because(Cause::Limit {
                what: "terms in one expanded expression",
                limit: limits::EXPRESSION_TERMS,
            }),
            asked if asked > room => error.because(Cause::Limit {
                what: "terms in all the expanded expressions",
                limit: limits::TERMS,
            }),
            _ => error,
        })
    }

    fn parse<T>(
        &self,
        text: &str,
        model: &Model,
        read: impl FnOnce(&mut Parser<'_, '_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.within_limits(|budget| {
            let mut parser = Parser::new(text, &self.symbols, model, budget)?;
            let value = read(&mut parser)?;
            parser.end()?;
            self.doubt.set(parser.doubt);
            Ok(value)
        })
    }

    /// One value or one row, as a model of scalars and vectors alone means it. There `[[1], [2]]` is
    /// a vector, and not NumPy's column. `None` for any other text.
    fn of_vectors<T>(
        &self,
        text: &str,
        model: &Model,
        read: impl FnOnce(&mut Parser<'_, '_>) -> Result<T, Error>,
    ) -> Option<T> {
        let is_nested = text.split('[').skip(1).any(|part| part.trim().is_empty());
        let is_vector = |name| {
            let value = self.symbols.get(name).and_then(Result::ok);
            self.symbols.kind(name) != Some(Kind::Let)
                && value.is_some_and(|v| v.0.shape.rank() < 2)
        };
        if !(is_nested
            && lexer::has_no_array_syntax(text)
            && names(text).into_iter().all(is_vector))
        {
            return None;
        }
        let value = self.parse(text, model, |parser| {
            parser.has_only_vectors = true;
            read(parser)
        });
        value.ok()
    }

    /// A warning about the expression that was evaluated last.
    pub(super) fn take_doubt(&self) -> Option<String> {
        self.doubt.take().filter(|_| self.doubts.replace(self.doubts.get() + 1) < MOST_DOUBTS)
    }

    /// Evaluates text that stands for one value.
    pub(super) fn expression(&self, text: &str, model: &Model) -> Result<Expr, Error> {
        let plain = self.of_vectors(text, model, |parser| parser.scalar());
        plain.map_or_else(|| self.parse(text, model, |parser| parser.scalar()), Ok)
    }

    /// Evaluates text that will be used many times.
    pub(super) fn array(&self, text: &str, model: &Model) -> Result<Array, Error> {
        self.parse(text, model, |parser| parser.shared())
    }

    /// Evaluates text that stands for numbers, which may be infinite.
    pub(super) fn numbers(&self, text: &str, model: &Model) -> Result<Array, Error> {
        let array = self.parse(text, model, |parser| parser.with_infinity(Parser::shared))?;
        match array.numbers() {
            Some(_) => Ok(array),
            None => Err(Error::invalid(format!(
                "{} must be made of numbers and data alone, with no variable or random term",
                quoted(text)
            ))),
        }
    }

    /// Evaluates a comparison.
    pub(super) fn row(&self, text: &str, model: &Model) -> Result<Row, Error> {
        let plain = self.of_vectors(text, model, |parser| parser.row());
        let plain = plain.filter(|row| row.shape.size() == 1);
        plain.map_or_else(|| self.parse(text, model, |parser| parser.row()), Ok)
    }
}

/// Points a refusal of the model at the call in `text` that it quotes, if there is one.
pub(super) fn pointed(error: impl Into<Error>, text: &str) -> Error {
    let error = error.into();
    let message = error.cause().to_string();
    let mut quotes = message.split('`').skip(1).step_by(2).filter(|quote| quote.contains('('));
    let span = quotes.find_map(|quote| {
        let quote = quote.trim_end_matches(['.', '…']);
        text.find(quote).map(|start| start..start + quote.len())
    });
    span.into_iter().fold(error, |error, span| error.at(text, span))
}
