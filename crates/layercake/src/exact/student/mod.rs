//! Weighted sums of Student t blocks and independent scalars.
//!
//! `divisor` holds the rule for one block, and `mixture` sums over the product of those rules.

mod divisor;
mod mixture;
mod quantile;

use std::ops::Range;

use self::divisor::Divisor;
use self::mixture::{Mixture, Slopes, least_mass, spend};
use super::{Elliptical, ExactLaw, IndependentSum, MIN_RISK, Tail};
use super::{binary_scale, check_risk, representable, trivial_tail};
use crate::error::{check_length, check_positive, check_vector};
use crate::{Error, Result, Scalar};

/// With fewer degrees of freedom the variances at the nodes come near to overflowing.
const LEAST_DOF: f64 = 0.25;
/// More blocks than this exceed [`MOST_NORMAL_NODES`] whatever their degrees of freedom, so their
/// rules are not even built.
const MOST_BLOCKS: usize = 5;
/// The nodes that a rule may have where each costs a normal tail, and where each costs the tail of
/// an [`IndependentSum`]. Either keeps a quantile to some 30 ms.
const MOST_NORMAL_NODES: usize = 1_000_000;
const MOST_MIXED_NODES: usize = 800;
/// Beside a largest weight near one, the secant `gᵢ/yᵢ` of a smaller weight is lost in the
/// gradient's error, and its limit at zero is taken.
const LEAST_SECANT_WEIGHT: f64 = 1e-5;

/// Some consecutive components of a [`StudentSum`], independent of all the others.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Term {
    /// One component.
    Scalar(Scalar),
    /// A multivariate Student t vector with the identity as its shape.
    Student {
        /// The number of components, which share one divisor.
        size: usize,
        /// The degrees of freedom.
        dof: f64,
    },
}

/// A vector of independent Student t blocks and [`Scalar`] components.
///
/// Given its divisor a block is normal, so the tail is a quadrature over the divisors. Tails down
/// to [`MIN_RISK`] are right to a relative 1e-9 or so, however the weights are spread.
///
/// The law is neither log-concave nor elliptical, and **its quantile is not known to be convex in
/// `y`**. With less than one degree of freedom in two blocks it is not. The model of the Hessian
/// is the secant `Dᵢ = (∂q/∂yᵢ)/yᵢ`.
///
/// ```
/// use layercake::{ExactLaw, Scalar, StudentSum, Term};
///
/// // Two factors with heavy tails, and a normal residual.
/// let factors = Term::Student { size: 2, dof: 4.0 };
/// let law = StudentSum::new([factors, Term::Scalar(Scalar::Normal)])?;
/// let factors_alone = law.quantile(&[0.6, 0.8, 0.0], 0.05)?;
/// assert!((factors_alone - 2.776_445).abs() < 1e-6);
/// assert!(law.quantile(&[0.6, 0.8, 0.5], 0.05)? > factors_alone);
/// # Ok::<(), layercake::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct StudentSum {
    dimension: usize,
    blocks: Vec<Block>,
    /// The components that are normal.
    normals: Vec<usize>,
    /// The other scalar components.
    scalars: Vec<(usize, Scalar)>,
    /// The laws of `scalars`, and then a normal one.
    others: IndependentSum,
}

#[derive(Debug, Clone)]
struct Block {
    components: Range<usize>,
    divisor: Divisor,
    /// The law of one component.
    marginal: Elliptical,
}

impl StudentSum {
    /// The vector with the components of these terms, in their order.
    ///
    /// It is [`Error::Unavailable`] where the quadrature would be too costly. Beside normal terms
    /// it takes one block with at least 0.25 degrees of freedom, two with 0.5, or three with about
    /// 3. Beside other scalars it takes one block with at least 0.5.
    pub fn new(terms: impl IntoIterator<Item = Term>) -> Result<Self> {
        let unavailable = Error::Unavailable {
            what: "the quadrature for Student t terms",
            needs: "fewer blocks or more degrees of freedom",
        };
        let (mut blocks, mut normals, mut scalars) = (Vec::new(), Vec::new(), Vec::new());
        let mut dimension = 0_usize;
        for term in terms {
            let size = if let Term::Student { size, .. } = term { size } else { 1 };
            let start = dimension;
            dimension = start.checked_add(size).ok_or(Error::Parameter {
                name: "the size of a block",
                value: size as f64,
                requirement: "small enough for the components to be counted",
            })?;
            match term {
                Term::Scalar(Scalar::Normal) => normals.push(start),
                Term::Scalar(law) => scalars.push((start, law)),
                Term::Student { dof, .. } => {
                    check_positive("the number of degrees of freedom", dof)?;
                    if dof < LEAST_DOF || blocks.len() == MOST_BLOCKS {
                        return Err(unavailable);
                    }
                    let (divisor, marginal) = (Divisor::new(dof), Elliptical::student_t(1, dof)?);
                    blocks.push(Block { components: start..dimension, divisor, marginal });
                }
            }
        }
        let budget = if scalars.is_empty() { MOST_NORMAL_NODES } else { MOST_MIXED_NODES };
        let divisors: Vec<_> = blocks.iter().map(|block| &block.divisor).collect();
        spend(budget, &divisors, least_mass(MIN_RISK, blocks.len())).ok_or(unavailable)?;
        let laws = scalars.iter().map(|scalar| scalar.1).chain([Scalar::Normal]);
        let others = IndependentSum::new(laws.collect());
        Ok(Self { dimension, blocks, normals, scalars, others })
    }

