//! Chance constraints.

use super::{Event, Expr, Kind, Level, Model, Objective, Relation, Row};
use crate::Error;

/// A named event, and how often it must hold.
#[derive(Debug, Clone)]
pub(crate) struct Chance {
    pub(crate) name: String,
    pub(crate) event: Event,
    /// `None` for the event whose probability is maximised.
    pub(crate) level: Option<Level>,
}

impl Model {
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
        self.add_chance(Chance { name: name.to_owned(), event, level: None }, |_, _| Ok(()))?;
        self.objective = Objective::constant(-1.0);
        Ok(())
    }

    /// The index of the event whose probability is the objective.
    pub(crate) fn maximised_chance(&self) -> Option<usize> {
        self.chances.iter().position(|chance| chance.level.is_none())
    }

    /// Adds the chance constraint if its name is free and it passes `test`.
    pub(crate) fn add_chance(
        &mut self,
        chance: Chance,
        test: impl FnOnce(&Self, &Chance) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.check_name(Kind::Chance, &chance.name)?;
        test(self, &chance)?;
        self.names.insert((Kind::Chance, chance.name.clone()));
        self.chances.push(chance);
        Ok(())
    }

    pub(crate) fn event_of(
        &self,
        name: &str,
        rows: impl IntoIterator<Item = Row>,
    ) -> Result<Event, Error> {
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
