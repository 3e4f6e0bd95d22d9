//! JSON into the tree. A key that is repeated is an error, not a value that is lost.

use std::borrow::Cow;
use std::collections::HashSet;
use std::fmt;

use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};

use super::fault::{backslash_hint, check_depth, push_key};
use super::node::{Node, is_comment};
use crate::error::Error;
use crate::limits;
use crate::message::quoted;
use crate::place::offset_in;

pub(super) fn parse(source: &str) -> Result<Node<'_>, Error> {
    let mut state = State { source, count: 0, fault: None, keys: Vec::new() };
    let mut parser = serde_json::Deserializer::from_str(source);
    let root = Seed { state: &mut state, depth: 0 }.deserialize(&mut parser);
    root.and_then(|root| parser.end().map(|()| root)).map_err(|error| state.explain(&error))
}

struct State<'a> {
    source: &'a str,
    count: usize,
    /// Our own reason for stopping, which serde's error cannot carry.
    fault: Option<Error>,
    /// The keys around the error, innermost first.
    keys: Vec<Cow<'a, str>>,
}

impl State<'_> {
    fn stop<E: de::Error>(&mut self, fault: Error) -> E {
        self.fault = Some(fault);
        E::custom("stopped")
    }

    fn explain(self, error: &serde_json::Error) -> Error {
        let above = self
            .source
            .split_inclusive('\n')
            .take(error.line().saturating_sub(1))
            .map(str::len)
            .sum::<usize>();
        let at = self.source.floor_char_boundary(above + error.column().saturating_sub(1));
        let mut fault = self.fault.unwrap_or_else(|| {
            if self.source[at..].starts_with("NaN") {
                return Error::invalid("NaN is not a usable number");
            }
            let message = error.to_string();
            let message = message.split(" at line ").next().unwrap_or_default();
            let hint = if error.is_eof() {
                "; the file may have been cut off"
            } else {
                backslash_hint(self.source, at)
            };
            Error::syntax(format!("invalid JSON: {message}{hint}"))
        });
        if fault.place().line.is_none() {
            fault = fault.at(self.source, at..at + 1);
        }
        for key in self.keys.iter().rev().take(4) {
            push_key(fault.place_mut().key.get_or_insert_default(), key);
        }
        fault
    }
}

struct Seed<'s, 'a> {
    state: &'s mut State<'a>,
    depth: usize,
}

impl<'a> Seed<'_, 'a> {
    fn child(&mut self) -> Seed<'_, 'a> {
        Seed { state: self.state, depth: self.depth + 1 }
    }
}

impl<'a> DeserializeSeed<'a> for Seed<'_, 'a> {
    type Value = Node<'a>;

    fn deserialize<D: de::Deserializer<'a>>(self, deserializer: D) -> Result<Node<'a>, D::Error> {
        self.state.count += 1;
        check_depth(self.depth)
            .and(limits::check(self.state.count, limits::VALUES, "values in a file"))
            .map_err(|fault| self.state.stop(fault))?;
        deserializer.deserialize_any(self)
    }
}

impl<'a> Visitor<'a> for Seed<'_, 'a> {
    type Value = Node<'a>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a JSON value")
    }

    fn visit_unit<E>(self) -> Result<Node<'a>, E> {
        Ok(Node::Null)
    }

    fn visit_bool<E>(self, value: bool) -> Result<Node<'a>, E> {
        Ok(Node::Bool(value))
    }

    fn visit_i64<E>(self, value: i64) -> Result<Node<'a>, E> {
        Ok(Node::Number(value as f64))
    }

    fn visit_u64<E>(self, value: u64) -> Result<Node<'a>, E> {
        Ok(Node::Number(value as f64))
    }

    fn visit_f64<E>(self, value: f64) -> Result<Node<'a>, E> {
        Ok(Node::Number(value))
    }

    fn visit_borrowed_str<E>(self, text: &'a str) -> Result<Node<'a>, E> {
        Ok(Node::Text(text.into()))
    }

    fn visit_str<E>(self, text: &str) -> Result<Node<'a>, E> {
        Ok(Node::Text(text.to_owned().into()))
    }

    fn visit_seq<A: SeqAccess<'a>>(mut self, mut access: A) -> Result<Node<'a>, A::Error> {
        let mut items = Vec::with_capacity(1);
        while let Some(item) = access.next_element_seed(self.child())? {
            items.push(item);
        }
        items.shrink_to_fit();
        Ok(Node::List(items))
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut access: A) -> Result<Node<'a>, A::Error> {
        let mut entries = Vec::with_capacity(1);
        while let Some(Node::Text(key)) = access.next_key_seed(self.child())? {
            let value = access
                .next_value_seed(self.child())
                .inspect_err(|_| self.state.keys.push(key.clone()))?;
            entries.push((key, value));
            limits::check(entries.len(), limits::DIMENSION, "keys in an object")
                .map_err(|fault| self.state.stop(fault))?;
        }
        entries.retain(|entry| !is_comment(entry));
        let mut seen = HashSet::with_capacity(entries.len());
        if let Some((key, _)) = entries.iter().find(|(key, _)| !seen.insert(key)) {
            let mut fault = Error::invalid(format!("duplicate key {}", quoted(key)));
            if let Some(at) = offset_in(self.state.source, key) {
                fault = fault.at(self.state.source, at..at + key.len());
            }
            return Err(self.state.stop(fault));
        }
        entries.shrink_to_fit();
        Ok(Node::Table(entries))
    }
}

/// Standard JSON from the looser kind: comments and trailing commas become spaces, and the
/// `Infinity` that Python writes becomes text of the same length.
pub(super) fn strict(source: &str) -> String {
    let mut strict = String::with_capacity(source.len());
    let (mut rest, mut comma) = (source, None);
    while let Some(first) = rest.chars().next() {
        let up_to = |end: &str| rest[2..].find(end).map_or(rest.len(), |at| at + 2 + end.len());
        let length = if rest.starts_with("//") || rest.starts_with("/*") {
            let length = up_to(if rest.starts_with("//") { "\n" } else { "*/" });
            strict.extend(rest[..length].chars().map(|c| if c == '\n' { c } else { ' ' }));
            length
        } else {
            if let (']' | '}', Some(at)) = (first, comma) {
                strict.replace_range(at..=at, " ");
            }
            if !first.is_whitespace() {
                comma = (first == ',').then_some(strict.len());
            }
            let token = match first {
                '"' => &rest[..string_length(rest)],
                'I' if rest.starts_with("Infinity") => "\"inf\"   ",
                '-' if rest.starts_with("-Infinity") => "\"-inf\"   ",
                _ => &rest[..first.len_utf8()],
            };
            strict += token;
            token.len()
        };
        rest = &rest[length..];
    }
    strict
}

/// The length of the string that `text` starts with, its quotes included.
fn string_length(text: &str) -> usize {
    let mut escaped = false;
    let closes = |byte: u8| {
        let closes = byte == b'"' && !escaped;
        escaped = byte == b'\\' && !escaped;
        closes
    };
    text.bytes().skip(1).position(closes).map_or(text.len(), |at| at + 2)
}
