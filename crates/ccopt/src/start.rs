//! An earlier solution to start from, and what of it fits a model.

use std::collections::HashMap;

use formats::message::listed;
use formats::name::canonical;
use indexmap::IndexMap;

use crate::model::{Chance, variable_name};
use crate::solution::{Memory, Snapshot};
use crate::{Method, Model, Solution};

/// A greater value would overflow when it is squared and scaled, and is taken for damage.
const LARGEST: f64 = 1e30;

/// Where [`Model::solve_from`] begins: the point of an earlier solution, and what its search
/// learnt of each joint or sampled constraint.
///
/// It knows variables and chance constraints by name, so it serves a model that is built afresh.
/// Make one from a [`Solution`], or with [`read_start`](crate::file::read_start).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Start {
    /// By the name of a whole vector, or of one variable such as `level` or `x[3]`.
    pub(crate) values: Vec<(String, Vec<f64>)>,
    pub(crate) memory: Memory,
}

/// A solution with no point gives a start that is not used.
impl From<&Solution> for Start {
    fn from(solution: &Solution) -> Self {
        let point = solution.point();
        let values = point.into_iter().flat_map(|point| point.variables());
        Self {
            values: values.map(|(name, value)| (name, vec![value])).collect(),
            memory: point.map(|point| point.memory.clone()).unwrap_or_default(),
        }
    }
}

/// A start in the terms of one model. Nothing in it is believed.
#[derive(Debug, Clone, Default)]
pub(crate) struct Warm {
    /// Finite, and within the bounds.
    pub(crate) x: Vec<f64>,
    /// By chance constraint. The list may end early.
    pub(crate) snapshots: Vec<Option<Snapshot>>,
    /// See [`Memory::solves`].
    pub(crate) solves: u32,
}

impl Start {
    /// What fits the model, if that is of any use to the method, and notes on the rest.
    pub(crate) fn resolve(&self, model: &Model, method: Method) -> (Option<Warm>, Vec<String>) {
        let unused = |cause: &str| (None, vec![format!("the start was not used, since {cause}")]);
        if method == Method::VrSpp {
            return unused("vr-spp takes none");
        }
        if model.maximised_chance().is_some() {
            return unused("a probability is maximised");
        }
        let names: Vec<String> =
            (0..model.lower.len()).map(|j| variable_name(&model.groups, j)).collect();
        let (values, unknown) = self.values_of(model, &names);
        if values.iter().all(Option::is_none) {
            return unused("it has no value for any of the variables");
        }
        let (snapshots, unknown_chances) = self.snapshots_of(model);
        let missing = names.iter().zip(&values).filter(|pair| pair.1.is_none()).map(|pair| pair.0);
        let notes = [
            ("the start has no value for", missing.collect()),
            ("the model has no place for the start's values of", unknown),
            ("the model lacks the start's chance constraint", unknown_chances),
        ];
        let notes = notes.into_iter().filter(|(_, names)| !names.is_empty());
        let within = |(j, value): (usize, &Option<f64>)| {
            value.unwrap_or(0.0).max(model.lower[j]).min(model.upper[j])
        };
        let x = values.iter().enumerate().map(within).collect();
        let warm = Warm { x, snapshots, solves: self.memory.solves };
        (Some(warm), notes.map(|(text, names)| format!("{text} {}", listed(names))).collect())
    }

    /// The value of each variable, which have these `names`, and the entries that are left over.
    fn values_of(&self, model: &Model, names: &[String]) -> (Vec<Option<f64>>, Vec<&String>) {
        let groups = model.groups.iter().map(|group| (&group.name, group.range.clone()));
        let each = names.iter().enumerate().map(|(j, name)| (name, j..j + 1));
        let columns: HashMap<_, _> =
            groups.chain(each).map(|(name, range)| (canonical(name), range)).collect();
        let (mut values, mut unknown) = (vec![None; names.len()], Vec::new());
        for (name, given) in &self.values {
            let range = columns.get(&canonical(name)).cloned().unwrap_or_default();
            if given.len() > range.len() {
                unknown.push(name);
            }
            for (slot, &value) in values[range].iter_mut().zip(given) {
                *slot = (value.abs() <= LARGEST).then_some(value);
            }
        }
        (values, unknown)
    }

    /// The snapshot of each chance constraint, and the names of those that are left over.
    fn snapshots_of(&self, model: &Model) -> (Vec<Option<Snapshot>>, Vec<&String>) {
        let mut given: IndexMap<_, _> =
            self.memory.chance.iter().map(|entry| (canonical(entry.0), entry)).collect();
        let take = |chance: &Chance| Some(given.swap_remove(&*canonical(&chance.name))?.1.clone());
        let snapshots = model.chances.iter().map(take).collect();
        (snapshots, given.into_values().map(|entry| entry.0).collect())
    }
}

impl Warm {
    /// The start at this point alone.
    pub(crate) fn at(x: Vec<f64>) -> Self {
        Self { x, ..Self::default() }
    }

    /// The seed of a solve from here, if the user's is `seed`.
    ///
    /// A start was fitted to the draws of the solves that led to it, their checks included. This
    /// seed hangs on every bit of the start, so none of them had it, even if they are not counted.
    pub(crate) fn reseed(&self, seed: u64) -> u64 {
        let models = self.snapshots.iter().flatten().flat_map(|snapshot| &snapshot.model);
        let numbers = self.x.iter().copied().chain(models.map(|&number| f64::from(number)));
        // Adding zero makes one number of 0 and −0, which a file may not keep apart.
        let words = numbers.map(|number| (number + 0.0).to_bits()).chain([self.solves.into()]);
        words.fold(scrambled(seed), |state, word| scrambled(state ^ word))
    }
}

/// One step of SplitMix64: a bijection in which each bit moves about half of the others.
fn scrambled(word: u64) -> u64 {
    let word = word.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let word = (word ^ (word >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ (word >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ (word >> 31)
}
