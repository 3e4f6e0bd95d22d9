//! A sweep as CSV.

use super::Level;
use crate::failure::Failure;
use crate::format::printable;

/// A line for each risk, and a column for each variable.
///
/// A variable's column is headed `variables.NAME`. With that prefix no spreadsheet takes a name for
/// a formula, a number or a date, and none clashes with the other columns.
pub(super) fn write(levels: &[Level]) -> Result<Vec<u8>, Failure> {
    let failure = |error: csv::Error| Failure::new(format_args!("cannot make the CSV: {error}"));
    let point = levels.iter().find_map(|level| level.solution.point());
    let names = point.iter().flat_map(|point| point.variables());
    let mut header = ["risk", "status", "objective", "bound"].map(str::to_owned).to_vec();
    header.extend(names.map(|(name, _)| format!("variables.{}", printable(&name))));

    // Every name is quoted, for spreadsheets that split a line at semicolons.
    let mut writer =
        csv::WriterBuilder::new().quote_style(csv::QuoteStyle::NonNumeric).from_writer(Vec::new());
    writer.write_record(&header).map_err(failure)?;
    let cell = |value: Option<f64>| value.map(|value| format!("{value:?}")).unwrap_or_default();
    for Level { risk, solution } in levels {
        let mut record = vec![cell(Some(*risk)), solution.status().to_string()];
        record.extend([solution.objective(), solution.bound].map(cell));
        record.extend(solution.point().iter().flat_map(|p| p.values()).map(|&x| cell(Some(x))));
        record.resize(header.len(), String::new());
        writer.write_record(&record).map_err(failure)?;
    }
    writer.into_inner().map_err(|error| failure(error.into_error().into()))
}
