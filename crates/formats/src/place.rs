//! Where in a file something stands.
//!
//! `ccopt` re-exports these types, so what its users should not see is a function, not a method.

use std::fmt;
use std::ops::Range;
use std::path::PathBuf;

use crate::message::{CONTEXT, printable};

/// The place that an error or a warning is about. Each part is given where it is known.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The file; `None` for text that was parsed from memory.
    pub file: Option<PathBuf>,
    /// The path of keys in a TOML or JSON document, such as `chance.enough.risk`.
    pub key: Option<String>,
    /// The line, from 1.
    pub line: Option<usize>,
    /// The character in the line, from 1.
    pub column: Option<usize>,
    /// The offending text.
    pub excerpt: Option<Excerpt>,
}

/// Sets the line and column to those of a byte offset in `text`.
pub(crate) fn point_at(place: &mut Place, text: &str, offset: usize) {
    let before = &text[..text.floor_char_boundary(offset)];
    let start = before.rfind('\n').map_or(0, |newline| newline + 1);
    place.line = Some(1 + before.bytes().filter(|&byte| byte == b'\n').count());
    place.column = Some(1 + before[start..].chars().count());
}

/// Points at some bytes of `text`, and shows them.
pub fn mark(place: &mut Place, text: &str, span: Range<usize>) {
    point_at(place, text, span.start);
    place.excerpt = Some(Excerpt::new(text, span));
}

/// Writes `file:line:column: key: `, leaving out what is not known.
pub fn write_prefix(place: &Place, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    match (&place.file, place.line, place.column) {
        (Some(file), Some(line), Some(column)) => {
            write!(f, "{}:{line}:{column}: ", file.display())?
        }
        (Some(file), Some(line), None) => write!(f, "{}:{line}: ", file.display())?,
        (Some(file), None, _) => write!(f, "{}: ", file.display())?,
        (None, Some(line), Some(column)) => write!(f, "line {line}, column {column}: ")?,
        (None, Some(line), None) => write!(f, "line {line}: ")?,
        (None, None, _) => {}
    }
    place.key.as_ref().map_or(Ok(()), |key| write!(f, "{key}: "))
}

/// A short piece of an expression or a line, with the offending part marked.
///
/// It displays as two lines: the text, and carets under the part.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Excerpt {
    /// The text, on one line, with `...` where it was cut.
    pub text: String,
    /// The bytes of `text` that are at fault.
    pub span: Range<usize>,
}

impl Excerpt {
    pub(crate) fn new(source: &str, span: Range<usize>) -> Self {
        let start = source.floor_char_boundary(span.start);
        let end = source.ceil_char_boundary(span.end).max(start);
        let line_start = source[..start].rfind('\n').map_or(0, |newline| newline + 1);
        let before = &source[line_start..start];
        let mut text = match before.char_indices().rev().nth(CONTEXT) {
            Some((cut, _)) => format!("...{}", printable(&before[cut..], usize::MAX)),
            None => printable(before, usize::MAX),
        };
        let from = text.len();
        text += &printable(&source[start..end], 2 * CONTEXT);
        let span = from..text.len();
        text += &printable(source[end..].split('\n').next().unwrap_or_default(), CONTEXT);
        Self { text, span }
    }
}

impl fmt::Display for Excerpt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width =
            |range: Range<usize>| self.text.get(range).map_or(0, |part| part.chars().count());
        let (indent, marked) = (width(0..self.span.start), width(self.span.clone()).max(1));
        write!(f, "{}\n{}{}", self.text, " ".repeat(indent), "^".repeat(marked))
    }
}

/// The byte offset of `part` in `text`, if it is a slice of it.
pub(crate) fn offset_in(text: &str, part: &str) -> Option<usize> {
    part.as_ptr()
        .addr()
        .checked_sub(text.as_ptr().addr())
        .filter(|offset| offset + part.len() <= text.len())
}
