//! The tree that TOML and JSON are both read into.

use std::borrow::Cow;

/// A value. Keys and text borrow from the source unless they have escapes, and that is how their
/// place is found.
#[derive(Debug)]
pub enum Node<'a> {
    /// The `null` of JSON.
    Null,
    /// True or false.
    Bool(bool),
    /// A number, whole or not.
    Number(f64),
    /// A string, or a date of TOML.
    Text(Cow<'a, str>),
    /// An array.
    List(Vec<Node<'a>>),
    /// Keys and their values in the order of the file, less the remarks.
    Table(Vec<(Cow<'a, str>, Node<'a>)>),
}

impl Node<'_> {
    /// The value of a key, if this is a table that has it.
    pub fn get(&self, wanted: &str) -> Option<&Self> {
        let Self::Table(entries) = self else { return None };
        entries.iter().find(|(key, _)| key == wanted).map(|(_, node)| node)
    }
}

/// Whether an entry of a table is a remark: `$comment`, with a text or with an array of its lines.
pub(super) fn is_comment((key, value): &(Cow<'_, str>, Node<'_>)) -> bool {
    let is_text = |node: &Node<'_>| matches!(node, Node::Text(_));
    key == "$comment"
        && (is_text(value) || matches!(value, Node::List(lines) if lines.iter().all(is_text)))
}
