//! A user's program, written against the release c862754. It runs in that release's folder.

mod bodies;
mod builder;
mod errors;
mod files;
mod inclusions;
mod operators;
mod outcomes;
mod paths;
mod probabilities;

type Checked<T = ()> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// The 0.95-quantile of the standard normal law.
const Z95: f64 = 1.644_853_626_951_472_2;
/// Its 0.975-quantile.
const Z975: f64 = 1.959_963_984_540_054;

#[track_caller]
fn near(found: f64, expected: f64, tolerance: f64) {
    let allowed = tolerance * expected.abs().max(1.0);
    assert!((found - expected).abs() <= allowed, "found {found}, expected {expected}");
}

#[track_caller]
fn all_near(found: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(found.len(), expected.len());
    for (found, expected) in found.iter().zip(expected) {
        near(*found, *expected, tolerance);
    }
}

fn main() -> Checked {
    bodies::run()?;
    probabilities::run()?;
    operators::run()?;
    builder::run()?;
    outcomes::run()?;
    inclusions::run()?;
    files::run()?;
    errors::run()
}
