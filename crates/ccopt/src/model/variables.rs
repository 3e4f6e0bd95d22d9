//! A model's variables and random terms.

use std::ops::{Bound, Range, RangeBounds};

use super::array::Array;
use super::axis::{Axes, Axis};
use super::expr::{Monomial, Random, Variable};
use super::law::Law;
use super::layout::{Group, variable_name};
use super::{Kind, Model};
use crate::Error;
use crate::error::Misfit;
use crate::limits::MAX_DIMENSION;
use crate::shape::Shape;

/// A shape, with axes that will take the labels of those that they meet.
pub(crate) fn unlabelled(shape: Shape) -> (Shape, Axes) {
    (shape, shape.lengths().map(|_| Some(Axis::default())).collect())
}

impl Model {
    /// Adds a variable within `bounds`, such as `0.0..=1.0`, `0.0..` or `..`. Ends are inclusive.
    pub fn variable(
        &mut self,
        name: &str,
        bounds: impl RangeBounds<f64>,
    ) -> Result<Variable, Error> {
        let range = self.add_group(name, unlabelled(Shape::SCALAR), &bounds)?;
        Ok(self.handle(range.start))
    }

    /// Adds a vector of `size` variables, each within `bounds`.
    pub fn variables(
        &mut self,
        name: &str,
        size: usize,
        bounds: impl RangeBounds<f64>,
    ) -> Result<Vec<Variable>, Error> {
        let range = self.add_group(name, unlabelled(Shape::vector(size)), &bounds)?;
        Ok(range.map(|index| self.handle(index)).collect())
    }

    /// Adds an array of variables, each within `bounds`.
    pub fn array(
        &mut self,
        name: &str,
        shape: &[usize],
        bounds: impl RangeBounds<f64>,
    ) -> Result<Array, Error> {
        let [lower, upper] = ends(&bounds);
        self.array_between(name, shape, lower, upper)
    }

    /// Adds an array of variables, between two arrays of numbers that broadcast to its shape. A
    /// bound may be infinite.
    pub fn array_between(
        &mut self,
        name: &str,
        shape: &[usize],
        lower: impl Into<Array>,
        upper: impl Into<Array>,
    ) -> Result<Array, Error> {
        let error = |cause: String| Error::Variable { name: name.to_owned(), cause };
        let shape =
            Shape::new(shape.iter().copied()).ok_or_else(|| error(Misfit::Rank.to_string()))?;
        let (shape, mut axes) = unlabelled(shape);
        self.check_room(name, shape)?;
        let mut numbers = |bound: Array, side: &str| {
            let numbers = bound.numbers_for(shape, &mut axes);
            numbers.map_err(|cause| error(format!("its {side} bound: {cause}")))
        };
        let (lower, upper) = (numbers(lower.into(), "lower")?, numbers(upper.into(), "upper")?);
        for (place, (&lower, &upper)) in lower.iter().zip(&upper).enumerate() {
            check_ends(lower, upper)
                .map_err(|cause| Error::Variable { name: shape.component(name, place), cause })?;
        }
        let range = self.add_group(name, (shape, axes.clone()), &..)?;
        self.lower[range.clone()].copy_from_slice(&lower);
        self.upper[range.clone()].copy_from_slice(&upper);
        Ok(Array::of_handles(self.owner, Monomial::variable, range, (shape, axes)))
    }

    /// Replaces the bounds of one variable. Bounds that cross make the model infeasible.
    pub fn set_bounds(
        &mut self,
        variable: Variable,
        bounds: impl RangeBounds<f64>,
    ) -> Result<(), Error> {
        let index = variable.index as usize;
        if variable.owner != self.owner || index >= self.lower.len() {
            let cause = "it belongs to another model".to_owned();
            return Err(Error::Variable { name: format!("#{index}"), cause });
        }
        let [lower, upper] = ends(&bounds);
        check_ends(lower, upper)
            .map_err(|cause| Error::Variable { name: variable_name(&self.groups, index), cause })?;
        (self.lower[index], self.upper[index]) = (lower, upper);
        Ok(())
    }

