//! The two parts of an inclusion, as [`monotone`] sees them.

use layercake::sampled::Sampling;
use monotone::{Batch, ChaCha8Rng, ConvexSet, Dimension, Error, Operator, Result, Stochastic};
use rand::RngExt;
use rayon::prelude::*;

use super::Inclusion;
use super::condition::{Condition, Evaluation, Noise};
use super::tuning::*;
use crate::vector::dot;

/// How a chance constraint `|ζ·y(x)| ≤ t(x)` at risk ε is written as `g(x) ≤ 0`.
///
/// One side `ζ·y(x) ≤ t(x)` is that slab at risk 2ε. Both forms are convex and allow the same
/// points; their multipliers differ by a factor.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// `g = q(y) − t`, where q is the (1 − ε)-quantile of `|ζ·y|`. It has the units of the row,
    /// and a slope that does not fade where the risk is small.
    #[default]
    Gauge,
    /// The paper's `h = 1/P − 1/(1 − ε)`, for rows with a log-concave law, a constant `t > 0` and
    /// a `y` that is not constant. Other rows keep their gauge.
    Reciprocal,
}

/// The operator `F(x, λ) = (∇f(x) + Σ λᵢ∇gᵢ(x), −g(x))` of an [`Inclusion`]. It is monotone on the
/// inclusion's [`Domain`].
///
/// As an [`Operator`] it is computed, and fails if a law has no exact oracle. It jumps where a
/// row's `y` is zero, and there takes zero for the gauge's subgradient.
///
/// As a [`Stochastic`] operator it samples the rows in the reciprocal form, by the paper's (13) to
/// (15), and the gauges of laws with no exact oracle, or of all laws after
/// [`sampled`](Inclusion::sampled). A gauge takes at least 256 draws, and more at a small risk.
///
/// ```
/// use ccopt::inclusion::{Form, Inclusion};
/// use ccopt::monotone::algorithms::Extragradient;
/// use ccopt::monotone::{Algorithm, Driver, Stop};
/// use ccopt::{Law, Level, Model};
///
/// // P(|ζx| ≤ 1) = 1/x for x ≥ 1, so h(x) = x − 1.25 and the multiplier is 2(3 − 1.25).
/// let mut model = Model::new();
/// let x = model.variable("x", 1.0..)?;
/// let noise = model.random("noise", Law::uniform().scale(1.0))?[0];
/// model.minimize((x - 3.0).squared())?;
/// model.chance("slab", (noise * x).between(-1.0, 1.0), Level::Risk(0.2))?;
///
/// let inclusion = Inclusion::new(&model)?;
/// let field = inclusion.field(Form::Reciprocal);
/// let mut method = Extragradient::new(field, inclusion.domain(), &[2.0, 0.0])?;
/// assert_eq!(Driver::new().run(&mut method)?.stop, Stop::Converged);
/// assert!((method.point()[0] - 1.25).abs() < 1e-6 && (method.point()[1] - 3.5).abs() < 1e-6);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Field<'a> {
    pub(super) inclusion: &'a Inclusion<'a>,
    form: Form,
    samples_exact_laws: bool,
    /// The share of its risk that each gauge is evaluated at; all of it, if this is empty.
    shares: &'a [f64],
}

impl<'a> Field<'a> {
    pub(super) fn new(inclusion: &'a Inclusion<'a>, form: Form, shares: &'a [f64]) -> Self {
        Self { inclusion, form, samples_exact_laws: inclusion.samples_exact_laws, shares }
    }

    /// The gauges, sampled only where they cannot be computed.
    pub(super) fn sharpest(inclusion: &'a Inclusion<'a>, shares: &'a [f64]) -> Self {
        Self { inclusion, form: Form::Gauge, samples_exact_laws: false, shares }
    }

