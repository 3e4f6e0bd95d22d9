//! Relative noise on the measured coefficients of a linear program.

use std::fmt;
use std::str::FromStr;

use formats::message::{listed, quoted};
use layercake::Scalar;

use super::error::{Error, Warning};
use super::law_names;
use super::lp::Lp;
use super::nominal::left_side;
use crate::{Law, Level, Model, dot};

/// The law of each perturbed coefficient. It parses from its name, in any case.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum NoiseLaw {
    /// The scale is the standard deviation.
    Normal,
    /// The density is proportional to exp(−|z| / scale).
    Laplace,
    /// The distribution is 1 / (1 + exp(−z / scale)).
    Logistic,
    /// The scale is the half-width.
    Uniform,
    /// The scale is the half-width.
    Triangular,
}

impl NoiseLaw {
    const ALL: [Self; 5] =
        [Self::Normal, Self::Laplace, Self::Logistic, Self::Uniform, Self::Triangular];

    fn scalar(self) -> Scalar {
        match self {
            Self::Normal => Scalar::Normal,
            Self::Laplace => Scalar::Laplace,
            Self::Logistic => Scalar::Logistic,
            Self::Uniform => Scalar::Uniform,
            Self::Triangular => Scalar::Triangular,
        }
    }
}

impl FromStr for NoiseLaw {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let names = Self::ALL.map(|law| law.scalar().name());
        law_names::position(name, &names).map(|index| Self::ALL[index])
    }
}

impl fmt::Display for NoiseLaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.scalar().name())
    }
}

/// How [`Lp::perturb`] makes coefficients random.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Perturbation {
    share: f64,
    law: NoiseLaw,
    pub(super) risk: f64,
}

impl Perturbation {
    /// Noise of this `law`, with `share` times each coefficient's magnitude as its scale. Each side
    /// of a noisy row may fail with probability `risk`.
    pub fn new(share: f64, law: NoiseLaw, risk: f64) -> Result<Self, Error> {
        if !(share >= 0.0 && share.is_finite()) {
            return Err(Error::invalid(format!(
                "the share to perturb by is {share}; it must be finite and not negative"
            )));
        }
        Model::new().set_risk(risk)?;
        Ok(Self { share, law, risk })
    }
}

/// Whether a coefficient looks like a measurement rather than a simple fraction.
fn is_measured(value: f64) -> bool {
    (1..=100)
        .map(|k| f64::from(k) * value)
        .all(|multiple| (multiple - multiple.round()).abs() > 1e-9)
}

impl Lp {
    /// Makes the measured coefficients of the inequality rows independent random numbers, each with
    /// its value as mean.
    ///
    /// A coefficient counts as measured unless k times it is within 1e-9 of an integer for some k
    /// from 1 to 100. Each finite side of a row that has one becomes a chance constraint,
    /// `ROW.upper` or `ROW.lower`. A row that already has noise, or is in a chance constraint, is
    /// left as it is. So is a quadratic row, with a warning.
    pub fn perturb(&mut self, perturbation: &Perturbation) -> Result<(), Error> {
        let (level, mut count) = (Level::Risk(perturbation.risk), 0);
        let mut quadratic = Vec::new();
        for (row, state) in self.program.rows.iter().zip(&mut self.states) {
            if row.lower == row.upper || state.by_chance || state.noise.is_some() {
                continue;
            }
            if !row.quadratic.is_empty() {
                quadratic.push(&row.name);
                continue;
            }
            let measured: Vec<_> =
                row.entries.iter().filter(|&&(_, value)| is_measured(value)).collect();
            if measured.is_empty() {
                continue;
            }
            let scales: Vec<f64> =
                measured.iter().map(|(_, value)| perturbation.share * value.abs()).collect();
            let law = Law::independent(perturbation.law.scalar()).scale(scales);
            let noise = self.model.random(&format!("{}.noise", row.name), law);
            let noise = noise
                .map_err(|error| Error::invalid(format!("row {}: {error}", quoted(&row.name))))?;
            let left = left_side(row, &self.variables)
                + dot(noise, measured.iter().map(|(j, _)| self.variables[*j]));
            if row.upper.is_finite() {
                self.model.chance(
                    &format!("{}.upper", row.name),
                    left.clone().le(row.upper),
                    level,
                )?;
            }
            if row.lower.is_finite() {
                self.model.chance(&format!("{}.lower", row.name), left.ge(row.lower), level)?;
            }
            state.by_chance = true;
            count += 1;
        }
        if !quadratic.is_empty() {
            let message = format!("quadratic rows are not perturbed: {}", listed(quadratic));
            self.warnings.push(Warning::new(None, message));
        } else if count == 0 {
            let message = "nothing was perturbed: every coefficient of the inequality rows is a \
                           simple fraction";
            self.warnings.push(Warning::new(None, message));
        }
        Ok(())
    }
}
