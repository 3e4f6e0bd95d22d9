//! The shape of an array, and the order of its components: the last index runs fastest.

use std::fmt;

use crate::limits::MAX_RANK;

/// The length of each axis. A scalar has none.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Shape {
    lengths: [u32; MAX_RANK],
    rank: u8,
}

impl Shape {
    pub(crate) const SCALAR: Self = Self { lengths: [0; MAX_RANK], rank: 0 };

    /// `None` if there are too many axes. A length too great to store is kept as the greatest, for a
    /// limit to refuse.
    pub(crate) fn new(lengths: impl IntoIterator<Item = usize>) -> Option<Self> {
        let mut shape = Self::SCALAR;
        for length in lengths {
            *shape.lengths.get_mut(usize::from(shape.rank))? =
                u32::try_from(length).unwrap_or(u32::MAX);
            shape.rank += 1;
        }
        Some(shape)
    }

    pub(crate) fn vector(length: usize) -> Self {
        Self::new([length]).unwrap_or_default()
    }

    pub(crate) fn matrix(rows: usize, columns: usize) -> Self {
        Self::new([rows, columns]).unwrap_or_default()
    }

    pub(crate) fn rank(self) -> usize {
        self.rank.into()
    }

    pub(crate) fn length(self, axis: usize) -> usize {
        self.lengths[axis] as usize
    }

    pub(crate) fn lengths(self) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator {
        (0..self.rank()).map(move |axis| self.length(axis))
    }

    /// The number of components.
    pub(crate) fn size(self) -> usize {
        self.lengths().fold(1, usize::saturating_mul)
    }

    /// How far apart the neighbours along an axis are.
    pub(crate) fn stride(self, axis: usize) -> usize {
        self.lengths().skip(axis + 1).fold(1, usize::saturating_mul)
    }

    pub(crate) fn with(mut self, axis: usize, length: usize) -> Self {
        self.lengths[axis] = u32::try_from(length).unwrap_or(u32::MAX);
        self
    }

    pub(crate) fn without(self, axis: usize) -> Self {
        let kept = self.lengths().enumerate().filter(|&(other, _)| other != axis);
        Self::new(kept.map(|(_, length)| length)).unwrap_or_default()
    }

    /// The shape that both broadcast to, by NumPy's rule.
    pub(crate) fn common(self, other: Self) -> Option<Self> {
        let (mut long, short) = if self.rank >= other.rank { (self, other) } else { (other, self) };
        for (axis, length) in (long.rank() - short.rank()..).zip(short.lengths()) {
            match long.length(axis) {
                1 => long = long.with(axis, length),
                own if length == own || length == 1 => {}
                _ => return None,
            }
        }
        Some(long)
    }

    /// For each component of `whole`, the component of this shape that broadcasts to it.
    pub(crate) fn spread_over(self, whole: Self) -> impl Iterator<Item = usize> {
        let mut steps = [0; MAX_RANK];
        for (axis, length) in self.lengths().enumerate() {
            steps[whole.rank() - self.rank() + axis] = usize::from(length > 1) * self.stride(axis);
        }
        let last = whole.rank().saturating_sub(1);
        let (lines, length) = match whole.rank() {
            0 => (whole, 1),
            _ => (whole.without(last), whole.length(last)),
        };
        lines.indices().take(whole.size()).flat_map(move |index| {
            let first: usize = index.iter().zip(steps).map(|(i, step)| i * step).sum();
            (0..length).map(move |k| first + k * steps[last])
        })
    }

    /// The index of each component, in order, padded with zeros.
    pub(crate) fn indices(self) -> impl Iterator<Item = [usize; MAX_RANK]> {
        let mut next = [0; MAX_RANK];
        (0..self.size()).map(move |_| {
            let index = next;
            for axis in (0..self.rank()).rev() {
                next[axis] += 1;
                if next[axis] < self.length(axis) {
                    break;
                }
                next[axis] = 0;
            }
            index
        })
    }

    /// The index of the component at this place in the order.
    pub(crate) fn index(self, place: usize) -> impl Iterator<Item = usize> {
        (0..self.rank()).map(move |axis| place / self.stride(axis) % self.length(axis))
    }

    /// The place of the component with this index, if there is one.
    pub(crate) fn place(self, index: &[usize]) -> Option<usize> {
        let step = |place: usize, (&i, length): (&usize, usize)| {
            (i < length).then_some(place * length + i)
        };
        (index.len() == self.rank()).then(|| index.iter().zip(self.lengths()).try_fold(0, step))?
    }

    /// The name of a component, such as `level`, `x[3]` or `ship[0,1]`.
    pub(crate) fn component(self, name: &str, place: usize) -> String {
        match self.rank {
            0 => name.to_owned(),
            1 => format!("{name}[{place}]"),
            _ => {
                let index: Vec<String> = self.index(place).map(|i| i.to_string()).collect();
                format!("{name}[{}]", index.join(","))
            }
        }
    }
}

/// The array and the index in a name such as `ship[0,1]`, `ship[0, 1]` or `ship[0][1]`.
pub(crate) fn split_component(name: &str) -> impl Iterator<Item = (&str, Vec<usize>)> {
    let opens = name.rmatch_indices('[').take(MAX_RANK);
    opens.filter_map(move |(at, _)| {
        let index = name[at + 1..].strip_suffix(']')?.replace("][", ",");
        let index = index.split(',').map(|i| i.trim().parse().ok()).collect::<Option<_>>()?;
        Some((&name[..at], index))
    })
}

/// As NumPy prints it: `()`, `(3,)`, `(2, 3)`.
impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lengths: Vec<String> = self.lengths().map(|length| length.to_string()).collect();
        write!(f, "({}{})", lengths.join(", "), if self.rank == 1 { "," } else { "" })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_column_and_a_row_broadcast_to_a_matrix() {
        let (column, row) = (Shape::matrix(2, 1), Shape::vector(3));
        let whole = column.common(row).unwrap();
        assert_eq!(whole.to_string(), "(2, 3)");
        assert_eq!(column.spread_over(whole).collect::<Vec<_>>(), [0, 0, 0, 1, 1, 1]);
        assert_eq!(row.spread_over(whole).collect::<Vec<_>>(), [0, 1, 2, 0, 1, 2]);
        assert_eq!(whole.common(Shape::vector(2)), None);
    }

    #[test]
    fn the_name_of_a_component_leads_back_to_it() {
        let shape = Shape::new([2, 3, 4]).unwrap();
        for place in 0..shape.size() {
            let name = shape.component("a[1]", place);
            let (_, index) = split_component(&name).find(|found| found.0 == "a[1]").unwrap();
            assert_eq!(shape.place(&index), Some(place));
        }
        assert!(split_component("m[1][2]").any(|found| found == ("m", vec![1, 2])));
    }
}
