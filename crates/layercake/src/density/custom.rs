//! A density given by the user's own function.

use std::fmt;
use std::sync::Arc;

use nalgebra::DMatrix;
use rand::{Rng, RngExt};
use rand_distr::{Exp1, StandardNormal};

use super::{Density, check_dense, count_points, pilot_rng};
use crate::dot::add_scaled;
use crate::error::{Error, Result, require};

type LogDensity = dyn Fn(&[f64]) -> f64 + Send + Sync;
type Draw = dyn Fn(&mut dyn Rng, &mut [f64]) + Send + Sync;

/// The chain's largest dimension: rounding it costs n³ evaluations of the log-density's terms.
const MAX_CHAIN_DIMENSION: usize = 256;
const SPOT_CHECKS: usize = 400;
const SAMPLER_CHECKS: usize = 1_000;
const MAX_ROUNDING_PASSES: usize = 24;

/// A symmetric log-concave density given by its logarithm, up to a constant.
///
/// The function is spot-checked for symmetry and concavity at a few hundred points, which catches
/// slips but proves nothing. It returns −∞ outside the support.
///
/// ```
/// use layercake::density::{Custom, Density};
///
/// let density = Custom::new(2, |z| -z[0].powi(4) - (z[0] - z[1]).abs())?;
/// assert!(!density.has_independent_draws());
///
/// let skewed = Custom::new(1, |z| -(z[0] - 1.0).powi(2));
/// assert_eq!(skewed.unwrap_err().to_string(), "the log-density is not symmetric");
/// # Ok::<(), layercake::Error>(())
/// ```
#[derive(Clone)]
pub struct Custom {
    dimension: usize,
    log_density: Arc<LogDensity>,
    at_origin: f64,
    normalized: bool,
    draws: Draws,
}

#[derive(Clone)]
enum Draws {
    /// Slice sampling along the columns of this matrix, in which the law is about round.
    Chain(DMatrix<f64>),
    Exact(Arc<Draw>),
}

impl Custom {
    /// A density drawn by a Markov chain, in up to 256 dimensions.
    ///
    /// The chain is coordinate slice sampling in a basis that pilot runs make round. Each call of
    /// [`sample`](Density::sample) starts at the origin and discards 50 + 2n sweeps.
    pub fn new(
        dimension: usize,
        log_density: impl Fn(&[f64]) -> f64 + Send + Sync + 'static,
    ) -> Result<Self> {
        let holds = (1..=MAX_CHAIN_DIMENSION).contains(&dimension);
        require(holds, "the dimension", "from 1 to 256 without a sampler", dimension as f64)?;
        let draws = Draws::Chain(DMatrix::zeros(0, 0));
        let mut density = Self::unchecked(dimension, Arc::new(log_density), draws)?;
        let axes = density.axes()?;
        density.spot_check_along(&axes)?;
        density.draws = Draws::Chain(density.round(DMatrix::from_diagonal(&axes.into()))?);
        density.spot_check_draws()?;
        Ok(density)
    }

    /// A density in up to 4,096 dimensions with a sampler of its own: `draw` fills one point with
    /// an exact, independent draw. A thousand draws are spot-checked for their symmetry and scale.
    pub fn with_sampler(
        dimension: usize,
        log_density: impl Fn(&[f64]) -> f64 + Send + Sync + 'static,
        draw: impl Fn(&mut dyn Rng, &mut [f64]) + Send + Sync + 'static,
    ) -> Result<Self> {
        check_dense(dimension)?;
        let density =
            Self::unchecked(dimension, Arc::new(log_density), Draws::Exact(Arc::new(draw)))?;
        density.spot_check_along(&density.axes()?)?;
        density.spot_check_draws()?;
        density.spot_check_sampler()?;
        Ok(density)
    }

    /// States that the density integrates to 1 as given, so that its peak is known. Only the
    /// [reference estimators](crate::sampled::reference) need that.
    pub fn normalized(self) -> Self {
        Self { normalized: true, ..self }
    }

