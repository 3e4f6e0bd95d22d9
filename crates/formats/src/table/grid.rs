//! Cuts delimited text into rows and cells.

use csv::{ReaderBuilder, StringRecord};

use super::cell::{self, Kind};
use crate::error::Error;
use crate::limits;
use crate::number::{self, Decimal};

/// A row with at least one cell that is not empty.
#[derive(Debug)]
pub(super) struct Row {
    /// The trimmed cells, one after another.
    text: Box<str>,
    /// Where each cell ends, up to the last that is not empty.
    ends: Box<[u32]>,
    pub line: usize,
    /// Whether a blank row stands just above it.
    pub after_blank: bool,
}

impl Row {
    fn new<'a>(cells: impl Iterator<Item = &'a str>, line: usize, after_blank: bool) -> Self {
        let (mut text, mut ends, mut width) = (String::new(), Vec::new(), 0);
        for cell in cells.map(bare) {
            text += cell;
            // The limit on a file's size keeps this in range.
            ends.push(text.len() as u32);
            width = if cell.is_empty() { width } else { ends.len() };
        }
        Self { text: text.into(), ends: ends[..width].into(), line, after_blank }
    }

    /// The same row with an empty cell in front.
    pub(super) fn indented(&self) -> Self {
        Self::new(std::iter::once("").chain(self.cells()), self.line, self.after_blank)
    }

    /// The cell, which is empty past the end of the row.
    pub(super) fn cell(&self, column: usize) -> &str {
        let Some(&end) = self.ends.get(column) else { return "" };
        &self.text
            [column.checked_sub(1).map_or(0, |before| self.ends[before]) as usize..end as usize]
    }

    /// The number of cells up to the last that is not empty.
    pub(super) fn width(&self) -> usize {
        self.ends.len()
    }

    pub(super) fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.width()).map(|column| self.cell(column))
    }

    pub(super) fn filled(&self) -> impl Iterator<Item = (usize, &str)> {
        self.cells().enumerate().filter(|(_, cell)| !cell.is_empty())
    }

    pub(super) fn is_dated(&self) -> bool {
        self.filled().next().is_some_and(|(_, cell)| cell::kind(cell) == Kind::Date)
    }
}

/// A cell without the spaces and marks around its content.
fn bare(cell: &str) -> &str {
    if let [b'0'..=b'9' | b'-', .., b'0'..=b'9'] = cell.as_bytes() {
        return cell;
    }
    let cell = cell.trim();
    // `="1"` and `'1` are how spreadsheets keep a cell as text.
    let cell = if cell.starts_with("=\"") { &cell[1..] } else { cell };
    let cell = cell.strip_prefix('\'').filter(|rest| rest.parse::<f64>().is_ok()).unwrap_or(cell);
    // Quotes that follow a space are not the CSV reader's to remove.
    cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"')).map_or(cell, str::trim)
}

#[derive(Debug)]
pub(super) struct Grid {
    pub rows: Vec<Row>,
    /// `None` for a single column.
    pub separator: Option<u8>,
}

