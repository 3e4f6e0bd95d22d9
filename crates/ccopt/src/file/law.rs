//! From an entry of `random` to a [`Law`].

use formats::message::quoted;
use formats::table::{self, Samples};
use layercake::Scalar;

use super::error::{Error, Warning};
use super::reader::{Reader, one};
use super::spec::Random;
use super::values::OneOrMany;
use super::{law_names, samples, source};
use crate::shape::Shape;
use crate::{Array, Law, Parameter};

/// The parameters that have a number for each component.
const EACH: [&str; 6] = ["mean", "scale", "std", "variance", "min", "max"];

/// The values of the parameters of the entry `name`.
pub(super) struct Parameters<'a> {
    reader: &'a Reader<'a>,
    name: &'a str,
    given: Vec<(&'static str, Array)>,
    /// What `size` gives, or the parameters broadcast to. The model settles that of a vector.
    pub shape: Option<Shape>,
}

impl<'a> Parameters<'a> {
    pub(super) fn new(
        reader: &'a Reader<'a>,
        name: &'a str,
        size: Option<Shape>,
        given: Vec<(&'static str, Array)>,
    ) -> Result<Self, Error> {
        let each = || given.iter().filter(|(key, _)| EACH.contains(key));
        let mut shape = size;
        if each().map(|(_, array)| array.shape).chain(size).any(|shape| shape.rank() > 1) {
            for (key, array) in each() {
                let so_far = shape.unwrap_or_default();
                shape = so_far
                    .common(array.shape)
                    .filter(|&whole| size.is_none_or(|size| whole == size));
                if shape.is_none() {
                    let cause = format!(
                        "its shape is {}, which does not broadcast to {so_far}",
                        array.shape
                    );
                    return reader.refuse(&["random", name, key], cause);
                }
            }
        }
        Ok(Self { reader, name, given, shape })
    }

    /// Has the axes of the entry's random terms meet those of its parameters.
    pub(super) fn label(&self, terms: &Array) {
        for (key, array) in &self.given {
            let is_matrix = ["covariance", "shape"].contains(key) && terms.shape.rank() == 1;
            if EACH.contains(key) || is_matrix {
                // One that does not broadcast has been refused.
                let _ = Array::common([terms, array].into_iter());
            }
        }
    }

    fn get(&self, wanted: &str) -> Option<&Array> {
        self.given.iter().find(|(key, _)| *key == wanted).map(|(_, array)| array)
    }

    fn at<T>(&self, key: &str, outcome: Result<T, Error>) -> Result<T, Error> {
        self.reader.at(&["random", self.name, key], outcome)
    }

    fn number(&self, key: &str) -> Result<Option<f64>, Error> {
        self.at(key, self.get(key).map(one).transpose())
    }

    fn each(&self, key: &str) -> Option<Parameter> {
        let array = self.get(key)?;
        let numbers = array.numbers()?;
        Some(match self.shape.filter(|shape| shape.rank() > 1) {
            _ if array.shape.rank() == 0 => numbers[0].into(),
            Some(whole) => {
                Vec::from_iter(array.shape.spread_over(whole).map(|k| numbers[k])).into()
            }
            None => numbers.into(),
        })
    }

    /// By rows.
    fn matrix(&self, key: &str) -> Result<Option<Vec<&[f64]>>, Error> {
        let Some(array) = self.get(key) else { return Ok(None) };
        let (shape, numbers) = (array.shape, array.numbers().unwrap_or_default());
        match shape.rank() {
            _ if numbers.is_empty() => Ok(Some(Vec::new())),
            2 => Ok(Some(numbers.chunks(shape.length(1)).collect())),
            _ => self.at(
                key,
                Err(Error::invalid(format!("expected a matrix, found the shape {shape}"))),
            ),
        }
    }
}

/// The law of an entry, and the samples that it is fitted to. The model checks its parameters.
pub(super) fn read(
    given: &Parameters<'_>,
    spec: &Random,
    sheets: &mut samples::Sheets,
    warnings: &mut Vec<Warning>,
) -> Result<(Law, Option<Samples>), Error> {
    let (reader, name) = (given.reader, given.name);
    let at = |key: &str, error: Error| error.under(reader.document, &["random", name, key]);
    let names = law_names::all();
    let index = law_names::position(&spec.law, &names).map_err(|error| at("law", error))?;
    let family = names[index];
    check_keys(family, spec).map_err(|(key, message)| at(key, Error::invalid(message)))?;
    let (size, dof) = (given.shape.map(Shape::size), given.number("dof")?);
    let needs = |key: &str| at(key, Error::invalid(format!("the {family} law needs `{key}`")));
    let mut shape = given.matrix("shape")?;
    let mut law = match family {
        "student_t" => Law::student_t(dof.ok_or_else(|| needs("dof"))?),
        "uniform_ball" => {
            let mean = given.get("mean").map(|mean| mean.shape).filter(|shape| shape.rank() > 0);
            let size = size.or(mean.map(Shape::size)).ok_or_else(|| needs("size"))?;
            Law::uniform_ball(size, given.number("p")?.unwrap_or(2.0))
        }
        "uniform_ellipsoid" => Law::uniform_ellipsoid(shape.take().ok_or_else(|| needs("shape"))?),
        "uniform_polytope" => {
            Law::uniform_polytope(given.matrix("normals")?.ok_or_else(|| needs("normals"))?)
        }
        _ => Law::independent(Scalar::ALL[index]),
    };
    law = with(law, size, Law::size);
    law = with(law, given.each("mean"), Law::mean);
    law = with(law, given.each("scale"), Law::scale);
    law = with(law, given.each("std"), Law::std);
    law = with(law, given.each("variance"), Law::variance);
    law =
        with(law, given.each("min").zip(given.each("max")), |law, (min, max)| law.range(min, max));
    law = with(law, given.number("radius")?, Law::radius);
    law = with(law, given.matrix("covariance")?, Law::covariance);
    law = with(law, shape, Law::shape);

    let Some(file) = &spec.samples else { return Ok((law, None)) };
    let options = table::Options {
        columns: spec.columns.as_ref().map(OneOrMany::as_slice),
        decimal: given.at("decimal", samples::decimal(spec.decimal.as_deref()))?,
        header: spec.header,
    };
    let path = reader.referenced(file).map_err(|error| at("samples", error))?;
    let samples = source::about_file(&path, warnings, |warnings| {
        let samples = sheets.samples(&path, &options, warnings)?;
        let subject = format!("the {family} law of {}", quoted(name));
        warnings.extend(samples::dependence(&samples));
        warnings.extend(samples::misfits(&samples, dof, &subject));
        Ok(samples)
    })?;
    Ok((law.samples(samples.observations()), Some(samples)))
}

fn with<T>(law: Law, value: Option<T>, set: impl FnOnce(Law, T) -> Law) -> Law {
    match value {
        Some(value) => set(law, value),
        None => law,
    }
}

/// Refuses the keys that would otherwise go unused: those that the model never gets to see.
fn check_keys(family: &str, spec: &Random) -> Result<(), (&'static str, String)> {
    let owned = [
        ("dof", spec.dof.is_some(), &["student_t"][..]),
        ("p", spec.p.is_some(), &["uniform_ball"]),
        ("normals", spec.normals.is_some(), &["uniform_polytope"]),
        ("samples", spec.samples.is_some(), &["normal", "student_t"]),
        ("min", spec.min.is_some(), &["uniform", "triangular"]),
        ("max", spec.max.is_some(), &["uniform", "triangular"]),
    ];
    if let Some((key, _, owners)) =
        owned.iter().find(|(_, given, owners)| *given && !owners.contains(&family))
    {
        return Err((
            key,
            format!("the {family} law has no `{key}`; it belongs to {}", owners.join(" and ")),
        ));
    }
    let dependent = [
        ("min", spec.min.is_some(), "max", spec.max.is_some()),
        ("max", spec.max.is_some(), "min", spec.min.is_some()),
        ("columns", spec.columns.is_some(), "samples", spec.samples.is_some()),
        ("decimal", spec.decimal.is_some(), "samples", spec.samples.is_some()),
        ("header", spec.header.is_some(), "samples", spec.samples.is_some()),
    ];
    match dependent.iter().find(|(_, given, _, partner)| *given && !partner) {
        Some((key, _, partner, _)) => Err((key, format!("`{key}` needs `{partner}` too"))),
        None => Ok(()),
    }
}
