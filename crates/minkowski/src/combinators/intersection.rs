//! The intersection of bodies.

use std::sync::Arc;

use crate::error::{Result, check_query, check_size, require};
use crate::frame::Frame;
use crate::linalg::{arg_largest, largest};
use crate::sampling::Rejection;
use crate::{Body, ExactSampler};

/// The points that lie in all of several bodies.
///
/// The gauge is the largest of theirs, and the support function is found by cutting planes. Draws
/// are by rejection from a part or from an enclosing parallelotope, where either is practical.
///
/// ```
/// use std::sync::Arc;
/// use minkowski::{Body, Cuboid, Intersection, PBall};
///
/// let (disc, strip) = (PBall::new(2, 2.0)?, Cuboid::new(vec![0.6, 2.0])?);
/// let both = Intersection::new(vec![Arc::new(disc), Arc::new(strip)])?;
/// assert!((both.support(&[1.0, 1.0])? - 1.4).abs() < 1e-9);
/// # Ok::<(), minkowski::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Intersection {
    parts: Vec<Arc<dyn Body>>,
    frame: Frame,
}

impl Intersection {
    /// The intersection of one or more bodies of the same dimension.
    pub fn new(parts: Vec<Arc<dyn Body>>) -> Result<Self> {
        require(!parts.is_empty(), "the number of parts", "at least 1", 0.0)?;
        for part in &parts {
            check_size("each part's space", parts[0].dimension(), part.dimension())?;
        }
        let mut intersection = Self { parts, frame: Frame::unset() };
        intersection.frame = Frame::around(&intersection)?;
        Ok(intersection)
    }
}

impl Body for Intersection {
    fn dimension(&self) -> usize {
        self.parts[0].dimension()
    }

    fn gauge(&self, point: &[f64]) -> f64 {
        largest(self.parts.iter().map(|part| part.gauge(point)))
    }

    fn contains(&self, point: &[f64]) -> bool {
        self.parts.iter().all(|part| part.contains(point))
    }

    fn subgradient(&self, point: &[f64], subgradient: &mut [f64]) -> Result<f64> {
        check_query(self.dimension(), point, subgradient)?;
        let (tightest, _) = arg_largest(self.parts.iter().map(|part| part.gauge(point)));
        self.parts[tightest].subgradient(point, subgradient)
    }

    fn support_point(&self, direction: &[f64], point: &mut [f64]) -> Result<f64> {
        self.frame.maximize(self, direction, point)
    }

    fn exact_sampler(&self) -> Option<Box<dyn ExactSampler>> {
        let candidates = self.parts.iter().filter_map(|part| {
            let volume = part.exact_log_volume().filter(|&v| v < self.frame.log_volume())?;
            Some((volume, part.exact_sampler()?))
        });
        let (_, smallest) = candidates.min_by(|a, b| a.0.total_cmp(&b.0))?;
        Rejection::if_practical(Arc::new(self.clone()), smallest)
    }
}
