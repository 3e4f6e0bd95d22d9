//! How to sample.

use std::fmt;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::stop::Stop;
use crate::error::{Result, require};

/// What is integrated exactly along each ray.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Estimator {
    /// [`RadialLaw`](Self::RadialLaw) where it applies, and otherwise
    /// [`LevelByMass`](Self::LevelByMass), which for a tilted slab in few dimensions integrates
    /// only the outer part of each ray.
    #[default]
    Auto,
    /// Draws a direction θ and takes the probability that the radius leaves the event. It needs a
    /// density that is a function of one gauge: a [`Radial`](crate::density::Radial), independent
    /// terms that are all normal, all Laplace or all uniform, products of like ones, and linear
    /// images of these.
    RadialLaw,
    /// Draws ζ and the level τ = U·p(ζ), so that ζ is uniform on S(τ), and integrates the radius
    /// in that set: with θ on its boundary, the event has probability min(1, c(x, θ)^(−n/k)). In
    /// a product each factor draws a level of its own. It applies to every density.
    LevelByMass,
}

/// Where the numbers behind the draws come from.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sequence {
    /// Quasi-random in up to 64 dimensions, and pseudo-random above.
    #[default]
    Auto,
    /// ChaCha streams.
    PseudoRandom,
    /// Randomly shifted Kronecker sequences. They drive independent scalars, normal and Student
    /// laws, parallelotopes and [`Radial::uniform_ball`](crate::density::Radial::uniform_ball);
    /// other bodies and users' densities draw from ChaCha streams whatever is asked for.
    QuasiRandom,
}

/// Names a set of draws, and says how to use them.
///
/// ```
/// use layercake::sampled::{Estimator, Sampling};
///
/// let sampling = Sampling::new(100_000).with_seed(7).with_estimator(Estimator::LevelByMass);
/// assert_eq!(sampling.stream, 0);
/// ```
#[derive(Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sampling<S = ()> {
    /// The number of draws, from 1 to 2⁴⁰. It is rounded up to a multiple of the number of
    /// replicates, which is at most 32.
    pub draws: u64,
    /// Different seeds give independent draws.
    pub seed: u64,
    /// Different streams of one seed give independent draws too.
    pub stream: u64,
    /// What is integrated exactly.
    pub estimator: Estimator,
    /// Pseudo-random or quasi-random numbers. A check always takes pseudo-random ones.
    pub sequence: Sequence,
    /// Whether to move the draws toward the rows at risk and weight them. It applies to slabs and
    /// polyhedra, from 2,048 draws and 128 for each row up, under the densities that
    /// [`Sequence::QuasiRandom`] lists, and only where a pilot run finds that it cuts the variance.
    pub tilting: bool,
    pub(crate) stop: S,
}

/// A [`Sampling`] whose stop has lost its type, so that the estimators are compiled once.
pub(crate) type Plan<'a> = Sampling<&'a dyn Stop>;

/// Keeps the draws of one [`Sampling`] apart by what they are for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Search,
    Pilot,
    Check,
}

impl Sampling {
    /// This many draws from seed 0 and stream 0, used in the best way for the density.
    pub fn new(draws: u64) -> Self {
        let (estimator, sequence) = Default::default();
        Self { draws, seed: 0, stream: 0, estimator, sequence, tilting: true, stop: () }
    }
}

impl<S> Sampling<S> {
    /// Makes the estimators end with [`Error::Interrupted`](crate::Error::Interrupted) once `stop`
    /// is due. They poll it before every batch of draws. It has no effect on a run that finishes.
    ///
    /// ```
    /// use std::time::Instant;
    /// use layercake::density::Radial;
    /// use layercake::sampled::{Sampling, Slab};
    ///
    /// let deadline = Instant::now();
    /// let sampling = Sampling::new(1 << 40).until(|| Instant::now() >= deadline);
    /// let risk = Slab::new(&[1.0, 2.0], 3.0)?.risk(&Radial::normal(2)?, &sampling);
    /// assert_eq!(risk, Err(layercake::Error::Interrupted));
    /// # Ok::<(), layercake::Error>(())
    /// ```
    pub fn until<T: Stop>(self, stop: T) -> Sampling<T> {
        self.with_stop(stop)
    }

    fn with_stop<T>(&self, stop: T) -> Sampling<T> {
        let Self { draws, seed, stream, estimator, sequence, tilting, .. } = *self;
        Sampling { draws, seed, stream, estimator, sequence, tilting, stop }
    }

    pub(crate) fn plan(&self) -> Plan<'_>
    where
        S: Stop,
    {
        self.with_stop::<&dyn Stop>(&self.stop)
    }

    /// Sets [`seed`](Self::seed).
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets [`stream`](Self::stream).
    pub fn with_stream(self, stream: u64) -> Self {
        Self { stream, ..self }
    }

    /// Sets [`estimator`](Self::estimator).
    pub fn with_estimator(self, estimator: Estimator) -> Self {
        Self { estimator, ..self }
    }

    /// Sets [`sequence`](Self::sequence).
    pub fn with_sequence(self, sequence: Sequence) -> Self {
        Self { sequence, ..self }
    }

    /// Sets [`tilting`](Self::tilting).
    pub fn with_tilting(self, tilting: bool) -> Self {
        Self { tilting, ..self }
    }

    pub(crate) fn validate(&self) -> Result<()> {
        let holds = (1..=1 << 40).contains(&self.draws);
        require(holds, "the number of draws", "from 1 to 2^40", self.draws as f64)
    }

    /// The generator of one replicate.
    pub(crate) fn rng(&self, purpose: Purpose, replicate: u64) -> ChaCha8Rng {
        let mut key = [0; 32];
        let words = [self.seed, self.stream, purpose as u64, replicate].map(u64::to_le_bytes);
        key.copy_from_slice(words.as_flattened());
        ChaCha8Rng::from_seed(key)
    }
}

impl<S> fmt::Debug for Sampling<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sampling")
            .field("draws", &self.draws)
            .field("seed", &self.seed)
            .field("stream", &self.stream)
            .field("estimator", &self.estimator)
            .field("sequence", &self.sequence)
            .field("tilting", &self.tilting)
            .finish()
    }
}
