//! How often a chance constraint must hold.

use layercake::MIN_RISK;

/// How often a chance constraint must hold. The two forms add up to one.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Level {
    /// The constraint may fail with at most this probability, such as 0.05.
    Risk(f64),
    /// The constraint must hold with at least this probability, such as 0.95.
    Probability(f64),
}

impl Level {
    pub(crate) fn risk(self) -> f64 {
        match self {
            Self::Risk(risk) => risk,
            Self::Probability(probability) => 1.0 - probability,
        }
    }

    pub(crate) fn probability(self) -> f64 {
        match self {
            Self::Risk(risk) => 1.0 - risk,
            Self::Probability(probability) => probability,
        }
    }

    /// What to ask of the constraint `name`, if this level looks like a slip.
    pub(crate) fn doubt(self, name: &str) -> Option<String> {
        (self.risk() > 0.5).then(|| {
            format!(
                "`{name}` may fail more often than it holds; were risk and probability swapped?"
            )
        })
    }

    pub(crate) fn validate(self) -> Result<(), String> {
        let (word, value) = match self {
            Self::Risk(value) => ("risk", value),
            Self::Probability(value) => ("probability", value),
        };
        let range = format!("the {word} is {value}, and must lie strictly between 0 and 1");
        if value > 1.0 && value < 100.0 {
            // Rounded, so that 99.9 is shown as 0.999.
            Err(format!("{range}; for {value}% write {}", (value * 1e10).round() / 1e12))
        } else if self.risk() == 0.0 {
            Err(format!("{range}; no risk at all is a robust constraint, not a chance constraint"))
        } else if !(value > 0.0 && value < 1.0) {
            Err(range)
        } else if self.risk() < MIN_RISK * (1.0 - 1e-6) {
            Err(format!("a risk of {:.3e} is below the least supported, {MIN_RISK:e}", self.risk()))
        } else {
            Ok(())
        }
    }
}
