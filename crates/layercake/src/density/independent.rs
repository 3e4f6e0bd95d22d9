//! Vectors of independent scalars.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, TAU};
use std::sync::LazyLock;

use nalgebra::{DMatrix, DVector};
use rand::{Rng, RngExt};
use rand_distr::{Exp1, Open01, StandardNormal};

use super::radius::{Profile, Radius};
use super::rays::{Layer, Rays, Structure};
use super::transport::Transport;
use super::{Density, check_dense, check_dimension, count_points};
use crate::error::{Result, require};
use crate::scalar::Scalar;

/// A vector whose coordinates are independent [`Scalar`]s, in any mix.
///
/// A scalar of scale zero is the constant 0.
///
/// ```
/// use layercake::Scalar;
/// use layercake::density::{Density, Independent};
///
/// let noise = Independent::new([(Scalar::Laplace, 2.0), (Scalar::Uniform, 1.0)])?;
/// assert_eq!(noise.potential(&[3.0, 0.5]), 1.5);
/// # Ok::<(), layercake::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Independent {
    terms: Vec<(Scalar, f64)>,
}

impl Independent {
    /// The vector with the given law and scale in each coordinate.
    pub fn new(terms: impl IntoIterator<Item = (Scalar, f64)>) -> Result<Self> {
        let terms: Vec<_> = terms.into_iter().take(super::MAX_DIMENSION + 1).collect();
        check_dimension(terms.len())?;
        for &(_, scale) in &terms {
            require(scale >= 0.0 && scale.is_finite(), "a scale", "nonnegative and finite", scale)?;
        }
        Ok(Self { terms })
    }
}

// The functions below describe each family at scale 1, for x ≥ 0.

fn potential(family: Scalar, x: f64) -> f64 {
    match family {
        Scalar::Uniform | Scalar::Triangular if x > 1.0 => f64::INFINITY,
        Scalar::Uniform => 0.0 * x,
        Scalar::Triangular => -(-x).ln_1p(),
        Scalar::Laplace => x,
        Scalar::Logistic => x + 2.0 * ((-x).exp().ln_1p() - LN_2),
        Scalar::Normal => 0.5 * x * x,
    }
}

fn log_peak(family: Scalar) -> f64 {
    match family {
        Scalar::Triangular => 0.0,
        Scalar::Uniform | Scalar::Laplace => -LN_2,
        Scalar::Logistic => -2.0 * LN_2,
        Scalar::Normal => -0.5 * TAU.ln(),
    }
}

/// The half-width of the level set at τ = U·p(x), for a new uniform U.
fn draw_level(family: Scalar, x: f64, rng: &mut dyn Rng) -> f64 {
    match family {
        Scalar::Uniform => 1.0,
        Scalar::Triangular => 1.0 - rng.random::<f64>() * (1.0 - x),
        Scalar::Laplace => x + rng.sample::<f64, _>(Exp1),
        Scalar::Logistic => 2.0 * ((0.5 * x).cosh() / rng.sample::<f64, _>(Open01).sqrt()).acosh(),
        Scalar::Normal => (x * x + 2.0 * rng.sample::<f64, _>(Exp1)).sqrt(),
    }
}

/// The x with P(|X| > x) = `tail`, and the density of |X| there; not for the normal family.
fn quantile(family: Scalar, tail: f64) -> (f64, f64) {
    match family {
        Scalar::Uniform => (1.0 - tail, 1.0),
        Scalar::Triangular => (1.0 - tail.sqrt(), 2.0 * tail.sqrt()),
        Scalar::Laplace => (-tail.ln(), tail),
        Scalar::Logistic => ((2.0 / tail - 1.0).ln(), tail * (1.0 - 0.5 * tail)),
        Scalar::Normal => (f64::NAN, f64::NAN),
    }
}

fn transport(family: Scalar) -> Option<&'static Transport> {
    static TABLES: LazyLock<[Transport; 4]> = LazyLock::new(|| {
        [Scalar::Uniform, Scalar::Triangular, Scalar::Laplace, Scalar::Logistic]
            .map(|family| Transport::new(|tail| quantile(family, tail)))
    });
    match family {
        Scalar::Uniform => Some(&TABLES[0]),
        Scalar::Triangular => Some(&TABLES[1]),
        Scalar::Laplace => Some(&TABLES[2]),
        Scalar::Logistic => Some(&TABLES[3]),
        Scalar::Normal => None,
    }
}

