//! The event that the noise lies in a convex set, which is known by its chords.

use std::fmt::Debug;

use super::batch::Batch;
use super::pilot::tilt_toward;
use super::source::{Integrand, Source};
use super::{Check, Estimate, Plan, Purpose, Sampling, Stop};
use crate::density::Density;
use crate::density::radius::Radius;
use crate::error::{Result, check_finite, check_length, require};

/// The square of a smaller bound on the values might underflow.
const LEAST_BOUND: f64 = 1e-100;

/// A closed convex set, which every line through the origin meets in an interval. The origin may
/// lie outside.
pub trait Chords: Debug + Sync {
    /// The length of ζ.
    fn dimension(&self) -> usize;

    /// The least and the greatest t for which t·`direction` is in the set, each with a label for
    /// the piece of the boundary that is there. They may be infinite. If the line misses the set,
    /// the first must not be below the second.
    fn chord(&self, direction: &[f64], scratch: &mut Vec<f64>) -> [(f64, usize); 2];

    /// A value that the risk does not exceed given that ζ is on a line, whichever line that is.
    /// Where the law of the radius is known, a check of a small risk needs fewer draws for it.
    fn line_risk(&self) -> f64 {
        1.0
    }

    /// The length of the gradient.
    fn parameters(&self) -> usize {
        0
    }

    /// Adds to `gradient` the crossing's density times the rate at which each parameter moves that
    /// end of the chord inward. Any other integral over the boundary may be taken in this way too.
    ///
    /// `scratch` is as [`chord`](Self::chord) left it for this line, and as the other end left it.
    fn add_gradient(&self, _crossing: &Crossing<'_>, _scratch: &mut [f64], _gradient: &mut [f64]) {}
}

/// One end of a chord.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Crossing<'a> {
    /// That of the line.
    pub direction: &'a [f64],
    /// The multiple of the direction that is on the boundary.
    pub multiple: f64,
    /// The label that the chord gave it.
    pub piece: usize,
    /// What the line beyond this end adds to the risk.
    pub risk: f64,
    /// How fast that grows as the multiple moves inward.
    pub density: f64,
}

/// The event that ζ lies in a set of [`Chords`].
///
/// ```
/// use layercake::density::Radial;
/// use layercake::sampled::{Chords, ConvexSet, Sampling};
///
/// #[derive(Debug)]
/// struct Disc(f64);
///
/// impl Chords for Disc {
///     fn dimension(&self) -> usize { 2 }
///     fn chord(&self, z: &[f64], _: &mut Vec<f64>) -> [(f64, usize); 2] {
///         let reach = self.0 / z[0].hypot(z[1]);
///         [(-reach, 0), (reach, 0)]
///     }
/// }
///
/// let event = ConvexSet::new(&Disc(3.0), &[], &[])?;
/// let risk = event.risk(&Radial::normal(2)?, &Sampling::new(1_000))?;
/// assert!((risk.value - (-4.5f64).exp()).abs() < 1e-12);
/// # Ok::<(), layercake::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct ConvexSet<'a> {
    set: &'a dyn Chords,
    rows: &'a [f64],
    limits: &'a [f64],
}

impl<'a> ConvexSet<'a> {
    /// The `rows` yᵢ, one after another, say where the set is likely to be left: about where
    /// |ζ·yᵢ| passes its limit. Draws are tilted toward them, so they change only the variance.
    /// There may be none.
    pub fn new(set: &'a dyn Chords, rows: &'a [f64], limits: &'a [f64]) -> Result<Self> {
        check_length("the rows", rows.len(), limits.len().saturating_mul(set.dimension()))?;
        check_finite("rows", rows)?;
        Ok(Self { set, rows, limits })
    }

    /// The risk that ζ lies outside, and its gradient.
    ///
    /// No line crosses a boundary that passes through the origin, so the variance of the gradient
    /// grows without bound as the boundary comes near it.
    pub fn risk(&self, density: &dyn Density, sampling: &Sampling<impl Stop>) -> Result<Estimate> {
        Estimate::of(&self.source(density, sampling.plan(), Purpose::Search)?, self)
    }

    /// The risk with an interval at the given confidence.
    pub fn check(
        &self,
        density: &dyn Density,
        sampling: &Sampling<impl Stop>,
        confidence: f64,
    ) -> Result<Check> {
        let source = self.source(density, sampling.plan(), Purpose::Check)?;
        let most = if source.has_radial_law() { self.set.line_risk() } else { 1.0 };
        require((0.0..=1.0).contains(&most), "the risk on a line", "from 0 to 1", most)?;
        Check::within(&source, self, most.max(LEAST_BOUND), confidence)
    }

    fn source<'d>(
        &self,
        density: &'d dyn Density,
        sampling: Plan<'d>,
        purpose: Purpose,
    ) -> Result<Source<'d>> {
        let mut source = Source::new(density, self.set.dimension(), sampling, purpose)?;
        if !self.limits.is_empty() {
            source.rows = self.limits.len();
            tilt_toward(&mut source, self.rows, self.limits, self)?;
        }
        Ok(source)
    }
}

impl Integrand for ConvexSet<'_> {
    fn width(&self) -> usize {
        self.set.parameters()
    }

    fn evaluate(&self, law: &Radius, batch: &mut Batch, values: &mut [f64], gradient: &mut [f64]) {
        let mut scratch = std::mem::take(&mut batch.scratch);
        for ((direction, radius, weight), value) in batch.draws().zip(values) {
            let [first, last] = self.set.chord(direction, &mut scratch);
            if first.0 >= last.0 {
                *value = weight;
                continue;
            }
            // The law is symmetric, so the ray and its opposite each carry half of the weight.
            *value = 0.0;
            for (outward, (multiple, piece)) in [(-1.0, first), (1.0, last)] {
                let (tail, slope) = law.tail(multiple.abs() * radius);
                let risk = 0.5 * weight * if outward * multiple >= 0.0 { tail } else { 2.0 - tail };
                *value += risk;
                if slope > 0.0 && !gradient.is_empty() {
                    let density = 0.5 * weight * slope / multiple.abs();
                    let crossing = Crossing { direction, multiple, piece, risk, density };
                    self.set.add_gradient(&crossing, &mut scratch, gradient);
                }
            }
        }
        batch.scratch = scratch;
    }
}
