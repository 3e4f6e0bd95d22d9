//! Chance constraints.

use super::budget::Budget;
use super::event::Event;
use super::expr::Expr;
use super::layout::Group;
use super::level::Level;
use super::objective::Objective;
use super::pieces::Pieces;
use super::row::{Relation, Row};
use super::{Kind, Model};
use crate::Error;

/// A named event, and how often it must hold.
#[derive(Debug, Clone)]
pub(crate) struct Chance {
    pub(crate) name: String,
    pub(crate) event: Event,
    /// `None` for the event whose probability is maximised.
    pub(crate) level: Option<Level>,
}

impl Event {
    pub(crate) fn expressions(&self) -> impl Iterator<Item = &Expr> {
        let (sides, cones) = self.parts();
        sides.iter().chain(cones.iter().flatten())
    }

    /// The same event with each of its expressions changed.
    pub(crate) fn map(&self, mut change: impl FnMut(&Expr) -> Expr) -> Self {
        match self {
            Self::Sides(sides) => Self::Sides(sides.iter().map(&mut change).collect()),
            Self::Cones { sides, cones } => Self::Cones {
                sides: sides.iter().map(&mut change).collect(),
                cones: cones.iter().map(|cone| cone.iter().map(&mut change).collect()).collect(),
            },
            Self::Custom(_) => self.clone(),
        }
    }
}

impl Model {
    /// Sets the objective: maximise the probability that these rows hold together.
    pub fn maximize_probability(
        &mut self,
        name: &str,
        rows: impl IntoIterator<Item = Row>,
    ) -> Result<(), Error> {
        self.add_maximised(name, rows, &Budget::default())
    }

    pub(crate) fn add_maximised(
        &mut self,
        name: &str,
        rows: impl IntoIterator<Item = Row>,
        budget: &Budget,
    ) -> Result<(), Error> {
        if let Some(chance) = self.maximised_chance() {
            let cause = format!(
                "the model already maximises the probability of `{}`",
                self.chances[chance].name
            );
            return Err(Error::Objective { cause });
        }
        let event = self.event_of(name, rows, budget)?;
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
        self.names.check(Kind::Chance, &chance.name)?;
        test(self, &chance)?;
        self.names.take(Kind::Chance, &chance.name);
        self.chances.push(chance);
        Ok(())
    }

    /// Adds a chance constraint for each component of some rows, which holds if that component of
    /// every row does. `levels` has one for all, or one for each. Each must pass `test`.
    pub(crate) fn add_each(
        &mut self,
        name: &str,
        rows: Vec<Row>,
        (levels, budget): (&[Level], &Budget),
        test: impl Fn(&Self, &Chance, Level) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let error = |cause: String| Error::Constraint { name: name.to_owned(), cause };
        let (shape, axes, components) =
            Row::side_by_side(rows, budget).map_err(|cause| error(cause.to_string()))?;
        if levels.len() != 1 && levels.len() != shape.size() {
            let cause = format!("it has {} levels, but the shape {shape}", levels.len());
            return Err(Error::Level { name: name.to_owned(), cause });
        }
        let names = self.names.of_components(Kind::Chance, name, shape)?;
        let chance = |((relations, name), &level): ((Vec<Relation>, &String), &Level)| {
            let event = self.event_of(name, relations.into_iter().map(Row::from), budget)?;
            let chance = Chance { name: name.clone(), event, level: Some(level) };
            test(self, &chance, level).map(|()| chance)
        };
        let chances = components.into_iter().zip(&names).zip(levels.iter().cycle()).map(chance);
        let chances = chances.collect::<Result<Vec<_>, _>>()?;
        let range = self.chances.len()..self.chances.len() + chances.len();
        self.names.take_array(Kind::Chance, &Group { name: name.to_owned(), range, shape, axes });
        self.chances.extend(chances);
        Ok(())
    }

    /// The event that these rows hold together.
    pub(crate) fn event_of(
        &self,
        name: &str,
        rows: impl IntoIterator<Item = Row>,
        budget: &Budget,
    ) -> Result<Event, Error> {
        let mut pieces = Pieces::new(self, budget);
        let mut relations = rows.into_iter().flat_map(|row| row.relations);
        let event =
            relations.try_for_each(|relation| pieces.add(relation)).and_then(|()| pieces.event());
        event.map_err(|cause| Error::Constraint { name: name.to_owned(), cause })
    }
}
