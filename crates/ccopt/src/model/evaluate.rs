//! The values of expressions at a point, as their user wrote them.

use std::collections::HashMap;

use super::expr::{Expr, Node, Operation};
use crate::compensated::Compensated;

/// A value, and the sum of the magnitudes of the terms that make it up.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Value {
    pub(crate) value: Compensated,
    pub(crate) size: f64,
}

/// A point, and the value there of each node that has been met.
pub(crate) struct Values<'a> {
    x: &'a [f64],
    known: HashMap<u64, Value>,
}

impl<'a> Values<'a> {
    pub(crate) fn new(x: &'a [f64]) -> Self {
        Self { x, known: HashMap::new() }
    }

    /// That of an expression that has no random term, and no variable beyond the point's.
    pub(crate) fn of(&mut self, expression: &Expr) -> Value {
        for node in Node::in_order([expression], |node| !self.known.contains_key(&node.id)) {
            let arguments: Vec<Value> = node.arguments.iter().map(|a| self.sum(a)).collect();
            let value = match node.operation {
                Operation::Sum => arguments[0],
                Operation::Product => {
                    let value = arguments[0].value * arguments[1].value;
                    Value { value, size: value.value().abs() }
                }
                Operation::Atom(atom) => {
                    let of = |part: fn(&Value) -> f64| {
                        atom.value(&arguments.iter().map(part).collect::<Vec<_>>())
                    };
                    Value { value: of(|a| a.value.value()).into(), size: of(|a| a.size) }
                }
            };
            self.known.insert(node.id, value);
        }
        self.sum(expression)
    }

    fn sum(&self, expression: &Expr) -> Value {
        let terms = expression.all_terms().map(|(monomial, coefficient)| {
            let variables = [monomial.first, monomial.second].into_iter().flatten();
            let value =
                variables.fold(Compensated::from(coefficient), |t, j| t * self.x[j as usize]);
            Value { value, size: value.value().abs() }
        });
        let parts = expression.parts.iter().map(|(node, weight)| {
            let Value { value, size } = self.known[&node.id];
            Value { value: value * *weight, size: size * weight.abs() }
        });
        let add = |a: Value, b: Value| Value { value: a.value + b.value, size: a.size + b.size };
        terms.chain(parts).fold(Value { value: 0.0.into(), size: 0.0 }, add)
    }
}
