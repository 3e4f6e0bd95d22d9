//! Chance constraints.

use super::{CustomEvent, Expr, Kind, Level, Model, Objective, Relation, Row};
use crate::Error;

/// A named event, and how often it must hold.
#[derive(Debug, Clone)]
pub(crate) struct Chance {
    pub(crate) name: String,
    pub(crate) event: Event,
    /// `None` for the event whose probability is maximised.
    pub(crate) level: Option<Level>,
}

#[derive(Debug, Clone)]
pub(crate) enum Event {
    /// Every one of these merged expressions is at most zero. Each term has at most one variable.
    Sides(Vec<Expr>),
    Custom(CustomEvent),
}

impl Model {
    /// Adds a chance constraint: one row, or several that must hold together, at this level.
    ///
    /// Each term may have one random factor and one variable.
    pub fn chance(
        &mut self,
        name: &str,
        rows: impl IntoIterator<Item = Row>,
        level: Level,
    ) -> Result<(), Error> {
        let event = self.event_of(name, rows)?;
        self.add_chance(Chance { name: name.to_owned(), event, level: Some(level) })
    }

    /// Sets the objective: maximise the probability that these rows hold together.
    pub fn maximize_probability(
        &mut self,
        name: &str,
        rows: impl IntoIterator<Item = Row>,
    ) -> Result<(), Error> {
        if let Some(chance) = self.maximised_chance() {
            let cause = format!(
                "the model already maximises the probability of `{}`",
                self.chances[chance].name
            );
            return Err(Error::Objective { cause });
        }
        let event = self.event_of(name, rows)?;
        self.add_chance(Chance { name: name.to_owned(), event, level: None })?;
        self.objective = Objective::constant(-1.0);
        Ok(())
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
    pub(crate) fn check_risk(&self, risk: f64) -> Result<(), Error> {
        let level = Level::Risk(risk);
        level.validate().map_err(|cause| Error::Setting { field: "risk", cause })?;
        let mut levelled = self.chances.iter().filter(|chance| chance.level.is_some());
        levelled.try_for_each(|chance| self.check_level(chance, level))
    }

    /// The index of the event whose probability is the objective.
    pub(crate) fn maximised_chance(&self) -> Option<usize> {
        self.chances.iter().position(|chance| chance.level.is_none())
    }

    pub(super) fn add_chance(&mut self, chance: Chance) -> Result<(), Error> {
        self.check_name(Kind::Chance, &chance.name)?;
        if let Some(level) = chance.level {
            self.check_level(&chance, level)?;
        }
        self.names.insert((Kind::Chance, chance.name.clone()));
        self.chances.push(chance);
        Ok(())
    }

    fn check_level(&self, chance: &Chance, level: Level) -> Result<(), Error> {
        let error = |cause: String| Error::Level { name: chance.name.clone(), cause };
        level.validate().map_err(error)?;
        if level.risk() > 0.5 && !crate::standard::allows_any_risk(self, &chance.event)? {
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

    fn event_of(&self, name: &str, rows: impl IntoIterator<Item = Row>) -> Result<Event, Error> {
        let error =
            |cause: &str| Error::Constraint { name: name.to_owned(), cause: cause.to_owned() };
        let mut sides = Vec::new();
        for row in rows {
            match row.relation {
                Relation::AtMostZero(side) => sides.push(side),
                Relation::Between(below, above) => sides.extend([below, above]),
                Relation::Zero(side) => {
                    let side = side.expanded();
                    if side.terms.iter().any(|(monomial, _)| monomial.noise.is_some()) {
                        return Err(error(
                            "an equality with a random term holds with probability zero; use a band, lower <= e <= upper",
                        ));
                    }
                    sides.extend([-&side, side]);
                }
            }
        }
        if sides.is_empty() {
            return Err(error("it has no row"));
        }
        let accept = |side: Expr| {
            let side = self.accept(side.expanded()).map_err(|cause| error(&cause))?;
            match side.terms.iter().any(|(monomial, _)| monomial.second.is_some()) {
                true => Err(error(
                    "it has a product of variables; in a chance row a term may have one variable",
                )),
                false => Ok(side),
            }
        };
        Ok(Event::Sides(sides.into_iter().map(accept).collect::<Result<_, _>>()?))
    }
}
