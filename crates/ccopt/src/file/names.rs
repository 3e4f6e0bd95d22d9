//! Gives the names of a model file their values: data, variables, random terms and `let`.

use super::error::{Error, Warning};
use super::expression::{Kind, Scope, Symbol};
use super::numbers::Numbers;
use super::order::{self, Entry};
use super::reader::Reader;
use super::samples::Sheets;
use super::spec::{self, Data, ModelFile};
use super::{data, law, limits};
use crate::model::{Axis, Monomial, unlabelled};
use crate::shape::Shape;
use crate::{Array, Model, Variable};

pub(super) struct Definer<'a> {
    pub reader: &'a Reader<'a>,
    pub file: &'a ModelFile,
    pub model: &'a mut Model,
    pub scope: &'a mut Scope,
    pub warnings: &'a mut Vec<Warning>,
}

impl Definer<'_> {
    /// `columns` are the variables that the model has already.
    pub(super) fn define_all<'c>(
        &mut self,
        columns: impl Iterator<Item = (&'c str, Variable)>,
    ) -> Result<(), Error> {
        let (reader, file, mut sheets) = (self.reader, self.file, Sheets::default());
        for (name, variable) in columns {
            reader.at(&["mps"], self.scope.symbols.declare(name, Kind::Variable))?;
            self.scope.symbols.define(name, Symbol::Column(variable));
        }
        self.declare("data", Kind::Data, file.data.keys())?;
        self.declare("variables", Kind::Variable, file.variables.keys())?;
        self.declare("random", Kind::Random, file.random.keys())?;
        self.declare("let", Kind::Let, file.lets.keys())?;

        let order = self.order()?;
        for &(index, is_fixed) in &order {
            // Data that is not fixed is refused here.
            if is_fixed || index < file.data.len() {
                self.define_entry(index, &mut sheets)?;
            }
        }
        for (name, spec) in &file.variables {
            let variables = self.add_variables(name, spec)?;
            self.scope.symbols.define(name, variables);
        }
        for (name, spec) in &file.random {
            let symbol = self.add_random(name, spec, &mut sheets)?;
            self.scope.symbols.define(name, symbol);
        }
        let mut rest = order.iter().filter(|(_, is_fixed)| !is_fixed);
        rest.try_for_each(|&(index, _)| self.define_entry(index, &mut sheets))
    }

    fn declare<'n>(
        &mut self,
        table: &str,
        kind: Kind,
        mut names: impl Iterator<Item = &'n String>,
    ) -> Result<(), Error> {
        names.try_for_each(|name| {
            self.reader.at(&[table, name], self.scope.symbols.declare(name, kind))
        })
    }

    /// That of the entries of `data`, and then of `let`.
    fn order(&self) -> Result<Vec<(usize, bool)>, Error> {
        let data = self.file.data.iter().map(|(name, data)| match data {
            Data::Numbers(numbers) => Entry::new(name, numbers.formulas()),
            Data::Table(_) => Entry::new(name, Vec::new()),
        });
        let lets = self.file.lets.iter().map(|(name, text)| Entry::new(name, text.formulas()));
        let entries: Vec<Entry<'_>> = data.chain(lets).collect();
        order::sorted(&entries, |name| self.scope.symbols.kind(name).is_none()).or_else(
            |(index, cause)| {
                let table = if index < self.file.data.len() { "data" } else { "let" };
                self.reader.refuse(&[table, entries[index].name], cause)
            },
        )
    }

    fn define_entry(&mut self, index: usize, sheets: &mut Sheets) -> Result<(), Error> {
        let (reader, file) = (self.reader, self.file);
        let of_let = || file.lets.get_index(index - file.data.len());
        let (name, array) = match file.data.get_index(index) {
            Some((name, Data::Table(spec))) => {
                (name, data::table(reader, name, spec, sheets, self.warnings)?)
            }
            Some((name, Data::Numbers(numbers))) => (name, self.finite(&["data", name], numbers)?),
            None => match of_let() {
                Some((name, Numbers::Formula(text))) => {
                    let array = reader.at(&["let", name], self.scope.array(text, self.model))?;
                    self.warnings.extend(reader.doubt(self.scope, &["let", name]));
                    (name, array)
                }
                Some((name, numbers)) => (name, self.finite(&["let", name], numbers)?),
                None => return Ok(()),
            },
        };
        self.scope.symbols.define(name, array);
        Ok(())
    }

    fn numbers(&mut self, keys: &[&str], numbers: &Numbers) -> Result<Array, Error> {
        self.reader.numbers(keys, numbers, (self.scope, self.model), self.warnings)
    }

    fn finite(&mut self, keys: &[&str], numbers: &Numbers) -> Result<Array, Error> {
        let array = self.numbers(keys, numbers)?;
        let Some(place) = array.numbers().and_then(|all| all.iter().position(|a| a.is_infinite()))
        else {
            return Ok(array);
        };
        self.reader.at_component(
            keys,
            array.shape,
            place,
            Err(Error::invalid("data must be finite")),
        )
    }

    /// The shape that `size` gives.
    fn shape(&mut self, keys: &[&str], size: &Numbers) -> Result<Shape, Error> {
        let size = self.numbers(keys, size)?;
        let lengths = size.numbers().unwrap_or_default();
        if let Some(length) = lengths.iter().find(|&&length| length < 1.0 || length.fract() != 0.0)
        {
            return self
                .reader
                .refuse(keys, format!("expected a whole number, at least 1, found {length}"));
        }
        let shape = Shape::new(lengths.iter().map(|&length| length as usize));
        let shape = shape.filter(|shape| size.shape.rank() < 2 && shape.rank() > 0);
        shape.map_or_else(
            || self.reader.refuse(keys, "expected a length, or up to four as in [2, 3]"),
            Ok,
        )
    }

    fn add_variables(&mut self, name: &str, spec: &spec::Variable) -> Result<Array, Error> {
        let (reader, keys) = (self.reader, |key| ["variables", name, key]);
        let size = spec.size.as_ref().map(|size| self.shape(&keys("size"), size)).transpose()?;
        let (mut shape, mut giver) = (size.unwrap_or_default(), "size");
        let mut bounds = [f64::NEG_INFINITY, f64::INFINITY].map(Array::from);
        for ((key, given), bound) in
            [("min", &spec.min), ("max", &spec.max)].into_iter().zip(&mut bounds)
        {
            let Some(given) = given else { continue };
            *bound = self.numbers(&keys(key), given)?;
            let whole =
                shape.common(bound.shape).filter(|&whole| size.is_none_or(|size| whole == size));
            let is_vector = shape.rank() == 1;
            let cause = match (given.length(), whole) {
                (Some(length), _) if is_vector && length != shape.size() => {
                    format!("its length is {length}, but `{giver}` gives {}", shape.size())
                }
                (_, Some(whole)) => {
                    (giver, shape) = (if whole == shape { giver } else { key }, whole);
                    continue;
                }
                (_, None) => format!(
                    "its shape is {}, which does not broadcast to the {shape} that `{giver}` gives",
                    bound.shape
                ),
            };
            return reader.refuse(&keys(key), cause);
        }
        let count = self.model.lower.len().saturating_add(shape.size());
        reader.at(&keys(giver), limits::check(count, limits::DIMENSION, "variables"))?;
        let ([lower, upper], lengths) = (bounds, Vec::from_iter(shape.lengths()));
        reader.at(&["variables", name], self.model.array_between(name, &lengths, lower, upper))
    }

    fn add_random(
        &mut self,
        name: &str,
        spec: &spec::Random,
        sheets: &mut Sheets,
    ) -> Result<Symbol, Error> {
        let (reader, keys) = (self.reader, |key| ["random", name, key]);
        let size = spec.size.as_ref().map(|size| self.shape(&keys("size"), size)).transpose()?;
        let given =
            spec.parameters().map(|(key, numbers)| Ok((key, self.numbers(&keys(key), numbers)?)));
        let parameters =
            law::Parameters::new(reader, name, size, given.collect::<Result<_, Error>>()?)?;
        let check_size = |model: &Model, more: usize| {
            let count = model.noise.len().saturating_add(more);
            limits::check(count, limits::DIMENSION, "random components")
        };
        reader
            .at(&keys("size"), check_size(self.model, parameters.shape.map_or(1, Shape::size)))?;
        let (law, samples) = law::read(&parameters, spec, sheets, self.warnings)?;
        let terms =
            self.model.add_noise(name, law, parameters.shape.filter(|shape| shape.rank() > 1));
        let key = if let Err(crate::Error::Law { parameter, .. }) = terms { parameter } else { "" };
        let terms = reader.at(&keys(key), terms)?;
        reader.at(&["random", name], check_size(self.model, 0))?;
        let own = self.model.noise.block_of_term(terms.start).shape;
        let mut layout = unlabelled(parameters.shape.unwrap_or(own));
        let (columns, headings) = samples.map(|samples| (samples.labels, samples.names)).unzip();
        if let ([axis], Some(headings)) = (&mut layout.1[..], headings.flatten()) {
            *axis = Some(Axis::labelled(headings));
        }
        let array = Array::of_handles(self.model.owner, Monomial::random, terms, layout);
        parameters.label(&array);
        Ok(Symbol::Array(Box::new(array), columns.unwrap_or_default()))
    }
}
