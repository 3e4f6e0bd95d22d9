//! The layouts with a line for each variable and little else: those of Gurobi, SCIP and CBC.

use super::point::{Entry, Point, cut_off, expected, last_word, lines, no_point, says_infeasible};
use crate::error::Error;

/// Reads `name value`.
pub(super) fn pair(line: &str, number: usize) -> Result<Entry, Error> {
    let (name, value) =
        last_word(line).ok_or_else(|| expected("a name and a value", (number, line)))?;
    Entry::new(Some(name), value, number)
}

/// Every variable as `name value`, with `#` before a comment.
pub(super) fn gurobi(text: &str) -> Result<Point, Error> {
    let mut point = Point::default();
    for (number, line) in lines(text).filter(|(_, line)| !line.trim_start().starts_with('#')) {
        point.push(pair(line, number)?)?;
    }
    if point.entries.is_empty() { Err(cut_off("any value", text)) } else { Ok(point) }
}

/// The variables that are not zero as `name value (obj:cost)`. MIPLIB's files start with `=obj=`.
pub(super) fn scip(text: &str) -> Result<Point, Error> {
    let mut point = Point { omits_zeros: true, ..Point::default() };
    let mut has_objective = false;
    for (number, line) in lines(text).map(|(number, line)| (number, line.trim_start())) {
        if let Some(status) = line.strip_prefix("solution status:") {
            if says_infeasible(status) {
                return Err(no_point(status, number));
            }
        } else if line.starts_with("no solution available") || line.starts_with("=infeas=") {
            return Err(no_point(line, number));
        } else if line.starts_with("objective value:") || line.starts_with("=obj=") {
            has_objective = true;
        } else if !line.starts_with('#') {
            point.push(pair(line.rsplit_once("(obj:").map_or(line, |(pair, _)| pair), number)?)?;
        }
    }
    if has_objective { Ok(point) } else { Err(cut_off("the objective value", text)) }
}

/// A status, and then `index name value cost` for at least the variables that are not zero.
pub(super) fn cbc(text: &str) -> Result<Point, Error> {
    let mut lines = lines(text);
    let (number, first) = lines.next().unwrap_or_default();
    let status = first.split(" - objective value").next().unwrap_or_default();
    if says_infeasible(status) || status.contains("nbounded") || status.contains("no integer") {
        return Err(no_point(status, number));
    }
    let mut point = Point { omits_zeros: true, ..Point::default() };
    let (mut last, mut has_rows) = (None, false);
    for (number, line) in lines {
        let fields = || {
            // Two stars mark a value outside its bounds.
            let record = line.trim_start().trim_start_matches('*').trim_start();
            let (index, rest) = record.split_once(char::is_whitespace)?;
            Some((index.parse::<usize>().ok()?, last_word(rest)?.0))
        };
        let (index, rest) = fields().ok_or_else(|| {
            expected("an index, a name, a value and a reduced cost", (number, line))
        })?;
        // The rows may come first, with indices of their own.
        if last.replace(index) >= Some(index) && !std::mem::replace(&mut has_rows, true) {
            point.entries.clear();
        }
        point.push(pair(rest, number)?)?;
    }
    Ok(point)
}

/// CBC's `name,solution`, and then every variable as `name,value`.
pub(super) fn csv(text: &str) -> Result<Point, Error> {
    let mut point = Point::default();
    for (number, line) in lines(text).skip(1) {
        let (name, value) =
            line.rsplit_once(',').ok_or_else(|| expected("`name,value`", (number, line)))?;
        point.push(Entry::new(Some(name.trim()), value.trim(), number)?)?;
    }
    Ok(point)
}
