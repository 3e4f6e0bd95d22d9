//! The chance constraints at one point, and the count of the draws that break them.

use conic::sparse;
use layercake::Density;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::draws::{self, Generator};
use crate::CustomEvent;
use crate::model::Noise;
use crate::standard::{Constraint, Kind, Mix, NoisyCone, NoisyRow};

/// The most draws of a batch: one for each bit of a [`Mask`].
const BATCH: u64 = Mask::BITS as u64;
/// A batch has fewer draws where it would hold more numbers than this.
const BATCH_NUMBERS: usize = 1 << 22;
/// Keeps these draws apart from those that the solver takes from the same seed.
const DOMAIN: &[u8; 24] = b"ccopt verify, plain draw";
/// Roughly the nanoseconds of one core that the default number of draws may take.
const BUDGET: f64 = 5e9;

/// The draws of a batch in which something failed.
type Mask = u64;

#[derive(Debug)]
pub(super) struct Tally {
    /// How many draws broke each event.
    pub(super) each: Vec<u64>,
    /// The draws that broke any.
    pub(super) any: u64,
}

/// `lower ≤ Σ weight × noise ≤ upper`.
#[derive(Debug)]
struct Band {
    /// Each weight, after its coordinate's place in a draw.
    weights: Vec<(usize, f64)>,
    lower: f64,
    upper: f64,
}

/// `offset + Σ weight × noise` for each entry: the first must be at least the norm of the others.
#[derive(Debug)]
struct Cone(Vec<(f64, Vec<(usize, f64)>)>);

#[derive(Debug)]
struct Event {
    /// Whether a side with no noise is broken.
    is_impossible: bool,
    bands: Vec<Band>,
    cones: Vec<Cone>,
    /// A user's own event, with its arguments.
    custom: Option<(CustomEvent, Vec<f64>)>,
}

#[derive(Debug)]
pub(super) struct Trial {
    events: Vec<Event>,
    generator: Generator,
    dimension: usize,
}

impl Trial {
    /// The events have no variables left, but for the arguments that a custom one takes from `x`.
    pub(super) fn new<'a>(
        noise: &Noise,
        events: impl Iterator<Item = &'a Constraint>,
        x: &[f64],
    ) -> layercake::Result<Self> {
        let event = |constraint: &Constraint| Event {
            is_impossible: constraint.certain.iter().any(|side| side.constant > 0.0),
            bands: match constraint.kind {
                Kind::Cones => Vec::new(),
                _ => constraint.rows.iter().map(Band::new).collect(),
            },
            cones: constraint.cones.iter().map(|cone| Cone::new(cone, &constraint.mix)).collect(),
            custom: constraint.custom.as_ref().map(|event| (event.clone(), event.arguments(x))),
        };
        let mut events: Vec<Event> = events.map(event).collect();

        // Only the noise that has a weight at this point is drawn.
        let weights = events.iter_mut().flat_map(Event::weights);
        let mut groups: Vec<_> = weights.map(|weight| noise.inseparable(weight.0)).collect();
        groups.sort_unstable_by_key(|group| group.start);
        groups.dedup();
        let coordinates: Vec<usize> = groups.into_iter().flatten().collect();
        for weight in events.iter_mut().flat_map(Event::weights) {
            weight.0 = coordinates.partition_point(|&coordinate| coordinate < weight.0);
        }
        let generator = Generator::new(noise, &coordinates)?;
        Ok(Self { events, generator, dimension: coordinates.len() })
    }

    /// Each law that is drawn from, with the number of its coordinates.
    fn laws(&self) -> impl Iterator<Item = (&dyn Density, usize)> {
        let customs = self.events.iter().filter_map(|event| event.custom.as_ref());
        let own = customs.map(|(event, _)| (&*event.density, event.density.dimension()));
        self.generator.laws().chain(own)
    }

    pub(super) fn uses_chains(&self) -> bool {
        self.laws().any(|(density, _)| !density.has_independent_draws())
    }

    /// The `wanted` draws, or as many as take a few seconds, to two digits. It is not timed, so
    /// that one seed gives one result.
    pub(super) fn affordable(&self, wanted: f64) -> u64 {
        let bands = self.events.iter().flat_map(|event| &event.bands);
        let entries = self.events.iter().flat_map(|event| &event.cones).flat_map(|cone| &cone.0);
        let sums = bands.map(|band| &band.weights).chain(entries.map(|entry| &entry.1));
        let rows: f64 = sums.map(|weights| 1.0 + 0.2 * weights.len() as f64).sum();
        let noise: f64 = self.laws().map(|(density, count)| draws::cost(density, count)).sum();
        let draws = wanted.min(BUDGET / (1.0 + rows + noise)).max(1e3).round() as u64;
        draws - draws % 10u64.pow(draws.ilog10() - 1)
    }

    pub(super) fn run(&self, draws: u64, seed: u64) -> layercake::Result<Tally> {
        let mut key = [0; 32];
        key[..8].copy_from_slice(&seed.to_le_bytes());
        key[8..].copy_from_slice(DOMAIN);
        let empty = || Tally { each: vec![0; self.events.len()], any: 0 };
        let size = ((BATCH_NUMBERS / self.dimension.max(1)) as u64).clamp(1, BATCH);
        (0..draws.div_ceil(size))
            .into_par_iter()
            .try_fold(
                || (empty(), Vec::new()),
                |(mut tally, mut values), batch| {
                    let count = size.min(draws - batch * size) as usize;
                    let mut rng = ChaCha8Rng::from_seed(key);
                    rng.set_stream(batch);
                    values.resize(count * self.dimension, 0.0);
                    self.generator.fill(&mut rng, count, &mut values)?;
                    self.count(&values, count, &mut rng, &mut tally)?;
                    Ok((tally, values))
                },
            )
            .map(|part| part.map(|(tally, _)| tally))
            .try_reduce(empty, |a, b| Ok(a.plus(&b)))
    }

    /// Adds the failures in a batch of `draws` to the tally.
    fn count(
        &self,
        values: &[f64],
        draws: usize,
        rng: &mut ChaCha8Rng,
        tally: &mut Tally,
    ) -> layercake::Result<()> {
        let largest = |values: &[f64]| values.iter().fold(0.0, |top, z| z.abs().max(top));
        let extents: Vec<f64> = values.chunks(draws).map(largest).collect();
        let (all, mut any) = (Mask::MAX >> (BATCH as usize - draws), 0);
        for (event, failures) in self.events.iter().zip(&mut tally.each) {
            let start = match &event.custom {
                Some((custom, arguments)) => custom_failures(custom, arguments, draws, rng)?,
                None if event.is_impossible => all,
                None => 0,
            };
            let reachable = event.bands.iter().filter(|band| band.is_within_reach(&extents));
            let masks = reachable.map(|band| band.failures(values, draws));
            let masks = masks.chain(event.cones.iter().map(|cone| cone.failures(values, draws)));
            let broken = masks.fold(start, |a, b| a | b);
            *failures += u64::from(broken.count_ones());
            any |= broken;
        }
        tally.any += u64::from(Mask::count_ones(any));
        Ok(())
    }
}

