//! Lowers the events of a model.
//!
//! Row t of a running total has t random terms. Where those are normal and the event is one row,
//! only their sum matters, and one new normal term with the same variance takes their place.

use std::borrow::Cow;

use conic::Affine;
use conic::guard::Stop;
use layercake::Scalar;

use super::plan::Plan;
use super::{Lowering, by_sign};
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
        plan: &Plan,
        stop: Stop<'_>,
    ) -> Result<(), Error> {
        let (mut spreads, mut fresh, mut events) = (Spreads::new(&source.noise), 0, Vec::new());
        for (index, chance) in source.chances.iter().enumerate() {
            if chance.event.expressions().any(|side| !side.parts.is_empty()) {
                let term = Monomial::random(source.noise.len() + fresh);
                let sum = || summed(&chance.event, source, &mut spreads, term);
                let summed = (plan.is_large && !stop()).then(sum).flatten();
                fresh += usize::from(summed.is_some());
                events.push((index, summed.map_or(Cow::Borrowed(&chance.event), Cow::Owned)));
            }
        }
        if plan.terms > MAX_TERMS as f64 {
            self.check_size(&events, stop)?;
        }
        for (index, event) in events {
            let plain = |side: &Expr| if stop() { Expr::default() } else { self.plain(side) };
            self.model.chances[index].event = event.map(plain);
        }
        if fresh > 0 {
            let (mean, factor) = (vec![0.0; fresh], Factor::Diagonal(vec![1.0; fresh]));
            let law = Distribution { mean, factor, base: Base::Independent(Scalar::Normal) };
            self.model.noise.push("", law, None);
            self.model.auxiliary.is_uncoupled = true;
        }
        Ok(())
    }

    /// Counts the terms of these events, one side at a time, before any is kept.
    fn check_size(
        &mut self,
        events: &[(usize, Cow<'_, Event>)],
        stop: Stop<'_>,
    ) -> Result<(), Error> {
        let mut terms = 0;
        for (index, event) in events {
            for side in event.expressions().take_while(|_| !stop()) {
                terms += self.flat(side).with_products_out(|factor| self.flat(factor)).len();
                if terms > MAX_TERMS {
                    let cause = format!(
                        "with their running totals written out, the chance constraints up to here \
                         have more than {MAX_TERMS} terms; only totals of normal noise in single \
                         rows take no room, so constrain fewer of the steps"
                    );
                    let name = self.model.chances[*index].name.clone();
                    return Err(Error::Constraint { name, cause });
                }
            }
        }
        Ok(())
    }

    /// An expression of an event, with no nodes.
    fn plain(&mut self, side: &Expr) -> Expr {
        let mut side = self.flat(side).with_products_out(|factor| self.flat(factor));
        let squares = self.take_squares(&mut side);
        if !squares.is_empty() {
            let total = self.joined(Affine::default(), by_sign(squares));
            side = (side + self.expression(&total)).merged();
        }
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
