//! Calls of functions.

use std::borrow::Cow;

use formats::message::quoted;

use super::{Parser, Value};
use crate::file::error::Error;
use crate::file::expression::functions::{Call, FUNCTIONS, Function};
use crate::file::expression::lexer::Token;

impl<'s> Parser<'_, 's> {
    pub(super) fn call(&mut self, name: &str, start: usize) -> Result<Value<'s>, Error> {
        let Some(function) = FUNCTIONS.iter().find(|function| function.name == name) else {
            let error = match self.symbols.kind(name) {
                Some(_) => Error::syntax(format!(
                    "{} is not a function; index with `[i]`, multiply with `*`",
                    quoted(name)
                )),
                None => Error::not_among("function", name, &FUNCTIONS.map(|f| f.name)),
            };
            return Err(self.lexer.since(start, error));
        };
        self.lexer.advance()?;
        let inner = self.lexer.span.start;
        let call = self.arguments(function, start)?;
        if let [left, right] = &call.values[..] {
            self.doubt_order(left, right, name == "dot");
        }
        if matches!(name, "mean" | "variance") && !call.values[0].is_random() {
            let argument = quoted(self.lexer.text[inner..self.lexer.consumed - 1].trim());
            self.doubt = Some(match name {
                "mean" => format!(
                    "{argument} is not random, so `mean`, the expected value, leaves it as it is; \
                     the average of a vector v of n components is sum(v)/n"
                ),
                _ => format!("{argument} is not random, so its `variance` is zero"),
            });
        }
        let value = self.marked(start, (function.apply)(call))?;
        Ok(self.named(start, Cow::Owned(value)))
    }

    fn arguments(&mut self, function: &Function, start: usize) -> Result<Call<'s>, Error> {
        let (name, (fewest, most)) = (function.name, function.arity);
        let mut call =
            Call { values: Vec::new(), axis: None, model: self.model, budget: self.budget };
        self.list(')', |parser| {
            if !parser.lexer.is_at_keyword() {
                let is_order = name == "norm" && call.values.len() == 1;
                let value = if is_order { parser.with_infinity(Self::sum) } else { parser.sum() };
                call.values.push(value?.into_owned());
            } else if function.takes_axis && parser.lexer.token == Token::Name("axis") {
                parser.lexer.advance().and_then(|()| parser.expect('='))?;
                call.axis = parser.whole_number()?;
            } else {
                let keyword =
                    if function.takes_axis { "an expression or `axis=`" } else { "an expression" };
                return Err(parser.lexer.unexpected(&format!("{keyword} in `{name}`")));
            }
            Ok(())
        })?;
        let count = call.values.len();
        if (fewest..=most).contains(&count) {
            return Ok(call);
        }
        let (limit, noun) =
            (count.clamp(fewest, most), |n| if n == 1 { "argument" } else { "arguments" });
        let bound = if fewest == most {
            ""
        } else if count < fewest {
            "at least "
        } else {
            "at most "
        };
        let message = format!("`{name}` takes {bound}{limit} {}, and has {count}", noun(limit));
        Err(self.lexer.since(start, Error::syntax(message)))
    }
}
