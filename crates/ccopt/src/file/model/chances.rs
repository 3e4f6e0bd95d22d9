//! The chance constraints of a model file, and their levels.

use super::Builder;
use crate::file::error::Error;
use crate::file::expression::pointed;
use crate::file::numbers::Numbers;
use crate::file::reader::one;
use crate::file::values::OneOrMany;
use crate::file::{limits, spec};
use crate::model::Budget;
use crate::shape::split_component;
use crate::{Array, ExprError, Level, Row};

/// The `risk` or the `probability` of an entry.
struct Stated {
    key: &'static str,
    level: fn(f64) -> Level,
    values: Array,
}

impl Builder<'_> {
    pub(super) fn add_chances(&mut self) -> Result<(), Error> {
        let (reader, file) = (self.reader, self.file);
        for (name, spec) in &file.noise {
            let keys = ["noise", name];
            if let Some(stated) = self.stated(keys, &spec.risk, &spec.probability)? {
                let row = reader.at(&keys, self.base.lp().and_then(|lp| lp.take_row(name)))?;
                self.add_chance(keys, None, row.into_iter().collect(), Some(stated))?;
            }
        }
        for (name, spec) in &file.chance {
            let (keys, rows) = (["chance", name], self.rows_of(name, spec)?);
            let stated = self.stated(keys, &spec.risk, &spec.probability)?;
            if file.maximize_probability.as_ref() != Some(name) {
                self.add_chance(keys, Some(spec), rows, stated)?;
            } else if stated.is_some() || spec.each.is_some() {
                return reader.refuse(
                    &keys,
                    "its probability is maximised, so it takes no `each`, `risk` or `probability`",
                );
            } else {
                let model = self.base.model();
                let added =
                    self.scope.within_limits(|budget| Ok(model.add_maximised(name, rows, budget)?));
                reader.at(&["chance", name, "holds"], added)?;
            }
        }
        let model = self.base.model();
        let mut chances = model.chances.iter();
        if let Some((chance, message)) = chances.find_map(|c| Some((c, c.level?.doubt(&c.name)?))) {
            let names = split_component(&chance.name).map(|component| component.0);
            let mut names = [chance.name.as_str()].into_iter().chain(names);
            let keys =
                names.find(|&name| file.chance.contains_key(name)).map(|name| ["chance", name]);
            let warning = reader.warning(&keys.unwrap_or(["noise", &chance.name]), message);
            self.warnings.push(warning.left_to_the_solver());
        }
        Ok(())
    }

    /// The `risk` or `probability` at `keys`, if there is one.
    fn stated(
        &mut self,
        [table, name]: [&str; 2],
        risk: &Option<Numbers>,
        probability: &Option<Numbers>,
    ) -> Result<Option<Stated>, Error> {
        let (key, level, numbers): (_, fn(f64) -> Level, _) = match (risk, probability) {
            (Some(_), Some(_)) => {
                return self
                    .reader
                    .refuse(&[table, name], "give `risk` or `probability`, not both");
            }
            (Some(risk), None) => ("risk", Level::Risk, risk),
            (None, Some(probability)) => ("probability", Level::Probability, probability),
            (None, None) => return Ok(None),
        };
        let names = (&self.scope, &*self.base.model());
        let values = self.reader.numbers(&[table, name, key], numbers, names, self.warnings)?;
        Ok(Some(Stated { key, level, values }))
    }

    fn rows_of(&mut self, name: &str, spec: &spec::Chance) -> Result<Vec<Row>, Error> {
        match (spec.holds.is_some() || spec.rows.is_some(), spec.each.is_some()) {
            (false, false) => {
                return self
                    .reader
                    .refuse(&["chance", name], "the key `holds` is missing, or `each`");
            }
            (true, true) => {
                let cause =
                    "give `each`, for one constraint a component, or rows that hold together";
                return self.reader.refuse(&["chance", name, "each"], cause);
            }
            _ => {}
        }
        let mut rows = Vec::new();
        for (key, texts) in [("holds", &spec.holds), ("each", &spec.each), ("rows", &spec.rows)] {
            for (index, text) in texts.iter().flat_map(OneOrMany::as_slice).enumerate() {
                let row = match key {
                    "rows" => self.base.lp().and_then(|lp| {
                        let size = lp.row_size(text)?;
                        let spend = |budget: &Budget| {
                            budget.spend(size).map_err(|e| Error::invalid(e.to_string()))
                        };
                        self.scope.within_limits(spend).and_then(|()| lp.take_row(text))
                    }),
                    _ => self.scope.row(text, self.base.model()).map(Some),
                };
                let keys = ["chance", name, key, &index.to_string()];
                rows.extend(self.reader.at(&keys, row)?);
                self.warnings.extend(self.reader.doubt(&self.scope, &keys));
            }
        }
        Ok(rows)
    }

    /// The level of each constraint that an entry makes, or one for all.
    fn levels(
        &self,
        keys: [&str; 2],
        each: Option<&[Row]>,
        stated: Option<Stated>,
    ) -> Result<(&'static str, Vec<Level>), Error> {
        let (reader, [table, name]) = (self.reader, keys);
        let Stated { key, level, values } = match (reader.options.risk, stated) {
            (Some(risk), _) => return Ok(("risk", vec![Level::Risk(risk)])),
            (None, Some(stated)) => stated,
            (None, None) => return reader.refuse(&keys, "give `risk` or `probability`"),
        };
        let invalid = |error: ExprError| Error::invalid(error.to_string());
        let values = match each {
            Some(rows) => {
                let (shape, mut axes) =
                    reader.at(&[table, name, "each"], Row::common(rows).map_err(invalid))?;
                let size = limits::check(shape.size(), limits::DIMENSION, "rows in one array");
                size.and_then(|()| values.numbers_for(shape, &mut axes).map_err(invalid))
            }
            None if values.shape.size() == 1 => one(&values).map(|value| vec![value]),
            None => Err(Error::invalid(format!(
                "its shape is {}, but rows that hold together have one {key}; `each` takes one for \
                 each component",
                values.shape
            ))),
        };
        Ok((key, reader.at(&[table, name, key], values)?.into_iter().map(level).collect()))
    }

    fn add_chance(
        &mut self,
        keys @ [table, name]: [&str; 2],
        spec: Option<&spec::Chance>,
        rows: Vec<Row>,
        stated: Option<Stated>,
    ) -> Result<(), Error> {
        let each = spec.and_then(|spec| spec.each.as_ref());
        let (level_key, levels) = self.levels(keys, each.map(|_| &rows[..]), stated)?;
        let (model, mut key) = (self.base.model(), if each.is_some() { "each" } else { "holds" });
        let added = self.scope.within_limits(|budget| {
            let added = match each {
                Some(_) => model.require_each(name, rows, &levels, budget),
                None => model
                    .event_of(name, rows, budget)
                    .and_then(|e| model.require(name, e, levels[0])),
            };
            added.map_err(|error| {
                match (error, each.or(spec.and_then(|spec| spec.holds.as_ref()))) {
                    (error @ crate::Error::Level { .. }, _) => {
                        key = level_key;
                        error.into()
                    }
                    (error, Some(OneOrMany::One(text))) => pointed(error, text),
                    (error, _) => error.into(),
                }
            })
        });
        self.reader.at(&[table, name, key], added)
    }
}
