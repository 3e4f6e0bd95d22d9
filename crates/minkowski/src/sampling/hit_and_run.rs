//! Coordinate hit-and-run in a basis that makes the body round.
//!
//! The basis starts as the axes of an enclosing parallelotope. Pilot chains then whiten it, so that
//! the uniform law has about the identity as its covariance.

use nalgebra::{DMatrix, DMatrixView};
use rand::Rng;

use crate::Body;
use crate::frame::{Frame, MARGIN};
use crate::linalg::{add_scaled, apply, with_scratch};
use crate::random::{draw_on_chord, pilot_rng};

const ROUNDING_PASSES: usize = 2;
const SWEEPS_PER_DRAW: usize = 2;

#[derive(Debug)]
pub(super) struct HitAndRun {
    /// The directions of the moves, as columns.
    directions: DMatrix<f64>,
    /// The products of the directions (columns) with the normals of slabs that hold the body (rows).
    slopes: DMatrix<f64>,
    /// Whether the slabs are the body's own facets, so that no membership test is needed.
    slabs_are_exact: bool,
}

impl HitAndRun {
    pub(super) fn rounded(body: &dyn Body, frame: Frame) -> Self {
        let n = body.dimension();
        let facets = body.facet_normals().filter(|normals| normals.len() >= n * n);
        let slopes = match facets {
            Some(normals) => {
                DMatrixView::from_slice(normals, n, normals.len() / n).tr_mul(&frame.axes)
            }
            None => DMatrix::identity(n, n) / MARGIN,
        };
        let mut chain = Self { directions: frame.axes, slopes, slabs_are_exact: facets.is_some() };
        let mut rng = pilot_rng();
        let mut pilot = DMatrix::zeros(n, 100 + 20 * n);
        for _ in 0..ROUNDING_PASSES {
            chain.walk(body, &mut rng, pilot.as_mut_slice(), |coordinates, _| coordinates);
            let covariance = &pilot * pilot.transpose() / pilot.ncols() as f64;
            let Some(factor) = covariance.cholesky().map(|c| c.unpack()) else { break };
            chain.directions *= &factor;
            chain.slopes *= &factor;
        }
        chain
    }

    pub(super) fn run(&self, body: &dyn Body, rng: &mut dyn Rng, points: &mut [f64]) {
        self.walk(body, rng, points, |_, point| point);
    }

    /// Runs a chain from the centre. `record` picks its coordinates in the basis, or its point.
    fn walk(
        &self,
        body: &dyn Body,
        rng: &mut dyn Rng,
        draws: &mut [f64],
        record: for<'a> fn(&'a [f64], &'a [f64]) -> &'a [f64],
    ) {
        let (slab_count, n) = self.slopes.shape();
        with_scratch(3 * n + slab_count, |memory| {
            let (coordinates, rest) = memory.split_at_mut(n);
            let (point, rest) = rest.split_at_mut(n);
            let (trial, offsets) = rest.split_at_mut(n);
            let mut sweeps = 50 + 2 * n;
            for draw in draws.chunks_exact_mut(n) {
                for j in (0..n).cycle().take(sweeps * n) {
                    let (direction, slopes) = (self.directions.column(j), self.slopes.column(j));
                    let (low, high) = chord(offsets, slopes.as_slice());
                    let step = draw_on_chord(low, high, rng, |step| {
                        self.slabs_are_exact || {
                            trial.copy_from_slice(point);
                            add_scaled(trial, step, direction.as_slice());
                            body.contains(trial)
                        }
                    });
                    coordinates[j] += step;
                    add_scaled(point, step, direction.as_slice());
                    add_scaled(offsets, step, slopes.as_slice());
                }
                sweeps = SWEEPS_PER_DRAW;
                // Starting again from the coordinates keeps rounding errors from piling up.
                apply(&self.directions, coordinates, point);
                apply(&self.slopes, coordinates, offsets);
                draw.copy_from_slice(record(coordinates, point));
            }
        });
    }
}

/// The range of t with |offset + t·slope| ≤ 1 in every slab.
fn chord(offsets: &[f64], slopes: &[f64]) -> (f64, f64) {
    let (mut low, mut high) = (f64::NEG_INFINITY, f64::INFINITY);
    for (offset, slope) in offsets.iter().zip(slopes) {
        let (reach, along) = (slope.abs().recip(), offset * 1f64.copysign(*slope));
        low = low.max((-1.0 - along) * reach);
        high = high.min((1.0 - along) * reach);
    }
    (low, high)
}
