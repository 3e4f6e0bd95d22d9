//! Builds the model that a TOML or JSON file describes.

use formats::message::quoted;

use super::error::{Error, Warning};
use super::expression::{Scope, Symbol};
use super::lp::Lp;
use super::options::Models;
use super::reader::Reader;
use super::samples::Sheets;
use super::spec::{self, ModelFile};
use super::values::{Number, OneOrMany, floats};
use super::{law, limits, outline};
use crate::{Level, Model, Row, Variable};

/// The model under construction, which may have started from an MPS file.
enum Base {
    Empty(Box<Model>),
    Lp(Box<Lp>),
}

impl Base {
    fn model(&mut self) -> &mut Model {
        match self {
            Self::Empty(model) => model,
            Self::Lp(lp) => lp.model_mut(),
        }
    }

    fn lp(&mut self) -> Result<&mut Lp, Error> {
        match self {
            Self::Empty(_) => {
                Err(Error::invalid("this names rows of an MPS file, but the model has no `mps`"))
            }
            Self::Lp(lp) => Ok(lp),
        }
    }
}

struct Builder<'a> {
    reader: &'a Reader<'a>,
    file: &'a ModelFile,
    base: Base,
    scope: Scope,
    warnings: &'a mut Vec<Warning>,
}

pub(super) fn build(reader: &Reader<'_>, warnings: &mut Vec<Warning>) -> Result<Models, Error> {
    let file = outline::read(reader)?;
    let base = match &file.mps {
        None => Base::Empty(Box::default()),
        Some(name) => {
            let path = reader.at(&["mps"], reader.referenced(name))?;
            let relax = reader.options.relax_integers || file.relax_integers == Some(true);
            let mut lp = Lp::read(path, relax)?;
            warnings.append(&mut lp.warnings);
            Base::Lp(Box::new(lp))
        }
    };
    let mut builder = Builder { reader, file: &file, base, scope: Scope::default(), warnings };
    builder.define_names()?;
    builder.add_constraints()?;
    builder.attach_noise()?;
    builder.add_chances()?;
    builder.set_objective()?;
    builder.finish()
}

