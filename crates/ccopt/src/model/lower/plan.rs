//! Which shared sums get a variable of their own. The others are written out where they are used.

use std::collections::{HashMap, HashSet};

use crate::model::expr::{Expr, Node, Operation};

/// A sum gets a variable if its copies would take more terms than this.
const WORTH_A_VARIABLE: f64 = 32.0;

/// The terms that each node takes where it is written out.
struct Lengths {
    of_nodes: HashMap<u64, f64>,
    /// Like terms merge, so no sum is much longer than the model has variables and random terms.
    most: f64,
}

impl Lengths {
    fn of(&self, expression: &Expr) -> f64 {
        let parts = expression.parts.iter().map(|part| self.of_nodes[&part.0.id]);
        (expression.terms.len() as f64 + parts.sum::<f64>()).min(self.most)
    }

    fn of_node(&self, node: &Node) -> f64 {
        match node.operation {
            Operation::Sum | Operation::Product => {
                node.arguments.iter().map(|a| self.of(a)).product()
            }
            Operation::Atom(_) => 1.0,
        }
    }
}

pub(super) struct Plan {
    /// About how many terms the model would have with every sum written out.
    pub(super) terms: f64,
    /// Whether those are too many.
    pub(super) is_large: bool,
    /// The sums that get a variable.
    pub(super) kept: HashSet<u64>,
}

impl Plan {
    /// `nodes` are those of the `roots`, in order. A model is small up to so many terms.
    pub(super) fn new(roots: &[&Expr], nodes: &[&Node], dimension: usize, small: usize) -> Self {
        let mut lengths = Lengths { of_nodes: HashMap::new(), most: dimension as f64 };
        for node in nodes {
            lengths.of_nodes.insert(node.id, lengths.of_node(node));
        }
        let of_atoms = nodes.iter().filter(|node| node.atom().is_some()).flat_map(|n| &n.arguments);
        let users = roots.iter().copied().chain(of_atoms).flat_map(|root| &root.parts);
        let terms: f64 = users.map(|part| lengths.of_nodes[&part.0.id]).sum();
        let mut plan = Self { terms, is_large: terms > small as f64, kept: HashSet::new() };

        let mut uses = HashMap::new();
        let all = roots.iter().copied().chain(nodes.iter().flat_map(|node| &node.arguments));
        all.flat_map(|user| &user.parts).for_each(|p| *uses.entry(p.0.id).or_insert(0.0) += 1.0);
        for node in nodes.iter().filter(|_| plan.is_large) {
            let length = lengths.of_node(node);
            let is_kept = node.is_sum()
                && !node.facts.is_random()
                && (uses[&node.id] - 1.0) * (length - 1.0) > WORTH_A_VARIABLE;
            plan.kept.extend(is_kept.then_some(node.id));
            lengths.of_nodes.insert(node.id, if is_kept { 1.0 } else { length });
        }
        plan
    }
}
