//! The bounds and the rows with no noise that a point breaks.

use conic::{Row, sparse};

use super::report::Violation;
use super::sides::TOLERANCE;
use crate::Model;
use crate::model::{Relation, Values, variable_name};

/// How far a row is broken: as a share of its size, and in its own units.
type Miss = (f64, f64);

fn miss(row: &Row, x: &[f64]) -> Miss {
    let value = sparse::dot(&row.terms, x);
    (row.violation(x, 1.0), (row.lower - value).max(value - row.upper))
}

pub(super) fn broken_rows(model: &Model, x: &[f64]) -> Vec<Violation> {
    let linear = model.linear.iter().map(|row| {
        let plain = Row { terms: row.terms.clone(), lower: row.lower, upper: row.upper };
        (&row.name, miss(&plain, x))
    });
    let mut values = Values::new(x);
    let sides = model.composite.iter().flat_map(|row| row.relation.sides().map(move |s| (row, s)));
    let composite = sides.map(|(row, side)| {
        let at = values.of(side);
        let value = at.value.value();
        let excess = if matches!(row.relation, Relation::Zero(_)) { value.abs() } else { value };
        let size = (at.size - side.constant.abs()).max(side.constant.abs()).max(1.0);
        (&row.name, (excess / size, excess))
    });
    worst_first(linear.chain(composite), String::clone)
}

pub(super) fn broken_bounds(model: &Model, x: &[f64]) -> Vec<Violation> {
    let bound = |j| Row { terms: vec![(j, 1.0)], lower: model.lower[j], upper: model.upper[j] };
    worst_first((0..x.len()).map(|j| (j, miss(&bound(j), x))), |j| variable_name(&model.groups, j))
}

fn worst_first<T>(
    all: impl Iterator<Item = (T, Miss)>,
    name: impl Fn(T) -> String,
) -> Vec<Violation> {
    let is_broken = |&(_, (share, excess)): &(T, Miss)| {
        share > TOLERANCE || excess.is_nan() || excess == f64::INFINITY
    };
    let mut broken: Vec<_> = all.filter(is_broken).collect();
    broken.sort_by(|a, b| b.1.0.total_cmp(&a.1.0));
    broken.into_iter().map(|(row, (_, excess))| Violation { name: name(row), excess }).collect()
}
