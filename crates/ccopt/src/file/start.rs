//! A start from a solution file.

use std::path::Path;

use formats::document::{Node, Syntax, with_document};
use serde::Deserialize;

use super::error::Error;
use super::values::Number;
use super::{solution, source};
use crate::model::variable_name;
use crate::solution::{Memory, Snapshot};
use crate::{Model, Start};

/// Reads a [`Start`] for this model from any file that [`read_solution`](super::read_solution)
/// takes.
///
/// JSON need not fit the model. What is missing, unknown or not a number is left for the notes of
/// the solve, and a result with no point gives a start that is not used.
pub fn read_start(path: impl AsRef<Path>, model: &Model) -> Result<Start, Error> {
    let path = path.as_ref();
    source::with_file(path, &mut Vec::new(), |text, _| {
        if text.trim_start().starts_with('{') {
            let start = with_document(text, Syntax::Json, |document| start(&document.root));
            return start.map_err(Error::of_format);
        }
        let point = solution::point(path, text, model)?.into_iter().enumerate();
        let values = point.map(|(j, value)| (variable_name(&model.groups, j), vec![value]));
        Ok(Start { values: values.collect(), memory: Memory::default() })
    })
}

/// The start in a whole result, or in its `variables` alone.
fn start(root: &Node<'_>) -> Start {
    let variables = match (root.get("variables"), root.get("status")) {
        (Some(variables @ Node::Table(_)), _) => variables,
        (_, Some(Node::Text(_))) => &Node::Null,
        _ => root,
    };
    let values = entries(variables).map(|(name, node)| (name.to_owned(), numbers(node))).collect();
    Start { values, memory: root.get("start").map(memory).unwrap_or_default() }
}

fn entries<'a>(node: &'a Node<'a>) -> impl Iterator<Item = (&'a str, &'a Node<'a>)> {
    let entries = if let Node::Table(entries) = node { &entries[..] } else { &[] };
    entries.iter().map(|(name, node)| (&**name, node))
}

/// The numbers of a node, row by row. NaN stands for what is none.
fn numbers(node: &Node<'_>) -> Vec<f64> {
    match node {
        Node::List(items) => items.iter().flat_map(numbers).collect(),
        _ => vec![Number::deserialize(node).map_or(f64::NAN, |number| number.0)],
    }
}

/// What is damaged is left out.
fn memory(node: &Node<'_>) -> Memory {
    let snapshot = |(name, node): (&str, &Node<'_>)| {
        let Some(Node::Text(model)) = node.get("model") else { return None };
        let (draws, check_draws) = (count(node, "draws"), count(node, "check_draws"));
        Some((
            name.to_owned(),
            Snapshot { draws, check_draws, model: Snapshot::parse_model(model)? },
        ))
    };
    Memory {
        solves: count(node, "solves") as u32,
        chance: node.get("chance").into_iter().flat_map(entries).filter_map(snapshot).collect(),
    }
}

/// The nearest count to the value of a key, or 0.
fn count(node: &Node<'_>, key: &str) -> u64 {
    if let Some(Node::Number(count)) = node.get(key) { *count as u64 } else { 0 }
}
