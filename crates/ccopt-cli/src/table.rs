//! Columns of text.

use std::fmt;

use unicode_width::UnicodeWidthStr;

use crate::format;

/// The most characters in a cell.
const WIDEST: usize = 60;

/// Rows under a header. A column with nothing in it is left out, and so is a table with no rows.
#[derive(Debug)]
pub(crate) struct Table {
    header: Vec<String>,
    rows: Vec<Vec<String>>,
    left_out: usize,
}

impl Table {
    /// The first `most` of `rows`, which are as long as the header.
    pub(crate) fn new(
        header: impl IntoIterator<Item: AsRef<str>>,
        rows: impl IntoIterator<Item: IntoIterator<Item = String>, IntoIter: ExactSizeIterator>,
        most: usize,
    ) -> Self {
        fn tidy(row: impl IntoIterator<Item: AsRef<str>>) -> Vec<String> {
            row.into_iter().map(|cell| format::shortened(cell.as_ref(), WIDEST)).collect()
        }
        let rows = rows.into_iter();
        let left_out = rows.len().saturating_sub(most);
        Self { header: tidy(header), rows: rows.take(most).map(tidy).collect(), left_out }
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = |column: usize| {
            let widest = self.rows.iter().map(|row| row[column].width()).max()?;
            (widest > 0).then(|| (column, widest.max(self.header[column].width())))
        };
        let columns: Vec<_> = (0..self.header.len()).filter_map(width).collect();
        let has_header = !self.rows.is_empty();
        for row in has_header.then_some(&self.header).into_iter().chain(&self.rows) {
            let mut line = String::new();
            for &(column, width) in &columns {
                line += &row[column];
                line += &" ".repeat(width + 2 - row[column].width());
            }
            writeln!(f, "{}", line.trim_end())?;
        }
        match self.left_out {
            0 => Ok(()),
            more => writeln!(f, "... and {} (see --all)", format::count(more as u64, "more line")),
        }
    }
}

/// Labels with their values. A label with no value is left out.
pub(crate) fn facts<const N: usize>(facts: [(&str, Option<String>); N]) -> String {
    let width = facts.iter().filter(|fact| fact.1.is_some()).map(|fact| fact.0.len()).max();
    let line = |(label, value): (&str, Option<String>)| {
        Some(format!("{label:0$}  {1}\n", width?, format::printable(&value?)))
    };
    facts.into_iter().filter_map(line).collect()
}
