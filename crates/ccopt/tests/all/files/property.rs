//! Seeded round trips, and damaged files that must be read or refused but never panic.

use ccopt::file::{self, Error, Format};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};
use serde_json::json;

use super::arrays::{ARRAYS, COST};
use super::saved::{CSV, FITTED, JSON, MPS, SOLUTION, TOML};
use super::{gzip, parse, read};

#[rustfmt::skip]
const PIECES: &[&[u8]] = &[
    b"", b" ", b"\n", b"\r", b"\t", b"\"", b"'", b"`", b"\\", b"[", b"]", b"{", b"}", b"(", b")", b",", b";", b".",
    b"=", b"-", b"*", b"/", b"^2", b"%", b"$", b"0", b"1e308", b"1e-320", b"nan", b"inf", b"null", b"[]", b"sum(",
    b":", b"@", b".T", b"None", b"axis=",
    b"\nRHS\n", b"\nQUADOBJ\n", b"sep=", b"\xff", b"\xc3", b"\x1b", "é".as_bytes(), "“".as_bytes(), "\u{a0}".as_bytes(),
];

/// A few edits, each putting a piece in place of up to seven bytes.
fn damaged(bytes: impl Into<Vec<u8>>) -> impl Strategy<Value = Vec<u8>> {
    let original = bytes.into();
    vec((any::<Index>(), 0..8usize, select(PIECES)), 1..4).prop_map(move |edits| {
        let mut bytes = original.clone();
        for (at, length, piece) in edits {
            let at = at.index(bytes.len() + 1);
            bytes.splice(at..bytes.len().min(at + length), piece.iter().copied());
        }
        bytes
    })
}

/// An error names its file, and is one line that a terminal will not act on.
fn check<T>(outcome: Result<T, Error>) -> Result<Option<T>, TestCaseError> {
    if let Err(error) = &outcome {
        prop_assert!(
            error.place().file.is_some() && !error.to_string().contains(char::is_control),
            "{error:?}"
        );
        if let Some(excerpt) = &error.place().excerpt {
            prop_assert!(excerpt.text.get(excerpt.span.clone()).is_some());
        }
    }
    Ok(outcome.ok())
}

const OPERANDS: &str = "minimize = '0'
data = { a = [2, 0, -1], e0 = [] }
variables.x.size = 3
variables.m.size = [2, 3]
random.r = { law = 'normal', std = 1, size = 3 }
";

