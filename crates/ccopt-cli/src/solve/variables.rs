//! The variables of a point in a report: in their shapes if there is room, and else in summary.

use ccopt::{Array, Point};
use unicode_width::UnicodeWidthStr;

use crate::format::number;
use crate::table::Table;

/// The widest that a matrix is printed.
const WIDTH: usize = 100;
/// The lines that the heading of a matrix takes, with the blank before it.
const HEADING: usize = 2;
/// Where variables are left out, one in so many of the lines may go to the summary of arrays.
const SUMMARY_PART: usize = 3;
/// An interior-point method leaves this share of the largest value where the answer is zero.
const TRACE: f64 = 1e-8;

struct Variables<'a> {
    arrays: Vec<(&'a str, Array)>,
    /// A value below this is shown as zero.
    trace: f64,
}

/// About `most` lines in all.
pub(super) fn sections(point: &Point, most: usize) -> Vec<String> {
    let trace = TRACE * largest(point.values()).min(1.0);
    let variables = Variables { arrays: point.arrays().collect(), trace };
    variables.whole(most).unwrap_or_else(|| variables.summary(most))
}

fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |top, x| x.abs().max(top))
}

fn values(array: &Array) -> &[f64] {
    array.numbers().unwrap_or_default()
}

/// The label of a place along an axis, or else its number.
fn label(array: &Array, axis: usize, place: usize) -> String {
    array.labels(axis).map_or_else(|| place.to_string(), |labels| labels[place].clone())
}

impl Variables<'_> {
    fn number(&self, value: f64) -> String {
        number(if value.abs() < self.trace { 0.0 } else { value }, 6)
    }

    /// The values of an array that is shown as a whole, with no traces of its own largest.
    fn cleaned(&self, array: &Array) -> Vec<f64> {
        let trace = self.trace.max(TRACE * largest(values(array)));
        values(array).iter().map(|&x| if x.abs() < trace { 0.0 } else { x }).collect()
    }

    /// The name, the labels and the value of a component.
    fn line(&self, (name, array): &(&str, Array), place: usize) -> [String; 3] {
        let (shape, mut rest) = (array.shape(), place);
        let mut index = vec![0; shape.len()];
        for (i, length) in index.iter_mut().zip(&shape).rev() {
            (*i, rest) = (rest % length, rest / length);
        }
        let numbers: Vec<String> = index.iter().map(usize::to_string).collect();
        let name = if shape.is_empty() {
            name.to_string()
        } else {
            format!("{name}[{}]", numbers.join(","))
        };
        let has_labels = (0..shape.len()).any(|axis| array.labels(axis).is_some());
        let labels =
            index.iter().enumerate().filter(|_| has_labels).map(|(k, &i)| label(array, k, i));
        [name, labels.collect::<Vec<_>>().join(", "), self.number(values(array)[place])]
    }

    /// A matrix as rows and columns, if it is one that is not too wide.
    fn grid(&self, (name, array): &(&str, Array), most: usize) -> Option<String> {
        let [rows, columns] = array.shape()[..] else { return None };
        if rows > most || columns > WIDTH {
            return None;
        }
        let header = [name.to_string()].into_iter().chain((0..columns).map(|j| label(array, 1, j)));
        let row = |(i, row): (usize, &[f64])| -> Vec<String> {
            [label(array, 0, i)].into_iter().chain(row.iter().map(|&x| self.number(x))).collect()
        };
        let text =
            Table::new(header, self.cleaned(array).chunks(columns).enumerate().map(row), most)
                .to_string();
        text.lines().all(|line| line.width() <= WIDTH).then_some(text)
    }

    /// All of them in the model's order, if they fit.
    fn whole(&self, most: usize) -> Option<Vec<String>> {
        let (mut grids, mut listed, mut lines) = (Vec::new(), Vec::new(), 0);
        for entry in &self.arrays {
            match self.grid(entry, most) {
                Some(grid) => {
                    lines += entry.1.shape()[0] + HEADING;
                    grids.push(grid);
                }
                None => {
                    lines += values(&entry.1).len();
                    listed.push(entry);
                }
            }
            if lines > most.saturating_add(if grids.is_empty() { 0 } else { 2 * HEADING }) {
                return None;
            }
        }
        let each = listed
            .into_iter()
            .flat_map(|entry| (0..values(&entry.1).len()).map(move |k| (entry, k)));
        let rows: Vec<_> = each.map(|(entry, place)| self.line(entry, place)).collect();
        grids.insert(0, Table::new(["variable", "label", "value"], rows, usize::MAX).to_string());
        Some(grids)
    }

    /// The range of each array, and the largest components.
    fn summary(&self, most: usize) -> Vec<String> {
        let arrays: Vec<_> =
            self.arrays.iter().filter(|entry| values(&entry.1).len() > 1).collect();
        let range = |(name, array): &&(&str, Array)| {
            let (all, shape) = (self.cleaned(array), array.shape());
            let extreme = |pick| self.number(all.iter().copied().reduce(pick).unwrap_or_default());
            [
                name.to_string(),
                shape.iter().map(usize::to_string).collect::<Vec<_>>().join(" x "),
                all.iter().filter(|&&x| x != 0.0).count().to_string(),
                extreme(f64::min as fn(f64, f64) -> f64),
                extreme(f64::max),
            ]
        };
        let header = ["array", "shape", "not zero", "least", "greatest"];
        let ranges = Table::new(header, arrays.iter().map(range), most / SUMMARY_PART).to_string();

        let each = self.arrays.iter().flat_map(|entry| {
            values(&entry.1).iter().enumerate().map(move |(place, x)| (x.abs(), entry, place))
        });
        let mut sorted: Vec<_> = each.collect();
        sorted.sort_by(|a, b| b.0.total_cmp(&a.0));
        let rows = sorted.into_iter().map(|(_, entry, place)| self.line(entry, place));
        let room = most - ranges.lines().count() - usize::from(!ranges.is_empty());
        vec![
            ranges,
            Table::new(["variable, largest first", "label", "value"], rows, room).to_string(),
        ]
    }
}
