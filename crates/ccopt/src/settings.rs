//! How to solve.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::Error;

const MAX_THREADS: usize = 1024;

/// A solve method.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// The best method for the model: today, matching ellipsoids for every model.
    #[default]
    Auto,
    /// The variance-reduced stochastic proximal point method of Zhang, Shanbhag, Lagoa and
    /// Bardakci, for models whose chance constraints are individual convex rows.
    VrSpp,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Auto => "auto",
            Self::VrSpp => "vr-spp",
        })
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let named = |method: &Self| method.to_string().eq_ignore_ascii_case(text);
        [Self::Auto, Self::VrSpp].into_iter().find(named).ok_or_else(|| Error::Setting {
            field: "method",
            cause: format!("there is no method `{text}`; the methods are `auto` and `vr-spp`"),
        })
    }
}

/// The steps and sample sizes of [`Method::VrSpp`].
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Schedule {
    /// Scaled to the model, with no tuning needed.
    #[default]
    Practical,
    /// Exactly as in the paper's Theorem 4. It serves the proofs, and is slow.
    Paper,
}

/// Settings of a solve. Start from the default and change fields:
///
/// ```
/// let mut settings = ccopt::Settings::default();
/// settings.time_limit = Some(60.0);
/// assert!(settings.validate().is_ok());
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// The method.
    pub method: Method,
    /// The schedule of [`Method::VrSpp`]; other methods ignore it.
    pub schedule: Schedule,
    /// The seed of all sampling. One seed gives one result, at any number of threads.
    pub seed: u64,
    /// The number of threads; `None`, the default, uses rayon's current pool.
    pub threads: Option<usize>,
    /// With exact laws, `optimal` means within `tolerance × max(1, |objective|)` of the bound. The
    /// solver aims a hundred times closer. From 1e-10 to 0.1; the default is 1e-6.
    pub tolerance: f64,
    /// The probability that all the sampled intervals and the bound of a solution hold together.
    /// From 0.5 to 1 − 1e-12; the default is 0.999.
    pub confidence: f64,
    /// Seconds after which the best checked point so far is returned; none by default.
    pub time_limit: Option<f64>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            method: Method::Auto,
            schedule: Schedule::Practical,
            seed: 0,
            threads: None,
            tolerance: 1e-6,
            confidence: 0.999,
            time_limit: None,
        }
    }
}

impl Settings {
    /// Checks that every field is in its range. Every solve does this first.
    pub fn validate(&self) -> Result<(), Error> {
        let refuse = |field: &'static str, value: &dyn fmt::Display, range: &str| {
            Err(Error::Setting { field, cause: format!("it is {value}, and must be {range}") })
        };
        if !(1e-10..=0.1).contains(&self.tolerance) {
            return refuse("tolerance", &self.tolerance, "from 1e-10 to 0.1");
        }
        if !(0.5..=1.0 - 1e-12).contains(&self.confidence) {
            return refuse(
                "confidence",
                &self.confidence,
                "at least 0.5 and below 1, such as 0.999",
            );
        }
        if let Some(threads) = self.threads.filter(|threads| !(1..=MAX_THREADS).contains(threads)) {
            return refuse("threads", &threads, &format!("from 1 to {MAX_THREADS}"));
        }
        if let Some(seconds) = self.time_limit.filter(|seconds| seconds.is_nan() || *seconds < 0.0)
        {
            return refuse("time_limit", &seconds, "a number of seconds, not negative");
        }
        Ok(())
    }
}
