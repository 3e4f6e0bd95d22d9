//! TOML and JSON as one tree that remembers where its parts stand.

mod deserializer;
mod fault;
mod json;
mod node;
mod toml;

use serde::de::DeserializeOwned;
use serde_path_to_error::Segment;

use self::fault::push_key;
pub use self::node::Node;
use crate::error::{Cause, Error};
use crate::place::{Place, offset_in, point_at};

/// The language of a document.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Syntax {
    /// TOML.
    Toml,
    /// JSON.
    Json,
}

/// A tree, and the text that it was read from.
#[derive(Debug)]
pub struct Document<'a> {
    source: &'a str,
    /// The value at the top.
    pub root: Node<'a>,
}

/// Parses `text` and hands the document to `read`.
///
/// Text that fails is tried once more without what editors and web pages slip in: no-break spaces,
/// curly quotes, in JSON comments and trailing commas, and in TOML bare keys in other scripts.
/// Lines stay as they were, and so do columns but for the quotes that such a key gains.
pub fn with_document<T>(
    text: &str,
    syntax: Syntax,
    read: impl FnOnce(&Document<'_>) -> T,
) -> Result<T, Error> {
    if text.trim().is_empty() {
        return Err(Error::syntax("the file is empty"));
    }
    let error = match Document::parse(text, syntax) {
        Ok(document) => return Ok(read(&document)),
        Err(error) if matches!(error.cause(), Cause::Limit(..)) => return Err(error),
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
    if mended == text { Err(error) } else { Ok(read(&Document::parse(&mended, syntax)?)) }
}

impl<'a> Document<'a> {
    fn parse(source: &'a str, syntax: Syntax) -> Result<Self, Error> {
        let root = match syntax {
            Syntax::Toml => toml::parse(source)?,
            Syntax::Json => json::parse(source)?,
        };
        Ok(Self { source, root })
    }

    /// Fills a structure from the tree. An error is placed at the value that does not fit.
    pub fn deserialize<T: DeserializeOwned>(&self) -> Result<T, Error> {
        serde_path_to_error::deserialize(&self.root).map_err(|error| {
            let step = |segment: &Segment| match segment {
                Segment::Seq { index } => Some(index.to_string()),
                Segment::Map { key } => Some(key.clone()),
                _ => None,
            };
            let steps: Vec<String> = error.path().iter().filter_map(step).collect();
            let mut error = error.into_inner();
            self.locate(error.place_mut(), &steps.iter().map(String::as_str).collect::<Vec<_>>());
            error
        })
    }

    /// Points at the value that these keys and list indices lead to, or at the last of them that
    /// exists. A line and column that `place` already has count within that value's text.
    pub fn locate(&self, place: &mut Place, steps: &[&str]) {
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
            point_at(place, self.source, offset);
        }
        if let Some((line, column)) = within {
            place.column =
                place.column.map(|start| if line == 1 { start + column - 1 } else { column });
            place.line = place.line.map(|start| start + line - 1);
        }
    }
}
