//! TOML and JSON as one tree that remembers where its parts stand.

mod deserializer;
mod json;
mod toml;

use std::borrow::Cow;

use serde::de::DeserializeOwned;
use serde_path_to_error::Segment;

use super::error::{Cause, Error, Warning};
use super::limits;
use super::place::{Place, offset_in, push_key};

/// A value. Keys and text borrow from the source unless they have escapes, and that is how their
/// place is found.
#[derive(Debug)]
pub(super) enum Node<'a> {
    Null,
    Bool(bool),
    Number(f64),
    Text(Cow<'a, str>),
    List(Vec<Node<'a>>),
    Table(Vec<(Cow<'a, str>, Node<'a>)>),
}

impl Node<'_> {
    /// The value of a key, if this is a table that has it.
    pub(super) fn get(&self, wanted: &str) -> Option<&Self> {
        let Self::Table(entries) = self else { return None };
        entries.iter().find(|(key, _)| key == wanted).map(|(_, node)| node)
    }
}

/// Whether an entry of a table is a remark: `$comment`, with a text or with an array of its lines.
fn is_comment((key, value): &(Cow<'_, str>, Node<'_>)) -> bool {
    let is_text = |node: &Node<'_>| matches!(node, Node::Text(_));
    key == "$comment"
        && (is_text(value) || matches!(value, Node::List(lines) if lines.iter().all(is_text)))
}

/// What to add to a syntax error at this offset, if it lies in what may be a path of Windows.
fn backslash_hint(source: &str, offset: usize) -> &'static str {
    // The longest escape is `\U` and eight digits.
    let before = source[..source.ceil_char_boundary(offset + 1)].chars().rev().take(10);
    match before.take_while(|&c| c != '\n').any(|c| c == '\\') {
        true => "; a backslash starts an escape, so in a path write `/` or double the backslash",
        false => "",
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Syntax {
    Toml,
    Json,
}

#[derive(Debug)]
pub(super) struct Document<'a> {
    source: &'a str,
    pub root: Node<'a>,
}

/// Parses `text` and hands the document to `read`.
///
/// Text that fails is tried once more without what editors and web pages slip in: no-break spaces,
/// curly quotes, in JSON comments and trailing commas, and in TOML bare keys in other scripts.
/// Lines stay as they were, and so do columns but for the quotes that such a key gains.
pub(super) fn with_document<T>(
    text: &str,
    syntax: Syntax,
    read: impl FnOnce(&Document<'_>) -> Result<T, Error>,
) -> Result<T, Error> {
    if text.trim().is_empty() {
        return Err(Error::syntax("the file is empty"));
    }
    let error = match Document::parse(text, syntax) {
        Ok(document) => return read(&document),
        Err(error) if matches!(error.cause(), Cause::Limit { .. }) => return Err(error),
        Err(error) => error,
    };
    let plain = |c: char| match c {
        '“' | '”' | '„' => '"',
        '\u{200b}' | '\u{feff}' => ' ',
        _ if c.is_whitespace() && !c.is_ascii() => ' ',
        _ => c,
    };
    let plain: String = text.chars().map(plain).collect();
    let mended = match syntax {
        Syntax::Toml => toml::quote_names(&plain),
        Syntax::Json => json::strict(&plain),
    };
    drop(plain);
    if mended == text { Err(error) } else { read(&Document::parse(&mended, syntax)?) }
}

impl<'a> Document<'a> {
    fn parse(source: &'a str, syntax: Syntax) -> Result<Self, Error> {
        let root = match syntax {
            Syntax::Toml => toml::parse(source)?,
            Syntax::Json => json::parse(source)?,
        };
        Ok(Self { source, root })
    }

    pub(super) fn deserialize<T: DeserializeOwned>(&self) -> Result<T, Error> {
        serde_path_to_error::deserialize(&self.root).map_err(|error| {
            let step = |segment: &Segment| match segment {
                Segment::Seq { index } => Some(index.to_string()),
                Segment::Map { key } => Some(key.clone()),
                _ => None,
            };
            let steps: Vec<String> = error.path().iter().filter_map(step).collect();
            self.blame(error.into_inner().0, &steps.iter().map(String::as_str).collect::<Vec<_>>())
        })
    }

    /// Places an error at the value that these keys and list indices lead to, or at the last of
    /// them that exists. A line and column that it already has count within that value's text.
    pub(super) fn blame(&self, mut error: Error, steps: &[&str]) -> Error {
        if error.place().file.is_none() && error.place().key.is_none() {
            self.locate(error.place_mut(), steps);
        }
        error
    }

    pub(super) fn warning(&self, steps: &[&str], message: String) -> Warning {
        let mut warning = Warning::new(None, message);
        self.locate(&mut warning.place, steps);
        warning
    }

    fn locate(&self, place: &mut Place, steps: &[&str]) {
        let (mut node, mut path, mut offset) = (&self.root, String::new(), None);
        for &step in steps {
            let next = match node {
                Node::Table(entries) => {
                    entries.iter().find(|(key, _)| key == step).map(|(key, child)| {
                        push_key(&mut path, key);
                        offset = offset_in(self.source, key).or(offset);
                        child
                    })
                }
                Node::List(items) => {
                    step.parse().ok().and_then(|index: usize| items.get(index)).inspect(|_| {
                        path += &format!("[{step}]");
                    })
                }
                _ => None,
            };
            let Some(next) = next else { break };
            node = next;
        }
        let text_offset =
            if let Node::Text(text) = node { offset_in(self.source, text) } else { None };
        let within = place.line.take().zip(place.column.take()).filter(|_| text_offset.is_some());
        place.key = Some(path).filter(|path| !path.is_empty());
        if let Some(offset) = within.and(text_offset).or(offset) {
            place.point_at(self.source, offset);
        }
        if let Some((line, column)) = within {
            place.column =
                place.column.map(|start| if line == 1 { start + column - 1 } else { column });
            place.line = place.line.map(|start| start + line - 1);
        }
    }
}

fn check_depth(depth: usize) -> Result<(), Error> {
    limits::check(depth, limits::NESTING, "levels of nesting")
}

fn check_count(count: usize) -> Result<(), Error> {
    limits::check(count, limits::VALUES, "values in a file")
}
