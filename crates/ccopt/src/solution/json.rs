//! The JSON form of a solution.

use indexmap::IndexMap;
use serde::{Serialize, Serializer};

use super::{ChanceReport, Conflict, Memory, Outcome, Point, Solution, Status};
use crate::model::Group;
use crate::shape::Shape;

/// The version of the result format.
const VERSION: u32 = 1;

/// A number, or nested arrays of them.
struct Value<'a>(Shape, &'a [f64]);

impl Serialize for Value<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(shape, values) = *self;
        if shape.rank() == 0 {
            return values[0].serialize(serializer);
        }
        serializer
            .collect_seq(values.chunks(shape.stride(0)).map(|row| Self(shape.without(0), row)))
    }
}

/// For each array that has labels, those along each of its axes.
type Labelled<'a> = IndexMap<&'a str, Vec<Option<&'a [String]>>>;

#[derive(Serialize)]
struct Labels<'a> {
    variables: Labelled<'a>,
    chance: Labelled<'a>,
}

#[derive(Serialize)]
struct Document<'a> {
    version: u32,
    status: Status,
    #[serde(skip_serializing_if = "Option::is_none")]
    objective: Option<f64>,
    bound: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    variables: Option<IndexMap<&'a str, Value<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    chance: Option<IndexMap<&'a str, &'a ChanceReport>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    labels: Option<Labels<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    kkt_residual: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    conflict: Option<&'a Conflict>,
    #[serde(skip_serializing_if = "Option::is_none")]
    ray: Option<IndexMap<&'a str, f64>>,
    method: &'a str,
    iterations: usize,
    seconds: f64,
    notes: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    start: Option<&'a Memory>,
}

fn variables(point: &Point) -> IndexMap<&str, Value<'_>> {
    let value = |group: &Group| Value(group.shape, &point.values[group.range.clone()]);
    point.groups.iter().map(|group| (group.name.as_str(), value(group))).collect()
}

fn labels(point: &Point) -> Option<Labels<'_>> {
    let [variables, chance] = [&point.groups, &point.chance_arrays].map(|groups| -> Labelled<'_> {
        groups.iter().filter_map(|group| Some((group.name.as_str(), group.labels()?))).collect()
    });
    (variables.len() + chance.len() > 0).then_some(Labels { variables, chance })
}

impl Serialize for Solution {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let point = self.point();
        Document {
            version: VERSION,
            status: self.status(),
            objective: self.objective(),
            bound: self.bound,
            variables: point.map(variables),
            chance: point.map(|point| point.chance.iter().map(|c| (c.name.as_str(), c)).collect()),
            labels: point.and_then(labels),
            kkt_residual: point.and_then(|point| point.kkt_residual),
            conflict: match &self.outcome {
                Outcome::Infeasible(conflict) => Some(conflict),
                _ => None,
            },
            ray: match &self.outcome {
                Outcome::Unbounded(ray) => {
                    Some(ray.variables.iter().map(|(name, rate)| (name.as_str(), *rate)).collect())
                }
                _ => None,
            },
            method: self.method,
            iterations: self.iterations,
            seconds: self.seconds,
            notes: &self.notes,
            start: point.map(|point| &point.memory).filter(|memory| !memory.is_empty()),
        }
        .serialize(serializer)
    }
}