    fn unchecked(dimension: usize, log_density: Arc<LogDensity>, draws: Draws) -> Result<Self> {
        let at_origin = log_density(&vec![0.0; dimension]);
        require(at_origin.is_finite(), "the log-density at the origin", "finite", at_origin)?;
        Ok(Self { dimension, log_density, at_origin, normalized: false, draws })
    }

    /// How far the level set of depth 1 reaches along each axis.
    fn axes(&self) -> Result<Vec<f64>> {
        let mut axis = vec![0.0; self.dimension];
        let reach = |i: usize| {
            axis[i] = 1.0;
            let reach = self.level_gauge(&axis, 1.0).recip();
            axis[i] = 0.0;
            expect(!reach.is_nan(), "a number everywhere")?;
            expect(reach > 1e-150, "finite around the origin")?;
            expect(reach < 1e150, "falling in every direction").map(|()| reach)
        };
        (0..self.dimension).map(reach).collect()
    }

    /// Checks pairs of points at many distances from the origin.
    fn spot_check_along(&self, axes: &[f64]) -> Result<()> {
        let mut rng = pilot_rng();
        let mut point = || -> Vec<f64> {
            let size = rng.random_range(-4.0..1.5f64).exp();
            axes.iter().map(|axis| size * axis * rng.sample::<f64, _>(StandardNormal)).collect()
        };
        (0..SPOT_CHECKS).try_for_each(|_| self.spot_check(&point(), &point()))
    }

    /// Checks pairs of points where the mass lies.
    fn spot_check_draws(&self) -> Result<()> {
        let n = self.dimension;
        let mut points = vec![0.0; 2 * n * SPOT_CHECKS];
        self.sample(&mut pilot_rng(), &mut points)?;
        points.chunks_exact(2 * n).try_for_each(|pair| {
            expect(self.potential(&pair[..n]).is_finite(), "finite at its own draws")?;
            self.spot_check(&pair[..n], &pair[n..])
        })
    }

    /// Checks two things that hold for true draws: each coordinate's sign is a fair coin, and in a
    /// level set drawn by its mass the gauge to the power n is uniform. Each mean may be off by
    /// seven standard errors.
    fn spot_check_sampler(&self) -> Result<()> {
        let (n, mut rng) = (self.dimension, pilot_rng());
        let (mut point, mut signs, mut excess) = (vec![0.0; n], vec![0.0; n], 0.0);
        for _ in 0..SAMPLER_CHECKS {
            self.sample(&mut rng, &mut point)?;
            signs.iter_mut().zip(&point).for_each(|(sum, z)| *sum += z.signum());
            let depth = self.potential(&point) + rng.sample::<f64, _>(Exp1);
            excess += self.level_gauge(&point, depth).powi(n as i32) - 0.5;
        }
        let allowed = 7.0 * (SAMPLER_CHECKS as f64).sqrt();
        let holds = signs.iter().chain([&(excess * 12f64.sqrt())]).all(|sum| sum.abs() <= allowed);
        expect(holds, "that of its sampler's draws")
    }

    fn spot_check(&self, a: &[f64], b: &[f64]) -> Result<()> {
        let at = |u: f64, v: f64| {
            self.potential(&a.iter().zip(b).map(|(a, b)| u * a + v * b).collect::<Vec<_>>())
        };
        let at_most = |left: f64, right: f64| {
            left <= right + 1e-9 * (1.0 + right.abs()) + 1e-13 * self.at_origin.abs()
        };
        let (at_a, at_b, opposite) = (at(1.0, 0.0), at(0.0, 1.0), at(-1.0, 0.0));
        expect(!(at_a + at_b + opposite).is_nan(), "a number everywhere")?;
        expect(at_most(at_a, opposite) && at_most(opposite, at_a), "symmetric")?;
        let convex = at_most(0.0, at_a)
            && at_most(at(0.5, 0.5), 0.5 * (at_a + at_b))
            && at_most(at(0.5, 0.0), 0.5 * at_a);
        expect(convex, "concave")
    }

