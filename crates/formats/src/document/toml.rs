//! TOML into the tree.

use toml::de::{DeTable, DeValue};
use toml_parser::lexer::TokenKind;

use super::fault::{backslash_hint, check_depth};
use super::node::{Node, is_comment};
use crate::error::Error;
use crate::limits;

pub(super) fn parse(source: &str) -> Result<Node<'_>, Error> {
    check_tokens(source)?;
    let table = DeTable::parse(source).map_err(|error| {
        let hint = error.span().map_or("", |span| backslash_hint(source, span.start));
        let fault = Error::syntax(format!("invalid TOML: {}{hint}", error.message()));
        match error.span() {
            Some(span) => fault.at(source, span),
            None => fault,
        }
    })?;
    convert(DeValue::Table(table.into_inner()), source, 0..0, 0)
}

/// Checks the limits on the tokens alone, before the parser holds them all.
fn check_tokens(source: &str) -> Result<(), Error> {
    let (mut count, mut brackets, mut dots) = (0, 0usize, 0);
    for token in toml_parser::Source::new(source).lex() {
        match token.kind() {
            TokenKind::LeftSquareBracket | TokenKind::LeftCurlyBracket => brackets += 1,
            TokenKind::RightSquareBracket | TokenKind::RightCurlyBracket => {
                brackets = brackets.saturating_sub(1)
            }
            TokenKind::Dot => dots += 1,
            TokenKind::Equals | TokenKind::Comma | TokenKind::Newline => dots = 0,
            _ => {}
        }
        // A table takes the room of several tokens. One dot may be a number's.
        let opens_table = token.kind() == TokenKind::LeftCurlyBracket
            || (token.kind() == TokenKind::Dot && dots > 1);
        count += if opens_table { 6 } else { 1 };
        limits::check(count, limits::TOML_TOKENS, "tokens in a TOML file (JSON takes more)")
            .and(check_depth(brackets.max(dots)))
            .map_err(|error| error.at(source, token.span().start()..token.span().end()))?;
    }
    Ok(())
}

/// Quotes the bare words that have letters beyond ASCII, which TOML allows only in quoted keys.
pub(super) fn quote_names(source: &str) -> String {
    let mut quoted = String::with_capacity(source.len());
    for token in toml_parser::Source::new(source).lex() {
        let word = &source[token.span().start()..token.span().end()];
        let is_name = token.kind() == TokenKind::Atom
            && !word.is_ascii()
            && word.starts_with(|c: char| c.is_alphabetic() || c == '_');
        let mark = if is_name { "\"" } else { "" };
        quoted.extend([mark, word, mark]);
    }
    quoted
}

fn convert<'a>(
    value: DeValue<'a>,
    source: &str,
    span: std::ops::Range<usize>,
    depth: usize,
) -> Result<Node<'a>, Error> {
    check_depth(depth).map_err(|error| error.at(source, span.clone()))?;
    let child = |value: toml::Spanned<DeValue<'a>>| {
        let span = value.span();
        convert(value.into_inner(), source, span, depth + 1)
    };
    let number = |value: Option<f64>| {
        value
            .map(Node::Number)
            .ok_or_else(|| Error::syntax("the number is out of range").at(source, span.clone()))
    };
    match value {
        DeValue::String(text) => Ok(Node::Text(text)),
        DeValue::Boolean(value) => Ok(Node::Bool(value)),
        DeValue::Datetime(date) => Ok(Node::Text(date.to_string().into())),
        DeValue::Float(float) => number(float.as_str().parse().ok()),
        DeValue::Integer(integer) => {
            number(i128::from_str_radix(integer.as_str(), integer.radix()).ok().map(|n| n as f64))
        }
        DeValue::Array(items) => {
            items.into_iter().map(child).collect::<Result<_, _>>().map(Node::List)
        }
        DeValue::Table(table) => {
            let entries =
                table.into_iter().map(|(key, value)| Ok((key.into_inner(), child(value)?)));
            let entries = entries.filter(|entry| !entry.as_ref().is_ok_and(is_comment));
            entries.collect::<Result<_, _>>().map(Node::Table)
        }
    }
}
