//! Plain draws of the base noise that some rows use.

use std::sync::Arc;

use layercake::density::{Density, Independent, Radial};
use rand_chacha::ChaCha8Rng;

use crate::model::{Base, Noise};

/// Draws a set of coordinates of the base noise.
#[derive(Debug)]
pub(super) struct Generator {
    /// Each law, with the number of consecutive coordinates that it fills.
    parts: Vec<(Arc<dyn Density>, usize)>,
}

impl Generator {
    /// `coordinates` are sorted, and have all or none of a block whose components are dependent.
    pub(super) fn new(noise: &Noise, coordinates: &[usize]) -> layercake::Result<Self> {
        let (mut parts, mut rest) = (Vec::new(), coordinates);
        while let Some(&first) = rest.first() {
            let block = noise.block_of_coordinate(first);
            let count = rest.partition_point(|&coordinate| coordinate < block.coordinates.end);
            let density: Arc<dyn Density> = match &block.law.base {
                Base::Independent(scalar) => Arc::new(Independent::new([(*scalar, 1.0)])?),
                Base::StudentT(dof) => Arc::new(Radial::student_t(count, *dof)?),
                Base::Ball => Arc::new(Radial::uniform_ball(count, 2.0, 1.0)?),
                Base::Sampled { density, .. } => Arc::clone(density),
            };
            parts.push((density, count));
            rest = &rest[count..];
        }
        Ok(Self { parts })
    }

    /// Each law, with the number of coordinates that it fills.
    pub(super) fn laws(&self) -> impl Iterator<Item = (&dyn Density, usize)> {
        self.parts.iter().map(|(density, count)| (&**density, *count))
    }

    /// Fills `values` with `draws` independent draws: all those of one coordinate, then the next's.
    pub(super) fn fill(
        &self,
        rng: &mut ChaCha8Rng,
        draws: usize,
        mut values: &mut [f64],
    ) -> layercake::Result<()> {
        let mut points = Vec::new();
        for (density, count) in &self.parts {
            let part;
            (part, values) = values.split_at_mut(count * draws);
            let n = density.dimension();
            if n == 1 {
                draw(&**density, rng, part)?;
                continue;
            }
            points.resize(part.len(), 0.0);
            draw(&**density, rng, &mut points)?;
            for (index, point) in points.chunks(n).enumerate() {
                point.iter().enumerate().for_each(|(k, &z)| part[k * draws + index] = z);
            }
        }
        Ok(())
    }
}

/// Fills `points` with independent draws, one after another.
pub(super) fn draw(
    density: &dyn Density,
    rng: &mut ChaCha8Rng,
    points: &mut [f64],
) -> layercake::Result<()> {
    if density.has_independent_draws() {
        return density.sample(rng, points);
    }
    // The draws of one chain are correlated, so each draw gets a chain of its own.
    points.chunks_mut(density.dimension()).try_for_each(|point| density.sample(rng, point))
}

/// Roughly the nanoseconds that it takes to draw `count` coordinates from `density`.
pub(super) fn cost(density: &dyn Density, count: usize) -> f64 {
    match (density.has_independent_draws(), count as f64) {
        (true, n) if density.dimension() == 1 => 15.0 * n,
        (true, n) => 40.0 * n,
        (false, n) => 1e4 * n * n,
    }
}