    /// Replaces the basis by a factor of the chain's covariance until that changes little.
    fn round(&self, mut basis: DMatrix<f64>) -> Result<DMatrix<f64>> {
        let n = self.dimension;
        let mut rng = pilot_rng();
        let mut points = DMatrix::zeros(n, 400 + 20 * n);
        for _ in 0..MAX_ROUNDING_PASSES {
            self.run_chain(&basis, &mut rng, points.as_mut_slice())?;
            // In the old basis the covariance is well conditioned, however thin the law is.
            let Some(local) = basis.solve_lower_triangular(&points) else { break };
            let covariance = &local * local.transpose() / points.ncols() as f64;
            let spread = covariance.symmetric_eigenvalues();
            let Some(cholesky) = covariance.cholesky() else { break };
            basis *= cholesky.l();
            if spread.max() < 3.0 && spread.min() > 0.3 {
                return Ok(basis);
            }
        }
        Err(Error::PropertyViolated { property: "falling in every direction" })
    }

    fn run_chain(&self, basis: &DMatrix<f64>, rng: &mut dyn Rng, points: &mut [f64]) -> Result<()> {
        let n = self.dimension;
        let (mut point, mut trial, mut potential) = (vec![0.0; n], vec![0.0; n], 0.0);
        let mut sweep = |point: &mut Vec<f64>| {
            for direction in basis.as_slice().chunks_exact(n) {
                let depth = potential + rng.sample::<f64, _>(Exp1);
                let along = |step: f64| {
                    trial.copy_from_slice(point);
                    add_scaled(&mut trial, step, direction);
                    self.potential(&trial)
                };
                let step;
                (step, potential) = slice_step(along, depth, rng)?;
                add_scaled(point, step, direction);
            }
            Ok(())
        };
        (0..50 + 2 * n).try_for_each(|_| sweep(&mut point))?;
        points
            .chunks_exact_mut(n)
            .try_for_each(|kept| sweep(&mut point).map(|()| kept.copy_from_slice(&point)))
    }
}

/// A uniform draw from the interval {s : `potential`(s) ≤ `depth`}, which holds 0, and the
/// potential there. The interval is enclosed by doubling, and rejected draws shrink the enclosure.
fn slice_step(
    mut potential: impl FnMut(f64) -> f64,
    depth: f64,
    rng: &mut dyn Rng,
) -> Result<(f64, f64)> {
    let mut ends = [-3.0f64, 3.0];
    for end in &mut ends {
        while potential(*end) <= depth {
            *end *= 2.0;
            expect(end.abs() < 1e30, "falling in every direction")?;
        }
    }
    for _ in 0..2_000 {
        let step = ends[0] + rng.random::<f64>() * (ends[1] - ends[0]);
        let value = potential(step);
        if value <= depth {
            return Ok((step, value));
        }
        expect(!value.is_nan(), "a number everywhere")?;
        ends[usize::from(step > 0.0)] = step;
    }
    Err(Error::PropertyViolated { property: "concave" })
}

fn expect(holds: bool, property: &'static str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::PropertyViolated { property }) }
}

impl Density for Custom {
    fn dimension(&self) -> usize {
        self.dimension
    }

    fn potential(&self, point: &[f64]) -> f64 {
        if point.len() == self.dimension {
            self.at_origin - (self.log_density)(point)
        } else {
            f64::NAN
        }
    }

    fn sample(&self, rng: &mut dyn Rng, points: &mut [f64]) -> Result<()> {
        count_points(self.dimension, points)?;
        match &self.draws {
            Draws::Chain(basis) => self.run_chain(basis, rng, points)?,
            Draws::Exact(draw) => {
                points.chunks_exact_mut(self.dimension).for_each(|z| draw(rng, z))
            }
        }
        Ok(())
    }

    fn has_independent_draws(&self) -> bool {
        matches!(self.draws, Draws::Exact(_))
    }

    fn log_peak(&self) -> Option<f64> {
        self.normalized.then_some(self.at_origin)
    }
}

impl fmt::Debug for Custom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Custom").field("dimension", &self.dimension).finish_non_exhaustive()
    }
}
