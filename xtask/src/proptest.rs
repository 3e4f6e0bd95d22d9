//! `cargo xtask proptest`: the tests with `property` in their path, on many more cases.

use crate::shell::{self, Result, cargo};

const DEFAULT_CASES: u32 = 5000;

pub(crate) fn run(cases: Option<&str>) -> Result {
    let given = cases.map(str::to_owned).or_else(|| std::env::var("PROPTEST_CASES").ok());
    let cases = match given {
        Some(text) => text.parse().map_err(|_| format!("`{text}` is not a number of cases"))?,
        None => DEFAULT_CASES,
    };
    let mut tests = cargo("test --locked --workspace --tests --no-fail-fast property");
    shell::run(tests.env("PROPTEST_CASES", cases.to_string()))
}
