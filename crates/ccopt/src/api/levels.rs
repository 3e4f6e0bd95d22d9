//! Gives chance constraints their levels. Which are allowed depends on the standard form.

use crate::model::{Budget, Chance, Event};
use crate::standard::{Constraint, check_events};
use crate::{CustomEvent, Error, Expr, Level, Model, Row};

impl Model {
    /// Adds a chance constraint: one row, or several that must hold together, at this level.
    ///
    /// Each term may have one random factor and one variable. `abs`, `max`, `min` and one Euclidean
    /// norm may hold random terms, where the row is convex in them.
    pub fn chance(
        &mut self,
        name: &str,
        rows: impl IntoIterator<Item = Row>,
        level: Level,
    ) -> Result<(), Error> {
        let event = self.event_of(name, rows, &Budget::default())?;
        self.require(name, event, level)
    }

    /// Adds a chance constraint for each component of a row of arrays: `name[0]`, `name[1]` and so
    /// on. With several rows, that component of them all must hold together.
    ///
    /// `levels` has one level for all, or one for each component, the last index running fastest.
    pub fn chance_each(
        &mut self,
        name: &str,
        rows: impl IntoIterator<Item = Row>,
        levels: impl AsRef<[Level]>,
    ) -> Result<(), Error> {
        self.require_each(name, rows.into_iter().collect(), levels.as_ref(), &Budget::default())
    }

    pub(crate) fn require_each(
        &mut self,
        name: &str,
        rows: Vec<Row>,
        levels: &[Level],
        budget: &Budget,
    ) -> Result<(), Error> {
        self.add_each(name, rows, (levels, budget), Self::check_level)
    }

    /// Adds a chance constraint on an event of your own.
    pub fn chance_event(
        &mut self,
        name: &str,
        event: CustomEvent,
        level: Level,
    ) -> Result<(), Error> {
        let event = Event::Custom(self.custom_event(name, event)?);
        self.require(name, event, level)
    }

    /// Gives every chance constraint this risk.
    pub fn set_risk(&mut self, risk: f64) -> Result<(), Error> {
        self.check_risk(risk)?;
        self.chances
            .iter_mut()
            .for_each(|chance| chance.level = chance.level.and(Some(Level::Risk(risk))));
        Ok(())
    }

    /// Checks that every chance constraint may have this risk.
    pub(super) fn check_risk(&self, risk: f64) -> Result<(), Error> {
        let level = Level::Risk(risk);
        level.validate().map_err(|cause| Error::Setting { field: "risk", cause })?;
        let mut levelled = self.chances.iter().filter(|chance| chance.level.is_some());
        levelled.try_for_each(|chance| self.check_level(chance, level))
    }

    pub(crate) fn require(&mut self, name: &str, event: Event, level: Level) -> Result<(), Error> {
        let chance = Chance { name: name.to_owned(), event, level: Some(level) };
        self.add_chance(chance, |model, chance| model.check_level(chance, level))
    }

    fn check_level(&self, chance: &Chance, level: Level) -> Result<(), Error> {
        let error = |cause: String| Error::Level { name: chance.name.clone(), cause };
        level.validate().map_err(error)?;
        if level.risk() > 0.5 && !self.allows_any_risk(&chance.event)? {
            let (word, value, other) = match level {
                Level::Risk(value) => ("risk", value, "probability"),
                Level::Probability(value) => ("probability", value, "risk"),
            };
            return Err(error(format!(
                "with a {word} of {value} it may fail more often than it holds, which is not convex \
                 when coefficients are random. Were risk and probability swapped? \
                 You may mean a {other} of {value}"
            )));
        }
        Ok(())
    }

    fn allows_any_risk(&self, event: &Event) -> Result<bool, Error> {
        let random = |side: &Expr| side.clone().split_noise()[1].facts();
        if event.expressions().any(|side| !side.parts.is_empty()) {
            if event.expressions().all(|side| random(side).degree == 0) {
                return Ok(true);
            }
            // Only a band about its mean is left, and an atom would have to be the same in both sides.
            let plain = event.map(|side| side.clone().expanded());
            let is_plain = plain.expressions().all(|side| side.parts.is_empty());
            return if is_plain { self.allows_any_risk(&plain) } else { Ok(false) };
        }
        check_events(&self.noise, [event].into_iter())?;
        Ok(Constraint::new(self, event).allows_any_risk())
    }
}
