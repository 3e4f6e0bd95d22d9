//! The solution files of other solvers.

mod cplex;
mod glpk;
mod highs;
mod lists;
mod point;
#[cfg(test)]
mod tests;

pub use self::point::{Entry, Point};
use crate::error::Error;

type Reader = fn(&str) -> Result<Point, Error>;

/// Whether text of unknown format starts as a solver's solution file does.
pub fn is_solution(text: &str) -> bool {
    let first = first_line(text);
    signed(first).is_some() || first.starts_with('#') || lists::pair(first, 1).is_ok()
}

/// Reads the point of a file in any of the known layouts, which its first line tells apart.
pub fn parse(text: &str) -> Result<Point, Error> {
    match first_line(text) {
        "" => Err(Error::syntax("the file is empty, as a solver may leave it if it has no point")),
        first => signed(first).unwrap_or(lists::gurobi)(text),
    }
}

fn first_line(text: &str) -> &str {
    point::lines(text).next().map_or("", |(_, line)| line.trim())
}

/// The reader for a file that starts with this line, unless it is a plain list.
fn signed(first: &str) -> Option<Reader> {
    let starts = |starts: &[&str]| starts.iter().any(|start| first.starts_with(start));
    Some(match first {
        "Columns" => highs::pretty,
        "name,solution" => lists::csv,
        _ if starts(&["Model status"]) => highs::raw,
        _ if first.contains(": Number of columns and rows") => highs::old_raw,
        _ if starts(&["c Problem:", "c Rows:", "s bas ", "s mip ", "s ipt "]) => glpk::raw,
        _ if starts(&["Problem:", "Rows:"]) => glpk::pretty,
        _ if starts(&["solution status:", "objective value:", "no solution"]) => lists::scip,
        _ if starts(&["=obj=", "=infeas="]) => lists::scip,
        _ if starts(&["<"]) => cplex::xml,
        _ if first.contains(" - objective value") => lists::cbc,
        _ => return None,
    })
}
