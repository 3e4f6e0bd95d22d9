//! What the readers' tests share.

use proptest::test_runner::{Config, RngSeed};

/// A fixed seed, and as many cases as `PROPTEST_CASES` asks for.
pub(super) fn config() -> Config {
    Config { rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() }
}
