//! The parts of an expression that are not multiplied out. Expressions share them, and so form a
//! graph with no circles.

use std::collections::{BTreeMap, HashSet};
use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use super::Expr;
use super::facts::Facts;
use crate::model::atoms::Atom;

/// An expression of so few terms is cheaper to copy than to share.
const WORTH_SHARING: usize = 8;
/// The share of its terms that is left of a sum which should be zero.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

#[derive(Debug, Clone, Copy)]
pub(crate) enum Operation {
    /// Its one argument, which has no constant, and noise in all its terms or in none.
    Sum,
    /// The product of its two arguments. They hold no atom and no product.
    Product,
    Atom(&'static dyn Atom),
}

pub(crate) struct Node {
    /// Greater than that of any node in its arguments.
    pub(crate) id: u64,
    pub(crate) operation: Operation,
    /// Merged.
    pub(crate) arguments: Vec<Expr>,
    pub(crate) facts: Facts,
    /// How its user wrote it.
    pub(crate) source: OnceLock<Arc<str>>,
}

impl Node {
    pub(crate) fn is_sum(&self) -> bool {
        matches!(self.operation, Operation::Sum)
    }

    pub(crate) fn factors(&self) -> Option<[&Expr; 2]> {
        match (self.operation, &self.arguments[..]) {
            (Operation::Product, [left, right]) => Some([left, right]),
            _ => None,
        }
    }

    pub(crate) fn atom(&self) -> Option<&'static dyn Atom> {
        if let Operation::Atom(atom) = self.operation { Some(atom) } else { None }
    }

    /// Every node that these expressions hold, each after those that it holds. The walk leaves out
    /// the nodes that are not `wanted`, and what lies only behind them.
    pub(crate) fn in_order<'a>(
        roots: impl IntoIterator<Item = &'a Expr>,
        wanted: impl Fn(&Self) -> bool,
    ) -> Vec<&'a Self> {
        let (mut seen, mut found) = (HashSet::new(), Vec::new());
        let mut waiting: Vec<&Expr> = roots.into_iter().collect();
        while let Some(expression) = waiting.pop() {
            for (node, _) in &expression.parts {
                if wanted(node) && seen.insert(node.id) {
                    found.push(&**node);
                    waiting.extend(&node.arguments);
                }
            }
        }
        found.sort_unstable_by_key(|node| node.id);
        found
    }
}

/// Not in depth: a chain of nodes may be as long as a model.
impl fmt::Debug for Node {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Node").field("operation", &self.operation).finish_non_exhaustive()
    }
}

/// In a loop, for the same reason.
impl Drop for Node {
    fn drop(&mut self) {
        let mut waiting = std::mem::take(&mut self.arguments);
        while let Some(expression) = waiting.pop() {
            let last = expression.parts.into_iter().filter_map(|(node, _)| Arc::into_inner(node));
            last.for_each(|mut node| waiting.append(&mut node.arguments));
        }
    }
}

/// A sum that knows when it has cancelled. Terms that would have met at once in their user's
/// expression meet here after other multiplications, and leave some rounding.
#[derive(Debug, Default)]
struct Total {
    sum: f64,
    size: f64,
}

impl Total {
    fn add(&mut self, term: f64) {
        (self.sum, self.size) = (self.sum + term, self.size + term.abs());
    }

    fn value(&self) -> f64 {
        if self.sum.abs() < ROUNDING * self.size { 0.0 } else { self.sum }
    }
}

impl Expr {
    /// The expression that is one new node. It has the arguments' model, and their first error.
    pub(super) fn node(operation: Operation, arguments: Vec<Self>, facts: Facts) -> Self {
        static NODES: AtomicU64 = AtomicU64::new(0);
        let mut whole = Self::default();
        arguments.iter().for_each(|argument| whole.join(argument));
        let (id, source) = (NODES.fetch_add(1, Ordering::Relaxed), OnceLock::new());
        whole.parts = vec![(Arc::new(Node { id, operation, arguments, facts, source }), 1.0)];
        whole
    }

    pub(crate) fn is_worth_sharing(&self) -> bool {
        self.len() > WORTH_SHARING
    }

    /// The same expression, in a form that is cheap to copy however long it is.
    pub(crate) fn shared(mut self) -> Self {
        if self.is_worth_sharing() {
            self = self.merged();
        }
        if !self.is_worth_sharing() {
            return self;
        }
        let constant = std::mem::take(&mut self.constant);
        let share = |part: Self| match part.len() {
            0 | 1 => part,
            _ => {
                let facts = part.facts();
                Self::node(Operation::Sum, vec![part], facts)
            }
        };
        let [certain, random] = self.split_noise().map(share);
        Self { constant, ..certain.plus(random) }
    }

    /// The terms with no random factor, and the others.
    pub(crate) fn split_noise(mut self) -> [Self; 2] {
        let mut random = self.empty();
        random.terms.extend(self.terms.extract_if(.., |term| term.0.noise.is_some()));
        random.parts.extend(self.parts.extract_if(.., |part| part.0.facts.is_random()));
        [self, random]
    }

    /// The same expression, merged, with the shared sums that pass this test written out. Each is
    /// visited once, with its whole weight.
    pub(crate) fn opened(mut self, opens: impl Fn(&Node) -> bool) -> Self {
        let opens = |node: &Node| node.is_sum() && opens(node);
        if !self.parts.iter().any(|part| opens(&part.0)) {
            return self.merged();
        }
        let mut waiting = BTreeMap::new();
        let add = |waiting: &mut BTreeMap<_, (_, Total)>,
                   parts: &[(Arc<Node>, f64)],
                   factor: f64| {
            for (node, weight) in parts {
                let entry =
                    waiting.entry(node.id).or_insert_with(|| (Arc::clone(node), Total::default()));
                entry.1.add(factor * weight);
            }
        };
        add(&mut waiting, &std::mem::take(&mut self.parts), 1.0);
        let mut sums = Vec::new();
        while let Some((_, (node, total))) = waiting.pop_last() {
            let weight = total.value();
            if !opens(&node) {
                self.parts.push((node, weight));
            } else if weight != 0.0 {
                add(&mut waiting, &node.arguments[0].parts, weight);
                sums.push((node, weight));
            }
        }
        // Oldest first, since the terms are then mostly in order.
        let latest = std::mem::take(&mut self.terms);
        for (node, weight) in sums.iter().rev() {
            self.terms.extend(node.arguments[0].terms.iter().map(|&(term, a)| (term, weight * a)));
        }
        self.terms.extend(latest);
        self.terms.sort_by_key(|term| term.0);
        for like in self.terms.chunk_by_mut(|a, b| a.0 == b.0).filter(|like| like.len() > 1) {
            let mut total = Total::default();
            like.iter_mut().for_each(|term| total.add(std::mem::take(&mut term.1)));
            like[0].1 = total.value();
        }
        self.merged()
    }

    /// Gives this text to the atoms at its top that have none, for a message to quote.
    pub(crate) fn name_atoms(&self, source: &Arc<str>) {
        for (node, _) in self.parts.iter().filter(|part| part.0.atom().is_some()) {
            node.source.get_or_init(|| Arc::clone(source));
        }
    }
}
