//! The probability that correlated variables all lie within their limits.
//!
//! [`NormalBox`] gives the risk of `lower ≤ Aζ ≤ upper` for a standard normal ζ, its gradient in
//! the limits, and a confidence interval. [`CommonShock`] gives it without sampling, under any of
//! this crate's exact laws, for rows that are independent given one number. For other rows, or a
//! gradient in A, see [`Polyhedron`](crate::sampled::Polyhedron).

mod conditioning;
mod integrate;
mod rows;
mod shock;
#[cfg(test)]
mod tests;
mod worst_face;

use nalgebra::DMatrix;

use crate::confidence::check_confidence;
use crate::error::{Error, Result, check_limits, require};
use crate::sampled::{
    Check, Estimate, Plan, PolyhedronEstimate, Purpose, Sampling, Stop, mean_and_error,
};
use conditioning::Conditioning;
use integrate::{Kernel, Replicate, integrate, rounded};
use rows::Rows;
pub use shock::{CommonShock, Marginal, ShockEstimate};
use worst_face::WorstFace;

/// Above this risk, conditioning has the smaller error for its cost.
const CROSSOVER: f64 = 0.4;
/// The draws of a pilot run that chooses between the estimators.
const PILOT_DRAWS: u64 = 256;

/// The events `lower ≤ Aζ ≤ upper` for one matrix A and a standard normal ζ.
///
/// Limits may be infinite. Rows may be zero, parallel or more numerous than the dimensions. For a
/// covariance matrix, take its [`psd_factor`](crate::psd_factor) as A.
///
/// Up to a risk of about 0.4 the estimator sums, over the faces of the box, the probability that
/// this face is the one violated most, and integrates along each face's normal exactly. Its
/// relative error does not grow as the risk falls. Above that it is Genz's sequential conditioning.
/// A draw costs O(rows²) either way, with or without the gradient.
///
/// Of a [`Sampling`] it reads the draws, which it rounds up to a multiple of 128, the seed, the
/// stream, the stop and the sequence, which is quasi-random unless pseudo-random is asked for.
/// Results have the same bits at any number of threads.
///
/// ```
/// use layercake::joint::NormalBox;
/// use layercake::sampled::Sampling;
/// use nalgebra::DMatrix;
///
/// // Twenty standard normal variables with correlation ½ are all negative with probability 1/21.
/// let covariance = DMatrix::from_fn(20, 20, |i, j| if i == j { 1.0 } else { 0.5 });
/// let event = NormalBox::new(&layercake::psd_factor(&covariance)?)?;
/// let lower = [f64::NEG_INFINITY; 20];
/// let orthant = event.risk(&lower, &[0.0; 20], &Sampling::new(10_000))?;
/// assert!((orthant.risk.value - 20.0 / 21.0).abs() < 1e-3);
///
/// let check = event.check(&lower, &[4.0; 20], &Sampling::new(20_000), 0.999)?;
/// assert!(check.upper - check.lower < 0.02 * check.risk);
/// # Ok::<(), layercake::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct NormalBox {
    rows: Rows,
}

