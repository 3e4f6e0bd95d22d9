//! The Cartesian product of bodies.

use std::ops::Range;
use std::sync::Arc;

use rand::Rng;

use crate::error::{Result, check_dimension, check_query};
use crate::linalg::{arg_largest, largest, with_scratch};
use crate::sampling::independent;
use crate::{Body, ExactSampler};

/// The product K₁ × … × Kₘ, whose coordinates are those of its factors in turn.
///
/// The gauge is the largest of theirs, and the support function and log-volume are the sums of
/// theirs. Draws are independent if each factor's are.
///
/// ```
/// use std::sync::Arc;
/// use minkowski::{Body, Cuboid, PBall, Product};
///
/// let (disc, segment) = (PBall::new(2, 2.0)?, Cuboid::new(vec![2.0])?);
/// let cylinder = Product::new(vec![Arc::new(disc), Arc::new(segment)])?;
/// assert_eq!(cylinder.gauge(&[3.0, 4.0, 12.0]), 6.0);
/// # Ok::<(), minkowski::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Product {
    factors: Vec<(Arc<dyn Body>, Range<usize>)>,
    dimension: usize,
}

impl Product {
    /// The product of one or more bodies.
    pub fn new(factors: Vec<Arc<dyn Body>>) -> Result<Self> {
        let mut product = Self { factors: Vec::new(), dimension: 0 };
        for factor in factors {
            check_dimension(factor.dimension())?;
            let range = product.dimension..product.dimension + factor.dimension();
            product.dimension = range.end;
            product.factors.push((factor, range));
        }
        check_dimension(product.dimension)?;
        Ok(product)
    }

    fn split<'a>(&'a self, point: &'a [f64]) -> impl Iterator<Item = (&'a dyn Body, &'a [f64])> {
        self.factors.iter().map(|(factor, range)| (&**factor, &point[range.clone()]))
    }
}

impl Body for Product {
    fn dimension(&self) -> usize {
        self.dimension
    }

    fn gauge(&self, point: &[f64]) -> f64 {
        if point.len() != self.dimension {
            return f64::NAN;
        }
        largest(self.split(point).map(|(factor, part)| factor.gauge(part)))
    }

    fn contains(&self, point: &[f64]) -> bool {
        point.len() == self.dimension && self.split(point).all(|(factor, x)| factor.contains(x))
    }

    fn subgradient(&self, point: &[f64], subgradient: &mut [f64]) -> Result<f64> {
        check_query(self.dimension, point, subgradient)?;
        let (tightest, _) = arg_largest(self.split(point).map(|(factor, x)| factor.gauge(x)));
        let (factor, range) = &self.factors[tightest];
        subgradient.fill(0.0);
        factor.subgradient(&point[range.clone()], &mut subgradient[range.clone()])
    }

    fn support_point(&self, direction: &[f64], point: &mut [f64]) -> Result<f64> {
        check_query(self.dimension, direction, point)?;
        let supports = self.factors.iter().map(|(factor, range)| {
            factor.support_point(&direction[range.clone()], &mut point[range.clone()])
        });
        supports.sum()
    }

    fn exact_log_volume(&self) -> Option<f64> {
        self.factors.iter().map(|(factor, _)| factor.exact_log_volume()).sum()
    }

    fn exact_sampler(&self) -> Option<Box<dyn ExactSampler>> {
        let factors =
            self.factors.iter().map(|(factor, range)| Some((independent(factor)?, range.clone())));
        let factors = factors.collect::<Option<_>>()?;
        Some(Box::new(ProductSampler { factors, dimension: self.dimension }))
    }
}

#[derive(Debug)]
struct ProductSampler {
    factors: Vec<(Box<dyn ExactSampler>, Range<usize>)>,
    dimension: usize,
}

impl ExactSampler for ProductSampler {
    fn uniform(&self, rng: &mut dyn Rng, points: &mut [f64]) {
        for block in points.chunks_mut(256 * self.dimension) {
            for (sampler, range) in &self.factors {
                with_scratch(block.len() / self.dimension * range.len(), |parts| {
                    sampler.uniform(rng, parts);
                    let points = block.chunks_exact_mut(self.dimension);
                    for (point, part) in points.zip(parts.chunks_exact(range.len())) {
                        point[range.clone()].copy_from_slice(part);
                    }
                });
            }
        }
    }
}
