//! The exact oracles.

#![allow(clippy::unwrap_used, reason = "the helpers here serve tests alone")]

mod cases;
mod closed_forms;
mod factor;
mod property;
mod reference;
mod refusals;

/// Asserts that a value is within a relative tolerance of the expected one.
#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    let error = (found - expected).abs();
    assert!(error <= tolerance * expected.abs(), "{found:e} is not {expected:e}");
}
