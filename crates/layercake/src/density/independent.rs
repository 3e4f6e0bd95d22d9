//! Vectors of independent scalars.

use std::f64::consts::{LN_2, TAU};
use std::sync::LazyLock;

use nalgebra::{DMatrix, DVector};
use rand::{Rng, RngExt};
use rand_distr::{Open01, StandardNormal};

use super::radius::{Profile, Radius};
use super::rays::{Layer, Rays, Structure};
use super::transport::Transport;
use super::{Density, check_dense, check_dimension, count_points};
use crate::error::{Result, require};
use crate::scalar::Scalar;
use crate::simd::*;
use crate::uniform::fill_uniform;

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

/// The half-width of the level set at τ = U·p(x).
#[inline(always)]
fn level<S: Simd>(family: Scalar, x: Vector<S>, uniform: Vector<S>) -> Vector<S> {
    let one = splat(x.simd, 1.0);
    match family {
        Scalar::Uniform => one,
        Scalar::Triangular => one - uniform * (one - x),
        Scalar::Laplace => x - ln(uniform),
        Scalar::Logistic => {
            // With p ∝ 1/(1 + cosh x), the level's hyperbolic cosine is 1 + excess.
            let growth = exp(x);
            let excess = ((growth + one / growth).mul_add(0.5, 1.0) / uniform - 2.0).max(0.0);
            ln(excess + (excess * (excess + 2.0)).sqrt() + 1.0)
        }
        Scalar::Normal => (x * x - ln(uniform) * 2.0).abs().sqrt(),
    }
}

/// Raises each radius to the gauge of its entry of `sizes` in a level set of its own.
#[inline(always)]
fn raise_radii<S: Simd>(
    simd: S,
    family: Scalar,
    sizes: &[f64],
    uniforms: &[f64],
    radii: &mut [f64],
) {
    for start in (0..radii.len()).step_by(LANES) {
        let size = load(simd, &sizes[start..]);
        let gauge = size / level(family, size, load(simd, &uniforms[start..]));
        store(gauge.max(load(simd, &radii[start..])), &mut radii[start..]);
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
        let (mut sizes, mut uniforms) = (vec![0.0; radii.len()], vec![0.0; radii.len()]);
        radii.fill(0.0);
        for (i, &(family, scale)) in self.terms.iter().enumerate() {
            let transport = transport(family);
            let column = points[i..].iter_mut().step_by(n).zip(latent[i..].iter().step_by(n));
            for ((coordinate, &z), size) in column.zip(&mut sizes) {
                let x = transport.map_or(z, |transport| transport.apply(z));
                (*coordinate, *size) = (scale * x, x.abs());
            }
            let pairs = radii.iter_mut().zip(&sizes);
            match (layer, family) {
                (_, Scalar::Uniform) => pairs.for_each(|(r, &x)| *r = if x > *r { x } else { *r }),
                // Each coordinate draws a level of its own, so that the level set is a box.
                (Layer::Level, _) | (_, Scalar::Triangular | Scalar::Logistic) => {
                    fill_uniform(rng, &mut uniforms);
                    vectorize!(simd => raise_radii(simd, family, &sizes, &uniforms, radii));
                }
                (_, Scalar::Laplace) => pairs.for_each(|(r, x)| *r += x),
                (_, Scalar::Normal) => pairs.for_each(|(r, x)| *r += 0.5 * x * x),
            }
        }
        if layer != Layer::Level && self.terms[0].0 == Scalar::Normal {
            radii.iter_mut().for_each(|r| *r = r.sqrt());
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_density_at_a_level_is_the_drawn_share_of_that_at_the_point() {
        for family in [Scalar::Triangular, Scalar::Laplace, Scalar::Logistic, Scalar::Normal] {
            for (x, uniform) in [(0.0, 0.5), (0.3, 0.999), (0.9, 1e-4), (0.5, 0.2)] {
                let level =
                    vectorize!(simd => level(family, splat(simd, x), splat(simd, uniform))[0]);
                let share = (potential(family, x) - potential(family, level)).exp();
                assert!((share / uniform - 1.0).abs() < 1e-9, "{family} at {x}");
            }
        }
    }
}