impl Builder<'_> {
    fn define_names(&mut self) -> Result<(), Error> {
        let (reader, file) = (self.reader, self.file);
        if let Base::Lp(lp) = &self.base {
            for (name, &variable) in lp.columns().zip(&lp.variables) {
                reader.at(&["mps"], self.scope.define(name, Symbol::Variables(vec![variable])))?;
            }
        }
        for (name, numbers) in &file.data {
            let values = floats(numbers.as_slice());
            if let Some(index) = values.iter().position(|value| value.is_infinite()) {
                return reader.refuse(&["data", name, &index.to_string()], "data must be finite");
            }
            reader.at(&["data", name], self.scope.define(name, Symbol::Data(values)))?;
        }
        for (name, spec) in &file.variables {
            let variables = self.add_variables(name, spec)?;
            reader
                .at(&["variables", name], self.scope.define(name, Symbol::Variables(variables)))?;
        }
        let check_size = |model: &Model, more: usize| {
            limits::check(
                model.noise.len().saturating_add(more),
                limits::DIMENSION,
                "random components",
            )
        };
        let mut sheets = Sheets::default();
        for (name, spec) in &file.random {
            let size = spec.size.map_or(1, |size| size.0);
            reader.at(&["random", name, "size"], check_size(self.base.model(), size))?;
            let (law, columns) = law::read(reader, name, spec, &mut sheets, self.warnings)?;
            let terms = self.base.model().random(name, law);
            let key =
                if let Err(crate::Error::Law { parameter, .. }) = terms { parameter } else { "" };
            let terms = reader.at(&["random", name, key], terms)?;
            reader.at(&["random", name], check_size(self.base.model(), 0))?;
            reader
                .at(&["random", name], self.scope.define(name, Symbol::Random(terms, columns)))?;
        }
        Ok(())
    }

    fn add_variables(&mut self, name: &str, spec: &spec::Variable) -> Result<Vec<Variable>, Error> {
        let (reader, model) = (self.reader, self.base.model());
        let lengths = [
            ("size", spec.size.map(|size| size.0)),
            ("min", spec.min.as_ref().and_then(OneOrMany::len)),
            ("max", spec.max.as_ref().and_then(OneOrMany::len)),
        ];
        let mut lengths = lengths.into_iter().filter_map(|(key, length)| Some((key, length?)));
        let first = lengths.next();
        let (size_key, size) = first.unwrap_or(("size", 1));
        let count = model.lower.len().saturating_add(size);
        reader.at(
            &["variables", name, size_key],
            limits::check(count, limits::DIMENSION, "variables"),
        )?;
        if let Some((key, length)) = lengths.find(|&(_, length)| length != size) {
            return reader.refuse(
                &["variables", name, key],
                format!("its length is {length}, but `{size_key}` gives {size}"),
            );
        }
        let variables = match first {
            Some(_) => model.variables(name, size, ..),
            None => model.variable(name, ..).map(|variable| vec![variable]),
        };
        let variables = reader.at(&["variables", name], variables)?;
        for (index, &variable) in variables.iter().enumerate() {
            let end = |bound: &Option<OneOrMany<Number>>, open: f64| match bound {
                Some(OneOrMany::One(number)) => number.0,
                Some(OneOrMany::Many(numbers)) => numbers[index].0,
                None => open,
            };
            let bounds = end(&spec.min, f64::NEG_INFINITY)..=end(&spec.max, f64::INFINITY);
            reader.at(&["variables", name], model.set_bounds(variable, bounds))?;
        }
        Ok(variables)
    }

    fn add_constraints(&mut self) -> Result<(), Error> {
        let model = self.base.model();
        for (name, text) in &self.file.constraints {
            let added =
                self.scope.row(text, model).and_then(|row| Ok(model.constraint(name, row)?));
            self.reader.at(&["constraints", name], added)?;
            self.warnings.extend(self.reader.doubt(&self.scope, &["constraints", name]));
        }
        Ok(())
    }

    fn attach_noise(&mut self) -> Result<(), Error> {
        let (reader, mut shifted) = (self.reader, None);
        for (row, spec) in &self.file.noise {
            let lp = reader
                .at(&["noise", row], self.base.lp().and_then(|lp| lp.row_index(row).map(|_| lp)))?;
            if spec.coefficients.is_empty() && spec.rhs.is_none() {
                return reader.refuse(&["noise", row], "give `coefficients` or `rhs`");
            }
            let coefficients = spec.coefficients.iter().map(|(column, text)| (Some(column), text));
            for (column, text) in coefficients.chain(spec.rhs.as_ref().map(|text| (None, text))) {
                let keys = column.map_or(vec!["noise", row, "rhs"], |column| {
                    vec!["noise", row, "coefficients", column]
                });
                let noise = reader.at(&keys, self.scope.expression(text, &lp.model))?;
                self.warnings.extend(reader.doubt(&self.scope, &keys));
                if let Some(mean) =
                    lp.model.mean(&noise).as_constant().filter(|mean| mean.abs() > 1e-9)
                {
                    shifted.get_or_insert((keys.clone(), mean));
                }
                let added = match column {
                    Some(column) => lp.add_to_coefficient(row, column, noise),
                    None => lp.add_to_rhs(row, noise),
                };
                reader.at(&keys, added)?;
            }
        }
        if let Some((keys, mean)) = shifted {
            let message = format!(
                "this noise has mean {mean}; it is added to the value in the MPS file, and does \
                 not replace it"
            );
            self.warnings.push(reader.warning(&keys, message));
        }
        Ok(())
    }

    fn add_chances(&mut self) -> Result<(), Error> {
        let (reader, file) = (self.reader, self.file);
        for (name, spec) in &file.noise {
            if let Some(level) = reader.level(["noise", name], spec.risk, spec.probability)? {
                let row =
                    reader.at(&["noise", name], self.base.lp().and_then(|lp| lp.take_row(name)))?;
                self.add_chance(["noise", name], row.into_iter().collect(), level)?;
            }
        }
        for (name, spec) in &file.chance {
            let (keys, rows) = (["chance", name], self.rows_of(name, spec)?);
            let level = reader.level(keys, spec.risk, spec.probability)?;
            if file.maximize_probability.as_ref() != Some(name) {
                let level = level.or(reader.options.risk.map(Level::Risk));
                self.add_chance(
                    keys,
                    rows,
                    level
                        .map_or_else(|| reader.refuse(&keys, "give `risk` or `probability`"), Ok)?,
                )?;
            } else if level.is_some() {
                return reader.refuse(
                    &keys,
                    "its probability is maximised, so it takes no `risk` or `probability`",
                );
            } else {
                reader.at(
                    &["chance", name, "holds"],
                    self.base.model().maximize_probability(name, rows),
                )?;
            }
        }
        let model = self.base.model();
        let mut chances = model.chances.iter();
        if let Some((chance, message)) = chances.find_map(|c| Some((c, c.level?.doubt(&c.name)?))) {
            let table = if file.chance.contains_key(&chance.name) { "chance" } else { "noise" };
            let warning = reader.warning(&[table, &chance.name], message);
            self.warnings.push(warning.left_to_the_solver());
        }
        Ok(())
    }

    fn rows_of(&mut self, name: &str, spec: &spec::Chance) -> Result<Vec<Row>, Error> {
        if spec.holds.is_none() && spec.rows.is_none() {
            return self.reader.refuse(&["chance", name], "the key `holds` is missing");
        }
        let mut rows = Vec::new();
        for (key, texts) in [("holds", &spec.holds), ("rows", &spec.rows)] {
            for (index, text) in texts.iter().flat_map(OneOrMany::as_slice).enumerate() {
                let row = match key {
                    "holds" => self.scope.row(text, self.base.model()).map(Some),
                    _ => self.base.lp().and_then(|lp| {
                        self.scope.count_row(lp.row_size(text)?)?;
                        lp.take_row(text)
                    }),
                };
                let keys = ["chance", name, key, &index.to_string()];
                rows.extend(self.reader.at(&keys, row)?);
                self.warnings.extend(self.reader.doubt(&self.scope, &keys));
            }
        }
        Ok(rows)
    }

    fn add_chance(
        &mut self,
        [table, name]: [&str; 2],
        rows: Vec<Row>,
        level: Level,
    ) -> Result<(), Error> {
        let added = self.base.model().chance(name, rows, level);
        let key = match (&added, level) {
            (Err(crate::Error::Level { .. }), Level::Risk(_)) => "risk",
            (Err(crate::Error::Level { .. }), Level::Probability(_)) => "probability",
            _ => "holds",
        };
        self.reader.at(&[table, name, key], added)
    }

    fn set_objective(&mut self) -> Result<(), Error> {
        let model = self.base.model();
        for (key, text) in [("minimize", &self.file.minimize), ("maximize", &self.file.maximize)] {
            let Some(text) = text else { continue };
            let objective = self.reader.at(&[key], self.scope.expression(text, model))?;
            self.warnings.extend(self.reader.doubt(&self.scope, &[key]));
            let set = if key == "minimize" {
                model.minimize(objective)
            } else {
                model.maximize(objective)
            };
            self.reader.at(&[key], set)?;
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Models, Error> {
        let file = self.file;
        if let Some(name) = &file.name {
            self.base.model().set_name(name);
        }
        let lp = match self.base {
            Base::Empty(model) => return Ok((*model, None)),
            Base::Lp(lp) => *lp,
        };
        for name in file.noise.keys() {
            if !lp.states[lp.row_index(name)?].by_chance {
                let hint = "give it a `risk` or `probability`, or list it in the `rows` of a \
                            chance constraint";
                return self
                    .reader
                    .refuse(&["noise", name], format!("row {} has noise; {hint}", quoted(name)));
            }
        }
        let own_objective = file.minimize.is_some()
            || file.maximize.is_some()
            || file.maximize_probability.is_some();
        let only_adds_noise = !own_objective
            && file.constraints.is_empty()
            && lp.model.lower.len() == lp.variables.len();
        let (model, nominal) = self.reader.options.finish(lp, self.warnings)?;
        Ok((model, nominal.filter(|_| only_adds_noise)))
    }
}
