//! The point in a solution file.

use std::borrow::Cow;
use std::collections::HashMap;
use std::ops::Range;
use std::path::Path;

use formats::document::{Document, Node, Syntax, with_document};
use formats::message::{listed, quoted};
use formats::name::canonical;
use formats::solution::{self, Point};
use serde::Deserialize;

use super::error::Error;
use super::format::extension;
use super::numbers::Numbers;
use crate::Model;
use crate::model::{Group, variable_name};
use crate::shape::{Shape, split_component};

/// Variables that Gurobi and Pyomo fix at 1 in an LP file, to carry the objective's constant. A
/// solution may have them where the model does not, and the other way round.
const CONSTANTS: [&str; 2] = ["Constant", "ONE_VAR_CONSTANT"];
/// Variables that SCIP adds for a quadratic objective, and PuLP for an empty one.
const AUXILIARIES: [&str; 3] = ["quadobjvar", "qmatrixvar", "__dummy"];

/// The value of each of the model's variables, from JSON or from another solver's file.
pub(super) fn point(path: &Path, text: &str, model: &Model) -> Result<Vec<f64>, Error> {
    let is_json = match extension(path).as_str() {
        _ if text.trim_start().starts_with(['{', '[', '/']) => true,
        "json" => true,
        "sol" => false,
        _ => !solution::is_solution(text),
    };
    if is_json {
        with_document(text, Syntax::Json, |document| of_json(document, model))
            .map_err(Error::of_format)?
    } else {
        of_solver(&solution::parse(text).map_err(Error::of_format)?, model)
    }
}

/// From a whole result, or from its `variables` alone.
fn of_json(document: &Document<'_>, model: &Model) -> Result<Vec<f64>, Error> {
    let Node::Table(top) = &document.root else {
        return Err(Error::invalid("expected an object of variable names and their values"));
    };
    let (entries, prefix) = match (document.root.get("variables"), document.root.get("status")) {
        (Some(Node::Table(entries)), _) => (entries, &["variables"][..]),
        (_, Some(Node::Text(status))) => {
            let error =
                Error::invalid(format!("the result is {}, and has no `variables`", quoted(status)));
            return Err(error.under(document, &["status"]));
        }
        _ => (top, &[][..]),
    };
    let mut slots = Slots::new(model);
    for (name, node) in entries {
        let mut fill = || {
            let columns = slots.columns(name).ok_or_else(|| slots.unknown(name))?;
            let (shape, values) = numbers(node)?;
            let own =
                slots.groups.get(&*canonical(name)).map_or(Shape::SCALAR, |group| group.shape);
            if shape.rank() > 1 && shape != own {
                return Err(Error::invalid(format!(
                    "its shape is {shape}, but the variable's is {own}"
                )));
            }
            slots.fill(columns, values.into_iter())
        };
        fill().map_err(|error| error.under(document, &[prefix, &[name]].concat()))?;
    }
    slots.finish().map_err(|error| error.under(document, prefix))
}

/// A number, or nested arrays of them.
fn numbers(node: &Node<'_>) -> Result<(Shape, Vec<f64>), Error> {
    let text = match Numbers::deserialize(node).map_err(Error::of_format)? {
        Numbers::One(number) => return Ok((Shape::SCALAR, vec![number])),
        Numbers::Array(nested) if nested.formulas.is_empty() => {
            return Ok((nested.shape, nested.values));
        }
        other => other.formulas()[0].to_owned(),
    };
    Err(Error::invalid(format!("expected a number, found the text {}", quoted(&text))))
}

fn of_solver(point: &Point, model: &Model) -> Result<Vec<f64>, Error> {
    let mut slots = Slots::new(model);
    let (count, length) = (point.entries.len(), slots.values.len());
    for (index, entry) in point.entries.iter().enumerate() {
        let columns = match entry.name.as_deref().map(|name| (name, slots.columns(name))) {
            Some((_, Some(columns))) => Ok(columns),
            Some((name, None)) if CONSTANTS.contains(&name) || AUXILIARIES.contains(&name) => {
                continue;
            }
            Some((name, None)) => Err(slots.unknown(name)),
            None if count == length => Ok(index..index + 1),
            None => Err(Error::invalid(format!(
                "the file has {count} values and no names, but the model has {length} variables"
            ))),
        };
        columns
            .and_then(|columns| slots.fill(columns, [entry.value].into_iter()))
            .map_err(|error| error.on_line(entry.line))?;
    }
    for column in CONSTANTS.map(|name| slots.columns(name)).into_iter().flatten().flatten() {
        if (model.lower[column], model.upper[column]) == (1.0, 1.0) {
            slots.values[column].get_or_insert(1.0);
        }
    }
    if point.omits_zeros {
        slots.values.iter_mut().for_each(|value| *value = value.or(Some(0.0)));
    }
    slots.finish()
}

/// The model's variables, each waiting for its value.
struct Slots<'a> {
    model: &'a Model,
    groups: HashMap<Cow<'a, str>, &'a Group>,
    values: Vec<Option<f64>>,
}

impl<'a> Slots<'a> {
    fn new(model: &'a Model) -> Self {
        let groups = model.groups.iter().map(|group| (canonical(&group.name), group));
        Self { model, groups: groups.collect(), values: vec![None; model.lower.len()] }
    }

    /// The columns of a variable, or the one of a component: `m[3,1]`, or `m(3,1)` as LP files have it.
    fn columns(&self, name: &str) -> Option<Range<usize>> {
        let group = |name: &str| self.groups.get(&*canonical(name));
        let component = |name: &str| {
            split_component(name).find_map(|(array, index)| {
                let group = group(array)?;
                let shape = if group.shape.rank() == 0 { Shape::vector(1) } else { group.shape };
                let column = group.range.start + shape.place(&index)?;
                Some(column..column + 1)
            })
        };
        let in_brackets = || {
            let (array, index) = name.strip_suffix(')')?.rsplit_once('(')?;
            component(&format!("{array}[{index}]"))
        };
        group(name)
            .map(|group| group.range.clone())
            .or_else(|| component(name))
            .or_else(in_brackets)
    }

    fn unknown(&self, name: &str) -> Error {
        Error::unknown("variable", name, self.model.groups.iter().map(|group| group.name.as_str()))
    }

    fn fill(
        &mut self,
        columns: Range<usize>,
        values: impl ExactSizeIterator<Item = f64>,
    ) -> Result<(), Error> {
        if values.len() != columns.len() {
            return Err(Error::invalid(format!(
                "its length is {}, but the variable's is {}",
                values.len(),
                columns.len()
            )));
        }
        for (slot, value) in self.values[columns].iter_mut().zip(values) {
            if value.is_infinite() {
                return Err(Error::invalid("a value must be finite"));
            }
            if slot.replace(value).is_some() {
                return Err(Error::invalid("this variable already has a value"));
            }
        }
        Ok(())
    }

    fn finish(self) -> Result<Vec<f64>, Error> {
        self.values.iter().copied().collect::<Option<_>>().ok_or_else(|| {
            let missing = (0..self.values.len())
                .filter(|&j| self.values[j].is_none())
                .map(|j| variable_name(&self.model.groups, j));
            Error::invalid(format!("there is no value for {}", listed(missing)))
        })
    }
}
