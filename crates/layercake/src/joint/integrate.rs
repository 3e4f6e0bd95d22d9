//! The parallel loop that averages a kernel over the unit cube, eight draws at a time.

use rand::Rng;
use rayon::prelude::*;

use crate::error::Result;
use crate::sampled::sequence::{Kronecker, increments};
use crate::sampled::{Plan, Purpose, Sequence, Stop, poll};
use crate::simd::*;

/// The independent replicates: the units of parallel work and of the standard errors. With few of
/// them each quasi-random sequence is long.
const REPLICATES: u64 = 16;
/// Less work than this, in draws times [`Kernel::memory`], is not worth waking the thread pool.
const SERIAL_WORK: u64 = 100_000;
/// The vector operations between two polls of the stop, which take some 100 µs.
const POLL_WORK: u64 = 1 << 16;
/// What one row's normal tails and quantile cost, in vector operations.
const ROW_WORK: u64 = 64;

/// A bounded function on the unit cube whose mean gives the risk.
pub(super) trait Kernel: Sync {
    /// Whether the mean is the probability of the event, and not its risk.
    const IS_PROBABILITY: bool;

    /// The dimension of the cube.
    fn dimension(&self) -> usize;

    /// The length of the working memory.
    fn memory(&self) -> usize;

    /// The number of sums behind the gradient.
    fn width(&self) -> usize;

    /// No value is larger than this, and none is negative.
    fn bound(&self) -> f64;

    /// The values at `point`, which may be overwritten. Adds to `sums` unless that is empty.
    fn evaluate<S: Simd>(
        &self,
        simd: S,
        point: &mut [Vector<S>],
        memory: &mut [Vector<S>],
        sums: &mut [Vector<S>],
    ) -> Vector<S>;

    /// Turns the means of the sums into derivatives of the risk, in standardised lower limits and
    /// then upper limits. `gradient` starts at zero.
    fn gradient(&self, means: &[f64], gradient: &mut [f64]);
}

/// The means over one replicate.
#[derive(Debug)]
pub(super) struct Replicate {
    pub(super) mean: f64,
    pub(super) mean_square: f64,
    pub(super) sums: Vec<f64>,
}

/// The number of draws that are made when this many are asked for.
pub(super) fn rounded(draws: u64) -> u64 {
    draws.next_multiple_of(REPLICATES * LANES as u64)
}

/// Averages the kernel over each replicate. A check is pseudo-random, and has no sums.
pub(super) fn integrate(
    kernel: &impl Kernel,
    sampling: &Plan,
    purpose: Purpose,
) -> Result<Vec<Replicate>> {
    let quasi = purpose != Purpose::Check && sampling.sequence != Sequence::PseudoRandom;
    let increments = increments(if quasi { kernel.dimension() } else { 0 });
    let width = if purpose == Purpose::Check { 0 } else { kernel.width() };
    let draws = rounded(sampling.draws) / REPLICATES;
    let run = |replicate: usize| {
        let mut rng = sampling.rng(purpose, replicate as u64);
        let mut sequence = Kronecker::new(&increments, &mut rng);
        let mut fill = |block: &mut [[f64; LANES]]| {
            if quasi {
                for lane in 0..LANES {
                    sequence.next_point().zip(&mut *block).for_each(|(u, lanes)| lanes[lane] = u);
                }
            } else {
                for u in block.as_flattened_mut() {
                    *u = ((rng.next_u64() >> 12) as f64 + 0.5) * f64::EPSILON;
                }
            }
        };
        vectorize!(simd => average(simd, kernel, draws, width, sampling.stop, &mut fill))
    };
    let replicates = 0..REPLICATES as usize;
    if sampling.draws.saturating_mul(kernel.memory() as u64) < SERIAL_WORK {
        replicates.map(run).collect()
    } else {
        replicates.into_par_iter().with_max_len(1).map(run).collect()
    }
}

#[inline(always)]
fn average<S: Simd>(
    simd: S,
    kernel: &impl Kernel,
    draws: u64,
    width: usize,
    stop: &dyn Stop,
    fill: &mut dyn FnMut(&mut [[f64; LANES]]),
) -> Result<Replicate> {
    let zero = splat(simd, 0.0);
    let mut block = vec![[0.0; LANES]; kernel.dimension()];
    let mut point = vec![zero; kernel.dimension()];
    let (mut memory, mut sums) = (vec![zero; kernel.memory()], vec![zero; width]);
    let (mut sum, mut squares) = (zero, zero);
    let size = kernel.memory().max(kernel.dimension()).max(1) as u64;
    let period = (POLL_WORK / (size * (size + ROW_WORK))).max(1);
    for step in 0..draws / LANES as u64 {
        if step % period == 0 {
            poll(stop)?;
        }
        fill(&mut block);
        for (coordinate, lanes) in point.iter_mut().zip(&block) {
            *coordinate = load(simd, lanes);
        }
        let value = kernel.evaluate(simd, &mut point, &mut memory, &mut sums);
        sum += value;
        squares = value.mul_add(value, squares);
    }
    let mean = |total: &Vector<S>| total.as_slice().iter().sum::<f64>() / draws as f64;
    Ok(Replicate {
        mean: mean(&sum),
        mean_square: mean(&squares),
        sums: sums.iter().map(mean).collect(),
    })
}

/// Σ `weights[k]`·`vectors[k]`, where there may be more vectors than weights.
#[inline(always)]
pub(super) fn combine<S: Simd>(simd: S, weights: &[f64], vectors: &[Vector<S>]) -> Vector<S> {
    let (weight_blocks, last_weights) = weights.as_chunks::<4>();
    let (vector_blocks, last_vectors) = vectors[..weights.len()].as_chunks::<4>();
    let [mut a, mut b, mut c, mut d] = [splat(simd, 0.0); 4];
    for (w, v) in weight_blocks.iter().zip(vector_blocks) {
        (a, b) = (v[0].mul_add(w[0], a), v[1].mul_add(w[1], b));
        (c, d) = (v[2].mul_add(w[2], c), v[3].mul_add(w[3], d));
    }
    for (&weight, vector) in last_weights.iter().zip(last_vectors) {
        a = vector.mul_add(weight, a);
    }
    (a + b) + (c + d)
}
