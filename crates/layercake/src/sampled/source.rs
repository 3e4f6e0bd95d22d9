//! Batches of weighted rays, and the parallel loop over them.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::aim::Aim;
use super::batch::Batch;
use super::sequence::{Kronecker, increments};
use super::settings::{Estimator, Plan, Purpose, Sampling, Sequence};
use super::stop::poll;
use super::tilt::Tilt;
use crate::density::Density;
use crate::density::radius::{Profile, Radius};
use crate::density::rays::{Layer, Rays, Structure};
use crate::dot::dot;
use crate::error::{Error, Result, check_length, require};
use crate::simd::*;
use crate::uniform::fill_uniform;

/// The draws are split into this many independent replicates. They are the units of parallel work
/// and of the standard errors, which therefore hold for quasi-random and Markov-chain draws too.
const REPLICATES: u64 = 32;
/// In high dimension there are fewer, so that their gradients hold about this many numbers (64 MB).
const GRADIENT_ENTRIES: usize = 1 << 23;
/// Fewer than this would give no useful standard error.
const LEAST_REPLICATES: u64 = 8;
/// A batch holds about this many coordinates, so that it stays in the cache.
const BATCH_COORDINATES: usize = 4_096;
/// A batch of several draws holds at most this many, so that the stop is polled every few
/// milliseconds. It binds above 16,384 dimensions.
const MOST_BATCH_COORDINATES: usize = 1 << 17;
/// The same for the products of a batch with an event's rows. It binds above 16,384 rows.
const MOST_BATCH_PRODUCTS: usize = 1 << 22;
/// The draws kept from one Markov chain in a search, where long chains waste the least burn-in.
const SEARCH_CHAIN: usize = 512;
/// The same in a check, whose interval needs many chains.
pub(super) const CHECK_CHAIN: usize = 64;
/// Less work than this, in coordinates, is not worth waking the thread pool.
const SERIAL_WORK: u64 = 30_000;
/// The m of [`Source::localized`].
const LOCAL_DIMENSION: usize = 20;
const LARGEST_QUASI_DIMENSION: usize = 64;

/// A density, ready to be drawn in the way that a [`Sampling`] asks for.
#[derive(Debug, Clone)]
pub(super) struct Source<'a> {
    pub(super) rays: Rays<'a>,
    pub(super) sampling: Plan<'a>,
    pub(super) dimension: usize,
    /// How many numbers the integrand works out for each draw of a batch.
    pub(super) rows: usize,
    pub(super) independent: bool,
    /// The law of a draw's radius, given its direction.
    pub(super) law: Radius,
    pub(super) proposal: Option<Proposal>,
    purpose: Purpose,
    layer: Layer,
    /// By how much the dimension of `law` exceeds that of the level sets; see [`Self::localized`].
    thinning: usize,
    /// Empty for pseudo-random draws.
    increments: Vec<u64>,
}

/// The law of the latent numbers, where it is not the standard normal one.
#[derive(Debug, Clone)]
pub(super) enum Proposal {
    Tilt(Tilt),
    Aim(Aim),
}

/// A function of a ray, to be averaged.
pub(super) trait Integrand: Sync {
    /// The length of the gradient.
    fn width(&self) -> usize;

    /// Writes each draw's weighted value, and adds its weighted gradient to `gradient` unless that
    /// is empty.
    fn evaluate(&self, law: &Radius, batch: &mut Batch, values: &mut [f64], gradient: &mut [f64]);
}

/// The means over one replicate.
#[derive(Debug)]
pub(super) struct Replicate {
    pub(super) mean: f64,
    pub(super) mean_square: f64,
    /// The mean square of the batches' means; a batch of Markov-chain draws is one chain.
    pub(super) batch_mean_square: f64,
    pub(super) gradient: Vec<f64>,
}

impl<'a> Source<'a> {
    pub(super) fn new(
        density: &'a dyn Density,
        dimension: usize,
        sampling: Plan<'a>,
        purpose: Purpose,
    ) -> Result<Self> {
        sampling.validate()?;
        require(dimension > 0, "the dimension", "positive", 0.0)?;
        check_length("the event's random vector", dimension, density.dimension())?;
        let rays = Rays::of(density);
        let (layer, law) = match (sampling.estimator, rays.radial_law()) {
            (Estimator::RadialLaw, None) => {
                let needs = "a density that is a function of one gauge";
                return Err(Error::Unavailable { what: "the radial law", needs });
            }
            (Estimator::Auto | Estimator::RadialLaw, Some(law)) => (Layer::Direction, law),
            _ => (Layer::Level, Radius::new(Profile::Flat, rays.level_dimension())),
        };
        let quasi = match sampling.sequence {
            _ if purpose != Purpose::Search || rays.latent_dimension() == 0 => false,
            Sequence::Auto => rays.latent_dimension() <= LARGEST_QUASI_DIMENSION,
            Sequence::PseudoRandom => false,
            Sequence::QuasiRandom => true,
        };
        let increments = increments(if quasi { rays.latent_dimension() + 1 } else { 0 });
        let independent = density.has_independent_draws();
        Ok(Self {
            rays,
            sampling,
            dimension,
            rows: 1,
            independent,
            law,
            proposal: None,
            thinning: 0,
            purpose,
            layer,
            increments,
        })
    }

