//! The layouts that are HiGHS's own.

use super::lists::pair;
use super::point::{Entry, Point, cut_off, expected, last_word, lines, no_point, says_infeasible};
use crate::error::Error;

/// The default style, and the sparse one. Duals and a basis may follow, under the same names.
pub(super) fn raw(text: &str) -> Result<Point, Error> {
    let mut lines = lines(text).map(|(number, line)| (number, line.trim_start())).skip(1);
    let mut status = "";
    let (start, heading) = loop {
        let (number, line) = lines.next().ok_or_else(|| cut_off("the columns", text))?;
        if let Some(heading) = line.strip_prefix("# Columns") {
            break (number, heading.trim());
        }
        status = if status.is_empty() { line } else { status };
        if line == "None" || says_infeasible(line) {
            return Err(no_point(status, number));
        }
    };
    let count = heading.split(' ').next().and_then(|count| count.parse::<isize>().ok());
    let count = count.ok_or_else(|| expected("the number of columns", (start, heading)))?;
    let omits_zeros = heading.starts_with('-') || heading.ends_with("sparse");
    let mut point = Point { omits_zeros, ..Point::default() };
    for (number, line) in lines.take_while(|(_, line)| !line.starts_with("# ")) {
        // The sparse style ends each line with the column's index.
        let rest = last_word(line).filter(|_| omits_zeros).map_or(line, |(rest, _)| rest);
        point.push(pair(rest, number)?)?;
    }
    point.with_length(count.unsigned_abs(), start)
}

/// The style of early releases, which has no names.
pub(super) fn old_raw(text: &str) -> Result<Point, Error> {
    let mut lines = lines(text).map(|(number, line)| (number, line.trim_start()));
    let first = lines.next().unwrap_or_default();
    let count = first.1.split(' ').next().and_then(|count| count.parse().ok());
    let count = count.ok_or_else(|| expected("the number of columns", first))?;
    if let Some((number, line)) = lines.next().filter(|(_, line)| !line.starts_with('T')) {
        return Err(no_point(line, number));
    }
    let columns = lines.skip_while(|&(_, line)| line != "Columns").skip(1);
    let mut point = Point::default();
    for (number, line) in columns.take_while(|&(_, line)| line != "Rows") {
        point.push(Entry::new(None, line.split_whitespace().next().unwrap_or(line), number)?)?;
    }
    point.with_length(count, first.0)
}

/// A table in fixed columns, some of which may be blank. The status comes last.
pub(super) fn pretty(text: &str) -> Result<Point, Error> {
    let status = lines(text).find_map(|(at, line)| Some((at, line.strip_prefix("Model status:")?)));
    if let Some((number, status)) = status.filter(|(_, status)| says_infeasible(status)) {
        return Err(no_point(status, number));
    }
    let mut lines = lines(text).skip(1);
    let heading = lines.next().ok_or_else(|| cut_off("the columns", text))?;
    let end = heading.1.find("Primal").map(|at| at + "Primal".len());
    let end = end.ok_or_else(|| expected("the headings of the columns", heading))?;
    let names = heading.1.find("Name");
    let mut point = Point::default();
    for (number, line) in lines.take_while(|(_, line)| line.trim_start() != "Rows") {
        let misplaced = || expected("a row that lines up with the headings", (number, line));
        let split = |at| line.split_at_checked(at).ok_or_else(misplaced);
        let (left, right) = split(end)?;
        let name = names.map(split).transpose()?;
        if left.ends_with("      ") {
            return Err(no_point(status.map_or("nothing", |(_, status)| status), number));
        }
        let is_cut = name.is_some_and(|(before, _)| !before.ends_with(' '));
        if is_cut || left.ends_with(' ') || right.starts_with(|c| c != ' ') {
            return Err(misplaced());
        }
        let value = last_word(left).map_or(left, |(_, value)| value);
        point.push(Entry::new(name.map(|(_, name)| name.trim()), value, number)?)?;
    }
    Ok(point)
}
