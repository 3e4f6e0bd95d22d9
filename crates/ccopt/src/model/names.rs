//! The names that a model has given out. Those of different kinds do not clash.

use std::collections::{HashMap, HashSet};

use super::layout::Group;
use crate::Error;
use crate::shape::{Shape, split_component};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Variable,
    Random,
    Constraint,
    Chance,
}

impl Kind {
    /// Whether a component's name is taken too. A result lists rows by those, but variables by
    /// their arrays.
    fn names_components(self) -> bool {
        matches!(self, Self::Constraint | Self::Chance)
    }
}

/// The components of an array are not listed, since there may be millions.
#[derive(Debug, Clone, Default)]
pub(super) struct Names {
    taken: HashSet<(Kind, String)>,
    arrays: HashMap<(Kind, String), Group>,
    /// What comes before the index in the taken names that look like components.
    stems: HashSet<(Kind, String)>,
}

impl Names {
    /// The array that has a component of this name, and its index.
    fn component(&self, kind: Kind, name: &str) -> Option<(&Group, Vec<usize>)> {
        split_component(name).find_map(|(stem, index)| {
            let array = self.arrays.get(&(kind, stem.to_owned()))?;
            array.shape.place(&index).map(|_| (array, index))
        })
    }

    /// Whether a name is free.
    pub(super) fn check(&self, kind: Kind, name: &str) -> Result<(), Error> {
        let cause = if name.is_empty() {
            "is empty"
        } else if self.taken.contains(&(kind, name.to_owned()))
            || kind.names_components() && self.component(kind, name).is_some()
        {
            "is used twice"
        } else {
            return Ok(());
        };
        Err(Error::Name { name: name.to_owned(), cause: cause.to_owned() })
    }

    /// The name of each component of an array of rows, if all are free.
    pub(super) fn of_components(
        &self,
        kind: Kind,
        name: &str,
        shape: Shape,
    ) -> Result<Vec<String>, Error> {
        self.check(kind, name)?;
        let names: Vec<String> = (0..shape.size()).map(|k| shape.component(name, k)).collect();
        if shape.rank() > 0 && self.stems.contains(&(kind, name.to_owned())) {
            names.iter().try_for_each(|name| self.check(kind, name))?;
        }
        Ok(names)
    }

    pub(super) fn take(&mut self, kind: Kind, name: &str) {
        self.taken.insert((kind, name.to_owned()));
        if kind.names_components() {
            self.stems.extend(split_component(name).map(|(stem, _)| (kind, stem.to_owned())));
        }
    }

    pub(super) fn take_array(&mut self, kind: Kind, array: &Group) {
        self.take(kind, &array.name);
        if array.shape.rank() > 0 {
            self.arrays.insert((kind, array.name.clone()), array.clone());
        }
    }

    pub(super) fn label(&self, component: &str) -> Option<String> {
        let kinds = [Kind::Chance, Kind::Constraint, Kind::Variable];
        let (array, index) = kinds.into_iter().find_map(|kind| self.component(kind, component))?;
        array.label(&index)
    }

    /// The arrays of one kind, in order.
    pub(super) fn arrays(&self, kind: Kind) -> Vec<Group> {
        let arrays = self.arrays.iter().filter(|(key, _)| key.0 == kind);
        let mut arrays: Vec<Group> = arrays.map(|(_, array)| array.clone()).collect();
        arrays.sort_by(|a, b| (a.range.start, &a.name).cmp(&(b.range.start, &b.name)));
        arrays
    }
}
