//! Indexing, slicing and transposing.

use std::ops::{Range, RangeFrom, RangeFull, RangeTo};

use super::{Array, Outcome};
use crate::ExprError;
use crate::error::Misfit;
use crate::model::axis::{Axes, Axis};
use crate::model::budget::Budget;
use crate::shape::Shape;

const NOT_WHOLE: ExprError = ExprError::Argument("an index must be a whole number");
const NO_STEP: ExprError = ExprError::Argument("the step of a slice cannot be 0");

/// What picks from an [`Array`]: a number, a range or a list of numbers, or a tuple with one of those
/// for each axis. A negative number counts from the end.
///
/// | NumPy | here |
/// | --- | --- |
/// | `x[-1]`, `x[1:]`, `x[:-1]` | `x.at(-1)`, `x.at(1..)`, `x.at(..-1)` |
/// | `m[0, 1]`, `m[:, 1]`, `x[[0, 2]]` | `m.at((0, 1))`, `m.at((.., 1))`, `x.at([0, 2])` |
/// | `x[::2]`, `x[:, None]` | `x.at(Index::from(..).step(2))`, `x.at((.., Index::new_axis()))` |
#[derive(Debug, Clone)]
pub struct Index(pub(super) Vec<Subscript>);

/// What picks along one axis.
#[derive(Debug, Clone)]
pub(crate) enum Subscript {
    /// Whole numbers, in any shape.
    Places(Array),
    /// The start, the end and the step.
    Slice(Option<i64>, Option<i64>, i64),
    NewAxis,
}

impl Index {
    /// Adds an axis of length one.
    pub fn new_axis() -> Self {
        Self(vec![Subscript::NewAxis])
    }

    /// Gives its ranges this step, which may be negative.
    #[must_use]
    pub fn step(mut self, step: isize) -> Self {
        for subscript in &mut self.0 {
            if let Subscript::Slice(.., own) = subscript {
                *own = step as i64;
            }
        }
        self
    }

    fn slice(start: Option<f64>, end: Option<f64>) -> Self {
        Self(vec![Subscript::Slice(start.map(|i| i as i64), end.map(|i| i as i64), 1)])
    }
}

impl From<RangeFull> for Index {
    fn from(_: RangeFull) -> Self {
        Self::slice(None, None)
    }
}

impl<A: Into<Self>, B: Into<Self>> From<(A, B)> for Index {
    fn from((first, second): (A, B)) -> Self {
        Self([first.into().0, second.into().0].concat())
    }
}

macro_rules! from_integers {
    ($($kind:ty),*) => {$(
        from_integers!(@ $kind, |i| Index(vec![Subscript::Places((i as f64).into())]));
        from_integers!(@ Range<$kind>, |r| Index::slice(Some(r.start as f64), Some(r.end as f64)));
        from_integers!(@ RangeFrom<$kind>, |r| Index::slice(Some(r.start as f64), None));
        from_integers!(@ RangeTo<$kind>, |r| Index::slice(None, Some(r.end as f64)));
        from_integers!(@ &[$kind], |list| {
            Index(vec![Subscript::Places(list.iter().map(|&i| i as f64).collect())])
        });

        impl<const N: usize> From<[$kind; N]> for Index {
            fn from(list: [$kind; N]) -> Self {
                list.as_slice().into()
            }
        }
    )*};
    (@ $kind:ty, |$value:ident| $index:expr) => {
        impl From<$kind> for Index {
            fn from($value: $kind) -> Self {
                $index
            }
        }
    };
}
from_integers!(i32, isize, usize);

/// Some axes of the result, and how far each of their components is from the array's first.
struct Pick {
    shape: Shape,
    axes: Axes,
    offsets: Vec<usize>,
}

/// The places that a slice takes from an axis of this length. Its ends are clipped, as in Python.
fn places(start: Option<i64>, end: Option<i64>, step: i64, length: usize) -> Outcome<Vec<usize>> {
    let (length, backward) = (length as i64, i64::from(step < 0));
    let clip = |i: i64| if i < 0 { (i + length).max(-backward) } else { i.min(length - backward) };
    let stride = usize::try_from(step.unsigned_abs()).unwrap_or(usize::MAX);
    let (start, end) = (start.map(clip), end.map(clip));
    Ok(match step {
        0 => return Err(NO_STEP),
        1.. => (start.unwrap_or(0)..end.unwrap_or(length))
            .step_by(stride)
            .map(|i| i as usize)
            .collect(),
        _ => {
            let range = end.unwrap_or(-1) + 1..start.unwrap_or(length - 1) + 1;
            range.rev().step_by(stride).map(|i| i as usize).collect()
        }
    })
}

impl Array {
    /// As a number that indexes, slices or names an axis.
    pub(crate) fn whole_number(&self) -> Outcome<i64> {
        match self.numbers() {
            Some(&[number]) if number.fract() == 0.0 => Ok(number as i64),
            _ => Err(NOT_WHOLE),
        }
    }

    fn place(&self, axis: usize, index: f64) -> Outcome<usize> {
        let length = self.shape.length(axis) as f64;
        match index.fract() == 0.0 {
            true if (-length..length).contains(&index) => Ok(index.rem_euclid(length) as usize),
            true => Err(Misfit::Index(index as i64, axis, self.shape).into()),
            false => Err(NOT_WHOLE),
        }
    }

