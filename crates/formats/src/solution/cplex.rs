//! The XML that CPLEX writes.

use super::point::{Entry, Point, cut_off, expected, no_point, says_infeasible};
use crate::error::Error;

/// Takes the status from `<header>`, and the values from each `<variable>`.
pub(super) fn xml(text: &str) -> Result<Point, Error> {
    let (mut point, mut line, mut is_whole) = (Point::default(), 1, false);
    for tag in text.split('<') {
        match tag.split(|c: char| c.is_whitespace() || c == '>').next().unwrap_or_default() {
            "header" | "variable" if is_whole => {
                let message = "the file holds several solutions; write one of them to a file";
                return Err(Error::invalid(message).on_line(line));
            }
            "header" => {
                let status = attribute(tag, "solutionStatusString").unwrap_or_default();
                if attribute(tag, "primalFeasible").map_or(says_infeasible(status), |is| is == "0")
                {
                    return Err(no_point(status, line));
                }
            }
            "variable" => {
                let (name, value) = attribute(tag, "name")
                    .zip(attribute(tag, "value"))
                    .ok_or_else(|| expected("a variable with a name and a value", (line, tag)))?;
                point.push(Entry::new(Some(&unescaped(name)), value, line)?)?;
            }
            "/variables" => is_whole = true,
            _ => {}
        }
        line += tag.bytes().filter(|&byte| byte == b'\n').count();
    }
    if is_whole { Ok(point) } else { Err(cut_off("the `</variables>` of a CPLEX solution", text)) }
}

fn attribute<'a>(tag: &'a str, key: &str) -> Option<&'a str> {
    let mut pieces = tag.split('"');
    let mut pairs = std::iter::from_fn(|| pieces.next().zip(pieces.next()));
    let is_key =
        |before: &str| before.trim_end_matches(['=', ' ']).split_whitespace().last() == Some(key);
    pairs.find(|(before, _)| is_key(before)).map(|(_, value)| value)
}

fn unescaped(name: &str) -> String {
    let entities =
        [("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&apos;", "'"), ("&amp;", "&")];
    entities.iter().fold(name.to_owned(), |name, (entity, mark)| name.replace(entity, mark))
}
