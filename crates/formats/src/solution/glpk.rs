//! The two layouts of GLPK, which HiGHS writes too.

use super::point::{Entry, Point, cut_off, expected, lines, no_point, says_infeasible};
use crate::error::Error;

/// Records that start with a letter: `s` for the status, and `j` for each column, without its name.
pub(super) fn raw(text: &str) -> Result<Point, Error> {
    let records = || lines(text).map(|(number, line)| (number, line, line.split_whitespace()));
    let mut statuses = records().filter(|(_, line, _)| line.starts_with("s "));
    let (start, line, words) = statuses.next().ok_or_else(|| cut_off("the status", text))?;
    let malformed = || expected("`s`, a method, two counts and a status", (start, line));
    let [_, method, _, count, status] = words.take(5).collect::<Vec<_>>()[..] else {
        return Err(malformed());
    };
    if !matches!(status, "f" | "o") {
        let spelled = lines(text).find_map(|(_, line)| line.strip_prefix("c Status:"));
        return Err(no_point(spelled.unwrap_or(line), start));
    }
    let mut point = Point::default();
    for (number, line, mut words) in records().filter(|(_, line, _)| line.starts_with("j ")) {
        let next = point.entries.len() + 1;
        if words.nth(1).and_then(|index| index.parse().ok()) != Some(next) {
            return Err(expected(&format!("column {next}"), (number, line)));
        }
        // In a basic solution the column's status comes first.
        let value = words.nth(usize::from(method == "bas")).unwrap_or_default();
        point.push(Entry::new(None, value, number)?)?;
    }
    point.with_length(count.parse().map_err(|_| malformed())?, start)
}

/// A report in fixed columns, where a long name has a line to itself.
pub(super) fn pretty(text: &str) -> Result<Point, Error> {
    let status = lines(text).find_map(|(at, line)| Some((at, line.strip_prefix("Status:")?)));
    let has_none = |status: &str| {
        says_infeasible(status) || status.contains("EMPTY") || status.contains("UNDEFINED")
    };
    if let Some((number, status)) = status.filter(|(_, status)| has_none(status)) {
        return Err(no_point(status, number));
    }
    let mut lines = lines(text);
    lines
        .find(|(_, line)| line.contains("No. Column name"))
        .ok_or_else(|| cut_off("the columns", text))?;
    let mut lines = lines.skip(1).peekable();
    let mut point = Point::default();
    while let Some((number, line)) = lines.next() {
        let Some((index, rest)) = line.trim_start().split_once(' ') else { break };
        if index.parse::<usize>().is_err() {
            break;
        }
        // The room for a name.
        const NAME: usize = 12;
        let wrapped = lines.next_if(|(_, next)| next.starts_with(&" ".repeat(NAME)));
        let fields = match wrapped {
            Some((_, next)) => Some((rest, next)),
            None => rest.split_at_checked(NAME),
        };
        let (name, numbers) =
            fields.ok_or_else(|| expected("a name and a value", (number, line)))?;
        let is_status = |word: &&str| matches!(*word, "*" | "B" | "NL" | "NU" | "NF" | "NS");
        let value = numbers.split_whitespace().find(|word| !is_status(word)).unwrap_or_default();
        point.push(Entry::new(Some(name.trim()), value, number)?)?;
    }
    Ok(point)
}
