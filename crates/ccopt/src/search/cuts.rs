//! The cut pool. Handlers add to it, and the search alone writes it into subproblems.

use conic::Affine;

use super::tuning::{MOST_CUTS, SAME_CUT};
use crate::vector::largest;

/// Which points a cut is known to keep.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Validity {
    /// Every feasible one, so a bound or a proof may rest on it.
    Global,
    /// None for sure. It only steadies the search.
    Local,
}

/// `function ≤ 0`. Its variables are the problem's, and then those that its handler adds to a
/// subproblem, in their order.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Cut {
    pub(super) function: Affine,
    /// How far it is loosened when the rows of its chance constraint are loosened by one.
    pub(super) sensitivity: f64,
    pub(super) validity: Validity,
    /// Whether the models have it too. That costs time, so a cut waits until it is needed.
    pub(super) is_enforced: bool,
    /// That of the gauge which it supports, if any. A repeat is known by it: in the function, a
    /// badly scaled row's centre would hide a true difference.
    pub(super) subgradient: Option<Vec<f64>>,
}

impl Cut {
    /// A valid cut in the units of its constraint's rows, which is not enforced.
    pub(super) fn valid(function: Affine) -> Self {
        Self {
            function,
            sensitivity: 1.0,
            validity: Validity::Global,
            is_enforced: false,
            subgradient: None,
        }
    }

    fn is_same(&self, other: &Self) -> bool {
        let (Some(own), Some(others)) = (&self.subgradient, &other.subgradient) else {
            return false;
        };
        let slack = SAME_CUT * largest(own);
        own.iter().zip(others).all(|(a, b)| (a - b).abs() <= slack)
    }
}

/// One handler's part of the pool, oldest first. The parts are apart so that handlers work in
/// parallel.
#[derive(Debug, Default)]
pub(super) struct Cuts(Vec<Cut>);

impl Cuts {
    /// Adds a cut, unless it is there. Where there are too many, the oldest makes room.
    pub(super) fn add(&mut self, cut: Cut) {
        if let Some(known) = self.0.iter_mut().find(|known| known.is_same(&cut)) {
            known.is_enforced |= cut.is_enforced;
            return;
        }
        if self.0.len() >= MOST_CUTS {
            self.0.remove(0);
        }
        self.0.push(cut);
    }

    /// Adds a cut whatever is there, for a handler that has nothing but its cuts or prunes them
    /// itself.
    pub(super) fn push(&mut self, cut: Cut) {
        self.0.push(cut);
    }

    /// Drops the local cuts that fail this test.
    pub(super) fn retain_local(&mut self, keeps: impl Fn(&Affine) -> bool) {
        self.0.retain(|cut| cut.validity == Validity::Global || keeps(&cut.function));
    }

    /// Enforces from now on the cuts that `x` breaks by more than `tolerance`.
    pub(super) fn enforce_violated(&mut self, x: &[f64], tolerance: f64) {
        let waiting = self.0.iter_mut().filter(|cut| !cut.is_enforced);
        waiting.for_each(|cut| cut.is_enforced = cut.function.at(x) > tolerance);
    }

    /// Enforces the cuts of this validity, but for so many of the newest.
    pub(super) fn enforce_all_but(&mut self, newest: usize, validity: Validity) {
        let cuts = self.0.iter_mut().rev().filter(|cut| cut.validity == validity);
        cuts.enumerate().for_each(|(age, cut)| cut.is_enforced = age >= newest);
    }

    pub(super) fn iter(&self) -> impl ExactSizeIterator<Item = &Cut> {
        self.0.iter()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// x ≤ limit.
    fn cut(limit: f64) -> Cut {
        let function = Affine { constant: -limit, ..Affine::variable(0) };
        Cut { subgradient: Some(vec![limit]), ..Cut::valid(function) }
    }

    fn enforced(cuts: &Cuts) -> Vec<bool> {
        cuts.iter().map(|cut| cut.is_enforced).collect()
    }

    #[test]
    fn a_cut_is_kept_once_and_the_oldest_makes_room() {
        let mut cuts = Cuts::default();
        cuts.add(cut(1.0));
        cuts.add(Cut { is_enforced: true, ..cut(1.0 + 1e-13) });
        assert_eq!(enforced(&cuts), [true]);
        (0..MOST_CUTS).for_each(|k| cuts.add(cut(2.0 + k as f64)));
        assert_eq!((cuts.iter().len(), cuts.iter().next()), (MOST_CUTS, Some(&cut(2.0))));
    }

    #[test]
    fn a_repeat_is_known_by_its_subgradient_alone() {
        let mut cuts = Cuts::default();
        for small in [Some(1e-6), Some(1e-6 + 1e-12), Some(2e-6), None, None] {
            cuts.add(Cut { subgradient: small.map(|small| vec![1.0, small]), ..cut(1.0) });
        }
        let kept: Vec<_> = cuts.iter().map(|cut| cut.subgradient.as_ref().map(|g| g[1])).collect();
        assert_eq!(kept, [Some(1e-6), Some(2e-6), None, None]);
    }

    #[test]
    fn a_violated_cut_stays_enforced_and_only_local_cuts_are_pruned() {
        let mut cuts = Cuts::default();
        [cut(1.0), cut(3.0), Cut { validity: Validity::Local, ..cut(3.0) }]
            .into_iter()
            .for_each(|c| cuts.push(c));
        cuts.enforce_violated(&[2.0], 0.0);
        cuts.enforce_violated(&[0.0], 0.0);
        assert_eq!(enforced(&cuts), [true, false, false]);
        cuts.retain_local(|_| false);
        assert_eq!(enforced(&cuts), [true, false]);
    }
}
