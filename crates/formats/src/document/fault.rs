//! What TOML and JSON have alike to say about a fault.

use crate::error::Error;
use crate::limits;
use crate::message::{CONTEXT, printable};

/// What to add to a syntax error at this offset, if it lies in what may be a path of Windows.
pub(super) fn backslash_hint(source: &str, offset: usize) -> &'static str {
    // The longest escape is `\U` and eight digits.
    let before = source[..source.ceil_char_boundary(offset + 1)].chars().rev().take(10);
    match before.take_while(|&c| c != '\n').any(|c| c == '\\') {
        true => "; a backslash starts an escape, so in a path write `/` or double the backslash",
        false => "",
    }
}

pub(super) fn check_depth(depth: usize) -> Result<(), Error> {
    limits::check(depth, limits::NESTING, "levels of nesting")
}

/// Appends a key to a path such as `random.demand`, in quotes if it is not a plain word.
pub(super) fn push_key(path: &mut String, key: &str) {
    if !path.is_empty() {
        path.push('.');
    }
    let plain =
        !key.is_empty() && key.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '-' | '$'));
    let key = printable(key, 2 * CONTEXT);
    *path += &if plain { key } else { format!("\"{key}\"") };
}
