//! The conditions `g(x) ≤ 0` of an inclusion, each with a multiplier, and their oracles.

use conic::{Affine, Program, sparse};
use layercake::sampled::{Sampling, Sequence, Slab, quantile_gauge};

use super::tuning::*;
use crate::Error;
use crate::standard::{Constraint, Kind, NoisyRow, Standard};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Origin {
    Chance(usize),
    Linear,
}

/// `centre(x) + q(y(x)) ≤ 0`, where q is a quantile of |ζ·y|, or zero with no noise.
#[derive(Debug)]
pub(super) struct Condition {
    pub(super) centre: Affine,
    pub(super) noise: Option<Noise>,
    pub(super) is_equality: bool,
    pub(super) origin: Origin,
}

#[derive(Debug)]
pub(super) struct Noise {
    pub(super) row: NoisyRow,
    /// The risk of the row.
    pub(super) risk: f64,
    /// The risk of |ζ·y| as a multiple of the row's: 2 for one side and 1 for a slab.
    sides: f64,
    /// The standard deviation that a unit of each variable adds to ζ·y.
    pub(super) columns: Vec<(usize, f64)>,
    cost_of_draw: f64,
}

/// A condition at a point.
#[derive(Debug, Clone, Default)]
pub(super) struct Evaluation {
    pub(super) value: f64,
    /// The derivative in each weight y.
    pub(super) slopes: Vec<f64>,
    /// Zero if the value was computed.
    pub(super) standard_error: f64,
}

/// Those of the chance constraints, and then those of the linear rows.
pub(super) fn of(standard: &Standard<'_>) -> Result<Vec<Condition>, Error> {
    let mut conditions = Vec::new();
    for (index, constraint) in standard.constraints.iter().enumerate() {
        let refuse = |cause: String| Error::Unsupported {
            cause: format!("vr-spp does not apply to `{}`: {cause}", standard.name(index)),
        };
        if let Some(cause) = obstacle(constraint) {
            return Err(refuse(format!("{cause}; use the method `auto`")));
        }
        let origin = Origin::Chance(index);
        if let Some(row) = constraint.rows.first() {
            let condition = Condition::noisy(constraint, row, origin);
            conditions.push(condition.map_err(|error| refuse(error.to_string()))?);
        }
        conditions.extend(constraint.certain.iter().map(|side| Condition::linear(side, origin)));
    }
    for row in &standard.program.rows {
        conditions.extend(between(row.lower, &row.terms, row.upper));
    }
    Ok(conditions)
}

pub(super) fn of_bounds(program: &Program) -> impl Iterator<Item = Condition> {
    (0..program.cost.len()).flat_map(|j| between(program.lower[j], &[(j, 1.0)], program.upper[j]))
}

fn obstacle(constraint: &Constraint) -> Option<&'static str> {
    match (constraint.kind, constraint.rows.len()) {
        _ if constraint.level.is_none() => Some("its probability is maximised"),
        (Kind::Cones, _) => Some("it has a norm"),
        _ if !constraint.certain_cones.is_empty() => Some("it has a norm"),
        (Kind::Custom, _) => Some("a custom event is not known to be convex"),
        (Kind::Independent | Kind::Joint, 1) => Some("its two sides are not centred on its mean"),
        (Kind::Independent | Kind::Shock | Kind::Joint, _) => Some("it has several random rows"),
        _ if !constraint.is_convex() => Some("its law is not known to make it convex"),
        _ => None,
    }
}

fn between(lower: f64, terms: &[(usize, f64)], upper: f64) -> Vec<Condition> {
    let side = |sign: f64, limit: f64| {
        let centre = Affine { terms: terms.to_vec(), constant: -limit }.scaled(sign);
        Condition { centre, noise: None, is_equality: lower == upper, origin: Origin::Linear }
    };
    let above = upper.is_finite().then(|| side(1.0, upper));
    above
        .into_iter()
        .chain((lower.is_finite() && lower != upper).then(|| side(-1.0, lower)))
        .collect()
}

impl Condition {
    fn linear(centre: &Affine, origin: Origin) -> Self {
        Self { centre: centre.clone(), noise: None, is_equality: false, origin }
    }

