use std::fmt;

use crate::error::{self, Result};
use crate::{ConvexSet, Dimension};

/// The Cartesian product of sets, each on the next block of entries.
#[derive(Default)]
#[must_use]
pub struct Product<'a> {
    factors: Vec<Box<dyn ConvexSet + Send + Sync + 'a>>,
}

impl<'a> Product<'a> {
    /// The product of no sets, of dimension zero.
    pub fn new() -> Self {
        Self::default()
    }

    /// Appends a factor.
    pub fn with(mut self, factor: impl ConvexSet + Send + Sync + 'a) -> Self {
        self.factors.push(Box::new(factor));
        self
    }
}

impl fmt::Debug for Product<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let dimensions: Vec<_> = self.factors.iter().map(Dimension::dimension).collect();
        f.debug_struct("Product").field("dimensions", &dimensions).finish()
    }
}

impl Dimension for Product<'_> {
    fn dimension(&self) -> usize {
        self.factors.iter().map(Dimension::dimension).fold(0, usize::saturating_add)
    }
}

impl ConvexSet for Product<'_> {
    fn project(&self, mut z: &mut [f64]) -> Result<()> {
        error::vector("the point", self.dimension(), z)?;
        for factor in &self.factors {
            let (block, rest) = z.split_at_mut(factor.dimension());
            factor.project(block)?;
            z = rest;
        }
        Ok(())
    }
}
