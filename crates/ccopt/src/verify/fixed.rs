//! A chance constraint with its variables fixed.

use super::sides;
use crate::model::{Chance, Event};
use crate::standard::{Constraint, FixedSide};
use crate::{Error, Model};

/// A chance constraint at the point.
pub(super) struct Fixed {
    pub(super) event: Constraint,
    /// The same without the sides that [hold but for dust](sides::holds_without_dust), if any do.
    pub(super) without_dust: Option<Constraint>,
}

impl Fixed {
    pub(super) fn new(model: &Model, chance: &Chance, x: &[f64]) -> Result<Self, Error> {
        let (noise, given) = match &chance.event {
            Event::Sides(given) => (&model.noise, given),
            Event::Custom(_) => {
                return Ok(Self {
                    event: Constraint::new(model, &chance.event),
                    without_dust: None,
                });
            }
        };
        let fixed: Vec<FixedSide> =
            given.iter().map(|side| sides::fixed(noise, side, |j| x[j])).collect();
        let size =
            |side: &FixedSide| side.weights.iter().fold(side.offset, |sum, w| sum + w.1.abs());
        if !fixed.iter().all(|side| size(side).is_finite()) {
            let cause = "its terms overflow at this point".to_owned();
            return Err(Error::Constraint { name: chance.name.clone(), cause });
        }
        let counts = |&(side, fixed): &(_, &FixedSide)| {
            fixed.weights.is_empty() && fixed.offset <= 0.0
                || !sides::holds_without_dust(noise, side, x)
        };
        let kept: Vec<&FixedSide> =
            given.iter().zip(&fixed).filter(counts).map(|pair| pair.1).collect();
        let without_dust =
            (kept.len() < fixed.len()).then(|| Constraint::fixed(noise, kept.into_iter()));
        Ok(Self { event: Constraint::fixed(noise, fixed.iter()), without_dust })
    }
}