fn expression() -> impl Strategy<Value = String> {
    const LEAVES: &[&str] = &["a", "x", "m", "r", "2", "0", "-1", "e0", "[[1, 2], [3, 4]]"];
    #[rustfmt::skip]
    const FORMS: &[&str] = &[
        "(A + B)", "(A - B)", "(A * B)", "(A / B)", "(A @ B)", "(A)^2", "(A).T", "(A)[B]", "(A)[B:]",
        "(A)[::-2]", "(A)[:, None]", "(A)[-1]", "[A, B]", "sum(A)", "sum(A, axis=B)", "cumsum(A)",
        "cumsum(A, axis=-1)", "diff(A)", "concat(A, B)", "concat(A, B, axis=1)", "dot(A, B)", "abs(A)",
        "max(A)", "max(A, B)", "min(A, axis=0)", "norm(A)", "norm(A, 1)", "norm(A, inf, axis=-1)",
        "mean(A)", "variance(A)", "sqrt(A)",
    ];
    select(LEAVES).prop_map(str::to_owned).prop_recursive(3, 8, 2, |inner| {
        let fill = |(form, a, b): (&str, String, String)| form.replace('A', &a).replace('B', &b);
        (select(FORMS), inner.clone(), inner).prop_map(fill)
    })
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() })]

    #[test]
    fn damaged_toml(bytes in damaged(TOML)) {
        check(read(&[("m.toml", &bytes)]))?;
    }

    #[test]
    fn damaged_json(bytes in damaged(JSON)) {
        check(read(&[("m.json", &bytes)]))?;
    }

    #[test]
    fn damaged_expressions(bytes in damaged("-1 <= dot([1, 2], x)*r - mean(r*x[1])/2 + sum(x - 1) <= 3^2")) {
        let model = json!({
            "minimize": "x[0]^2",
            "variables": { "x": { "size": 2 } },
            "random": { "r": { "law": "normal", "std": 1 } },
            "chance": { "c": { "holds": String::from_utf8_lossy(&bytes), "risk": 0.1 } },
        });
        check(read(&[("m.json", model.to_string().as_bytes())]))?;
    }

    #[test]
    fn damaged_array_models(bytes in damaged(ARRAYS)) {
        check(read(&[("m.toml", &bytes), ("cost.csv", COST.as_bytes())]))?;
    }

    #[test]
    fn damaged_tables(bytes in damaged(COST)) {
        check(read(&[("m.toml", ARRAYS.as_bytes()), ("cost.csv", &bytes)]))?;
    }

    /// Any expression of the grammar, whatever its shapes and its curvature.
    #[test]
    fn expressions_of_arrays(left in expression(), right in expression(), key in 0..4usize) {
        let rest = [
            format!("constraints.c = '{left} <= {right}'"),
            format!("chance.c = {{ each = '{left} <= {right}', risk = 0.1 }}"),
            format!("chance.c = {{ holds = '0 <= {left} <= {right}', risk = 0.6 }}"),
            format!("variables.y = {{ min = '{left}' }}\nlet.e = '{right}'"),
        ];
        let text = format!("{OPERANDS}{}", rest[key]);
        if let Some(loaded) = check(read(&[("m.toml", text.as_bytes())]))? {
            let point = vec![0.5; 9];
            let checked = loaded.model.verify_with(&point, &Default::default(), Some(0));
            prop_assert!(key == 3 || checked.is_ok(), "{checked:?}");
        }
    }

    #[test]
    fn damaged_mps(bytes in prop_oneof![4 => damaged(MPS), 1 => damaged(gzip(MPS.as_bytes()))]) {
        check(read(&[("m.mps", &bytes)]))?;
    }

    #[test]
    fn damaged_samples(bytes in damaged(CSV), picked: bool) {
        let model = if picked { FITTED.to_owned() } else { FITTED.replace(", columns = 'größe'", "") };
        check(read(&[("m.toml", model.as_bytes()), ("d.csv", &bytes)]))?;
    }

    #[test]
    fn damaged_solutions(bytes in damaged(SOLUTION)) {
        let file = tempfile::NamedTempFile::new()?;
        std::fs::write(&file, bytes)?;
        check(file::read_solution(&file, &parse(TOML, Format::Toml)?.model))?;
    }

    /// The optimum of a box is at the corner that the signs of the costs point to.
    #[test]
    fn a_model_and_its_solution_read_back(
        name in "[a-zа-я一-十][a-z0-9_ é.\"\\\\]{0,8}",
        columns in vec((0.1..10f64, any::<bool>(), -100.0..100f64), 1..5),
        as_toml: bool,
    ) {
        let cost: Vec<f64> = columns.iter().map(|&(size, up, _)| if up { size } else { -size }).collect();
        let (min, max): (Vec<f64>, Vec<f64>) = columns.iter().map(|&(.., low)| (low, low + 1.0)).unzip();
        let document = json!({
            "maximize": format!("dot(Cost, `{name}`)"),
            "data": { "Cost": cost },
            "variables": { &name: { "min": min, "max": max } },
        });
        let model = match as_toml {
            true => parse(&toml::to_string(&document)?, Format::Toml)?.model,
            false => parse(&document.to_string(), Format::Json)?.model,
        };
        let (solution, file) = (model.solve()?, tempfile::NamedTempFile::new()?);
        std::fs::write(&file, serde_json::to_string(&solution)?)?;
        let point = file::read_solution(&file, &model)?;
        prop_assert_eq!(Some(&point[..]), solution.point().map(|point| point.values()));
        for (value, &(_, up, low)) in point.iter().zip(&columns) {
            prop_assert!((value - low - f64::from(u8::from(up))).abs() < 1e-3);
        }
    }
}
