//! Which decimal mark each column has, where the caller does not say.

use std::cell::OnceCell;

use super::cell::{self, Kind, readings, reads_both_ways};
use super::grid::Row;
use super::layout::{HEAD, Table};
use crate::error::{Error, Warning};
use crate::message::quoted;
use crate::number::{self, Decimal};

/// Numbers from 1 up to this are taken for gross returns rather than for thousands.
const GROSS_RETURN: f64 = 1.2;

/// The mark of each of `columns`: the one that it shows, or else the one that the rest of the file
/// shows, or else the one that goes with the separator. `key` is the one that names the file.
pub(super) fn marks(
    table: &Table,
    columns: &[usize],
    separator: Option<u8>,
    key: &str,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Decimal>, Error> {
    let own: Vec<_> = columns.iter().map(|&column| shown(&table.rows, column)).collect();
    let head = &table.rows[..table.rows.len().min(HEAD)];
    let width = head.iter().map(Row::width).max().unwrap_or_default();
    let of_file = agreed(own.iter().flatten().copied())
        .or_else(|| agreed((0..width).filter_map(|column| shown(head, column))));
    let has_counts = &OnceCell::new();
    let mut doubted = Vec::new();
    let mut marks = Vec::new();
    for (&column, own) in columns.iter().zip(own) {
        let mut cells = table.rows.iter().map(|row| (row.line, row.cell(column)));
        let open = own.is_none().then(|| cells.find(|(_, cell)| reads_both_ways(cell))).flatten();
        marks.push(match open {
            Some((line, cell)) => Open { table, column, line, cell, key, has_counts }.settle(
                of_file,
                separator,
                &mut doubted,
            )?,
            None => own.or(of_file).unwrap_or(Decimal::Point),
        });
    }
    // One key settles all the columns, so one warning will do.
    warnings.extend(doubted.into_iter().next());
    Ok(marks)
}

fn agreed(mut marks: impl Iterator<Item = Decimal>) -> Option<Decimal> {
    marks.next().filter(|&first| marks.all(|mark| mark == first))
}

/// The decimal mark of a column, by the first few cells that can be read with only one.
fn shown(rows: &[Row], column: usize) -> Option<Decimal> {
    let vote = |cell: &str| match readings(cell) {
        (Some(_), None) => Some(1),
        (None, Some(_)) => Some(-1),
        _ => None,
    };
    let votes =
        rows.iter().filter_map(|row| vote(row.cell(column))).take(9).reduce(|a: i32, b| a + b)?;
    Some(if votes >= 0 { Decimal::Point } else { Decimal::Comma })
}

/// A column whose numbers can all have either mark, and its first cell in which that matters.
struct Open<'a> {
    table: &'a Table,
    column: usize,
    line: usize,
    cell: &'a str,
    key: &'a str,
    /// Whether some column of the table has dates with points, or whole numbers.
    has_counts: &'a OnceCell<bool>,
}

impl Open<'_> {
    fn settle(
        &self,
        of_file: Option<Decimal>,
        separator: Option<u8>,
        warnings: &mut Vec<Warning>,
    ) -> Result<Decimal, Error> {
        let doubt = format!(
            "{} in {} may have a decimal mark or a thousands mark",
            quoted(self.cell),
            self.table.label(self.column)
        );
        let (mark, guess) = match (of_file, self.cell.contains(','), separator) {
            (Some(mark), ..) => (Some(mark), None),
            (None, true, Some(b';')) => (Some(Decimal::Comma), None),
            (None, true, Some(b',')) => (Some(Decimal::Point), Some("thousands")),
            (None, true, _) => (None, None),
            (None, false, Some(b',')) => (Some(Decimal::Point), None),
            (None, false, Some(b';')) if self.may_be_counts() => (None, None),
            (None, false, _) => (Some(Decimal::Point), Some("a fraction")),
        };
        let Some(mark) = mark.filter(|&mark| self.is_coherent(mark)) else {
            let fix = format!("put `decimal = \".\"` or `decimal = \",\"` beside `{}`", self.key);
            return Err(Error::invalid(format!("{doubt}; {fix}")).on_line(self.line));
        };
        warnings.extend(guess.map(|reading| {
            let message = format!("{doubt}; it is read as {reading} unless `decimal = \",\"`");
            Warning::new(Some(self.line), message)
        }));
        Ok(mark)
    }

    fn cells(&self) -> impl Iterator<Item = &str> {
        self.table.rows.iter().map(|row| row.cell(self.column))
    }

    /// Whether something speaks for points that group thousands: dates such as 31.01.2024 or whole
    /// numbers in another column, unless the column has the look of gross returns.
    fn may_be_counts(&self) -> bool {
        let is_return =
            |cell: &str| cell.parse().is_ok_and(|value| (1.0..GROSS_RETURN).contains(&value));
        let is_sign = |cell: &str| match cell::kind(cell) {
            Kind::Date => cell.matches('.').count() >= 2,
            kind => kind == Kind::Number && !cell.contains('.'),
        };
        let head = || self.table.rows.iter().take(HEAD);
        let shows_sign = |column| head().all(|row| is_sign(row.cell(column)));
        let has_counts = || (0..self.table.rows[0].width()).any(shows_sign);
        !self.cells().all(is_return) && *self.has_counts.get_or_init(has_counts)
    }

    /// Whether the column makes sense with this mark. It does not if `1.175` is then a fraction
    /// beside a far larger `980`, or beside `1,020`.
    fn is_coherent(&self, mark: Decimal) -> bool {
        let sign = if mark == Decimal::Point { '.' } else { ',' };
        let size = |cell: &str| number::parse(cell, mark).map(f64::abs);
        let (marked, others): (Vec<_>, Vec<_>) = self.cells().partition(|cell| cell.contains(sign));
        let mut fractions: Vec<f64> = marked.iter().copied().filter_map(size).collect();
        fractions.sort_unstable_by(f64::total_cmp);
        let Some(median) = fractions.get(fractions.len() / 2) else { return true };
        // A program that writes the zero in `1.020` as a decimal would not write `980` without any.
        let is_padded = marked.iter().any(|cell| cell.ends_with('0'));
        let reach = median * if is_padded { 2.0 } else { 10.0 };
        others.into_iter().filter_map(size).all(|other| other <= reach)
    }
}
