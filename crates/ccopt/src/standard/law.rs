//! The law of the base noise that a row or an event uses.

use std::sync::{Arc, OnceLock};

use layercake::density::{Density, Independent, Product, Radial};
use layercake::{
    Elliptical, ExactLaw, IndependentSum, MIN_RISK, Scalar, SignedLaw, StudentSum, Term,
};

use crate::model::{Base, Noise};
use crate::vector::norm;

/// Some coordinates of a model's base noise. They are uncorrelated.
#[derive(Debug, Clone)]
pub(crate) struct Mix {
    /// In increasing order.
    pub(crate) coordinates: Vec<usize>,
    /// The standard deviation of each; for a Student t, its scale.
    pub(crate) deviations: Vec<f64>,
    /// Runs of coordinates, independent of each other, with their lengths.
    runs: Vec<(Base, usize)>,
    density: OnceLock<layercake::Result<Arc<dyn Density>>>,
}

impl Mix {
    pub(super) fn new(noise: &Noise, coordinates: Vec<usize>) -> Self {
        let (mut runs, mut deviations) = (Vec::new(), Vec::with_capacity(coordinates.len()));
        while let Some(&first) = coordinates.get(deviations.len()) {
            let block = noise.block_of_coordinate(first);
            let length =
                coordinates[deviations.len()..].partition_point(|&k| k < block.coordinates.end);
            let alike = |deviation: f64| std::iter::repeat_n(deviation, length);
            match &block.law.base {
                Base::Independent(scalar) => deviations.extend(alike(scalar.variance().sqrt())),
                Base::StudentT(_) => deviations.extend(alike(1.0)),
                Base::Ball => deviations.extend(alike((length as f64 + 2.0).sqrt().recip())),
                Base::Sampled { deviations: own, .. } => deviations.extend(own.iter()),
            }
            runs.push((block.law.base.clone(), length));
        }
        Self { coordinates, deviations, runs, density: OnceLock::new() }
    }

    /// The standard deviation of ζ·y.
    pub(crate) fn spread(&self, y: &[f64]) -> f64 {
        norm(y.iter().zip(&self.deviations).map(|(y, deviation)| y * deviation))
    }

    /// The law of each run of coordinates.
    pub(super) fn bases(&self) -> impl Iterator<Item = &Base> {
        self.runs.iter().map(|run| &run.0)
    }

    pub(crate) fn is_normal(&self) -> bool {
        self.runs.iter().all(|run| matches!(run.0, Base::Independent(Scalar::Normal)))
    }

    pub(crate) fn is_log_concave(&self) -> bool {
        self.runs.iter().all(|run| match &run.0 {
            Base::Independent(_) | Base::Ball => true,
            Base::StudentT(_) => false,
            Base::Sampled { density, .. } => density.is_log_concave(),
        })
    }

    /// A value that P(ζ·y > t) does not exceed. A symmetric log-concave variable is beyond k
    /// deviations with a chance below e^(1−k) (Lovász and Vempala), and below 4/(9k²) (Gauss).
    pub(crate) fn tail_limit(&self, y: &[f64], t: f64) -> f64 {
        let is_estimated =
            |run: &(Base, usize)| matches!(run.0, Base::Sampled { is_estimated: true, .. });
        let k = t / self.spread(y);
        if k < 2.0 || !self.is_log_concave() || self.runs.iter().any(is_estimated) {
            return if t >= 0.0 { 0.5 } else { 1.0 };
        }
        0.5 * (1.0 - k).exp().min(4.0 / (9.0 * k * k))
    }

    /// The deviations at which [`Self::tail_limit`] is at most `risk`, where it applies.
    pub(crate) fn safe_multiple(risk: f64) -> f64 {
        (1.0 - (2.0 * risk).ln()).min((2.0 / (9.0 * risk)).sqrt()).max(2.0)
    }

    /// The joint density, built on first use.
    pub(crate) fn density(&self) -> layercake::Result<&dyn Density> {
        let build = || -> layercake::Result<Arc<dyn Density>> {
            if let Some(scalars) = self.scalars() {
                return Ok(Arc::new(Independent::new(
                    scalars.into_iter().map(|scalar| (scalar, 1.0)),
                )?));
            }
            let factors = self.runs.iter().map(|(base, length)| density_of(base, *length));
            match factors.collect::<layercake::Result<Vec<_>>>()?.as_slice() {
                [only] => Ok(Arc::clone(only)),
                factors => Ok(Arc::new(Product::new(factors.to_vec())?)),
            }
        };
        self.density.get_or_init(build).as_deref().map_err(Clone::clone)
    }