impl Density for Independent {
    fn dimension(&self) -> usize {
        self.terms.len()
    }

    fn potential(&self, point: &[f64]) -> f64 {
        if point.len() != self.terms.len() {
            return f64::NAN;
        }
        let terms = self.terms.iter().zip(point).filter(|(_, z)| **z != 0.0);
        terms.map(|(&(family, scale), z)| potential(family, z.abs() / scale)).sum()
    }

    fn sample(&self, rng: &mut dyn Rng, points: &mut [f64]) -> Result<()> {
        count_points(self.dimension(), points)?;
        for (z, &(family, scale)) in points.iter_mut().zip(self.terms.iter().cycle()) {
            *z = if family == Scalar::Normal {
                scale * rng.sample::<f64, _>(StandardNormal)
            } else {
                let signed = 2.0 * rng.sample::<f64, _>(Open01) - 1.0;
                (scale * quantile(family, signed.abs()).0).copysign(signed)
            };
        }
        Ok(())
    }

    fn has_independent_draws(&self) -> bool {
        true
    }

    fn covariance(&self) -> Result<DMatrix<f64>> {
        check_dense(self.dimension())?;
        let variances = self.terms.iter().map(|(family, scale)| family.variance() * scale * scale);
        Ok(DMatrix::from_diagonal(&DVector::from_iterator(self.dimension(), variances)))
    }

    fn log_peak(&self) -> Option<f64> {
        let sum = self.terms.iter().map(|&(family, scale)| log_peak(family) - scale.ln()).sum();
        Some(sum).filter(|sum: &f64| sum.is_finite())
    }

    fn rays(&self) -> Option<Rays<'_>> {
        Rays::structured(self)
    }
}

impl Structure for Independent {
    fn latent_dimension(&self) -> usize {
        self.dimension()
    }

    fn latent_slope(&self, y: &[f64], slope: &mut [f64]) {
        for ((slope, y), &(family, scale)) in slope.iter_mut().zip(y).zip(&self.terms) {
            *slope = y * scale * transport(family).map_or(1.0, |transport| transport.slope);
        }
    }

    fn radial_law(&self) -> Option<Radius> {
        let (family, _) = self.terms[0];
        let profile = match family {
            Scalar::Uniform => Profile::Flat,
            Scalar::Laplace => Profile::Power(1.0),
            Scalar::Normal => Profile::Power(2.0),
            Scalar::Triangular | Scalar::Logistic => return None,
        };
        let alike = self.terms.iter().all(|term| term.0 == family);
        alike.then(|| Radius::new(profile, self.dimension()))
    }

    fn level_dimension(&self) -> usize {
        self.dimension()
    }

    fn draw(
        &self,
        layer: Layer,
        latent: &[f64],
        rng: &mut dyn Rng,
        points: &mut [f64],
        radii: &mut [f64],
    ) -> Result<()> {
        let n = self.dimension();
        let draws = points.chunks_exact_mut(n).zip(latent.chunks_exact(n)).zip(radii);
        for ((point, latent), radius) in draws {
            for ((x, &z), &(family, _)) in point.iter_mut().zip(latent).zip(&self.terms) {
                *x = transport(family).map_or(z, |transport| transport.apply(z));
            }
            let sizes = point.iter().map(|x| x.abs());
            *radius = match (layer, self.terms[0].0) {
                // Each coordinate draws a level of its own, so that the level set is a box.
                (Layer::Level, _) => sizes
                    .zip(&self.terms)
                    .map(|(x, &(family, _))| x / draw_level(family, x, rng))
                    .fold(0.0, f64::max),
                (Layer::Radial, Scalar::Laplace) => sizes.sum(),
                (Layer::Radial, Scalar::Normal) => {
                    FRAC_1_SQRT_2 * crate::dot::dot(point, point).sqrt()
                }
                (Layer::Radial, _) => sizes.fold(0.0, f64::max),
            };
            point.iter_mut().zip(&self.terms).for_each(|(x, (_, scale))| *x *= scale);
        }
        Ok(())
    }
}
