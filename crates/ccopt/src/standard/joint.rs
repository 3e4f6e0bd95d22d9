//! The rows of an event as one polyhedron in the noise that they share.

use layercake::joint::NormalBox;
use layercake::sampled::{Check, Polyhedron, PolyhedronEstimate, Sampling};
use nalgebra::DMatrix;

use super::Constraint;

/// An event's rows at fixed weights. Its limits are given with each question.
pub(crate) struct JointRows<'a> {
    constraint: &'a Constraint,
    /// One row after another, each as long as the event's noise.
    rows: Vec<f64>,
    /// For a normal law, an estimator that is better than the general one.
    normal: Option<NormalBox>,
}

impl<'a> JointRows<'a> {
    /// The rows with these `weights`. Only if `by_weights` do estimates have a gradient in them.
    pub(crate) fn new(
        constraint: &'a Constraint,
        weights: &[Vec<f64>],
        by_weights: bool,
    ) -> layercake::Result<Self> {
        let (count, dimension) = (constraint.rows.len(), constraint.mix.coordinates.len());
        let mut rows = vec![0.0; count * dimension];
        for (i, y) in weights.iter().enumerate() {
            places(constraint, i).zip(y).for_each(|(place, &weight)| rows[place] = weight);
        }
        let normal = (constraint.mix.is_normal() && !by_weights && count <= NormalBox::MAX_ROWS)
            .then(|| NormalBox::new(&DMatrix::from_row_slice(count, dimension, &rows)))
            .transpose()?;
        Ok(Self { constraint, rows, normal })
    }

    /// The risk when the sides of each row have these values at the mean of the noise.
    pub(crate) fn risk(
        &self,
        sides: &[Vec<f64>],
        sampling: &Sampling,
    ) -> layercake::Result<PolyhedronEstimate> {
        let (lower, upper) = limits(sides);
        match &self.normal {
            Some(normal) => normal.risk(&lower, &upper, sampling),
            None => Polyhedron::new(&self.rows, &lower, &upper)?
                .risk(self.constraint.mix.density()?, sampling),
        }
    }

    /// As [`Self::risk`], from independent draws and with an interval.
    pub(crate) fn check(
        &self,
        sides: &[Vec<f64>],
        sampling: &Sampling,
        confidence: f64,
    ) -> layercake::Result<Check> {
        let (lower, upper) = limits(sides);
        match &self.normal {
            Some(normal) => normal.check(&lower, &upper, sampling, confidence),
            None => Polyhedron::new(&self.rows, &lower, &upper)?.check(
                self.constraint.mix.density()?,
                sampling,
                confidence,
            ),
        }
    }

    /// The part of a gradient in all the weights that is in those of one row.
    pub(crate) fn part(&self, gradient: &[f64], row: usize) -> Vec<f64> {
        places(self.constraint, row).map(|place| gradient[place]).collect()
    }
}

/// Where the weights of a row lie among those of all the rows.
fn places(constraint: &Constraint, row: usize) -> impl Iterator<Item = usize> + '_ {
    let all = &constraint.mix.coordinates;
    let own = constraint.rows[row].law.mix.coordinates.iter();
    own.map(move |coordinate| row * all.len() + all.partition_point(|other| other < coordinate))
}

fn limits(sides: &[Vec<f64>]) -> (Vec<f64>, Vec<f64>) {
    sides
        .iter()
        .map(|sides| (sides.get(1).copied().unwrap_or(f64::NEG_INFINITY), -sides[0]))
        .unzip()
}
