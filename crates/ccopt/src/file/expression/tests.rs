//! Expressions against the same arithmetic done on numbers.

use super::{Kind, Scope};
use crate::{Array, Law, Model};

/// The values at which expressions are compared: of `x`, then `y`, and of `r`, whose mean is (10,
/// 20).
const VARIABLES: [f64; 4] = [2.0, -3.0, 0.5, 7.0];
const RANDOM: [f64; 2] = [11.0, 13.0];

fn value(text: &str) -> f64 {
    let (mut model, mut scope) = (Model::new(), Scope::default());
    let mut define = |name: &str, array: Array| {
        scope.symbols.declare(name, Kind::Let).unwrap();
        scope.symbols.define(name, array);
    };
    define("x", model.variables("x", 3, ..).unwrap().into());
    let y = model.variable("y", ..).unwrap();
    ["y", "café", "मात्रा", "产量", "a b-1"].into_iter().for_each(|name| define(name, y.into()));
    define("r", model.random("r", Law::normal().mean([10.0, 20.0]).std(1.0)).unwrap().into());
    define("c", [1.0, 10.0, 100.0].into());
    let expression =
        scope.expression(text, &model).unwrap_or_else(|error| panic!("{text}: {error}"));
    let factor = |index: Option<u32>, values: &[f64]| index.map_or(1.0, |i| values[i as usize]);
    let expression = expression.expanded();
    let terms = expression.all_terms().map(|(term, coefficient)| {
        coefficient
            * factor(term.noise, &RANDOM)
            * factor(term.first, &VARIABLES)
            * factor(term.second, &VARIABLES)
    });
    terms.sum()
}

#[test]
fn operators_bind_as_in_arithmetic() {
    for (text, expected) in [
        ("-y^2", -49.0),
        ("(-y)^2", 49.0),
        ("2^3^2", 512.0),
        ("2^-1*y", 3.5),
        ("1 - y - 2", -8.0),
        ("y/2/2", 1.75),
        ("y/2*4", 14.0),
        ("1 - -y*-2", -13.0),
        ("-x[1]**2", -9.0),
        ("1e1*y + .5 + 2.E+1", 90.5),
        ("2 × y² − 4 ÷ 2", 96.0),
    ] {
        assert_eq!(value(text), expected, "{text}");
    }
}

#[test]
fn vectors_and_functions() {
    for (text, expected) in [
        ("sum(x)", -0.5),
        ("dot(c, x)", 22.0),
        ("dot(x, x)", 13.25),
        ("sum(x^2)", 13.25),
        ("dot([1, -y,], r)", -80.0),
        ("dot([0, 0.0], r)", 0.0),
        ("sum(2*x - c + 1)", -109.0),
        ("(c*x)[1 + 1]", 50.0),
        ("sum(r)*x[0]", 48.0),
        ("mean(r[1]*y + 1)", 141.0),
        ("dot(r - mean(r), [y, 1])", 0.0),
        ("sum(y) + y[0]", 14.0),
    ] {
        assert_eq!(value(text), expected, "{text}");
    }
}

#[test]
fn names_in_any_script_and_either_normal_form() {
    assert_eq!(value("café + cafe\u{301} + मात्रा*2 + 产量 + `a b-1`"), 42.0);
}

mod property {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::{RANDOM, VARIABLES, value};

    /// Text, and its value. Small whole numbers keep the arithmetic exact.
    type Written = (String, f64);

    fn number() -> impl Strategy<Value = Written> {
        (-4..5i32).prop_map(|n| (n.to_string(), f64::from(n)))
    }

    fn affine(name: &'static str, values: &'static [f64]) -> impl Strategy<Value = Written> {
        let component = (0..values.len()).prop_map(move |i| (format!("{name}[{i}]"), values[i]));
        prop_oneof![number(), component].prop_recursive(4, 16, 3, |inner| {
            prop_oneof![
                (inner.clone(), inner.clone())
                    .prop_map(|(a, b)| (format!("{} + {}", a.0, b.0), a.1 + b.1)),
                (inner.clone(), inner.clone())
                    .prop_map(|(a, b)| (format!("{}-({})", a.0, b.0), a.1 - b.1)),
                (number(), inner.clone())
                    .prop_map(|(a, b)| (format!("{}*({})", a.0, b.0), a.1 * b.1)),
                inner.clone().prop_map(|a| (format!("-({})\n/ 4", a.0), -a.1 / 4.0)),
                vec((number(), inner), 1..4).prop_map(|pairs| {
                    let (left, right): (Vec<_>, Vec<_>) =
                        pairs.iter().map(|(a, b)| (&*a.0, &*b.0)).unzip();
                    let text = format!("dot([{}], [{}])", left.join(","), right.join(", "));
                    (text, pairs.iter().map(|(a, b)| a.1 * b.1).sum())
                }),
            ]
        })
    }

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() })]

        #[test]
        fn a_written_polynomial_has_its_value(
            a in affine("x", &VARIABLES[..3]),
            b in affine("x", &VARIABLES[..3]),
            r in affine("r", &RANDOM),
        ) {
            let text = format!("({})*({}) - ({})^2 + {}", r.0, a.0, b.0, a.0);
            prop_assert_eq!(value(&text), r.1 * a.1 - b.1 * b.1 + a.1);
        }
    }
}
