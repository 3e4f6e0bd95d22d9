//! Boxes with edges along the axes.

use crate::body::forward_body;
use crate::error::Result;
use crate::{Body, PBall, Scaled};

/// The box {x : |xᵢ| ≤ wᵢ}. Everything is in closed form, and draws are exact.
///
/// ```
/// use minkowski::{Body, Cuboid};
///
/// let brick = Cuboid::new(vec![1.0, 4.0])?;
/// assert_eq!(brick.gauge(&[0.25, -2.0]), 0.5);
/// assert_eq!(brick.support(&[1.0, -1.0])?, 5.0);
/// # Ok::<(), minkowski::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Cuboid(Scaled);

impl Cuboid {
    /// The box with these positive half-widths w.
    pub fn new(half_widths: Vec<f64>) -> Result<Self> {
        Scaled::along_axes(PBall::new(half_widths.len(), f64::INFINITY)?, half_widths).map(Self)
    }
}

impl Body for Cuboid {
    forward_body!(self => self.0);
}
