//! The mean and the variance of noise that no variable multiplies. Those of a shared sum are found
//! once, so the running totals of a long series take linear time.

use std::collections::HashMap;
use std::ops::Range;

use conic::sparse;

use super::expr::{Expr, Node};
use super::noise::Noise;
use crate::compensated::Compensated;

/// The most runs that a support is kept as. Beyond it the narrowest gaps are closed.
const MOST_RUNS: usize = 32;

/// Runs of coordinates of the base noise, in order, which hold all that an expression uses.
#[derive(Debug, Clone, Default)]
pub(super) struct Support(Vec<Range<usize>>);

impl Support {
    /// That of some random terms.
    pub(super) fn of_terms(noise: &Noise, terms: impl Iterator<Item = usize>) -> Self {
        let mut runs: Vec<Range<usize>> = Vec::new();
        for reach in terms.map(|term| noise.reach(term).0) {
            match runs.last_mut() {
                Some(last) if last.end >= reach.start => last.end = last.end.max(reach.end),
                _ => runs.push(reach),
            }
        }
        Self(runs)
    }

    /// The union, and whether no two overlap.
    pub(super) fn union<'a>(all: impl IntoIterator<Item = &'a Self>) -> (Self, bool) {
        let mut runs: Vec<_> = all.into_iter().flat_map(|support| support.0.clone()).collect();
        runs.sort_unstable_by_key(|run| run.start);
        let is_disjoint = runs.windows(2).all(|pair| pair[0].end <= pair[1].start);
        let close = |runs: &mut Vec<Range<usize>>, gap: usize| {
            runs.dedup_by(|next, kept| {
                let joins = next.start <= kept.end + gap;
                kept.end = if joins { kept.end.max(next.end) } else { kept.end };
                joins
            });
        };
        close(&mut runs, 0);
        if runs.len() > MOST_RUNS {
            let mut gaps: Vec<usize> = runs.windows(2).map(|p| p[1].start - p[0].end).collect();
            let gap = *gaps.select_nth_unstable(runs.len() - MOST_RUNS - 1).1;
            close(&mut runs, gap);
        }
        (Self(runs), is_disjoint)
    }
}

#[derive(Debug, Clone, Default)]
pub(super) struct Spread {
    pub(super) mean: Compensated,
    /// `None` if a law has none, or only an estimate.
    pub(super) variance: Option<f64>,
    pub(super) is_normal: bool,
    pub(super) support: Support,
}

/// The spreads of the shared sums that have been met.
pub(super) struct Spreads<'a> {
    noise: &'a Noise,
    known: HashMap<u64, Spread>,
}

impl<'a> Spreads<'a> {
    pub(super) fn new(noise: &'a Noise) -> Self {
        Self { noise, known: HashMap::new() }
    }

    /// Whether this node is a sum of multiples of random terms.
    pub(super) fn applies(node: &Node) -> bool {
        (node.facts.degree, node.facts.randomness) == (0, 1)
    }

    /// That of a merged sum of multiples of random terms, and of nodes to which this
    /// [applies](Self::applies).
    pub(super) fn of(&mut self, expression: &Expr) -> Spread {
        self.learn(expression);
        self.combined(expression)
    }

    /// That of a node of an expression that has been [learnt](Self::learn).
    pub(super) fn of_node(&self, node: &Node) -> Option<&Spread> {
        self.known.get(&node.id)
    }

    pub(super) fn learn(&mut self, expression: &Expr) {
        let is_new = |node: &Node| Self::applies(node) && !self.known.contains_key(&node.id);
        for node in Node::in_order([expression], is_new) {
            let spread = self.combined(&node.arguments[0]);
            self.known.insert(node.id, spread);
        }
    }

    /// Variances add up where the parts share no noise. Otherwise the sums are written out.
    fn combined(&self, expression: &Expr) -> Spread {
        let terms = || expression.terms.iter().filter_map(|t| Some((t.0.noise? as usize, t.1)));
        let parts = || expression.parts.iter().filter_map(|p| Some((self.of_node(&p.0)?, p.1)));
        let own = Support::of_terms(self.noise, terms().map(|term| term.0));
        let (support, is_disjoint) = Support::union(parts().map(|p| &p.0.support).chain([&own]));
        let variance = match is_disjoint {
            true => {
                let each = parts().map(|(part, weight)| Some(weight * weight * part.variance?));
                each.chain([self.variance(expression)]).sum()
            }
            false => self.variance(&expression.clone().opened(|_| true)),
        };
        let means = terms().map(|(term, weight)| Compensated::from(self.noise.mean(term)) * weight);
        let means = means.chain(parts().map(|(part, weight)| part.mean * weight));
        Spread {
            mean: means.fold(Compensated::default(), |sum, mean| sum + mean),
            variance,
            is_normal: parts().all(|p| p.0.is_normal) && terms().all(|t| self.noise.is_normal(t.0)),
            support,
        }
    }

    /// That of its terms, without its nodes.
    fn variance(&self, expression: &Expr) -> Option<f64> {
        let mut weights = Vec::with_capacity(expression.terms.len());
        for &(monomial, coefficient) in &expression.terms {
            let visit = |coordinate, weight: f64| weights.push((coordinate, coefficient * weight));
            self.noise.expand(monomial.noise? as usize, visit);
        }
        sparse::merge(&mut weights);
        weights.iter().map(|&(k, weight)| Some(weight * weight * self.noise.variance(k)?)).sum()
    }
}
