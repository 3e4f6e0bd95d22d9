//! The JSON form of a solution.

use indexmap::IndexMap;
use serde::{Serialize, Serializer};

use super::{ChanceReport, Conflict, Memory, Outcome, Point, Solution, Status};

/// The version of the result format.
const VERSION: u32 = 1;

#[derive(Serialize)]
#[serde(untagged)]
enum Value<'a> {
    Number(f64),
    Vector(&'a [f64]),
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
    let entries = point.groups.iter().map(|group| {
        let values = &point.values[group.range.clone()];
        (
            group.name.as_str(),
            if group.is_vector { Value::Vector(values) } else { Value::Number(values[0]) },
        )
    });
    entries.collect()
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
