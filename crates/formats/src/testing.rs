//! What the readers' tests share.

use proptest::test_runner::{Config, RngSeed};

use crate::Warning;

/// A fixed seed, and as many cases as `PROPTEST_CASES` asks for.
pub(crate) fn config() -> Config {
    Config { rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() }
}

/// Each warning after its line, if it has one.
pub(crate) fn shown(warnings: Vec<Warning>) -> Vec<String> {
    let show = |Warning { line, message }| match line {
        Some(line) => format!("line {line}: {message}"),
        None => message,
    };
    warnings.into_iter().map(show).collect()
}