    fn noisy(constraint: &Constraint, row: &NoisyRow, origin: Origin) -> layercake::Result<Self> {
        let weights = row.weights.iter().zip(&row.law.mix.deviations);
        let mut columns: Vec<(usize, f64)> = weights
            .flat_map(|(weight, d)| weight.terms.iter().map(move |&(j, b)| (j, (d * b).powi(2))))
            .collect();
        sparse::merge(&mut columns);
        columns.iter_mut().for_each(|column| column.1 = column.1.sqrt());
        let noise = Noise {
            row: row.clone(),
            risk: constraint.risk(),
            sides: if constraint.kind == Kind::Slab { 1.0 } else { 2.0 },
            columns,
            cost_of_draw: constraint.cost_of_draw(),
        };
        let mut condition = Self::linear(&row.sides[0], origin);
        if row.has_constant_weights() && noise.is_exact() {
            condition.centre.constant += noise.gauge(&[], noise.risk, None)?.value;
        } else {
            condition.noise = Some(noise);
        }
        Ok(condition)
    }

    /// The noise of a row whose risk only sampling can check.
    pub(super) fn inexact_noise(&self) -> Option<&Noise> {
        self.noise.as_ref().filter(|noise| !noise.is_exact())
    }

    /// The noise of a row that is the paper's own: `|ζ·y| ≤ t` with a fixed `t > 0` and a
    /// log-concave ζ, or one side of that.
    pub(super) fn slab_noise(&self) -> Option<&Noise> {
        let has_room = self.centre.is_constant() && self.centre.constant < 0.0;
        let fits = |noise: &&Noise| noise.tail() < 1.0 && noise.row.law.mix.is_log_concave();
        self.noise.as_ref().filter(|_| has_room).filter(fits)
    }

    /// Visits the terms of the gradient at an evaluation. A variable may come more than once.
    pub(super) fn each_term(&self, evaluation: &Evaluation, mut visit: impl FnMut(usize, f64)) {
        self.centre.terms.iter().for_each(|&(j, a)| visit(j, a));
        let weights = self.noise.iter().flat_map(|noise| &noise.row.weights);
        for (weight, slope) in weights.zip(&evaluation.slopes) {
            weight.terms.iter().for_each(|&(j, b)| visit(j, slope * b));
        }
    }

    /// The affine function that touches the condition where it was evaluated as a gauge. If the
    /// evaluation is exact, it is at most zero wherever the condition holds.
    pub(super) fn tangent(&self, evaluation: &Evaluation) -> Affine {
        let weights = self.noise.iter().flat_map(|noise| &noise.row.weights);
        let noisy = evaluation.slopes.iter().copied().zip(weights);
        Affine::combination(noisy.chain([(1.0, &self.centre)]))
    }

    /// The size against which a violation at `x` is measured.
    pub(super) fn size(&self, x: &[f64]) -> f64 {
        let size = match &self.noise {
            Some(noise) => noise.row.size(x),
            None => sparse::magnitude(&self.centre.terms, x)
                .max(self.centre.constant.abs())
                .max(self.centre.largest().min(1.0)),
        };
        size.max(f64::MIN_POSITIVE)
    }

    /// How far a value of the condition is from being allowed.
    pub(super) fn excess(&self, value: f64) -> f64 {
        if self.is_equality { value } else { value.max(0.0) }
    }

    /// A negative number that the condition's value at `x` does not exceed, if one can be had
    /// without the oracle. A log-concave variable is beyond k deviations with a chance below e^(1−k).
    pub(super) fn sure_slack(&self, x: &[f64]) -> Option<f64> {
        let noise = self.noise.as_ref()?;
        let (row, deviations) = (&noise.row, 1.0 - noise.tail().min(1.0).ln());
        let most = self.centre.at(x) + deviations * row.law.mix.spread(&row.weights_at(x));
        (most < 0.0 && row.law.mix.is_log_concave()).then_some(most)
    }

    /// The coefficients that one evaluation visits.
    pub(super) fn terms(&self) -> usize {
        let weights = self.noise.iter().flat_map(|noise| &noise.row.weights);
        self.centre.terms.len() + weights.map(|weight| 1 + weight.terms.len()).sum::<usize>()
    }
}

impl Noise {
    pub(super) fn is_exact(&self) -> bool {
        self.row.law.exact.is_some()
    }

    /// The risk of |ζ·y| that is allowed. It is above 1 only if y is constant.
    pub(super) fn tail(&self) -> f64 {
        self.sides * self.risk
    }