/// The estimator for one pair of limits.
enum Method<'a> {
    WorstFace(WorstFace<'a>),
    /// The faces may still give the better gradient.
    Conditioning(Conditioning, Option<WorstFace<'a>>),
}

impl NormalBox {
    /// The most rows that A may have.
    pub const MAX_ROWS: usize = 2_048;

    /// Prepares the matrix A, in O(rows² × columns) operations.
    pub fn new(matrix: &DMatrix<f64>) -> Result<Self> {
        let (count, n) = matrix.shape();
        let in_range = (1..=Self::MAX_ROWS).contains(&count);
        require(in_range, "the number of rows", "from 1 to 2,048", count as f64)?;
        require(n > 0, "the dimension", "positive", 0.0)?;
        if let Some(index) = matrix.iter().position(|entry| !entry.is_finite()) {
            return Err(Error::MatrixNotFinite { row: index % count, column: index / count });
        }
        let rows = Rows::new(matrix);
        for &length in &rows.lengths {
            require(length.is_finite(), "the length of a row", "finite", length)?;
        }
        Ok(Self { rows })
    }

    /// The risk that some row fails, and its gradient in the limits. The gradient in the rows,
    /// `risk.gradient`, is left empty.
    ///
    /// The value and the gradient are unbiased. For one [`Sampling`] the value is continuous in the
    /// limits up to a risk of about 0.4, and its gradient is less noisy than differences of it
    /// would be. Above that the value steps, by about its standard error, where the order of
    /// conditioning changes.
    pub fn risk(
        &self,
        lower: &[f64],
        upper: &[f64],
        sampling: &Sampling<impl Stop>,
    ) -> Result<PolyhedronEstimate> {
        self.search(lower, upper, &sampling.plan())
    }

    fn search(&self, lower: &[f64], upper: &[f64], sampling: &Plan) -> Result<PolyhedronEstimate> {
        let search = Purpose::Search;
        let (conditioning, faces) = match self.method(lower, upper, sampling)? {
            Method::WorstFace(faces) => return self.estimate(&faces, sampling, search),
            Method::Conditioning(conditioning, faces) => (conditioning, faces),
        };
        let estimate = self.estimate(&conditioning, sampling, search)?;
        // Where rows nearly depend on each other, few of conditioning's draws carry the gradient.
        let pilot = Sampling { draws: PILOT_DRAWS, ..*sampling };
        if let Some(faces) = faces
            && gradient_noise(&self.estimate(&faces, &pilot, Purpose::Pilot)?)
                < 0.7 * gradient_noise(&self.estimate(&conditioning, &pilot, Purpose::Pilot)?)
        {
            let by_faces = self.estimate(&faces, sampling, search)?;
            return Ok(PolyhedronEstimate { risk: estimate.risk, ..by_faces });
        }
        Ok(estimate)
    }

    /// The risk with an interval at the given confidence, from independent draws that
    /// [`risk`](Self::risk) never sees. The interval holds at any number of draws.
    pub fn check(
        &self,
        lower: &[f64],
        upper: &[f64],
        sampling: &Sampling<impl Stop>,
        confidence: f64,
    ) -> Result<Check> {
        self.verify(lower, upper, &sampling.plan(), confidence)
    }

    fn verify(
        &self,
        lower: &[f64],
        upper: &[f64],
        sampling: &Plan,
        confidence: f64,
    ) -> Result<Check> {
        check_confidence(confidence)?;
        match self.method(lower, upper, sampling)? {
            Method::WorstFace(kernel) => {
                let mut check = interval(&kernel, sampling, confidence)?;
                check.upper = (check.upper + kernel.neglected).min(1.0);
                Ok(check)
            }
            Method::Conditioning(kernel, _) => interval(&kernel, sampling, confidence),
        }
    }

    fn method(&self, lower: &[f64], upper: &[f64], sampling: &Plan) -> Result<Method<'_>> {
        sampling.validate()?;
        let Some([lower, upper]) = self.standardise(lower, upper)? else {
            return Ok(Method::Conditioning(Conditioning::impossible(), None));
        };
        let kernel = WorstFace::new(&self.rows, &lower, &upper);
        let pilot = Sampling { draws: PILOT_DRAWS, ..*sampling };
        let pilot_risk = || {
            integrate(&kernel, &pilot, Purpose::Pilot).map(|all| mean_and_error(&all, |r| r.mean).0)
        };
        Ok(if kernel.bound() <= CROSSOVER || pilot_risk()? <= CROSSOVER {
            Method::WorstFace(kernel)
        } else {
            let conditioning = Conditioning::new(&self.rows, &lower, &upper, sampling.stop)?;
            Method::Conditioning(conditioning, Some(kernel))
        })
    }

    /// The limits in standard deviations, or `None` if some row cannot hold.
    fn standardise(&self, lower: &[f64], upper: &[f64]) -> Result<Option<[Vec<f64>; 2]>> {
        check_limits(lower, upper, self.rows.count())?;
        // A zero row meets a limit of zero, so 0/0 is the infinity that leaves that side open.
        let limits = [(lower, f64::NEG_INFINITY), (upper, f64::INFINITY)].map(|(limits, open)| {
            let ratios =
                limits.iter().zip(&self.rows.lengths).map(|(limit, length)| limit / length);
            ratios.map(|ratio| if ratio.is_nan() { open } else { ratio }).collect::<Vec<_>>()
        });
        Ok(limits[0].iter().zip(&limits[1]).all(|(l, u)| l < u).then_some(limits))
    }

    fn estimate<K: Kernel>(
        &self,
        kernel: &K,
        sampling: &Plan,
        purpose: Purpose,
    ) -> Result<PolyhedronEstimate> {
        let count = self.rows.count();
        let mut replicates = integrate(kernel, sampling, purpose)?;
        for replicate in &mut replicates {
            let means = std::mem::replace(&mut replicate.sums, vec![0.0; 2 * count]);
            kernel.gradient(&means, &mut replicate.sums);
        }
        let [(lower_gradient, lower_errors), (upper_gradient, upper_errors)] =
            [0, count].map(|start| {
                let entries = self.rows.lengths.iter().enumerate().map(|(row, length)| {
                    let (slope, error) = mean_and_error(&replicates, |r| r.sums[start + row]);
                    if slope == 0.0 { (0.0, 0.0) } else { (slope / length, error / length) }
                });
                entries.unzip()
            });
        let (value, variance) = moments::<K>(&replicates);
        let draws = rounded(sampling.draws);
        let share = if variance > 0.0 { value * value / (value * value + variance) } else { 1.0 };
        let risk = Estimate {
            value,
            standard_error: mean_and_error(&replicates, |r| r.mean).1,
            gradient: Vec::new(),
            gradient_errors: Vec::new(),
            draws,
            effective_draws: share * draws as f64,
            rests_on_mixing: false,
        };
        Ok(PolyhedronEstimate { risk, lower_gradient, lower_errors, upper_gradient, upper_errors })
    }
}

/// The relative standard error of the whole gradient, or NaN if no draw gave it any.
fn gradient_noise(estimate: &PolyhedronEstimate) -> f64 {
    let size =
        |lower: &[f64], upper: &[f64]| lower.iter().chain(upper).map(|x| x.abs()).sum::<f64>();
    size(&estimate.lower_errors, &estimate.upper_errors)
        / size(&estimate.lower_gradient, &estimate.upper_gradient)
}

/// The risk, and the variance of one draw.
fn moments<K: Kernel>(replicates: &[Replicate]) -> (f64, f64) {
    let (mean, _) = mean_and_error(replicates, |r| r.mean);
    let (mean_square, _) = mean_and_error(replicates, |r| r.mean_square);
    (if K::IS_PROBABILITY { 1.0 - mean } else { mean }, (mean_square - mean * mean).max(0.0))
}

fn interval<K: Kernel>(kernel: &K, sampling: &Plan, confidence: f64) -> Result<Check> {
    let (risk, variance) = moments::<K>(&integrate(kernel, sampling, Purpose::Check)?);
    // The floor covers the tails that the kernels take as zero, and keeps the bound's square normal.
    let bound = kernel.bound().max(1e-140);
    Check::from_moments(rounded(sampling.draws), risk, variance, bound, confidence)
}