    /// The sum `ζ·y` in a unit near its largest weight, and that unit.
    fn prepare(&self, y: &[f64]) -> Result<(Mixture<'_>, f64)> {
        check_vector("y", y, self.dimension)?;
        let unit = binary_scale(y);
        let square = |i: usize| (y[i] / unit).powi(2);
        let blocks =
            self.blocks.iter().map(|b| (&b.divisor, b.components.clone().map(square).sum()));
        let mixture = Mixture {
            blocks: blocks.collect(),
            variance: self.normals.iter().copied().map(square).sum(),
            others: &self.others,
            weights: self.scalars.iter().map(|scalar| y[scalar.0] / unit).collect(),
        };
        Ok((mixture, unit))
    }

    /// Each component that is normal given the divisors, with `(∂risk/∂yᵢ)/yᵢ`.
    fn secants(&self, slopes: &Slopes) -> impl Iterator<Item = (usize, f64)> {
        let blocks = self.blocks.iter().zip(&slopes.blocks);
        blocks
            .flat_map(|(block, &slope)| block.components.clone().map(move |i| (i, slope)))
            .chain(self.normals.iter().map(|&i| (i, slopes.normal)))
    }

    /// Writes the gradient of the risk in `y/unit`, divided by `divisor`.
    fn gather(&self, slopes: &Slopes, y: &[f64], unit: f64, divisor: f64, gradient: &mut [f64]) {
        let secants = self.secants(slopes).map(|(i, secant)| (i, y[i] / unit * secant));
        let others = self.scalars.iter().map(|scalar| scalar.0).zip(slopes.others.iter().copied());
        for (i, slope) in secants.chain(others) {
            gradient[i] = (slope / divisor).clamp(f64::MIN, f64::MAX);
        }
    }

    /// The quantile of each block alone, and of all scalars together.
    fn part_quantiles(&self, mixture: &Mixture, risk: f64) -> Result<Vec<f64>> {
        let weights = [&mixture.weights[..], &[mixture.variance.sqrt()]].concat();
        let blocks = self.blocks.iter().zip(&mixture.blocks);
        blocks
            .map(|(block, (_, square))| block.marginal.quantile(&[square.sqrt()], risk))
            .chain([self.others.quantile(&weights, risk)])
            .collect()
    }
}

impl ExactLaw for StudentSum {
    fn dimension(&self) -> usize {
        self.dimension
    }

    fn tail(&self, y: &[f64], t: f64) -> Result<f64> {
        Ok(self.tail_gradient(y, t, &mut vec![0.0; y.len()])?.risk)
    }

    fn tail_gradient(&self, y: &[f64], t: f64, gradient: &mut [f64]) -> Result<Tail> {
        let (mixture, unit) = self.prepare(y)?;
        check_length("the gradient", gradient.len(), self.dimension)?;
        if let Some(tail) = trivial_tail(t, mixture.vanishes())? {
            gradient.fill(0.0);
            return Ok(tail);
        }
        let slopes = mixture.tail(t / unit, 0.0)?;
        self.gather(&slopes, y, unit, unit, gradient);
        Ok(Tail { risk: slopes.tail.risk, density: slopes.tail.density / unit })
    }

    fn quantile(&self, y: &[f64], risk: f64) -> Result<f64> {
        self.quantile_gradient(y, risk, &mut vec![0.0; y.len()])
    }

    fn quantile_gradient(&self, y: &[f64], risk: f64, gradient: &mut [f64]) -> Result<f64> {
        self.quantile_curvature(y, risk, gradient, &mut vec![0.0; y.len()])
    }

    fn quantile_curvature(
        &self,
        y: &[f64],
        risk: f64,
        gradient: &mut [f64],
        diagonal: &mut [f64],
    ) -> Result<f64> {
        check_risk(risk)?;
        let (mixture, unit) = self.prepare(y)?;
        for (what, output) in [("the gradient", &mut *gradient), ("the diagonal", &mut *diagonal)] {
            check_length(what, output.len(), self.dimension)?;
            output.fill(0.0);
        }
        let parts = self.part_quantiles(&mixture, risk)?;
        if parts.iter().all(|&part| part == 0.0) {
            return Ok(0.0);
        }
        let (quantile, slopes) = quantile::quantile(&mixture, risk, &parts)?;

        // Euler's identity for the risk gives the density, and then that for the quantile is exact.
        self.gather(&slopes, y, unit, 1.0, gradient);
        let density = gradient.iter().zip(y).map(|(g, y)| g * (y / unit)).sum::<f64>() / quantile;
        if !density.is_normal() {
            return Err(Error::NotConverged { what: "the gradient of a sum with Student t terms" });
        }
        gradient.iter_mut().for_each(|slope| *slope /= density);
        let scalars = self.scalars.iter().zip(mixture.weights.iter().zip(&slopes.others));
        let scalars = scalars.map(|(&(i, law), (weight, slope))| {
            let is_small = weight.abs() < LEAST_SECANT_WEIGHT;
            (i, if is_small { law.variance() * slopes.normal } else { slope / weight })
        });
        for (i, secant) in self.secants(&slopes).chain(scalars) {
            diagonal[i] = (secant / density / unit).min(f64::MAX);
        }
        representable("the quantile", quantile * unit)
    }
}