    fn reciprocal_noise<'c>(&self, condition: &'c Condition) -> Option<&'c Noise> {
        let slab = condition.slab_noise().filter(|noise| !noise.columns.is_empty());
        slab.filter(|_| self.form == Form::Reciprocal)
    }

    /// The noise of a condition that an estimate samples.
    pub(super) fn sampled_noise<'c>(&self, condition: &'c Condition) -> Option<&'c Noise> {
        let gauge = condition.noise.as_ref();
        self.reciprocal_noise(condition)
            .or(gauge.filter(|noise| self.samples_exact_laws || !noise.is_exact()))
    }

    pub(super) fn sampled_conditions(&self) -> u64 {
        self.inclusion.conditions.iter().filter_map(|c| self.sampled_noise(c)).count() as u64
    }

    /// The rough cost of an estimate from so many draws, in nanoseconds, if it is screened at `z`.
    pub(super) fn work(&self, draws: u64, z: Option<&[f64]>) -> f64 {
        let each = self.inclusion.conditions.iter().enumerate().map(|(index, condition)| {
            let is_screened = z.is_some_and(|z| self.screened(z, index).is_some());
            let oracle = condition.noise.as_ref().filter(|_| !is_screened).map_or(0.0, |noise| {
                match self.sampled_noise(condition) {
                    None => noise.work(None),
                    Some(_) if self.reciprocal_noise(condition).is_some() => {
                        noise.work(Some(draws))
                    }
                    Some(_) => noise.work(Some(draws.max(noise.least_draws()) + ROOT_DRAWS)),
                }
            });
            oracle + (30 + 3 * condition.terms()) as f64
        });
        let program = &self.inclusion.standard.program;
        (500 + 20 * program.cost.len() + 8 * program.quadratic.len()) as f64 + each.sum::<f64>()
    }

    /// A stand-in for the value of a condition that has no multiplier at `z` and surely holds there.
    /// A projected step is the same with either.
    fn screened(&self, z: &[f64], index: usize) -> Option<f64> {
        let (x, multipliers) = z.split_at(self.inclusion.variables());
        let condition = &self.inclusion.conditions[index];
        let is_cheap = self.sampled_noise(condition).is_none()
            && condition.noise.as_ref()?.row.law.is_elliptical;
        let applies = self.form == Form::Gauge && multipliers[index] == 0.0 && !is_cheap;
        applies.then(|| condition.sure_slack(x))?
    }

    /// As [`Stochastic::estimate`], with no oracle for the conditions that are screened.
    pub(super) fn estimate_screened(
        &self,
        z: &[f64],
        batch: (Batch, u64),
        value: &mut [f64],
    ) -> Result<()> {
        let x = &z[..self.inclusion.variables()];
        self.assemble(
            z,
            &self.evaluate_unless(x, Some(batch), |index| self.screened(z, index))?,
            value,
        );
        Ok(())
    }

    /// Evaluates every condition at `x`: exactly, or from a batch with this seed.
    pub(super) fn evaluate(
        &self,
        x: &[f64],
        batch: Option<(Batch, u64)>,
    ) -> Result<Vec<Evaluation>> {
        self.evaluate_unless(x, batch, |_| None)
    }

    fn evaluate_unless(
        &self,
        x: &[f64],
        batch: Option<(Batch, u64)>,
        stand_in: impl Fn(usize) -> Option<f64> + Sync,
    ) -> Result<Vec<Evaluation>> {
        let evaluate = |(index, condition): (usize, &Condition)| {
            if let Some(value) = stand_in(index) {
                return Ok(Evaluation { value, ..Evaluation::default() });
            }
            let centre = condition.centre.at(x);
            let Some(noise) = &condition.noise else {
                return Ok(Evaluation { value: centre, ..Evaluation::default() });
            };
            let batch = self.sampled_noise(condition).and(batch);
            let sampling = batch.map(|(batch, seed)| {
                Sampling::new(batch.size).with_seed(seed).with_stream(index as u64)
            });
            if self.reciprocal_noise(condition).is_some() {
                let regularizer = batch.map_or(0.0, |(batch, _)| batch.regularizer);
                return noise.reciprocal(x, -centre, sampling, regularizer);
            }
            let risk = noise.risk * self.shares.get(index).unwrap_or(&1.0);
            let gauge = noise.gauge(x, risk, sampling)?;
            Ok(Evaluation { value: centre + gauge.value, ..gauge })
        };
        let conditions = &self.inclusion.conditions;
        let noisy = conditions.iter().filter_map(|condition| condition.noise.as_ref());
        let work = noisy.map(|noise| noise.work(None));
        let evaluations: Vec<layercake::Result<Evaluation>> = match work.sum::<f64>() < SERIAL_WORK
        {
            true => conditions.iter().enumerate().map(evaluate).collect(),
            false => conditions.par_iter().enumerate().map(evaluate).collect(),
        };
        evaluations.into_iter().map(|evaluation| evaluation.map_err(Error::external)).collect()
    }

    /// Writes the operator's value at `z`, where the conditions have these evaluations.
    pub(super) fn assemble(&self, z: &[f64], evaluations: &[Evaluation], value: &mut [f64]) {
        let (x, multipliers) = z.split_at(self.inclusion.variables());
        let (gradient, slacks) = value.split_at_mut(x.len());
        self.inclusion.cost(x, gradient);
        for (index, (condition, evaluation)) in
            self.inclusion.conditions.iter().zip(evaluations).enumerate()
        {
            slacks[index] = -evaluation.value;
            if multipliers[index] != 0.0 {
                condition.each_term(evaluation, |j, a| gradient[j] += multipliers[index] * a);
            }
        }
    }

    /// The factor that takes each multiplier at `x` to that of the gauge: `−∂g/∂t`.
    pub(super) fn to_gauge(self, x: &[f64], evaluations: &[Evaluation]) -> Vec<f64> {
        let factor = |(condition, evaluation): (&Condition, &Evaluation)| {
            self.reciprocal_noise(condition).map_or(1.0, |noise| {
                dot(&evaluation.slopes, &noise.row.weights_at(x)) / -condition.centre.constant
            })
        };
        self.inclusion.conditions.iter().zip(evaluations).map(factor).collect()
    }

    fn write(&self, z: &[f64], batch: Option<(Batch, u64)>, value: &mut [f64]) -> Result<()> {
        check_point(self.inclusion, z)?;
        check_length(self.inclusion, "the output", value)?;
        self.assemble(z, &self.evaluate(&z[..self.inclusion.variables()], batch)?, value);
        Ok(())
    }
}

