//! The names, shapes and labels of a model's arrays.

use std::ops::Range;

use super::axis::{Axes, Axis};
use crate::shape::Shape;

/// A named variable or array of them, or an array of rows.
#[derive(Debug, Clone)]
pub(crate) struct Group {
    pub(crate) name: String,
    /// Its place among the model's variables, or among its rows of one kind.
    pub(crate) range: Range<usize>,
    pub(crate) shape: Shape,
    pub(crate) axes: Axes,
}

impl PartialEq for Group {
    fn eq(&self, other: &Self) -> bool {
        (&self.name, &self.range, self.shape) == (&other.name, &other.range, other.shape)
    }
}

impl Group {
    /// The labels along each axis, if any axis has them.
    pub(crate) fn labels(&self) -> Option<Vec<Option<&[String]>>> {
        let each = self.axes.iter().map(|axis| axis.as_ref().and_then(Axis::labels));
        Some(each.collect::<Vec<_>>()).filter(|labels| labels.iter().any(Option::is_some))
    }

    /// The labels of a component, such as `mill, north`. An axis with none gives the index.
    pub(super) fn label(&self, index: &[usize]) -> Option<String> {
        let label = |(labels, &i): (Option<&[String]>, &usize)| {
            labels.map_or_else(|| i.to_string(), |labels| labels[i].clone())
        };
        Some(self.labels()?.into_iter().zip(index).map(label).collect::<Vec<_>>().join(", "))
    }
}

/// The name of variable `index`, such as `level`, `x[3]` or `ship[0,1]`.
pub(crate) fn variable_name(groups: &[Group], index: usize) -> String {
    let group = &groups[groups.partition_point(|group| group.range.end <= index)];
    group.shape.component(&group.name, index - group.range.start)
}
