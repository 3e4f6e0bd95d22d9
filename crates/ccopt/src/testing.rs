//! Small models for the unit tests.

use crate::context::Context;
use crate::file::{self, Format, ReadOptions};
use crate::standard::{Frame, Standard};
use crate::{Model, Settings};

/// The standard normal quantile at 0.95.
pub(crate) const Z95: f64 = 1.644_853_626_951_472_2;

/// The sum of the two terms is triangular, so the optimum is 2/(2 − √0.4) at equal shares.
pub(crate) const TWO_UNIFORMS: &str = r#"
    maximize = "x[0] + x[1]"
    variables.x = { size = 2, min = 0 }
    random.u = { law = "uniform", scale = [1, 1] }
    chance.c = { holds = "dot(u, x) <= 1", risk = 0.05 }
"#;

/// A model with no objective gets one of zero.
pub(crate) fn model(toml: &str) -> Model {
    let objective = if toml.contains("imize") { "" } else { "minimize = '0'\n" };
    file::parse(&format!("{objective}{toml}"), Format::Toml, &ReadOptions::default()).unwrap().model
}

/// Runs `test` on the model in its own coordinates, with the default settings.
pub(crate) fn with<T>(toml: &str, test: impl FnOnce(&Context<'_>, &Frame<'_>) -> T) -> T {
    let (model, settings) = (model(toml), Settings::default());
    let standard = Standard::new(&model).unwrap();
    test(&Context::new(&model, &settings, &()), &Frame::plain(standard.problem()))
}

#[track_caller]
pub(crate) fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "found {found}, expected {expected}");
}