/// Cuts `text` at the separator that a `sep=` line states, or else at the one that `detect` finds.
pub(super) fn split(text: &str, detect: impl Fn(&str) -> Option<u8>) -> Result<Grid, Error> {
    for (number, line) in (1..).zip(text.split('\n')) {
        limits::check(number, limits::DIMENSION, "lines")
            .and(limits::check(line.len(), limits::LINE_BYTES, "bytes in a line"))
            .map_err(|error| error.on_line(number))?;
    }
    let first = text.lines().next().unwrap_or_default();
    let (separator, body, mut line) = match first.trim_start_matches('"').as_bytes() {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator, ..] if separator.is_ascii() => {
            (Some(*separator), &text[first.len()..], 1)
        }
        _ => (detect(text), text, 1),
    };
    let marks = body.bytes().filter(|&byte| byte == b'\n' || Some(byte) == separator).count();
    limits::check(marks, limits::VALUES, "cells")?;
    // Runs of spaces become one separator; a single column is split at a byte that it does not
    // hold.
    let squeezed = (separator == Some(b' ')).then(|| {
        body.lines()
            .map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ") + "\n")
            .collect::<String>()
    });
    let body = squeezed.as_deref().unwrap_or(body).as_bytes();
    let mut reader = ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator.unwrap_or(0))
        .from_reader(body);
    let (mut rows, mut cells, mut offset, mut after_blank) =
        (Vec::new(), StringRecord::new(), 0, false);
    loop {
        let more = reader
            .read_record(&mut cells)
            .map_err(|error| Error::syntax(error.to_string()).on_line(line))?;
        if !more {
            return Ok(Grid { rows, separator });
        }
        let end = usize::try_from(reader.position().byte()).unwrap_or(usize::MAX).min(body.len());
        let consumed = &body[std::mem::replace(&mut offset, end)..end];
        let blanks = consumed.iter().take_while(|&&byte| byte == b'\n').count();
        let first_line = line + blanks;
        line += consumed.iter().filter(|&&byte| byte == b'\n').count();
        let unpaired = || consumed.iter().filter(|&&byte| byte == b'"').count() % 2 == 1;
        if line > first_line + 1 && unpaired() {
            return Err(
                Error::syntax("a quote that opens here is never closed").on_line(first_line)
            );
        }
        let row = Row::new(cells.iter(), first_line, after_blank || blanks > 0);
        // A rule under the headings, as in Markdown, counts as blank. One dash is a missing number.
        let is_rule =
            |cell: &str| cell.len() >= 3 && cell.bytes().all(|byte| b"-:=".contains(&byte));
        after_blank = row.filled().all(|(_, cell)| is_rule(cell));
        if !after_blank {
            rows.push(row);
        }
    }
}

/// The separator that most lines have outside quotes. A comma comes last: it may be a decimal mark.
pub(super) fn detect(text: &str, decimal: Option<Decimal>) -> Option<u8> {
    let is_content = |line: &&str| line.contains(|c: char| c.is_ascii_digit());
    let lines: Vec<&str> = text.lines().map(str::trim).filter(is_content).take(200).collect();
    let most = |test: &dyn Fn(&str) -> bool| {
        2 * lines.iter().filter(|line| test(line)).count() > lines.len()
    };
    let unquoted = |line: &str, mark: u8| {
        line.split('"').step_by(2).any(|part| part.as_bytes().contains(&mark))
    };
    if let Some(separator) =
        [b';', b'\t', b'|'].into_iter().find(|&mark| most(&|line| unquoted(line, mark)))
    {
        // Tabs that only pad the cells of a comma-separated file.
        let padding = separator == b'\t' && most(&|line| line.contains(",\t"));
        return Some(if padding { b',' } else { separator });
    }
    // One column of `12,5`: the line above the numbers has no comma, as it would for two columns.
    let one_number = |line: &str| {
        [Decimal::Comma, Decimal::Point].iter().any(|&mark| number::parse(line, mark).is_some())
    };
    let heading = text
        .lines()
        .filter(|line| !line.trim().is_empty())
        .take(200)
        .take_while(|line| !one_number(line))
        .last();
    // With no such line, `1,020` tells: a cell of its own would not start with a zero.
    let is_padded = |line: &&str| line.contains(",0") && cell::reads_both_ways(line);
    let is_one_column =
        heading.map_or_else(|| lines.iter().any(is_padded), |line| !unquoted(line, b','));
    if most(&one_number) && (decimal == Some(Decimal::Comma) || is_one_column) {
        let spaced = most(&|line| line.contains(' '))
            && heading.is_some_and(|line| line.trim().contains(' '));
        return (spaced && most(&is_spaced_numbers) && !most(&|line| line.contains(',')))
            .then_some(b' ');
    }
    if most(&|line| unquoted(line, b',')) {
        Some(b',')
    } else {
        most(&is_spaced_numbers).then_some(b' ')
    }
}

/// Whether the line has several words, all numbers but perhaps the first.
fn is_spaced_numbers(line: &str) -> bool {
    let mut rest = line.split_whitespace().skip(1).peekable();
    rest.peek().is_some() && rest.all(|word| word.parse::<f64>().is_ok())
}
