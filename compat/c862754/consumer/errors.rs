//! The errors: bad input gives the released variant, and every variant keeps its fields.

use ccopt::file::Cause;
use ccopt::{Error, ExprError, Law, Level, Model, Settings, dot};
use layercake::{Elliptical, ExactLaw};
use minkowski::PBall;
use monotone::sets::Ball;

use crate::Checked;

pub fn run() -> Checked {
    let mut model = Model::new();
    let x = model.variable("x", ..)?;
    let noise = model.random("noise", Law::normal().std(1.0))?[0];
    assert!(matches!(model.variable("x", ..), Err(Error::Name { .. })));
    assert!(matches!(model.random("bad", Law::normal().std(-1.0)), Err(Error::Law { .. })));
    assert!(matches!(model.constraint("row", x.ge(noise)), Err(Error::Constraint { .. })));
    assert!(matches!(model.chance("c", x.ge(noise), Level::Risk(2.0)), Err(Error::Level { .. })));
    assert!(matches!(model.maximize(x * x), Err(Error::Objective { .. })));
    assert_eq!(dot([1.0, 2.0], [x]).error(), Some(ExprError::Lengths(2, 1)));
    let mut settings = Settings::default();
    settings.confidence = 2.0;
    assert!(matches!(settings.validate(), Err(Error::Setting { field: "confidence", .. })));

    let short = Elliptical::normal(2).tail(&[1.0], 1.0);
    assert!(matches!(short, Err(layercake::Error::Length { expected: 2, found: 1, .. })));
    assert!(matches!(PBall::new(2, 0.5), Err(minkowski::Error::InvalidParameter { .. })));
    assert!(matches!(Ball::new(vec![0.0], -1.0), Err(monotone::Error::Parameter { .. })));
    assert!(matches!(monotone::Error::external("mine"), monotone::Error::External(_)));
    Ok(())
}

/// Every variant, built from values of its fields' types. Compiling is the test.
fn variants(word: &'static str, text: fn() -> String, n: usize, value: f64) {
    let _ = [
        Error::Name { name: text(), cause: text() },
        Error::Variable { name: text(), cause: text() },
        Error::Law { name: text(), parameter: word, cause: text() },
        Error::Constraint { name: text(), cause: text() },
        Error::Level { name: text(), cause: text() },
        Error::Objective { cause: text() },
        Error::Setting { field: word, cause: text() },
        Error::Unsupported { cause: text() },
    ];
    let _ = [
        ExprError::RandomProduct,
        ExprError::Degree,
        ExprError::NotFinite,
        ExprError::Lengths(n, n),
        ExprError::TooLarge,
        ExprError::OtherModel,
    ];
    let _ = [
        Cause::Io(std::io::Error::other(word)),
        Cause::Syntax(text()),
        Cause::Invalid(text()),
        Cause::Integers(vec![text()]),
        Cause::Model(Error::Objective { cause: text() }),
    ];
    let _ = [
        layercake::Error::Length { what: word, expected: n, found: n },
        layercake::Error::NotFinite { what: word, index: n, value },
        layercake::Error::Parameter { name: word, value, requirement: word },
        layercake::Error::UnsupportedRisk { risk: value },
        layercake::Error::NotSquare { rows: n, columns: n },
        layercake::Error::MatrixNotFinite { row: n, column: n },
        layercake::Error::NotSymmetric { row: n, column: n },
        layercake::Error::NotPositiveSemidefinite { index: n },
        layercake::Error::Overflow { what: word },
        layercake::Error::NotConverged { what: word },
        layercake::Error::PropertyViolated { property: word },
        layercake::Error::Unavailable { what: word, needs: word },
        layercake::Error::NotANumber { what: word },
        layercake::Error::Body(minkowski::Error::Flat),
    ];
    let _ = [
        minkowski::Error::InvalidParameter { name: word, requirement: word, value },
        minkowski::Error::DimensionMismatch { name: word, expected: n, found: n },
        minkowski::Error::NotPositiveDefinite,
        minkowski::Error::Unbounded,
        minkowski::Error::Flat,
        minkowski::Error::PropertyViolated { property: word },
        minkowski::Error::NotConverged { quantity: word },
    ];
    let _ = [
        monotone::Error::Dimension { what: word, expected: n, found: n },
        monotone::Error::Parameter { name: word, requirement: word, value },
        monotone::Error::NotFinite { what: word, index: n },
        monotone::Error::EmptySet { cause: text() },
        monotone::Error::NotMonotone { eigenvalue: value },
        monotone::Error::OutsideDomain,
        monotone::Error::Factorization { what: word },
        monotone::Error::LineSearch,
        monotone::Error::External(word.into()),
    ];
}

/// The variants that only the library can build.
fn fields(cause: Cause) {
    match cause {
        Cause::Unknown { what, name, nearest, choices, .. } => {
            let _: (&'static str, String, Option<String>, Vec<String>) =
                (what, name, nearest, choices);
        }
        Cause::Limit { what, limit, .. } => {
            let _: (&'static str, usize) = (what, limit);
        }
        _ => {}
    }
}
