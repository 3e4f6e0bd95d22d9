//! Arrays that are made of others.

use super::items::Items;
use super::{Array, Outcome};
use crate::error::Misfit;
use crate::model::axis::align;
use crate::model::budget::Budget;
use crate::shape::Shape;

impl Array {
    /// The array whose components along a new first axis are these, which have one shape.
    pub(crate) fn stack(arrays: Vec<Self>, budget: &Budget) -> Outcome {
        let each = arrays.first().map_or(Shape::SCALAR, |first| first.shape);
        if let Some(other) = arrays.iter().find(|array| array.shape != each) {
            return Err(Misfit::Join(each, other.shape, 0).into());
        }
        if each.rank() == 0 {
            budget.spend(arrays.len())?;
            let numbers = arrays.iter().map(|array| Some(array.numbers()?[0]));
            let (shape, numbers) =
                (Shape::vector(arrays.len()), numbers.collect::<Option<Vec<_>>>());
            return Ok(match numbers {
                Some(numbers) => Self::of_numbers(shape, numbers),
                None => {
                    Self::new(shape, Items::collect(arrays.into_iter().map(Self::into_scalar))?)
                }
            });
        }
        let shape = Shape::new([arrays.len()].into_iter().chain(each.lengths()));
        let shape = shape.ok_or(Misfit::Rank)?;
        let axes = [None].into_iter().chain(Self::common(arrays.iter())?.1).collect();
        let pieces = arrays.into_iter().map(|array| (array, each)).collect();
        Ok(Self { shape, axes, items: interleaved(pieces, 1, budget)? })
    }

    /// Joins arrays along an axis. One with fewer axes than the others is a single slice, and
    /// broadcasts to it: a number before a vector, or a column before a matrix.
    pub(crate) fn join(arrays: Vec<Self>, axis: i64, budget: &Budget) -> Outcome {
        let widest = arrays.iter().rev().max_by_key(|array| array.shape.rank());
        let Some(widest) = widest.filter(|widest| widest.shape.rank() > 0).cloned() else {
            let vector = Self::stack(arrays, budget)?;
            return vector.axis(axis).map(|_| vector);
        };
        let (axis, mut length) = (widest.axis(axis)?, 0_usize);
        let (slice, mut axes) = (widest.shape.without(axis), widest.axes.clone());
        let mut pieces = Vec::new();
        for mut array in arrays {
            let is_slice = array.shape.rank() <= slice.rank();
            let own = if is_slice { 1 } else { array.shape.length(axis) };
            let fits = match is_slice {
                true => array.shape.common(slice) == Some(slice),
                false => array.shape.without(axis) == slice,
            };
            if !fits {
                return Err(Misfit::Join(widest.shape, array.shape, axis).into());
            }
            if !is_slice {
                array.axes[axis] = None;
                align((array.shape, &array.axes), array.shape, &mut axes);
            }
            length = length.saturating_add(own);
            let whole = if is_slice { slice } else { array.shape };
            pieces.push((array, whole));
        }
        axes[axis] = None;
        let (shape, turns) = (widest.shape.with(axis, length), widest.shape.lengths().take(axis));
        let turns = turns.product();
        drop(widest);
        Ok(Self { shape, axes, items: interleaved(pieces, turns, budget)? })
    }
}

/// The components of arrays, each broadcast to a shape, taken from each in so many `turns`.
fn interleaved(pieces: Vec<(Array, Shape)>, turns: usize, budget: &Budget) -> Outcome<Items> {
    fn mix<T>(mut sources: Vec<(impl Iterator<Item = T>, usize)>, turns: usize) -> Vec<T> {
        let mut all = Vec::with_capacity(sources.iter().map(|source| source.1).sum());
        for _ in 0..turns {
            sources.iter_mut().for_each(|(items, count)| all.extend(items.take(*count / turns)));
        }
        all
    }
    let count = pieces.iter().fold(0_usize, |sum, piece| sum.saturating_add(piece.1.size()));
    let turns = turns.min(count);
    budget.spend(count)?;
    let numbers = pieces.iter().map(|(array, whole)| {
        let numbers = array.numbers()?;
        Some((array.shape.spread_over(*whole).map(|place| numbers[place]), whole.size()))
    });
    if let Some(sources) = numbers.collect::<Option<Vec<_>>>() {
        return Ok(Items::Numbers(mix(sources, turns).into()));
    }
    budget.spend(count)?;
    let spread =
        pieces.into_iter().map(|(array, whole)| Ok((array.spread(whole, budget)?, whole.size())));
    Items::collect(mix(spread.collect::<Outcome<_>>()?, turns).into_iter().map(Ok))
}
