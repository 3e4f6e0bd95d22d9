//! The arrays of a model file's `data`, and those of CSV files.

use std::path::Path;

use formats::table::{self, Options};

use super::error::{Error, Warning};
use super::reader::Reader;
use super::samples::{self, Sheets};
use super::source;
use super::spec::Table;
use super::values::OneOrMany;
use crate::Array;
use crate::model::Axis;
use crate::shape::Shape;

/// Reads a table of numbers from a CSV file, as a model file's `data` does. Its row and column names
/// are the labels of the array, and a single row or column is a vector.
///
/// `columns` picks columns by name; with none, every column of numbers is taken.
pub fn read_table(
    path: impl AsRef<Path>,
    columns: &[&str],
) -> Result<(Array, Vec<Warning>), Error> {
    let (path, mut warnings) = (path.as_ref(), Vec::new());
    let names: Vec<String> = columns.iter().map(|&name| name.to_owned()).collect();
    let options = Options {
        columns: Some(&names[..]).filter(|names| !names.is_empty()),
        decimal: None,
        header: None,
    };
    let data = source::about_file(path, &mut warnings, |warnings| {
        Sheets::default().data(path, &options, warnings)
    })?;
    Ok((array(data, false), warnings))
}

/// The table of the entry `name`.
pub(super) fn table(
    reader: &Reader<'_>,
    name: &str,
    spec: &Table,
    sheets: &mut Sheets,
    warnings: &mut Vec<Warning>,
) -> Result<Array, Error> {
    if spec.column.is_some() && spec.columns.is_some() {
        return reader.refuse(&["data", name], "give `column` or `columns`, not both");
    }
    let one = spec.column.as_ref().map(std::slice::from_ref);
    let options = Options {
        columns: one.or(spec.columns.as_ref().map(OneOrMany::as_slice)),
        decimal: reader
            .at(&["data", name, "decimal"], samples::decimal(spec.decimal.as_deref()))?,
        header: spec.header,
    };
    let path = reader.at(&["data", name, "file"], reader.referenced(&spec.file))?;
    let data =
        source::about_file(&path, warnings, |warnings| sheets.data(&path, &options, warnings))?;
    Ok(array(data, spec.columns.is_some()))
}

fn array(data: table::Data, is_matrix: bool) -> Array {
    let [rows, columns] =
        [data.row_names, data.column_names].map(|names| names.map(Axis::labelled));
    let (shape, axes) = match (data.rows, data.columns) {
        (length, 1) if !is_matrix => (Shape::vector(length), vec![rows]),
        (1, length) if !is_matrix => (Shape::vector(length), vec![columns]),
        (height, width) => (Shape::matrix(height, width), vec![rows, columns]),
    };
    let mut array = Array::of_numbers(shape, data.values);
    array.axes = axes;
    array
}
