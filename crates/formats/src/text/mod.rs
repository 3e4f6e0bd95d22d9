//! From a file to text: compression, encodings and line ends.

mod bytes;
mod decode;
mod gzip;

use std::borrow::Cow;
use std::path::Path;

use crate::error::{Error, Warning};
use crate::limits;

/// The text of a file, which may be compressed with gzip. It has been through [`tidy`].
pub fn read(path: &Path, warnings: &mut Vec<Warning>) -> Result<String, Error> {
    let text = decode::decode(bytes::read(path)?, warnings)?;
    let changed = Some(tidy(&text)?).filter(|tidied| *tidied != text).map(Cow::into_owned);
    Ok(changed.unwrap_or(text))
}

/// Gives every line a plain line feed, and drops what is not content: byte-order marks, the
/// end-of-file mark of DOS, and a Markdown fence around the whole. Line numbers stay as they were.
pub fn tidy(text: &str) -> Result<Cow<'_, str>, Error> {
    limits::check(text.len(), limits::FILE_BYTES, "bytes of text")?;
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    let fenced = text.trim_start().starts_with("```");
    if !fenced && !text.contains('\r') {
        return Ok(text.into());
    }
    let mut plain = String::with_capacity(text.len() + 1);
    let mut push = |line: &str| {
        plain += if fenced && line.trim_start().starts_with("```") { "" } else { line };
        plain.push('\n');
    };
    // A Windows file that was converted twice ends its lines with two returns and a line feed.
    text.lines()
        .flat_map(|line| line.strip_suffix('\r').unwrap_or(line).split('\r'))
        .for_each(&mut push);
    Ok(plain.into())
}