    /// The law of each coordinate, if they are all independent.
    pub(super) fn scalars(&self) -> Option<Vec<Scalar>> {
        let mut scalars = Vec::with_capacity(self.coordinates.len());
        for (base, length) in &self.runs {
            let Base::Independent(scalar) = base else { return None };
            scalars.extend(std::iter::repeat_n(*scalar, *length));
        }
        Some(scalars)
    }

    /// The law of Student t blocks with independent terms, if it is cheap enough to compute.
    fn student_sum(&self) -> Option<StudentSum> {
        let mut terms = Vec::new();
        for (base, size) in &self.runs {
            match *base {
                Base::Independent(scalar) => terms.extend((0..*size).map(|_| Term::Scalar(scalar))),
                Base::StudentT(dof) => terms.push(Term::Student { size: *size, dof }),
                Base::Ball | Base::Sampled { .. } => return None,
            }
        }
        StudentSum::new(terms).ok()
    }

    /// The deviations of each Student t block alone, and of the normal terms alone, with zeros for
    /// the other coordinates. Each such part is elliptical.
    pub(crate) fn elliptical_parts(&self) -> Vec<Vec<f64>> {
        let (mut parts, mut start) = (vec![vec![0.0; self.deviations.len()]], 0);
        for (base, length) in &self.runs {
            let range = start..start + length;
            match base {
                Base::Independent(Scalar::Normal) => parts[0][range].fill(1.0),
                Base::StudentT(_) => parts.push(
                    (0..self.deviations.len()).map(|k| f64::from(range.contains(&k))).collect(),
                ),
                _ => {}
            }
            start += length;
        }
        parts.retain(|part| part.contains(&1.0));
        parts
    }

    fn elliptical(&self) -> Option<Elliptical> {
        match self.runs[..] {
            _ if self.is_normal() => Some(Elliptical::normal(self.coordinates.len())),
            [(Base::StudentT(dof), length)] => Elliptical::student_t(length, dof).ok(),
            [(Base::Ball, length)] => Some(Elliptical::uniform_ball(length)),
            _ => None,
        }
    }
}

fn density_of(base: &Base, length: usize) -> layercake::Result<Arc<dyn Density>> {
    Ok(match base {
        Base::Independent(scalar) => Arc::new(Independent::new(vec![(*scalar, 1.0); length])?),
        Base::StudentT(dof) => Arc::new(Radial::student_t(length, *dof)?),
        Base::Ball => Arc::new(Radial::uniform_ball(length, 2.0, 1.0)?),
        Base::Sampled { density, .. } => Arc::clone(density),
    })
}

/// The law of one row's noise.
#[derive(Debug, Clone)]
pub(crate) struct RowLaw {
    pub(crate) mix: Mix,
    pub(crate) exact: Option<Arc<dyn ExactLaw>>,
    /// Whether each quantile of |ζ·y| is a multiple of the Euclidean norm of y.
    pub(crate) is_elliptical: bool,
}

impl RowLaw {
    pub(super) fn new(mix: Mix) -> Self {
        let elliptical = mix.elliptical().map(|law| Arc::new(law) as Arc<dyn ExactLaw>);
        let is_elliptical = elliptical.is_some();
        let sum = || {
            mix.scalars().map(|scalars| Arc::new(IndependentSum::new(scalars)) as Arc<dyn ExactLaw>)
        };
        let student = || mix.student_sum().map(|law| Arc::new(law) as Arc<dyn ExactLaw>);
        Self { exact: elliptical.or_else(sum).or_else(student), is_elliptical, mix }
    }

    /// The oracle for ζ·y. Whatever needs no symmetry asks this one.
    pub(crate) fn signed(&self) -> Option<&dyn SignedLaw> {
        self.exact.as_deref().map(|law| law as &dyn SignedLaw)
    }

    /// Whether each quantile of |ζ·y| is known to be convex in y.
    pub(crate) fn is_gauge(&self) -> bool {
        self.is_elliptical || self.mix.is_log_concave()
    }
}

/// The nearest one-sided risk at which an oracle gives a quantile.
pub(crate) fn supported_risk(risk: f64) -> f64 {
    risk.clamp(0.5 * MIN_RISK, 1.0 - 0.5 * MIN_RISK)
}
