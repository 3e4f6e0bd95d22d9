//! What follows an operand: indices, slices and the transpose.

use std::borrow::Cow;

use super::{Parser, Value};
use crate::file::error::Error;
use crate::file::expression::lexer::Token;
use crate::model::Subscript;

impl<'s> Parser<'_, 's> {
    pub(super) fn indexed(&mut self) -> Result<Value<'s>, Error> {
        let start = self.lexer.span.start;
        let mut value = self.atom()?;
        loop {
            let next = if self.lexer.take('[')? {
                let subscripts = self.list(']', Self::subscript)?;
                value.select(&subscripts, self.budget)
            } else if self.lexer.take('.')? {
                if self.lexer.token != Token::Name("T") {
                    return Err(self.lexer.unexpected("`T`, for the transpose"));
                }
                self.lexer.advance()?;
                value.into_owned().transposed(self.budget)
            } else {
                return Ok(value);
            };
            value = Cow::Owned(self.marked(start, next)?);
        }
    }

    /// Moves past `None`, unless the model has that name.
    fn take_none(&mut self) -> Result<bool, Error> {
        let is_none =
            self.lexer.token == Token::Name("None") && self.symbols.kind("None").is_none();
        if is_none { self.lexer.advance().map(|()| true) } else { Ok(false) }
    }

    fn subscript(&mut self) -> Result<Subscript, Error> {
        if self.take_none()? {
            return Ok(Subscript::NewAxis);
        }
        let start = self.lexer.span.start;
        let first = (self.lexer.token != Token::Mark(':')).then(|| self.sum()).transpose()?;
        let first = match first {
            Some(places) if self.lexer.token != Token::Mark(':') => {
                return Ok(Subscript::Places(places.into_owned()));
            }
            first => self.marked(start, first.map(|first| first.whole_number()).transpose())?,
        };
        let mut next = || match self.lexer.take(':')? {
            true if !matches!(self.lexer.token, Token::Mark(':' | ',' | ']')) => {
                self.whole_number()
            }
            _ => Ok(None),
        };
        Ok(Subscript::Slice(first, next()?, next()?.unwrap_or(1)))
    }

    /// Or `None`.
    pub(super) fn whole_number(&mut self) -> Result<Option<i64>, Error> {
        if self.take_none()? {
            return Ok(None);
        }
        let start = self.lexer.span.start;
        let value = self.sum()?;
        self.marked(start, value.whole_number()).map(Some)
    }
}
