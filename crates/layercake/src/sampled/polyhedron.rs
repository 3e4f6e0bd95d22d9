//! The event that several linear rows hold together.

use nalgebra::DMatrix;

use super::batch::Batch;
use super::pilot::tilt_toward;
use super::source::{Integrand, Source};
use super::{Check, Estimate};
use super::{Plan, Purpose, Sampling, Stop};
use crate::density::Density;
use crate::density::radius::Radius;
use crate::dot::{add_scaled, project};
use crate::error::{Result, check_finite, check_length, require};
use crate::simd::*;

/// The most coefficients in all rows together; each replicate holds a gradient of this size.
const MAX_COEFFICIENTS: usize = 1 << 20;
/// The draws that measure the spread of each row.
const SPREAD_DRAWS: u64 = 32;

/// The event that lowerᵢ ≤ ζ·yᵢ ≤ upperᵢ for every row i.
///
/// Limits may have either sign or be infinite, and the origin may lie outside.
///
/// ```
/// use layercake::density::Radial;
/// use layercake::sampled::{Polyhedron, Sampling};
///
/// // Two independent normal numbers, the first above 1 and the second within ±2.
/// let event = Polyhedron::new(&[1.0, 0.0, 0.0, 1.0], &[1.0, -2.0], &[f64::INFINITY, 2.0])?;
/// let estimate = event.risk(&Radial::normal(2)?, &Sampling::new(50_000))?;
/// assert!((estimate.risk.value - (1.0 - 0.158_655 * 0.954_500)).abs() < 1e-3);
/// assert!((estimate.lower_gradient[0] - 0.241_971 * 0.954_500).abs() < 3e-3);
/// # Ok::<(), layercake::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Polyhedron {
    /// A column for each yᵢ.
    normals: DMatrix<f64>,
    lower: Vec<f64>,
    upper: Vec<f64>,
}

/// The risk of a [`Polyhedron`], with its gradient in every argument.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct PolyhedronEstimate {
    /// The risk. Its gradient is that in the rows yᵢ, one after another.
    pub risk: Estimate,
    /// The derivative of the risk in each lower limit.
    pub lower_gradient: Vec<f64>,
    /// The standard errors of `lower_gradient`.
    pub lower_errors: Vec<f64>,
    /// The derivative of the risk in each upper limit.
    pub upper_gradient: Vec<f64>,
    /// The standard errors of `upper_gradient`.
    pub upper_errors: Vec<f64>,
}

impl Polyhedron {
    /// The polyhedron with the `rows` yᵢ, one after another, and their limits.
    pub fn new(rows: &[f64], lower: &[f64], upper: &[f64]) -> Result<Self> {
        let count = lower.len();
        require(count > 0, "the number of rows", "positive", 0.0)?;
        let holds = (1..=MAX_COEFFICIENTS).contains(&rows.len());
        require(holds, "the number of coefficients", "from 1 to 1,048,576", rows.len() as f64)?;
        check_length("the upper limits", upper.len(), count)?;
        let n = rows.len().div_ceil(count);
        check_length("the rows", rows.len(), count * n)?;
        check_finite("rows", rows)?;
        lower
            .iter()
            .chain(upper)
            .try_for_each(|&l| require(!l.is_nan(), "each limit", "a number", l))?;
        let normals = DMatrix::from_column_slice(n, count, rows);
        Ok(Self { normals, lower: lower.to_vec(), upper: upper.to_vec() })
    }

    /// The risk that some row fails, and its gradients.
    ///
    /// No ray crosses a face through the origin. So for the gradient, and not for the value, a
    /// limit nearer to zero than about σ/∛draws is moved out to there, σ being the spread of its
    /// row.
    pub fn risk(
        &self,
        density: &dyn Density,
        sampling: &Sampling<impl Stop>,
    ) -> Result<PolyhedronEstimate> {
        self.estimate(&self.source(density, sampling.plan(), Purpose::Search)?)
    }

    fn estimate(&self, source: &Source) -> Result<PolyhedronEstimate> {
        let mut risk = Estimate::of(source, self)?;
        if let Some(moved) = self.off_origin(source)? {
            let Estimate { gradient, gradient_errors, .. } = Estimate::of(source, &moved)?;
            risk = Estimate { gradient, gradient_errors, ..risk };
        }
        let mut split_off = |at| (risk.gradient.split_off(at), risk.gradient_errors.split_off(at));
        let (upper_gradient, upper_errors) = split_off(self.normals.len() + self.lower.len());
        let (lower_gradient, lower_errors) = split_off(self.normals.len());
        Ok(PolyhedronEstimate { risk, lower_gradient, lower_errors, upper_gradient, upper_errors })
    }

    /// The risk with an interval at the given confidence.
    pub fn check(
        &self,
        density: &dyn Density,
        sampling: &Sampling<impl Stop>,
        confidence: f64,
    ) -> Result<Check> {
        Check::of(&self.source(density, sampling.plan(), Purpose::Check)?, self, confidence)
    }

