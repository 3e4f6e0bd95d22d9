//! From the statements of a whole file to the program that they state.

use std::collections::HashSet;

use super::{Draft, Variable};
use crate::error::{Cause, Error, Warning};
use crate::message::{listed, quoted};
use crate::program::{Column, Program, RELAXED, Row};

/// Whether a variable, with this name, deserves a warning.
type Test<'t> = &'t dyn Fn(&str, &Variable) -> bool;

impl Draft<'_> {
    pub(in crate::lp) fn finish(
        mut self,
        relax_integers: bool,
        warnings: &mut Vec<Warning>,
    ) -> Result<Program, Error> {
        let integers = || self.variables.iter().filter(|(_, variable)| variable.integer.is_some());
        if !relax_integers && let Some(line) = integers().filter_map(|(_, v)| v.integer).min() {
            let names = integers().map(|(&name, _)| name.to_owned()).collect();
            return Err(Error::from(Cause::Integers(names)).on_line(line));
        }
        self.warn_of_variables(warnings);
        self.warn_of_exponents(warnings);
        let column = |(&name, variable): (&&str, &Variable)| {
            let (lower, upper) = variable.bounds();
            Column { name: name.to_owned(), cost: 0.0, lower, upper, line: variable.line }
        };
        let mut program = Program {
            columns: self.variables.iter().map(column).collect(),
            rows: std::mem::take(&mut self.rows),
            hessian_line: self.hessian_line,
            ..Program::default()
        };
        program.rows.iter_mut().for_each(merge_entries);
        let mut names = name_rows(&mut program.rows, warnings);
        let Some(objective) = self.objective else {
            let message = "there is no objective, so any feasible point is optimal";
            warnings.push(Warning::new(None, message));
            return Ok(program);
        };
        program.objective = Some(unused(objective.name.unwrap_or("obj").to_owned(), &mut names));
        (program.maximize, program.constant) = (objective.maximize, objective.constant);
        program.quadratic = objective.quadratic;
        for (column, cost) in objective.linear {
            program.columns[column].cost += cost;
        }
        for (text, sign, value) in self.numbers {
            match self.variables.get_index_of(text) {
                Some(column) => program.columns[column].cost += sign,
                None => program.constant += sign * value,
            }
        }
        Ok(program)
    }

    fn warn_of_variables(&self, warnings: &mut Vec<Warning>) {
        let tests: [(Test<'_>, &str); 7] = [
            (
                &|_, variable| variable.is_odd,
                "the format does not allow these names, but the solver that wrote the file does, \
                 so each is read as one variable",
            ),
            (
                &|name, _| self.is_formula(name),
                "an LP file has no functions, quotients or lists, so each of these is a \
                 variable of its own",
            ),
            (
                &|_, variable| !variable.is_used,
                "these stand only on right-hand sides, and are read as variables",
            ),
            (
                &|_, variable| variable.is_idle,
                "these variables are in no row and not in the objective",
            ),
            (
                &|_, variable| variable.is_bounded_twice,
                "a bound is given twice, and the last counts",
            ),
            (
                &|_, variable| variable.sides.lower.is_none() && variable.bounds().1 < 0.0,
                "a negative upper bound leaves the lower bound at 0, so no point is feasible; \
                 write `-inf <= x <= -1` to remove it",
            ),
            (&|_, variable| variable.integer.is_some(), RELAXED),
        ];
        for (test, message) in tests {
            let found = || self.variables.iter().filter(|(name, variable)| test(name, variable));
            if let Some((_, first)) = found().next() {
                let names = listed(found().map(|(name, _)| name));
                warnings.push(Warning::new(Some(first.line), format!("{message}: {names}")));
            }
        }
    }

    /// Whether a name is `x/2`, `x,y` or `abs(x)`, where `x` and `y` are variables.
    fn is_formula(&self, name: &str) -> bool {
        let is_quotient = name.split_once('/').is_some_and(|(above, below)| {
            self.has(above) && (below.parse::<f64>().is_ok() || self.has(below))
        });
        is_quotient
            || (name.contains(',') && name.split(',').all(|part| self.has(part)))
            || name.split_once('(').is_some_and(|(function, rest)| {
                ["abs", "max", "min", "sqrt", "log", "exp", "sum"].contains(&function)
                    && rest.split([')', ',', '-']).any(|argument| self.has(argument))
            })
    }

    fn warn_of_exponents(&self, warnings: &mut Vec<Warning>) {
        if let Some((name, number)) = self.exponents.iter().find(|(name, _)| self.has(name)) {
            let (number, line, name) = (quoted(number.text), number.line, quoted(name));
            let message = format!(
                "{number} is read as a number; a coefficient of the variable {name} needs a space \
                 after it"
            );
            warnings.push(Warning::new(Some(line), message));
        }
    }
}

impl Variable {
    fn bounds(&self) -> (f64, f64) {
        let (lower, upper) = self.sides.or(0.0, f64::INFINITY);
        if self.is_binary { (lower.max(0.0), upper.min(1.0)) } else { (lower, upper) }
    }
}

fn merge_entries(row: &mut Row) {
    row.entries.sort_by_key(|&(column, _)| column);
    row.entries.dedup_by(|later, first| {
        let is_repeated = later.0 == first.0;
        if is_repeated {
            first.1 += later.1;
        }
        is_repeated
    });
}

/// Gives each row a name of its own, and returns them all. The third row is `R3` if it has no name,
/// and `c_3` if an earlier row is `c` too.
fn name_rows(rows: &mut [Row], warnings: &mut Vec<Warning>) -> HashSet<String> {
    let mut names = HashSet::new();
    let mut is_taken = |name: &String| name.is_empty() || !names.insert(name.clone());
    let open: Vec<usize> = (0..rows.len()).filter(|&at| is_taken(&rows[at].name)).collect();
    let mut renamed = Vec::new();
    for at in open {
        let wanted = match rows[at].name.as_str() {
            "" => format!("R{}", at + 1),
            name => {
                renamed.push(at);
                format!("{name}_{}", at + 1)
            }
        };
        rows[at].name = unused(wanted, &mut names);
    }
    if let Some(&first) = renamed.first() {
        let new = listed(renamed.iter().map(|&at| &rows[at].name));
        let message = format!("rows that repeat a name get their number after it: {new}");
        warnings.push(Warning::new(Some(rows[first].line), message));
    }
    names
}

fn unused(mut name: String, names: &mut HashSet<String>) -> String {
    while !names.insert(name.clone()) {
        name.push('_');
    }
    name
}
