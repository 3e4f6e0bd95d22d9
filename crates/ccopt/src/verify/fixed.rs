//! A chance constraint with its variables fixed.

use super::sides::{self, Part, TOLERANCE};
use crate::model::{Chance, Event, Noise};
use crate::standard::Constraint;
use crate::{Error, Model};

/// A chance constraint at the point.
pub(super) struct Fixed {
    pub(super) event: Constraint,
    /// The same without the parts that hold but for dust, if any do. Such a part would surely hold
    /// if the values within the tolerance of zero were zero, as an interior-point method means them
    /// to be.
    pub(super) without_dust: Option<Constraint>,
}

impl Fixed {
    pub(super) fn new(model: &Model, chance: &Chance, x: &[f64]) -> Result<Self, Error> {
        if let Event::Custom(_) = chance.event {
            return Ok(Self { event: Constraint::new(model, &chance.event), without_dust: None });
        }
        let (noise, event) = (&model.noise, &chance.event);
        let fixed: Vec<Part> = parts(noise, event, |j| x[j]).collect();
        if !fixed.iter().all(Part::is_finite) {
            let cause = "its terms overflow at this point".to_owned();
            return Err(Error::Constraint { name: chance.name.clone(), cause });
        }
        let tidy = parts(noise, event, |j| if x[j].abs() <= TOLERANCE { 0.0 } else { x[j] });
        let counts = |(fixed, tidy): &(&Part, Part)| fixed.is_sure() || !tidy.is_sure();
        let kept: Vec<&Part> = fixed.iter().zip(tidy).filter(counts).map(|pair| pair.0).collect();
        let without_dust = (kept.len() < fixed.len()).then(|| together(noise, kept.into_iter()));
        Ok(Self { event: together(noise, fixed.iter()), without_dust })
    }
}

fn parts(
    noise: &Noise,
    event: &Event,
    x: impl Fn(usize) -> f64 + Copy,
) -> impl Iterator<Item = Part> {
    let (sides, cones) = event.parts();
    let sides = sides.iter().map(move |side| Part::Side(sides::fixed(noise, side, x)));
    sides.chain(cones.iter().map(move |cone| sides::fixed_cone(noise, cone, x)))
}

fn together<'a>(noise: &Noise, parts: impl Iterator<Item = &'a Part>) -> Constraint {
    let (mut sides, mut cones) = (Vec::new(), Vec::new());
    for part in parts {
        match part {
            Part::Side(side) => sides.push(side),
            Part::Cone(entries) => cones.push(&entries[..]),
        }
    }
    Constraint::fixed(noise, sides.into_iter(), cones.into_iter())
}