    fn source<'d>(
        &self,
        density: &'d dyn Density,
        sampling: Plan<'d>,
        purpose: Purpose,
    ) -> Result<Source<'d>> {
        let mut source = Source::new(density, self.normals.nrows(), sampling, purpose)?;
        source.rows = self.lower.len();
        let nearer: Vec<f64> = self.lower.iter().zip(&self.upper).map(|(l, u)| u.min(-l)).collect();
        tilt_toward(&mut source, self.normals.as_slice(), &nearer, self)?;
        Ok(source)
    }

    /// The polyhedron with its faces moved off the origin, if any is too near.
    fn off_origin(&self, source: &Source) -> Result<Option<Self>> {
        let mut least = vec![0.0; self.lower.len()];
        let share = source.law.mean_square().sqrt()
            / (SPREAD_DRAWS as f64 * (source.sampling.draws as f64).cbrt());
        source.pilot(None).stream(0, SPREAD_DRAWS, |batch| {
            project(&self.normals, &batch.points, &mut batch.scratch);
            for (heights, sum) in batch.scratch.chunks_exact(batch.radii.len()).zip(&mut least) {
                let sizes = heights.iter().zip(&batch.radii).map(|(a, radius)| a.abs() / radius);
                *sum += share * sizes.sum::<f64>();
            }
        })?;
        let push = |limits: &[f64], outward: f64| -> Vec<f64> {
            let side = |limit: f64| if limit == 0.0 { outward } else { limit };
            limits
                .iter()
                .zip(&least)
                .map(|(&l, &least)| l.abs().max(least).copysign(side(l)))
                .collect()
        };
        let (lower, upper) = (push(&self.lower, -1.0), push(&self.upper, 1.0));
        Ok((lower != self.lower || upper != self.upper).then(|| Self {
            lower,
            upper,
            ..self.clone()
        }))
    }

    /// For up to [`LANES`] points from `start` on: at which multiples of each its line enters and
    /// leaves, and by which rows. `heights` holds the products ζ·yᵢ, row by row.
    #[inline(always)]
    fn chords<S: Simd>(&self, simd: S, heights: &[f64], start: usize) -> [End; 2] {
        let (zero, far) = (splat(simd, 0.0), splat(simd, f64::INFINITY));
        let (mut first, mut first_row, mut last, mut last_row) = (-far, zero, far, zero);
        let rows = heights.chunks_exact(heights.len() / self.lower.len());
        for (row, (heights, (&lower, &upper))) in
            rows.zip(self.lower.iter().zip(&self.upper)).enumerate()
        {
            let (height, row) = (load(simd, &heights[start..]), splat(simd, row as f64));
            let inverse = splat(simd, 1.0) / height;
            let (to_lower, to_upper) = (inverse * lower, inverse * upper);
            let (rises, parallel) = (height.simd_gt(0.0), height.simd_eq(0.0));
            // A line parallel to a row holds it everywhere or nowhere.
            let always = if lower > 0.0 || upper < 0.0 { far } else { -far };
            let enter = parallel.select(always, rises.select(to_lower, to_upper));
            let leave = parallel.select(far, rises.select(to_upper, to_lower));
            let (later, sooner) = (enter.simd_gt(first), leave.simd_lt(last));
            (first, first_row) = (later.select(enter, first), later.select(row, first_row));
            (last, last_row) = (sooner.select(leave, last), sooner.select(row, last_row));
        }
        [
            End { multiples: first.to_array(), rows: first_row.to_array() },
            End { multiples: last.to_array(), rows: last_row.to_array() },
        ]
    }
}

/// One end of several chords.
#[derive(Default)]
struct End {
    multiples: [f64; LANES],
    rows: [f64; LANES],
}

impl Integrand for Polyhedron {
    fn width(&self) -> usize {
        self.normals.len() + 2 * self.lower.len()
    }

    fn evaluate(&self, law: &Radius, batch: &mut Batch, values: &mut [f64], gradient: &mut [f64]) {
        let ((n, rows), count) = (self.normals.shape(), values.len());
        project(&self.normals, &batch.points, &mut batch.scratch);
        let [mut first, mut last] = <[End; 2]>::default();
        for (draw, ((point, radius, weight), value)) in batch.draws().zip(values).enumerate() {
            let lane = draw % LANES;
            if lane == 0 {
                [first, last] = vectorize!(simd => self.chords(simd, &batch.scratch, draw));
            }
            if first.multiples[lane] >= last.multiples[lane] {
                *value = weight;
                continue;
            }
            // The law is symmetric, so the ray and its opposite each carry half of the weight.
            *value = 0.0;
            for (outward, end) in [(-1.0, &first), (1.0, &last)] {
                let (multiple, row) = (end.multiples[lane], end.rows[lane] as usize);
                let (tail, slope) = law.tail(multiple.abs() * radius);
                *value += 0.5 * weight * if outward * multiple >= 0.0 { tail } else { 2.0 - tail };
                if slope > 0.0 && !gradient.is_empty() {
                    // The end of the chord is limit/height, and moving it outward lowers the risk.
                    let height = batch.scratch[row * count + draw];
                    let by_limit = -outward * 0.5 * weight * slope / (multiple.abs() * height);
                    let side = usize::from(outward * height > 0.0);
                    gradient[rows * (n + side) + row] += by_limit;
                    add_scaled(&mut gradient[row * n..][..n], -by_limit * multiple, point);
                }
            }
        }
    }
}