    /// Adds a random vector, independent of all others, and returns its components.
    pub fn random(&mut self, name: &str, law: Law) -> Result<Vec<Random>, Error> {
        let range = self.add_noise(name, law, None)?;
        Ok(range.map(|index| Random { owner: self.owner, index: index as u32 }).collect())
    }

    /// Adds a random array, independent of all others. The law's parameters list its components with
    /// the last index running fastest.
    pub fn random_array(&mut self, name: &str, shape: &[usize], law: Law) -> Result<Array, Error> {
        let error = |cause| Error::Law { name: name.to_owned(), parameter: "size", cause };
        let shape =
            Shape::new(shape.iter().copied()).ok_or_else(|| error(Misfit::Rank.to_string()))?;
        if let Some(size) = law.stated_size().filter(|&size| size != shape.size()) {
            return Err(error(format!("it is {size}, but the shape is {shape}")));
        }
        let range = self.add_noise(name, law.size(shape.size()), Some(shape))?;
        Ok(Array::of_handles(self.owner, Monomial::random, range, unlabelled(shape)))
    }

    /// With no `shape` it is a vector, or a scalar if the law has one component.
    pub(crate) fn add_noise(
        &mut self,
        name: &str,
        law: Law,
        shape: Option<Shape>,
    ) -> Result<Range<usize>, Error> {
        self.names.check(Kind::Random, name)?;
        let room = MAX_DIMENSION - self.noise.len();
        let caveat = law.caveat();
        let law = law.resolve(room).map_err(|(parameter, cause)| Error::Law {
            name: name.to_owned(),
            parameter,
            cause,
        })?;
        self.names.take(Kind::Random, name);
        self.notes.extend(caveat.map(|caveat| format!("the law of `{name}` {caveat}")));
        Ok(self.noise.push(name, law, shape))
    }

    fn check_room(&self, name: &str, shape: Shape) -> Result<(), Error> {
        self.names.check(Kind::Variable, name)?;
        let cause = match shape.size() {
            0 => "its size is 0".to_owned(),
            count if count > MAX_DIMENSION - self.lower.len() => {
                format!("its size takes the model past the limit of {MAX_DIMENSION} variables")
            }
            _ => return Ok(()),
        };
        Err(Error::Variable { name: name.to_owned(), cause })
    }

    fn add_group(
        &mut self,
        name: &str,
        (shape, axes): (Shape, Axes),
        bounds: &impl RangeBounds<f64>,
    ) -> Result<Range<usize>, Error> {
        self.check_room(name, shape)?;
        let [lower, upper] = ends(bounds);
        check_ends(lower, upper)
            .map_err(|cause| Error::Variable { name: name.to_owned(), cause })?;
        let range = self.lower.len()..self.lower.len() + shape.size();
        let group = Group { name: name.to_owned(), range: range.clone(), shape, axes };
        self.names.take_array(Kind::Variable, &group);
        self.groups.push(group);
        self.lower.resize(range.end, lower);
        self.upper.resize(range.end, upper);
        Ok(range)
    }

    fn handle(&self, index: usize) -> Variable {
        Variable { owner: self.owner, index: index as u32 }
    }
}

fn ends(bounds: &impl RangeBounds<f64>) -> [f64; 2] {
    let end = |bound: Bound<&f64>, open: f64| match bound {
        Bound::Included(&value) | Bound::Excluded(&value) => value,
        Bound::Unbounded => open,
    };
    [end(bounds.start_bound(), f64::NEG_INFINITY), end(bounds.end_bound(), f64::INFINITY)]
}

fn check_ends(lower: f64, upper: f64) -> Result<(), String> {
    if lower.is_nan() || upper.is_nan() {
        Err("a bound is NaN".to_owned())
    } else if lower == f64::INFINITY || upper == f64::NEG_INFINITY {
        Err(format!("no number lies between its bounds, {lower} and {upper}"))
    } else {
        Ok(())
    }
}
