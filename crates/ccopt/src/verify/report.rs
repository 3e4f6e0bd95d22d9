//! What a verification found.

use std::fmt;

use serde::{Serialize, Serializer};

/// A point, tested against a model. It serialises to the JSON result of `ccopt verify`.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Verification {
    /// The worst verdict of any chance constraint, linear row or bound.
    pub verdict: Verdict,
    /// The objective at the point. For a maximised probability it is that probability, and `None`
    /// if there is no exact value and nothing was drawn.
    pub objective: Option<f64>,
    /// Each chance constraint, in the model's order.
    #[serde(serialize_with = "by_name")]
    pub chance: Vec<ChanceCheck>,
    /// How often all the chance constraints held in the same draw; `None` if nothing was drawn,
    /// or if a note says why not.
    pub together: Option<Frequency>,
    /// The rows with no noise that are broken by more than 1e-6 × max(1, |bound|, Σ|aⱼxⱼ|), worst first.
    pub constraints: Vec<Violation>,
    /// The variables that pass a bound by more than 1e-6 × max(1, |bound|, |x|), worst first.
    pub bounds: Vec<Violation>,
    /// The number of draws of the model's noise.
    pub draws: u64,
    /// The probability that all the intervals and sampled verdicts are right together.
    pub confidence: f64,
    /// What the user should know.
    pub notes: Vec<String>,
}

/// What is established about a constraint. The order is from best to worst.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// The exact risk is within what is allowed, to a relative 1e-5, or else the whole interval is.
    Holds,
    /// The requirement lies within the interval, or it is met only if values within 1e-6 of zero
    /// are taken for zero.
    Undecided,
    /// The exact probability or the whole interval misses the requirement.
    Fails,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Holds => "holds",
            Self::Undecided => "undecided",
            Self::Fails => "fails",
        })
    }
}

/// One chance constraint at the point.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ChanceCheck {
    /// The constraint's name.
    #[serde(skip)]
    pub name: String,
    /// The probability required; `None` for the event whose probability is maximised.
    pub required: Option<f64>,
    /// The probability that it fails, where that can be computed without sampling.
    pub exact_risk: Option<f64>,
    /// How often it held; `None` if nothing was drawn.
    pub sampled: Option<Frequency>,
    /// Whether it meets the requirement. An event with none holds.
    pub verdict: Verdict,
}

impl ChanceCheck {
    /// The probability that it fails: exact where possible, and otherwise sampled.
    pub fn risk(&self) -> Option<f64> {
        self.exact_risk.or(self.sampled.map(|sampled| 1.0 - sampled.probability))
    }
}

/// How often an event held.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Frequency {
    /// The share of the draws in which it held.
    pub probability: f64,
    /// Clopper and Pearson's interval for the true probability.
    pub interval: [f64; 2],
}

/// A broken linear row or bound.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Violation {
    /// The row or the variable.
    pub name: String,
    /// The distance from its value to its limit, in its own units.
    pub excess: f64,
}

fn by_name<S: Serializer>(checks: &[ChanceCheck], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(checks.iter().map(|check| (&check.name, check)))
}
