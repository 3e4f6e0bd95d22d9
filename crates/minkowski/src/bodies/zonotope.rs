//! Zonotopes: sums of segments.

use nalgebra::DMatrix;

use crate::error::Result;
use crate::linalg::log_abs_determinant;
use crate::{Body, ExactSampler, LinearImage, PBall};

/// The volume formula is used while its determinants take fewer operations than this.
const MAX_VOLUME_WORK: f64 = 1e8;

/// The zonotope {Σ uᵢgᵢ : |uᵢ| ≤ 1}.
///
/// The support function is Σ|gᵢ·y| and the gauge is a linear program. The volume is 2ⁿ Σ|det|,
/// over all choices of n generators, where there are few enough of those (20 generators in 10
/// dimensions are too many), and is estimated otherwise.
///
/// ```
/// use minkowski::{Body, Zonotope, nalgebra::DMatrix};
///
/// let generators = DMatrix::from_row_slice(3, 2, &[1.0, 0.0, 0.0, 1.0, 1.0, 1.0]);
/// let area = Zonotope::new(&generators)?.exact_log_volume().map(f64::exp);
/// assert!(area.is_some_and(|area| (area - 12.0).abs() < 1e-12));
/// # Ok::<(), minkowski::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Zonotope {
    /// One generator in each column.
    generators: DMatrix<f64>,
    image: LinearImage,
}

impl Zonotope {
    /// The zonotope with one generator gᵢ in each row. The generators must span the space.
    pub fn new(generators: &DMatrix<f64>) -> Result<Self> {
        let cube = PBall::new(generators.nrows(), f64::INFINITY)?;
        let generators = generators.transpose();
        Ok(Self { image: LinearImage::new(cube, &generators)?, generators })
    }
}

impl Body for Zonotope {
    fn dimension(&self) -> usize {
        self.image.dimension()
    }

    fn gauge(&self, point: &[f64]) -> f64 {
        self.image.gauge(point)
    }

    fn subgradient(&self, point: &[f64], subgradient: &mut [f64]) -> Result<f64> {
        self.image.subgradient(point, subgradient)
    }

    fn support_point(&self, direction: &[f64], point: &mut [f64]) -> Result<f64> {
        self.image.support_point(direction, point)
    }

    fn exact_log_volume(&self) -> Option<f64> {
        let (n, count) = self.generators.shape();
        let choices: f64 = (0..n).map(|i| (count - i) as f64 / (i + 1) as f64).product();
        if count > n && choices * (n.pow(3) + 200) as f64 > MAX_VOLUME_WORK {
            return None;
        }
        // The sum is `sum · exp(top)`, which cannot overflow.
        let (mut top, mut sum) = (f64::MIN, 0.0);
        let mut chosen: Vec<usize> = (0..n).collect();
        loop {
            let term = log_abs_determinant(&self.generators.select_columns(&chosen));
            let new_top = top.max(term);
            sum = sum * (top - new_top).exp() + (term - new_top).exp();
            top = new_top;
            let Some(i) = (0..n).rfind(|&i| chosen[i] < count - n + i) else { break };
            let next = chosen[i] + 1;
            chosen[i..].iter_mut().zip(next..).for_each(|(slot, index)| *slot = index);
        }
        Some(n as f64 * 2f64.ln() + top + sum.ln())
    }

    fn exact_sampler(&self) -> Option<Box<dyn ExactSampler>> {
        self.image.exact_sampler()
    }

    fn exact_polar(&self) -> Option<std::sync::Arc<dyn Body>> {
        self.image.exact_polar()
    }
}