    /// A scalar is indexed as a vector of one component.
    pub(crate) fn select(&self, subscripts: &[Subscript], budget: &Budget) -> Outcome {
        let used = subscripts.iter().filter(|s| !matches!(s, Subscript::NewAxis)).count();
        if used > self.shape.rank() {
            return match (used, self.shape.rank()) {
                (1, 0) => self.clone().with_shape(Shape::vector(1)).select(subscripts, budget),
                _ => Err(Misfit::Indices(used, self.shape).into()),
            };
        }
        if let Some(place) = self.component(subscripts)? {
            let item = self.items.get(place);
            return budget.spend(item.len().saturating_sub(1)).map(|()| item.into());
        }
        let rest = std::iter::repeat_n(&Subscript::Slice(None, None, 1), self.shape.rank() - used);
        let (mut picks, mut listed, mut axis) = (Vec::new(), Vec::new(), 0);
        for subscript in subscripts.iter().chain(rest) {
            match *subscript {
                Subscript::Places(ref list) => listed.push((picks.len(), axis, list)),
                Subscript::Slice(start, end, step) => {
                    let places = places(start, end, step, self.shape.length(axis))?;
                    budget.spend(places.len() / 4)?;
                    picks.push(self.along(axis, places));
                }
                Subscript::NewAxis => {
                    picks.push(Pick {
                        shape: Shape::vector(1),
                        axes: vec![None],
                        offsets: vec![0],
                    });
                    continue;
                }
            }
            axis += 1;
        }
        // Lists pick together. Their axes stand where they do, or first if a slice parts them.
        if let (Some(first), Some(last)) = (listed.first(), listed.last()) {
            picks
                .insert(if first.0 == last.0 { first.0 } else { 0 }, self.listed(&listed, budget)?);
        }
        self.picked(picks, budget)
    }

    /// The place of the one component that a number for each axis picks.
    fn component(&self, subscripts: &[Subscript]) -> Outcome<Option<usize>> {
        let mut place = 0;
        for (axis, subscript) in subscripts.iter().enumerate() {
            let Subscript::Places(index) = subscript else { return Ok(None) };
            let (0, Some(&[index])) = (index.shape.rank(), index.numbers()) else {
                return Ok(None);
            };
            place = place * self.shape.length(axis) + self.place(axis, index)?;
        }
        Ok((subscripts.len() == self.shape.rank()).then_some(place))
    }

    fn along(&self, axis: usize, places: Vec<usize>) -> Pick {
        let is_whole = places.iter().copied().eq(0..self.shape.length(axis));
        let own: Option<Axis> = match is_whole {
            true => self.axes[axis].clone(),
            false => self.part_of_axis(axis, places.iter().copied()),
        };
        let (shape, stride) = (Shape::vector(places.len()), self.shape.stride(axis));
        Pick { shape, axes: vec![own], offsets: places.into_iter().map(|i| i * stride).collect() }
    }

    /// What these lists pick, each given after its place among the picks and its axis.
    fn listed(&self, lists: &[(usize, usize, &Self)], budget: &Budget) -> Outcome<Pick> {
        let (shape, mut axes) = Self::common(lists.iter().map(|list| list.2))?;
        budget.spend(shape.size())?;
        let mut offsets = vec![0; shape.size()];
        for &(_, axis, list) in lists {
            let indices = list.numbers().ok_or(NOT_WHOLE)?;
            let places = indices.iter().map(|&index| self.place(axis, index));
            let places = places.collect::<Outcome<Vec<_>>>()?;
            for (offset, k) in offsets.iter_mut().zip(list.shape.spread_over(shape)) {
                *offset += places[k] * self.shape.stride(axis);
            }
            if let ([own @ None], true) = (&mut axes[..], list.shape == shape) {
                *own = self.part_of_axis(axis, places.into_iter());
            }
        }
        Ok(Pick { shape, axes, offsets })
    }

    fn picked(&self, picks: Vec<Pick>, budget: &Budget) -> Outcome {
        let shape = Shape::new(picks.iter().flat_map(|pick| pick.shape.lengths()));
        let shape = shape.ok_or(Misfit::Rank)?;
        let counts = picks.iter().map(|pick| pick.offsets.len());
        // A pick of one component has no say in the order.
        let grid = Shape::new(counts.filter(|&count| count != 1)).ok_or(Misfit::Rank)?;
        let (fixed, moving): (Vec<_>, Vec<_>) = picks.iter().partition(|p| p.offsets.len() == 1);
        let first: usize = fixed.iter().map(|pick| pick.offsets[0]).sum();
        let place = |index: [usize; _]| {
            first + moving.iter().zip(index).map(|(pick, i)| pick.offsets[i]).sum::<usize>()
        };
        let items = match shape.size() > self.shape.size() {
            true => self.items.clone().shared(budget)?,
            false => self.items.clone(),
        };
        let items = items.gather(grid.indices().map(place), shape.size(), budget)?;
        Ok(Self { shape, axes: picks.into_iter().flat_map(|pick| pick.axes).collect(), items })
    }

    /// With its axes in the opposite order.
    pub(crate) fn transposed(self, budget: &Budget) -> Outcome {
        if self.shape.rank() < 2 {
            return Ok(self);
        }
        let whole = |axis: usize| self.along(axis, (0..self.shape.length(axis)).collect());
        self.picked((0..self.shape.rank()).rev().map(whole).collect(), budget)
    }
}