    /// About how many standard deviations the gauge is: a fit to the normal quantile.
    pub(super) fn multiple(&self) -> f64 {
        (-1.4 * self.tail().min(0.9).ln()).sqrt()
    }

    /// The cost of the oracle, in nanoseconds as once measured: of the exact one, or with so many
    /// draws.
    pub(super) fn work(&self, draws: Option<u64>) -> f64 {
        let count = self.row.weights.len() as f64;
        match draws {
            Some(draws) => (150.0 + 5.0 * self.cost_of_draw) * draws as f64,
            None if self.row.law.is_elliptical => 200.0 + 8.0 * count,
            None => 15_000.0 + 50.0 * count,
        }
    }

    /// The fewest draws that give a usable quantile.
    pub(super) fn least_draws(&self) -> u64 {
        ((QUANTILE_HITS / self.tail()) as u64).clamp(QUANTILE_DRAWS.0, QUANTILE_DRAWS.1)
    }

    /// The room that the row's noise needs at this risk. It is computed if there is no `sampling`.
    pub(super) fn gauge(
        &self,
        x: &[f64],
        risk: f64,
        sampling: Option<Sampling>,
    ) -> layercake::Result<Evaluation> {
        let (y, tail) = (self.row.weights_at(x), self.sides * risk);
        let (sign, tail) = if tail > 1.0 { (-1.0, 2.0 - tail) } else { (1.0, tail) };
        let mut evaluation = Evaluation { slopes: vec![0.0; y.len()], ..Evaluation::default() };
        match sampling {
            _ if y.iter().all(|&y| y == 0.0) => {}
            None => {
                evaluation.value =
                    self.exact()?.quantile_gradient(&y, tail, &mut evaluation.slopes)?
            }
            Some(mut sampling) => {
                sampling.draws = sampling.draws.max(self.least_draws());
                let density = self.row.law.mix.density()?;
                let found = quantile_gauge(density, &y, tail.min(MOST_TAIL), &sampling)?;
                (evaluation.value, evaluation.slopes) = (found.value, found.gradient);
                evaluation.standard_error = found.standard_error;
            }
        }
        evaluation.value *= sign;
        evaluation.slopes.iter_mut().for_each(|slope| *slope *= sign);
        Ok(evaluation)
    }

    /// `h = 1/P − 1/(1 − tail)` for `P = P(|ζ·y| ≤ room)`. With a regulariser it is the paper's
    /// (13) to (15), which add that to P in the value and to P² in the gradient.
    pub(super) fn reciprocal(
        &self,
        x: &[f64],
        room: f64,
        sampling: Option<Sampling>,
        regularizer: f64,
    ) -> layercake::Result<Evaluation> {
        let y = self.row.weights_at(x);
        let mut slopes = vec![0.0; y.len()];
        let (risk, error) = match sampling {
            None => (self.exact()?.tail_gradient(&y, room, &mut slopes)?.risk, 0.0),
            Some(sampling) => {
                let plain = sampling.with_tilting(false).with_sequence(Sequence::PseudoRandom);
                let found = Slab::new(&y, room)?.risk(self.row.law.mix.density()?, &plain)?;
                slopes = found.gradient;
                (found.value, found.standard_error)
            }
        };
        let probability = (1.0 - risk).max(LEAST_PROBABILITY);
        let steepness = (probability * probability + regularizer).recip();
        slopes.iter_mut().for_each(|slope| *slope *= steepness);
        let value = (probability + regularizer).recip() - (1.0 - self.tail()).recip();
        Ok(Evaluation { value, slopes, standard_error: steepness * error })
    }

    /// The variance of the risk from one draw at `x`, if the row binds, over the squared risk.
    pub(super) fn relative_variance(
        &self,
        x: &[f64],
        sampling: Sampling,
    ) -> layercake::Result<f64> {
        let room = self.gauge(x, self.risk, Some(sampling))?.value.abs();
        let y = self.row.weights_at(x);
        let found = Slab::new(&y, room)?.risk(self.row.law.mix.density()?, &sampling)?;
        Ok(found.draws as f64 * (found.standard_error / self.tail()).powi(2))
    }

    fn exact(&self) -> layercake::Result<&dyn layercake::ExactLaw> {
        let (what, needs) = ("the exact operator", "laws that have an exact oracle");
        self.row.law.exact.as_deref().ok_or(layercake::Error::Unavailable { what, needs })
    }
}
