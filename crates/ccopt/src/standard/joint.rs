//! The rows of an event as one polyhedron in the noise that they share.

use conic::guard::{self, Stop};
use layercake::joint::NormalBox;
use layercake::sampled::{Check, Polyhedron, PolyhedronEstimate};
use nalgebra::DMatrix;

use super::Constraint;
use super::row::limits;
use crate::watch::Sampling;

/// The most coefficients, dense, for the general estimator and for that of normal laws.
const MOST: (f64, &str) = (1_048_576.0, "at most 1,048,576");
const MOST_NORMAL: (f64, &str) = (33_554_432.0, "at most 33,554,432");
/// With so many, the principal axes of normal rows may take longer than a stop can wait.
const LONG: usize = 50_000;

/// An event's rows at fixed weights. Its limits are given with each question.
pub(crate) struct JointRows<'a> {
    constraint: &'a Constraint,
    /// One row after another, each as long as the event's noise.
    rows: Vec<f64>,
    /// For a normal law, an estimator that is better than the general one.
    normal: Option<NormalBox>,
}

impl<'a> JointRows<'a> {
    /// Refuses an event that is too large to sample, before any memory is taken for it.
    pub(crate) fn check_size(constraint: &Constraint, by_weights: bool) -> layercake::Result<()> {
        let value = constraint.rows.len() as f64 * constraint.mix.coordinates.len() as f64;
        let (most, requirement) = if is_box(constraint, by_weights) { MOST_NORMAL } else { MOST };
        let name = "the number of rows times random terms in a sampled event";
        if value > most {
            Err(layercake::Error::Parameter { name, value, requirement })
        } else {
            Ok(())
        }
    }

    /// The rows with these `weights`. Only if `by_weights` do estimates have a gradient in them.
    pub(crate) fn new(
        constraint: &'a Constraint,
        weights: &[Vec<f64>],
        by_weights: bool,
        stop: Stop<'_>,
    ) -> layercake::Result<Self> {
        Self::check_size(constraint, by_weights)?;
        let (count, dimension) = (constraint.rows.len(), constraint.mix.coordinates.len());
        let mut rows = vec![0.0; count * dimension];
        for (i, y) in weights.iter().enumerate() {
            places(constraint, i).zip(y).for_each(|(place, &weight)| rows[place] = weight);
        }
        let normal = is_box(constraint, by_weights).then(|| {
            let matrix = DMatrix::from_row_slice(count, dimension, &rows);
            guard::until(stop, rows.len() >= LONG, move || NormalBox::new(&matrix))
                .unwrap_or(Err(layercake::Error::Interrupted))
        });
        let normal = normal.transpose()?;
        Ok(Self { constraint, rows, normal })
    }

    /// The risk when the sides of each row have these values at the mean of the noise.
    pub(crate) fn risk(
        &self,
        sides: &[Vec<f64>],
        sampling: &Sampling<'_>,
    ) -> layercake::Result<PolyhedronEstimate> {
        let (lower, upper) = limits(sides.iter());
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
        sampling: &Sampling<'_>,
        confidence: f64,
    ) -> layercake::Result<Check> {
        let (lower, upper) = limits(sides.iter());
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

/// Whether the estimator for normal laws applies.
fn is_box(constraint: &Constraint, by_weights: bool) -> bool {
    constraint.mix.is_normal() && !by_weights && constraint.rows.len() <= NormalBox::MAX_ROWS
}

/// Where the weights of a row lie among those of all the rows.
fn places(constraint: &Constraint, row: usize) -> impl Iterator<Item = usize> + '_ {
    let all = &constraint.mix.coordinates;
    let own = constraint.rows[row].law.mix.coordinates.iter();
    own.map(move |coordinate| row * all.len() + all.partition_point(|other| other < coordinate))
}
