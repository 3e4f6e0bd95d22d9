//! The names of laws: those that we have, and those that we know and lack.

use formats::message::quoted;
use formats::name::{folded, nearest};
use layercake::Scalar;

use super::error::Error;

/// Laws that are skewed or discrete, without the marks between their words.
const LACKING: &str = "lognormal lognorm loglogistic loglaplace loguniform logt gamma erlang \
    exponential expon exp weibull gumbel frechet gev extremevalue pareto beta pert chi chi2 \
    chisquare chisquared rayleigh wald poisson binomial binom bernoulli negativebinomial geometric \
    hypergeometric multinomial categorical empirical randint";
/// Words that make any law skewed or discrete.
const QUALIFIERS: [&str; 8] =
    ["skew", "half", "trunc", "fold", "inverse", "asymmetric", "discrete", "integer"];

/// The laws of a model file: those of [`Scalar::ALL`] in its order, then the joint ones.
pub(super) fn all() -> Vec<&'static str> {
    let joint = ["student_t", "uniform_ball", "uniform_ellipsoid", "uniform_polytope"];
    Scalar::ALL.iter().map(|scalar| scalar.name()).chain(joint).collect()
}

/// A law's name as we spell it: `Student-t` and `uniform ball` are understood.
fn spelled(name: &str) -> String {
    folded(name).trim_end_matches('.').replace("'s", "").replace([' ', '-'], "_")
}

/// The place of a law among `choices`. A law of another kind is not taken for a misspelt choice.
pub(super) fn position(name: &str, choices: &[&str]) -> Result<usize, Error> {
    let wanted = spelled(name);
    if let Some(index) = choices.iter().position(|&choice| choice == wanted) {
        return Ok(index);
    }
    let joined = wanted.replace('_', "");
    let lacking = || LACKING.split_whitespace();
    let is_lacking = |name: &str| lacking().any(|law| law == name);
    let is_other_kind = is_lacking(&joined)
        || QUALIFIERS.iter().any(|word| joined.contains(word))
        || nearest(&joined, choices.iter().copied().chain(lacking())).is_some_and(is_lacking);
    if !is_other_kind {
        return Err(Error::not_among("law", name, choices));
    }
    let choices: Vec<_> = choices.iter().map(|choice| quoted(choice)).collect();
    Err(Error::invalid(format!(
        "the law {} is not supported, because a law must be symmetric and continuous; one in its \
         place would misstate the risk. The laws are {}",
        quoted(name),
        choices.join(", ")
    )))
}
