//! Lowers the events of a model.
//!
//! Row t of a running total has t random terms. Where those are normal and the event is one row,
//! only their sum matters, and one new normal term with the same variance takes their place.

use conic::guard::Stop;
use layercake::Scalar;

use super::Lowering;
use crate::Error;
use crate::limits::MAX_TERMS;
use crate::model::Model;
use crate::model::event::Event;
use crate::model::expr::{Expr, Monomial};
use crate::model::noise::{Base, Distribution, Factor};
use crate::model::spread::{Spreads, Support};

impl Lowering {
    pub(super) fn events(
        &mut self,
        source: &Model,
        is_large: bool,
        stop: Stop<'_>,
    ) -> Result<(), Error> {
        let (mut spreads, mut fresh, mut terms) = (Spreads::new(&source.noise), 0, 0);
        for (index, chance) in source.chances.iter().enumerate() {
            if chance.event.expressions().all(|side| side.parts.is_empty()) {
                continue;
            }
            let term = Monomial::random(source.noise.len() + fresh);
            let summed =
                is_large.then(|| summed(&chance.event, source, &mut spreads, term)).flatten();
            fresh += usize::from(summed.is_some());
            let event = summed.as_ref().unwrap_or(&chance.event).map(|side| {
                let side =
                    if terms > MAX_TERMS || stop() { Expr::default() } else { self.plain(side) };
                terms += side.len();
                side
            });
            if terms > MAX_TERMS {
                let cause = format!(
                    "with its running totals written out, the chance constraints up to here have \
                     more than {MAX_TERMS} terms; only the totals of normal noise in single rows \
                     take no room"
                );
                return Err(Error::Constraint { name: chance.name.clone(), cause });
            }
            self.model.chances[index].event = event;
        }
        if fresh > 0 {
            let (mean, factor) = (vec![0.0; fresh], Factor::Diagonal(vec![1.0; fresh]));
            let law = Distribution { mean, factor, base: Base::Independent(Scalar::Normal) };
            self.model.noise.push("", law, None);
            self.model.auxiliary.is_uncoupled = true;
        }
        Ok(())
    }

    /// An expression of an event, with no nodes.
    fn plain(&mut self, side: &Expr) -> Expr {
        let side = self.flat(side).with_products_out(|factor| self.flat(factor));
        self.fault = self.fault.or(side.fault());
        side
    }
}

/// An event of one row with `term` in place of its shared normal noise, if that is independent of
/// the rest.
fn summed(
    event: &Event,
    model: &Model,
    spreads: &mut Spreads<'_>,
    term: Monomial,
) -> Option<Event> {
    let Event::Sides(sides) = event else { return None };
    let mut split: Vec<[Expr; 2]> = match &sides[..] {
        [_] | [_, _] => sides.iter().map(|side| side.clone().split_noise()).collect(),
        _ => return None,
    };
    let mut rest = std::mem::take(&mut split[0][1]);
    if split.get(1).is_some_and(|[_, random]| !(-random).differs_by_a_number(&rest)) {
        return None;
    }
    spreads.learn(&rest);
    let mut normal = rest.empty();
    let is_normal = |node: &_| spreads.of_node(node).is_some_and(|spread| spread.is_normal);
    normal.parts.extend(rest.parts.extract_if(.., |part| is_normal(&part.0)));
    if normal.parts.is_empty() {
        return None;
    }
    let is_normal = |term: Monomial| {
        term.first.is_none() && term.noise.is_some_and(|k| model.noise.is_normal(k as usize))
    };
    normal.terms.extend(rest.terms.extract_if(.., |term| is_normal(term.0)));
    let (spread, others) = (spreads.of(&normal), rest.clone().expanded());
    let others = others.terms.iter().filter_map(|term| Some(term.0.noise? as usize));
    if !Support::union([&spread.support, &Support::of_terms(&model.noise, others)]).1 {
        return None;
    }
    rest.terms.push((term, spread.variance?.sqrt()));
    let side = |([mut certain, _], sign): ([Expr; 2], f64)| {
        certain.constant = (spread.mean * sign + certain.constant).value();
        certain + sign * &rest
    };
    Some(Event::Sides(split.into_iter().zip([1.0, -1.0]).map(side).collect()))
}