/// The failures of a user's event, on new draws of its own noise.
fn custom_failures(
    event: &CustomEvent,
    arguments: &[f64],
    draws: usize,
    rng: &mut ChaCha8Rng,
) -> layercake::Result<Mask> {
    let dimension = event.density.dimension();
    let mut points = vec![0.0; draws * dimension];
    draws::draw(&*event.density, rng, &mut points)?;
    let values: Vec<f64> =
        points.chunks(dimension).map(|noise| event.function.value(arguments, noise)).collect();
    Ok(outside(&values, f64::NEG_INFINITY, 1.0))
}

/// The values that are not from `lower` to `upper`.
fn outside(values: &[f64], lower: f64, upper: f64) -> Mask {
    values
        .iter()
        .rev()
        .fold(0, |mask, value| mask << 1 | Mask::from(!(lower..=upper).contains(value)))
}

impl Tally {
    fn plus(mut self, other: &Self) -> Self {
        self.each.iter_mut().zip(&other.each).for_each(|(own, other)| *own += other);
        self.any += other.any;
        self
    }
}

impl Band {
    /// The row, with each weight after its coordinate in the model's noise.
    fn new(row: &NoisyRow) -> Self {
        let weights = row.law.mix.coordinates.iter().copied().zip(row.weights_at(&[]));
        Self {
            weights: weights.filter(|&(_, weight)| weight != 0.0).collect(),
            lower: row.sides.get(1).map_or(f64::NEG_INFINITY, |side| side.constant),
            upper: -row.sides[0].constant,
        }
    }

    /// Whether noise no larger than `extents` can break it. Most rows of a large model are far off.
    fn is_within_reach(&self, extents: &[f64]) -> bool {
        sparse::magnitude(&self.weights, extents) > self.upper.min(-self.lower)
    }

    /// The draws that break it.
    fn failures(&self, values: &[f64], draws: usize) -> Mask {
        outside(&sums(&self.weights, values, draws)[..draws], self.lower, self.upper)
    }
}

impl Cone {
    /// The cone, with each weight after its coordinate in the model's noise.
    fn new(cone: &NoisyCone, mix: &Mix) -> Self {
        let entries = cone.entries.iter().map(|entry| {
            let weights = entry.weights.iter();
            let weights = weights.map(|y| (mix.coordinates[y.place], y.function.constant));
            (entry.centre.constant, weights.collect())
        });
        Self(entries.collect())
    }

    /// The draws that break it.
    fn failures(&self, values: &[f64], draws: usize) -> Mask {
        let mut squares = [0.0; BATCH as usize];
        for (offset, weights) in &self.0[1..] {
            let each = squares.iter_mut().zip(sums(weights, values, draws));
            each.for_each(|(square, sum)| *square += (offset + sum).powi(2));
        }
        let (head, weights) = &self.0[0];
        let mut needs = sums(weights, values, draws);
        needs.iter_mut().zip(squares).for_each(|(need, square)| *need = square.sqrt() - *need);
        outside(&needs[..draws], f64::NEG_INFINITY, *head)
    }
}

impl Event {
    fn weights(&mut self) -> impl Iterator<Item = &mut (usize, f64)> {
        let entries = self.cones.iter_mut().flat_map(|cone| &mut cone.0);
        let bands = self.bands.iter_mut().flat_map(|band| &mut band.weights);
        bands.chain(entries.flat_map(|entry| &mut entry.1))
    }
}

/// `Σ weight × noise` for each of the draws of a batch.
fn sums(weights: &[(usize, f64)], values: &[f64], draws: usize) -> [f64; BATCH as usize] {
    let mut sums = [0.0; BATCH as usize];
    for &(place, weight) in weights {
        let noise = &values[place * draws..][..draws];
        sums.iter_mut().zip(noise).for_each(|(sum, z)| *sum += weight * z);
    }
    sums
}