    pub(super) fn is_check(&self) -> bool {
        self.purpose == Purpose::Check
    }

    pub(super) fn can_tilt(&self, least_draws: u64) -> bool {
        let Sampling { tilting, draws, .. } = self.sampling;
        tilting && draws >= least_draws && self.rays.latent_dimension() > 0
    }

    pub(super) fn largest_weight(&self) -> f64 {
        match &self.proposal {
            Some(Proposal::Tilt(tilt)) => tilt.unshifted.recip(),
            Some(Proposal::Aim(aim)) => aim.unshifted.recip(),
            None => 1.0,
        }
    }

    /// Whether a line's value is the risk given that line, and nothing else is drawn.
    pub(super) fn has_radial_law(&self) -> bool {
        self.layer != Layer::Level
    }

    pub(super) fn is_quasi(&self) -> bool {
        !self.increments.is_empty()
    }

    /// Makes the points follow the density, where otherwise only their directions might.
    pub(super) fn with_true_radii(self) -> Self {
        Self { layer: self.layer.with_true_radius(), ..self }
    }

    /// The same source, but integrating only the outer part of each ray where levels are drawn in
    /// few dimensions. There a rare high level carries a central draw into the tail, and no tilt of
    /// the latent numbers makes that common.
    ///
    /// A radius r = U^(1/n) is a product AB of independent factors with B = U^(1/m), for any m > n.
    /// Given r, B is max(r, U^(1/(m − n))). This integrates B and leaves A as drawn.
    pub(super) fn localized(&self) -> Self {
        if self.layer != Layer::Level || self.sampling.estimator != Estimator::Auto {
            return self.clone();
        }
        let thinning = LOCAL_DIMENSION.saturating_sub(self.law.dimension);
        let law = Radius::new(Profile::Flat, self.law.dimension + thinning);
        Self { thinning, law, ..self.clone() }
    }

    /// The same density on the pilot's own streams, with another proposal.
    pub(super) fn pilot(&self, proposal: Option<Proposal>) -> Self {
        Self { proposal, purpose: Purpose::Pilot, increments: Vec::new(), ..*self }
    }

    /// Splits `draws` into a number of replicates and the draws of each.
    pub(super) fn split(&self, draws: u64) -> (u64, u64) {
        let unit = if self.is_check() && !self.independent { CHECK_CHAIN as u64 } else { 1 };
        let units = draws.div_ceil(unit);
        let affordable = (GRADIENT_ENTRIES / self.dimension) as u64;
        let replicates = units.min(affordable.clamp(LEAST_REPLICATES, REPLICATES));
        (replicates, units.div_ceil(replicates) * unit)
    }

    /// Makes a draw from each set of latent numbers.
    fn draw(
        &self,
        latent: &[f64],
        rng: &mut ChaCha8Rng,
        points: &mut [f64],
        radii: &mut [f64],
    ) -> Result<()> {
        self.rays.draw(self.layer, latent, rng, points, radii)?;
        if self.thinning > 0 {
            for radius in radii {
                let least = rng.random::<f64>().powf((self.thinning as f64).recip());
                *radius = if least > *radius { least } else { *radius };
            }
        }
        Ok(())
    }

    fn batch_size(&self) -> usize {
        if !self.independent {
            return if self.is_check() { CHECK_CHAIN } else { SEARCH_CHAIN };
        }
        let coordinates = self.dimension.max(self.rays.latent_dimension());
        let most = (MOST_BATCH_COORDINATES / coordinates).min(MOST_BATCH_PRODUCTS / self.rows);
        (BATCH_COORDINATES / coordinates).clamp(8, 256).min(most.max(1))
    }

