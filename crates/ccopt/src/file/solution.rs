//! The point in a solution file.

use std::collections::HashMap;

use formats::document::{Document, Node};
use formats::message::{listed, quoted};
use formats::name::canonical;
use serde::Deserialize;

use super::error::Error;
use super::values::{Number, OneOrMany};
use crate::Model;
use crate::model::variable_name;

/// The value of each of the model's variables, from a whole result or from its `variables` alone.
pub(super) fn point(document: &Document<'_>, model: &Model) -> Result<Vec<f64>, Error> {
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
    let groups: HashMap<_, _> =
        model.groups.iter().map(|group| (canonical(&group.name), group.range.clone())).collect();
    let columns = |name: &str| {
        let component = || {
            let (vector, index) = name.strip_suffix(']')?.rsplit_once('[')?;
            let column = groups.get(&canonical(vector))?.clone().nth(index.parse().ok()?)?;
            Some(column..column + 1)
        };
        groups.get(&canonical(name)).cloned().or_else(component)
    };
    let mut point = vec![None; model.lower.len()];
    for (name, node) in entries {
        let at = |error: Error| error.under(document, &[prefix, &[name]].concat());
        let known = model.groups.iter().map(|group| group.name.as_str());
        let range = columns(name).ok_or_else(|| at(Error::unknown("variable", name, known)))?;
        let values =
            OneOrMany::<Number>::deserialize(node).map_err(Error::of_format).map_err(at)?;
        let values = values.as_slice();
        if values.len() != range.len() {
            return Err(at(Error::invalid(format!(
                "its length is {}, but the variable's is {}",
                values.len(),
                range.len()
            ))));
        }
        for (slot, value) in point[range].iter_mut().zip(values) {
            if value.0.is_infinite() {
                return Err(at(Error::invalid("a value must be finite")));
            }
            if slot.replace(value.0).is_some() {
                return Err(at(Error::invalid("this variable already has a value")));
            }
        }
    }
    point.iter().copied().collect::<Option<_>>().ok_or_else(|| {
        let missing = (0..point.len())
            .filter(|&j| point[j].is_none())
            .map(|j| variable_name(&model.groups, j));
        Error::invalid(format!("there is no value for {}", listed(missing))).under(document, prefix)
    })
}
