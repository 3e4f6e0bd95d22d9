//! Vectors of independent scalars.

use std::sync::OnceLock;

use nalgebra::{DMatrix, DVector};
use rand::Rng;

use super::radius::{Profile, Radius, power};
use super::rays::{Layer, Rays, Structure};
use super::transport::Transport;
use super::{Density, check_dense, check_dimension, count_points};
use crate::error::{Result, require};
use crate::scalar::law::Law;
use crate::scalar::{Scalar, with_law};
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

    /// The law of every coordinate, if they all have the same.
    fn common_law(&self) -> Option<Scalar> {
        let (law, _) = self.terms[0];
        self.terms.iter().all(|term| term.0 == law).then_some(law)
    }

    /// Fills `points` with scaled values of `draw`, which is given each coordinate's law.
    fn fill(&self, points: &mut [f64], mut draw: impl FnMut(Scalar) -> f64) {
        for point in points.chunks_exact_mut(self.terms.len()) {
            for (z, &(law, scale)) in point.iter_mut().zip(&self.terms) {
                *z = scale * draw(law);
            }
        }
    }
}

/// Raises each radius to the gauge of its entry of `sizes` in a level set of its own.
#[inline(always)]
fn raise_radii<S: Simd, L: Law>(simd: S, sizes: &[f64], uniforms: &[f64], radii: &mut [f64]) {
    for start in (0..radii.len()).step_by(LANES) {
        let size = load(simd, &sizes[start..]);
        let gauge = size / L::level(size, load(simd, &uniforms[start..]));
        store(gauge.max(load(simd, &radii[start..])), &mut radii[start..]);
    }
}

/// Takes one coordinate of each draw, whose sizes are at unit scale, into the draws' radii.
fn add_to_radii<L: Law>(
    layer: Layer,
    sizes: &[f64],
    rng: &mut dyn Rng,
    uniforms: &mut [f64],
    radii: &mut [f64],
) {
    let pairs = radii.iter_mut().zip(sizes);
    match (layer, L::POWER) {
        (_, Some(f64::INFINITY)) => pairs.for_each(|(r, &x)| *r = if x > *r { x } else { *r }),
        // Each coordinate draws a level of its own, so that the level set is a box.
        (Layer::Level, _) | (_, None) => {
            fill_uniform(rng, uniforms);
            vectorize!(simd => raise_radii::<_, L>(simd, sizes, uniforms, radii));
        }
        (_, Some(_)) => pairs.for_each(|(r, &x)| *r += L::potential(x)),
    }
}

/// The map from a latent normal number to the law, unless that is the identity.
fn transport(law: Scalar) -> Option<&'static Transport> {
    static TABLES: [OnceLock<Transport>; Scalar::COUNT] = [const { OnceLock::new() }; _];
    let two_sided = move |tail: f64| {
        let (x, density) = with_law!(law, L => L::quantile(0.5 * tail));
        (x, 2.0 * density)
    };
    let table = &TABLES[law as usize];
    (law != Scalar::Normal).then(|| table.get_or_init(|| Transport::new(two_sided)))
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
        terms.map(|(&(law, scale), z)| with_law!(law, L => L::potential(z.abs() / scale))).sum()
    }

    fn sample(&self, rng: &mut dyn Rng, points: &mut [f64]) -> Result<()> {
        count_points(self.dimension(), points)?;
        match self.common_law() {
            Some(law) => with_law!(law, L => self.fill(points, |_| L::sample(rng))),
            None => self.fill(points, |law| with_law!(law, L => L::sample(rng))),
        }
        Ok(())
    }

    fn has_independent_draws(&self) -> bool {
        true
    }

    fn is_log_concave(&self) -> bool {
        self.terms.iter().all(|term| with_law!(term.0, L => L::IS_LOG_CONCAVE))
    }

    fn covariance(&self) -> Result<DMatrix<f64>> {
        check_dense(self.dimension())?;
        let variances = self.terms.iter().map(|(law, scale)| law.variance() * scale * scale);
        Ok(DMatrix::from_diagonal(&DVector::from_iterator(self.dimension(), variances)))
    }

    fn log_peak(&self) -> Option<f64> {
        let peak = |&(law, scale): &(_, f64)| with_law!(law, L => L::log_peak()) - scale.ln();
        Some(self.terms.iter().map(peak).sum()).filter(|sum: &f64| sum.is_finite())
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
        for ((slope, y), &(law, scale)) in slope.iter_mut().zip(y).zip(&self.terms) {
            *slope = y * scale * transport(law).map_or(1.0, |transport| transport.slope);
        }
    }

    fn radial_law(&self) -> Option<Radius> {
        let k = with_law!(self.common_law()?, L => L::POWER)?;
        let profile = if k.is_finite() { Profile::Power(k) } else { Profile::Flat };
        Some(Radius::new(profile, self.dimension()))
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
        for (i, &(law, scale)) in self.terms.iter().enumerate() {
            let transport = transport(law);
            let column = points[i..].iter_mut().step_by(n).zip(latent[i..].iter().step_by(n));
            for ((coordinate, &z), size) in column.zip(&mut sizes) {
                let x = transport.map_or(z, |transport| transport.apply(z));
                (*coordinate, *size) = (scale * x, x.abs());
            }
            with_law!(law, L => add_to_radii::<L>(layer, &sizes, rng, &mut uniforms, radii));
        }
        // A sum of potentials is the k-th power of the radius.
        with_law!(self.terms[0].0, L => {
            if let Some(k) = L::POWER.filter(|k| k.is_finite() && layer != Layer::Level) {
                radii.iter_mut().for_each(|r| *r = power(*r, k.recip()));
            }
        });
        Ok(())
    }
}