    /// Hands the first `draws` draws of a replicate to `visit`, a batch at a time.
    pub(super) fn stream(
        &self,
        replicate: u64,
        draws: u64,
        mut visit: impl FnMut(&mut Batch),
    ) -> Result<()> {
        let latent_dimension = self.rays.latent_dimension();
        let batch_size = self.batch_size();
        let mut rng = self.sampling.rng(self.purpose, replicate);
        let mut quasi = Kronecker::new(&self.increments, &mut rng);
        let [points, radii, weights, projections, scratch] = Default::default();
        let mut batch = Batch { points, radii, weights, projections, rng, scratch };
        let mut latent = Vec::new();
        for start in (0..draws).step_by(batch_size) {
            poll(self.sampling.stop)?;
            let count = (draws - start).min(batch_size as u64) as usize;
            latent.resize(count * latent_dimension, 0.0);
            batch.points.resize(count * self.dimension, 0.0);
            batch.radii.resize(count, 0.0);
            batch.weights.resize(count, 0.0);
            // Until the proposal weighs a draw, its weight holds the uniform number that picks a shift.
            if self.is_quasi() {
                for (z, pick) in latent.chunks_exact_mut(latent_dimension).zip(&mut batch.weights) {
                    let coordinates = z.iter_mut().chain([pick]);
                    coordinates.zip(quasi.next_point()).for_each(|(z, u)| *z = u);
                }
            } else if latent_dimension > 0 {
                fill_uniform(&mut batch.rng, &mut latent);
                fill_uniform(&mut batch.rng, &mut batch.weights);
            }
            vectorize!(simd => make_normal(simd, &mut latent));
            match &self.proposal {
                Some(Proposal::Aim(aim)) => {
                    aim.apply(&mut latent, &mut batch, |latent, batch| {
                        // The probe sees the same further random numbers as the draw will.
                        self.draw(
                            latent,
                            &mut batch.rng.clone(),
                            &mut batch.points,
                            &mut batch.radii,
                        )
                    })?
                }
                Some(Proposal::Tilt(tilt)) => {
                    tilt.apply(&mut latent, &mut batch.weights, &mut batch.projections)
                }
                None => batch.weights.fill(1.0),
            }
            self.draw(&latent, &mut batch.rng, &mut batch.points, &mut batch.radii)?;
            if !(all_finite(&batch.points) && all_finite(&batch.radii)) {
                return Err(Error::NotANumber { what: "a draw from the density" });
            }
            // Only the origin has radius 0, and it keeps the direction 0.
            batch.radii.iter_mut().for_each(|r| *r = r.max(f64::MIN_POSITIVE));
            visit(&mut batch);
        }
        Ok(())
    }

    /// Averages the integrand over each replicate; a check leaves out the gradient.
    pub(super) fn integrate(
        &self,
        integrand: &dyn Integrand,
        draws: u64,
    ) -> Result<Vec<Replicate>> {
        let (replicates, each) = self.split(draws);
        let width = if self.is_check() { 0 } else { integrand.width() };
        let run = |replicate: u64| {
            let (mut sum, mut squares, mut batch_squares) = (0.0, 0.0, 0.0);
            let (mut values, mut gradient) = (Vec::new(), vec![0.0; width]);
            self.stream(replicate, each, |batch| {
                values.resize(batch.radii.len(), 0.0);
                integrand.evaluate(&self.law, batch, &mut values, &mut gradient);
                let batch_sum: f64 = values.iter().sum();
                sum += batch_sum;
                squares += dot(&values, &values);
                batch_squares += batch_sum * batch_sum / values.len() as f64;
            })?;
            if !(sum + gradient.iter().sum::<f64>()).is_finite() {
                return Err(Error::NotANumber { what: "the event's function or its gradient" });
            }
            let each = each as f64;
            gradient.iter_mut().for_each(|g| *g /= each);
            let (mean, mean_square) = (sum / each, squares / each);
            Ok(Replicate { mean, mean_square, batch_mean_square: batch_squares / each, gradient })
        };
        let work = draws.saturating_mul(self.dimension.max(width) as u64);
        if self.independent && work < SERIAL_WORK {
            (0..replicates).map(run).collect()
        } else {
            let results: Vec<_> = (0..replicates as usize)
                .into_par_iter()
                .with_max_len(1)
                .map(|r| run(r as u64))
                .collect();
            results.into_iter().collect()
        }
    }
}

/// Turns uniform numbers into standard normal ones.
#[inline(always)]
fn make_normal<S: Simd>(simd: S, values: &mut [f64]) {
    for values in values.chunks_mut(LANES) {
        let below = load(simd, values);
        store(normal_quantile(below, splat(simd, 1.0) - below), values);
    }
}

fn all_finite(values: &[f64]) -> bool {
    // The sum of squares is the quick test, but it may overflow.
    dot(values, values).is_finite() || values.iter().all(|value| value.is_finite())
}
