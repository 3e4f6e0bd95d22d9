//! A model's noise: independent blocks, each mean + factor × base noise.

use std::ops::Range;
use std::sync::Arc;

use layercake::Scalar;
use layercake::density::Density;
use nalgebra::DMatrix;

use crate::shape::Shape;

/// Centred noise at unit scale.
#[derive(Debug, Clone)]
pub(crate) enum Base {
    /// Independent components.
    Independent(Scalar),
    /// The spherical Student t with these degrees of freedom.
    StudentT(f64),
    /// Uniform on the Euclidean unit ball.
    Ball,
    /// A law with no exact oracle, whose components are uncorrelated.
    Sampled {
        density: Arc<dyn Density>,
        /// The standard deviation of each component.
        deviations: Arc<[f64]>,
        /// Whether those, and the lack of correlation, are known only to a few percent.
        is_estimated: bool,
    },
}

/// Takes base noise to the user's components.
#[derive(Debug, Clone)]
pub(crate) enum Factor {
    Diagonal(Vec<f64>),
    /// Components by base dimensions.
    Dense(DMatrix<f64>),
}

impl Factor {
    pub(crate) fn columns(&self) -> usize {
        match self {
            Self::Diagonal(scales) => scales.len(),
            Self::Dense(matrix) => matrix.ncols(),
        }
    }

    pub(super) fn is_finite(&self) -> bool {
        let entries = match self {
            Self::Diagonal(scales) => scales,
            Self::Dense(matrix) => matrix.as_slice(),
        };
        entries.iter().all(|entry| entry.is_finite())
    }
}

/// The law of `mean + factor × base`.
#[derive(Debug, Clone)]
pub(crate) struct Distribution {
    pub(crate) mean: Vec<f64>,
    pub(crate) factor: Factor,
    pub(crate) base: Base,
}

/// One named random vector.
#[derive(Debug, Clone)]
pub(crate) struct Block {
    pub(crate) name: String,
    pub(crate) shape: Shape,
    /// Its place among the model's random terms.
    pub(crate) terms: Range<usize>,
    /// Its place among the coordinates of the model's base noise.
    pub(crate) coordinates: Range<usize>,
    pub(crate) law: Distribution,
}

/// All the random vectors of a model, independent of each other.
#[derive(Debug, Clone, Default)]
pub(crate) struct Noise {
    pub(crate) blocks: Vec<Block>,
}

impl Noise {
    /// The number of random terms.
    pub(crate) fn len(&self) -> usize {
        self.blocks.last().map_or(0, |block| block.terms.end)
    }

    /// With no `shape` it is a vector, or a scalar if it has one component.
    pub(super) fn push(
        &mut self,
        name: &str,
        law: Distribution,
        shape: Option<Shape>,
    ) -> Range<usize> {
        let size = law.mean.len();
        let shape = shape.unwrap_or(if size == 1 { Shape::SCALAR } else { Shape::vector(size) });
        let terms = self.len()..self.len() + size;
        let start = self.blocks.last().map_or(0, |block| block.coordinates.end);
        let coordinates = start..start + law.factor.columns();
        self.blocks.push(Block {
            name: name.to_owned(),
            shape,
            terms: terms.clone(),
            coordinates,
            law,
        });
        terms
    }

    /// The block that holds random term `term`.
    pub(crate) fn block_of_term(&self, term: usize) -> &Block {
        &self.blocks[self.blocks.partition_point(|block| block.terms.end <= term)]
    }

    /// The block that holds this coordinate of the base noise.
    pub(crate) fn block_of_coordinate(&self, coordinate: usize) -> &Block {
        &self.blocks[self.blocks.partition_point(|block| block.coordinates.end <= coordinate)]
    }

    /// The coordinates whose law cannot be told apart from this one's: itself if it is independent
    /// of all others, and otherwise its whole block.
    pub(crate) fn inseparable(&self, coordinate: usize) -> Range<usize> {
        let block = self.block_of_coordinate(coordinate);
        match block.law.base {
            Base::Independent(_) => coordinate..coordinate + 1,
            _ => block.coordinates.clone(),
        }
    }

    pub(crate) fn mean(&self, term: usize) -> f64 {
        let block = self.block_of_term(term);
        block.law.mean[term - block.terms.start]
    }

    pub(crate) fn name(&self, term: usize) -> String {
        let block = self.block_of_term(term);
        block.shape.component(&block.name, term - block.terms.start)
    }

    /// The variance of a coordinate of the base noise, if it is finite and known exactly.
    pub(crate) fn variance(&self, coordinate: usize) -> Option<f64> {
        let block = self.block_of_coordinate(coordinate);
        match &block.law.base {
            Base::Independent(scalar) => Some(scalar.variance()),
            Base::StudentT(dof) if dof.is_infinite() => Some(1.0),
            Base::StudentT(dof) => (*dof > 2.0).then(|| dof / (dof - 2.0)),
            Base::Ball => Some((block.coordinates.len() as f64 + 2.0).recip()),
            Base::Sampled { deviations, is_estimated, .. } => {
                (!is_estimated).then(|| deviations[coordinate - block.coordinates.start].powi(2))
            }
        }
    }

    pub(crate) fn is_normal(&self, term: usize) -> bool {
        matches!(self.block_of_term(term).law.base, Base::Independent(Scalar::Normal))
    }

    /// The coordinates that a row needs for random term `term`, and how many of them weigh in it.
    pub(crate) fn reach(&self, term: usize) -> (Range<usize>, usize) {
        let block = self.block_of_term(term);
        match block.law.factor {
            Factor::Diagonal(_) => {
                (self.inseparable(block.coordinates.start + term - block.terms.start), 1)
            }
            Factor::Dense(_) => (block.coordinates.clone(), block.coordinates.len()),
        }
    }

    /// Gives `visit` each (coordinate, weight) of random term `term`, less its mean.
    pub(crate) fn expand(&self, term: usize, mut visit: impl FnMut(usize, f64)) {
        let block = self.block_of_term(term);
        let (row, start) = (term - block.terms.start, block.coordinates.start);
        let mut visit = |coordinate: usize, weight: f64| {
            if weight != 0.0 {
                visit(coordinate, weight);
            }
        };
        match &block.law.factor {
            Factor::Diagonal(scales) => visit(start + row, scales[row]),
            Factor::Dense(matrix) => {
                matrix
                    .row(row)
                    .iter()
                    .enumerate()
                    .for_each(|(k, &weight)| visit(start + k, weight));
            }
        }
    }
}
