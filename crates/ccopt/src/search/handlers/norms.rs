//! The handler `Σ ‖vₖ(x)‖ ≤ head(x)`: a cone with no noise, or a bound on one that has some.

use conic::{Affine, Cone};

use super::{
    Approximation, Cuts, Evaluation, Handler, Iterate, Result, Subproblem, rates, recedes,
};
use crate::standard::NoisyCone;
use crate::vector::norm;

#[derive(Debug)]
pub(super) struct Norms {
    head: Affine,
    /// None is constant.
    vectors: Vec<Vec<Affine>>,
    /// Whether the last vector is a margin for noise whose tails are only guessed. No ray that
    /// changes it is then known to be safe.
    is_guessed: bool,
}

impl Norms {
    fn new(mut head: Affine, vectors: impl IntoIterator<Item = Vec<Affine>>) -> Self {
        let (constant, vectors): (Vec<_>, Vec<_>) =
            vectors.into_iter().partition(|vector| vector.iter().all(Affine::is_constant));
        head.constant -= constant.iter().map(|vector| length(vector, &[])).sum::<f64>();
        Self { head, vectors: vectors.into_iter().map(shortened).collect(), is_guessed: false }
    }

    pub(super) fn certain(Cone { entries }: &Cone) -> Self {
        Self::new(entries[0].clone(), [entries[1..].to_vec()])
    }

    /// Enough for the cone to hold at this risk, by the triangle inequality.
    pub(super) fn sufficient(cone: &NoisyCone, risk: f64) -> Result<Self> {
        let multiple = cone.safe_multiple(risk);
        if multiple.is_infinite() {
            let (what, needs) = ("a safe margin for a norm", "a law with lighter tails");
            return Err(layercake::Error::Unavailable { what, needs });
        }
        let noise: Vec<Affine> = noise(cone, multiple).collect();
        let is_guessed = !cone.mix.has_known_tails() && !noise.iter().all(Affine::is_constant);
        let vectors = [centres(cone, 1.0).collect(), noise];
        Ok(Self { is_guessed, ..Self::new(cone.head().centre.clone(), vectors) })
    }

    /// What every point satisfies at which the cone holds at this risk.
    pub(super) fn necessary(cone: &NoisyCone, risk: f64) -> Vec<Self> {
        let (mut head, at_mean) = (cone.head().centre.clone(), centres(cone, 1.0).collect());
        if risk > 0.5 {
            // The weights are constant, and the noise makes up for no more than this often enough.
            head.constant += cone.safe_multiple(1.0 - risk) * cone.typical_spread();
            let is_known = cone.mix.has_known_tails() && head.constant.is_finite();
            return is_known.then(|| Self::new(head, [at_mean])).into_iter().collect();
        }
        let share = cone.mix.least_norm_share(risk).filter(|_| cone.head().weights.is_empty());
        let by_mean_square = share.map(|share| {
            Self::new(head.clone(), [centres(cone, share).chain(noise(cone, share)).collect()])
        });
        // A convex set that leaves out the centre of a symmetric law has less than half its mass.
        [Self::new(head, [at_mean])].into_iter().chain(by_mean_square).collect()
    }
}

fn centres(cone: &NoisyCone, factor: f64) -> impl Iterator<Item = Affine> {
    cone.others().iter().map(move |entry| entry.centre.scaled(factor))
}

/// A vector whose norm is this multiple of the cone's spread.
fn noise(cone: &NoisyCone, multiple: f64) -> impl Iterator<Item = Affine> {
    cone.weights().map(move |weight| weight.function.scaled(multiple * weight.deviation))
}

/// A vector of the same norm, with one entry for all the constants and one for all the multiples
/// of each variable.
fn shortened(vector: Vec<Affine>) -> Vec<Affine> {
    let (mut squares, mut entries) = (Vec::new(), Vec::new());
    for entry in vector {
        match (&entry.terms[..], entry.constant) {
            ([], constant) => squares.push((None, constant * constant)),
            (&[(variable, slope)], 0.0) => squares.push((Some(variable), slope * slope)),
            _ => entries.push(entry),
        }
    }
    conic::sparse::merge(&mut squares);
    entries.extend(squares.into_iter().map(|(variable, square)| {
        variable.map_or(Affine::constant(1.0), Affine::variable).scaled(square.sqrt())
    }));
    entries
}

fn length(vector: &[Affine], x: &[f64]) -> f64 {
    norm(vector.iter().map(|entry| entry.at(x)))
}

impl Handler<'_> for Norms {
    fn approximation(&self) -> Approximation {
        Approximation::Exact
    }

    fn scale(&self) -> f64 {
        self.vectors.iter().flatten().map(Affine::largest).fold(self.head.largest(), f64::max)
    }

    fn write_model(&self, subproblem: &mut Subproblem) {
        let Some((first, others)) = self.vectors.split_first() else {
            return subproblem.row(self.head.scaled(-1.0), 1.0);
        };
        let cone = |head: Affine, vector: &[Affine]| [&[head], vector].concat();
        let mut head = self.head.clone();
        for vector in others {
            let unit = vector.iter().map(Affine::largest).fold(0.0, f64::max);
            let part = subproblem.variable(0.0, f64::INFINITY);
            subproblem.cone(cone(Affine::variable(part).scaled(unit), vector), 0.0);
            head = head.with_term(part, -unit);
        }
        subproblem.cone(cone(head, first), 1.0);
    }

    fn evaluate(&mut self, Iterate { x, .. }: &Iterate<'_>, _: &mut Cuts) -> Result<Evaluation> {
        let total: f64 = self.vectors.iter().map(|vector| length(vector, x)).sum();
        let sizes = self.vectors.iter().flatten().chain([&self.head]).map(|f| f.magnitude(x));
        let size = sizes.fold(self.scale().clamp(f64::MIN_POSITIVE, 1.0), f64::max);
        Ok(Evaluation { violation: (total - self.head.at(x)) / size, ..Evaluation::default() })
    }

    fn test_ray(&mut self, direction: &[f64], _: f64, _: &mut Cuts) -> Result<bool> {
        let growth: Vec<f64> = self.vectors.iter().map(|v| norm(rates(v, direction))).collect();
        let is_known = !self.is_guessed || growth.last() == Some(&0.0);
        Ok(is_known && recedes(&self.head.scaled(-1.0), direction, growth.iter().sum()))
    }
}
