//! The tests of `layercake`, by topic.

mod exact;
mod joint;
mod sampled;
mod shock;

/// Asserts that a value is within a relative tolerance of the expected one.
#[track_caller]
fn assert_close(found: f64, expected: f64, tolerance: f64) {
    let error = (found - expected).abs();
    assert!(error <= tolerance * expected.abs(), "{found:e} is not {expected:e}");
}

/// The law that a file of reference values calls by this name.
fn scalar_named(name: &str) -> Option<layercake::Scalar> {
    use layercake::Scalar::{Laplace, Logistic, Normal, Triangular, Uniform};
    [Uniform, Triangular, Laplace, Logistic, Normal].into_iter().find(|law| law.name() == name)
}

/// The words of each line of a file of reference values, after its heading.
fn table(text: &str) -> Vec<Vec<&str>> {
    let lines: Vec<_> = text.lines().skip(1).map(|line| line.split(' ').collect()).collect();
    assert!(!lines.is_empty());
    lines
}