impl Dimension for Field<'_> {
    fn dimension(&self) -> usize {
        self.inclusion.dimension()
    }
}

impl Operator for Field<'_> {
    fn apply(&self, z: &[f64], value: &mut [f64]) -> Result<()> {
        self.write(z, None, value)
    }
}

impl Stochastic for Field<'_> {
    fn estimate(
        &self,
        z: &[f64],
        batch: Batch,
        rng: &mut ChaCha8Rng,
        value: &mut [f64],
    ) -> Result<()> {
        self.write(z, Some((batch, rng.random())), value)
    }
}

/// The set `Z` of an [`Inclusion`]: the variables lie in `X`, and no multiplier of an inequality is
/// negative.
#[derive(Debug, Clone, Copy)]
pub struct Domain<'a>(pub(super) &'a Inclusion<'a>);

impl Dimension for Domain<'_> {
    fn dimension(&self) -> usize {
        self.0.dimension()
    }
}

impl ConvexSet for Domain<'_> {
    fn project(&self, z: &mut [f64]) -> Result<()> {
        check_point(self.0, z)?;
        let program = &self.0.standard.program;
        if let Some(j) = program.lower.iter().zip(&program.upper).position(|(low, high)| low > high)
        {
            return Err(Error::EmptySet { cause: format!("the bounds of variable {j} cross") });
        }
        let (x, multipliers) = z.split_at_mut(self.0.variables());
        for (multiplier, condition) in multipliers.iter_mut().zip(&self.0.conditions) {
            *multiplier = condition.excess(*multiplier);
        }
        self.0.project(x)
    }
}

fn check_length(inclusion: &Inclusion<'_>, what: &'static str, values: &[f64]) -> Result<()> {
    let (expected, found) = (inclusion.dimension(), values.len());
    if expected == found { Ok(()) } else { Err(Error::Dimension { what, expected, found }) }
}

fn check_point(inclusion: &Inclusion<'_>, z: &[f64]) -> Result<()> {
    let what = "the point";
    check_length(inclusion, what, z)?;
    let wrong = z.iter().position(|entry| !entry.is_finite());
    wrong.map_or(Ok(()), |index| Err(Error::NotFinite { what, index }))
}
