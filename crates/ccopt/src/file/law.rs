//! From an entry of `random` to a [`Law`].

use formats::message::quoted;
use formats::number::Decimal;
use formats::table;
use layercake::Scalar;

use super::error::{Error, Warning};
use super::reader::Reader;
use super::spec::{Matrix, Random};
use super::values::{OneOrMany, floats};
use super::{law_names, samples, source};
use crate::Law;

fn rows(matrix: &Matrix) -> impl Iterator<Item = Vec<f64>> {
    matrix.iter().map(|row| floats(row))
}

/// The law of the entry `name`, and the columns that it is fitted to. The model checks its
/// parameters.
pub(super) fn read(
    reader: &Reader<'_>,
    name: &str,
    spec: &Random,
    sheets: &mut samples::Sheets,
    warnings: &mut Vec<Warning>,
) -> Result<(Law, Vec<String>), Error> {
    let at = |key: &str, error: Error| error.under(reader.document, &["random", name, key]);
    let names = law_names::all();
    let index = law_names::position(&spec.law, &names).map_err(|error| at("law", error))?;
    let family = names[index];
    check_keys(family, spec).map_err(|(key, message)| at(key, Error::invalid(message)))?;
    let size = spec.size.map(|size| size.0);
    let needs = |key: &str| at(key, Error::invalid(format!("the {family} law needs `{key}`")));
    let mut law = match family {
        "student_t" => Law::student_t(spec.dof.ok_or_else(|| needs("dof"))?.0),
        "uniform_ball" => {
            let size = size.or(spec.mean.as_ref().and_then(OneOrMany::len));
            Law::uniform_ball(size.ok_or_else(|| needs("size"))?, spec.p.map_or(2.0, |p| p.0))
        }
        "uniform_ellipsoid" => {
            Law::uniform_ellipsoid(rows(spec.shape.as_ref().ok_or_else(|| needs("shape"))?))
        }
        "uniform_polytope" => {
            Law::uniform_polytope(rows(spec.normals.as_ref().ok_or_else(|| needs("normals"))?))
        }
        _ => Law::independent(Scalar::ALL[index]),
    };
    law = given(law, size, Law::size);
    law = given(law, spec.mean.as_ref(), Law::mean);
    law = given(law, spec.scale.as_ref(), Law::scale);
    law = given(law, spec.std.as_ref(), Law::std);
    law = given(law, spec.variance.as_ref(), Law::variance);
    law =
        given(law, spec.min.as_ref().zip(spec.max.as_ref()), |law, (min, max)| law.range(min, max));
    law = given(law, spec.radius.map(|radius| radius.0), Law::radius);
    law = given(law, spec.covariance.as_ref().map(rows), Law::covariance);
    law = given(
        law,
        spec.shape.as_ref().filter(|_| family != "uniform_ellipsoid").map(rows),
        Law::shape,
    );

    let Some(file) = &spec.samples else { return Ok((law, Vec::new())) };
    let decimal = match spec.decimal.as_deref() {
        None => None,
        Some(".") => Some(Decimal::Point),
        Some(",") => Some(Decimal::Comma),
        Some(other) => {
            return Err(at("decimal", Error::not_among("decimal mark", other, &[".", ","])));
        }
    };
    let options = table::Options {
        columns: spec.columns.as_ref().map(OneOrMany::as_slice),
        decimal,
        header: spec.header,
    };
    let path = reader.referenced(file).map_err(|error| at("samples", error))?;
    let samples = source::about_file(&path, warnings, |warnings| {
        let samples = sheets.samples(&path, &options, warnings)?;
        let subject = format!("the {family} law of {}", quoted(name));
        warnings.extend(samples::dependence(&samples));
        warnings.extend(samples::misfits(&samples, spec.dof.map(|dof| dof.0), &subject));
        Ok(samples)
    })?;
    Ok((law.samples(samples.observations()), samples.labels))
}

fn given<T>(law: Law, value: Option<T>, set: impl FnOnce(Law, T) -> Law) -> Law {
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
