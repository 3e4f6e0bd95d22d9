//! Arrays in model files.

use ccopt::file::{self, Format};
use ccopt::{Outcome, Verdict};
use serde_json::json;

use super::{assert_optimum, parse, read};

pub(super) const COST: &str = "plant,north,south\nmill,1,4\nport,3,2\n";

/// Each town is served from its cheaper plant, up to the 0.9 quantile of its demand: 19 and 38.
pub(super) const ARRAYS: &str = r#"
minimize = "sum(cost * ship)"
data = { cost = { file = "cost.csv" }, least = [10, 20], towns = 2 }
variables.ship = { size = [2, "towns"], min = 0 }
let = { delivered = "sum(ship.T, axis=-1)", most = "2 * least" }
constraints.supplied = "concat(ship[0] @ [1, 1], norm(ship[1, :], 1)) <= 50"
random.demand = { law = "uniform", min = "least", max = "most" }
chance.served = { each = "delivered >= demand", risk = "0.2 / towns" }
"#;

/// Expressions, with the shape and the values that NumPy gives them.
#[rustfmt::skip]
const NUMPY: &[(&str, &[usize], &[f64])] = &[
    ("x[-1]", &[], &[7.0]),
    ("x[1:]", &[3], &[-3.0, 5.0, 7.0]),
    ("x[:-1]", &[3], &[2.0, -3.0, 5.0]),
    ("x[::2]", &[2], &[2.0, 5.0]),
    ("x[::-1]", &[4], &[7.0, 5.0, -3.0, 2.0]),
    ("x[-1:0:-2]", &[2], &[7.0, -3.0]),
    ("x[1:99]", &[3], &[-3.0, 5.0, 7.0]),
    ("x[3:1]", &[0], &[]),
    ("x[[0, 2, 2]]", &[3], &[2.0, 5.0, 5.0]),
    ("x[:2, None] * a", &[2, 3], &[2.0, 20.0, 200.0, -3.0, -30.0, -300.0]),
    ("m[0, 1]", &[], &[-2.0]),
    ("m[1]", &[3], &[4.0, 5.0, -6.0]),
    ("m[:, 1]", &[2], &[-2.0, 5.0]),
    ("m[:, ::-2]", &[2, 2], &[3.0, 1.0, -6.0, 4.0]),
    ("m[[0, 1], [2, 0]]", &[2], &[3.0, 4.0]),
    ("m[[[0], [1]], [2, 0]]", &[2, 2], &[3.0, 1.0, -6.0, 4.0]),
    ("m[None, 0]", &[1, 3], &[1.0, -2.0, 3.0]),
    ("m.T", &[3, 2], &[1.0, 4.0, -2.0, 5.0, 3.0, -6.0]),
    ("m.T[1:] - x[:2]", &[2, 2], &[-4.0, 8.0, 1.0, -3.0]),
    ("t[1, :, [0, 3]]", &[2, 3], &[12.0, 16.0, 20.0, 15.0, 19.0, 23.0]),
    ("t.T[1]", &[3, 2], &[1.0, 13.0, 5.0, 17.0, 9.0, 21.0]),
    ("sum(t, axis=1)", &[2, 4], &[12.0, 15.0, 18.0, 21.0, 48.0, 51.0, 54.0, 57.0]),
    ("m @ a", &[2], &[281.0, -546.0]),
    ("x[:2] @ m", &[3], &[-10.0, -19.0, 24.0]),
    ("m @ m.T", &[2, 2], &[14.0, -24.0, -24.0, 77.0]),
    ("dot(m, a)", &[2], &[281.0, -546.0]),
    ("x @ x", &[], &[87.0]),
    ("sum(m)", &[], &[5.0]),
    ("sum(m, axis=0)", &[3], &[5.0, 3.0, -3.0]),
    ("sum(m, -1)", &[2], &[2.0, 3.0]),
    ("cumsum(x)", &[4], &[2.0, -1.0, 4.0, 11.0]),
    ("cumsum(m)", &[6], &[1.0, -1.0, 2.0, 6.0, 11.0, 5.0]),
    ("cumsum(m, axis=1)", &[2, 3], &[1.0, -1.0, 2.0, 4.0, 9.0, 3.0]),
    ("cumsum(m, axis=0)", &[2, 3], &[1.0, -2.0, 3.0, 5.0, 3.0, -3.0]),
    ("diff(x)", &[3], &[-5.0, 8.0, 2.0]),
    ("diff(m)", &[2, 2], &[-3.0, 5.0, 1.0, -11.0]),
    ("diff(m, axis=0)", &[1, 3], &[3.0, 7.0, -9.0]),
    ("concat(0, x[:2], a[0])", &[4], &[0.0, 2.0, -3.0, 1.0]),
    ("concat(m, 2 * m)", &[4, 3], &[1.0, -2.0, 3.0, 4.0, 5.0, -6.0, 2.0, -4.0, 6.0, 8.0, 10.0, -12.0]),
    ("concat(m, m[:, :1], axis=1)", &[2, 4], &[1.0, -2.0, 3.0, 1.0, 4.0, 5.0, -6.0, 4.0]),
    ("abs(m)", &[2, 3], &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0]),
    ("max(x)", &[], &[7.0]),
    ("min(m, axis=0)", &[3], &[1.0, -2.0, -6.0]),
    ("max(x, 0)", &[4], &[2.0, 0.0, 5.0, 7.0]),
    ("min(m, a - 5)", &[2, 3], &[-4.0, -2.0, 3.0, -4.0, 5.0, -6.0]),
    ("norm(x[1:3] - [0, 1])", &[], &[5.0]),
    ("norm(x, 1)", &[], &[17.0]),
    ("norm(x, inf)", &[], &[7.0]),
    ("norm(m, 1)", &[], &[9.0]),
    ("norm(m, inf)", &[], &[15.0]),
    ("norm(m, 1, axis=1)", &[2], &[6.0, 15.0]),
    ("max(x, 0)**2", &[4], &[4.0, 0.0, 25.0, 49.0]),
    ("norm(x)**2", &[], &[87.00000000000001]),
    ("m / a", &[2, 3], &[1.0, -0.2, 0.03, 4.0, 0.5, -0.06]),
    ("2**-a[:2]", &[2], &[0.5, 0.0009765625]),
    ("sqrt(a[2]) + log(exp(3))", &[], &[13.0]),
];

/// Each is compared with zero at a point where `x` and `m` are variables, and `verify` tells by how
/// much each row is broken.
#[test]
fn expressions_mean_what_they_mean_in_numpy() {
    let point = [2.0, -3.0, 5.0, 7.0, 1.0, -2.0, 3.0, 4.0, 5.0, -6.0];
    let cube: Vec<Vec<Vec<_>>> = (0..2)
        .map(|i| (0..3).map(|j| (0..4).map(|k| 12 * i + 4 * j + k).collect()).collect())
        .collect();
    for &(text, shape, values) in NUMPY {
        let model = |row: String| {
            let file = json!({
                "minimize": "0",
                "data": { "a": [1, 10, 100], "t": cube },
                "variables": { "x": { "size": 4 }, "m": { "size": [2, 3] } },
                "constraints": { "c": row },
            });
            parse(&file.to_string(), Format::Json)
        };
        // A concave expression can only be held up, and an indefinite one only as data.
        let (sign, loaded) =
            match (model(format!("{text} <= -1000")), model(format!("{text} >= 1000"))) {
                (Ok(loaded), _) => (1.0, loaded),
                (_, Ok(loaded)) => (-1.0, loaded),
                _ => (
                    1.0,
                    model(format!("{} <= -1000", text.replace('m', "[[1, -2, 3], [4, 5, -6]]")))
                        .unwrap(),
                ),
            };
        let broken = loaded.model.verify(&point).unwrap().constraints;
        assert_eq!(broken.len(), values.len(), "{text}");
        for (place, value) in values.iter().enumerate() {
            let name = match shape {
                _ if values.len() == 1 => "c".to_owned(),
                [_, columns] => format!("c[{},{}]", place / columns, place % columns),
                _ => format!("c[{place}]"),
            };
            let row =
                broken.iter().find(|row| row.name == name).unwrap_or_else(|| panic!("{text}"));
            assert!((sign * (row.excess - 1000.0) - value).abs() < 1e-9, "{text}: {row:?}");
        }
    }
}

#[test]
fn a_result_has_the_shapes_and_the_labels_of_the_model() {
    let model =
        read(&[("m.toml", ARRAYS.as_bytes()), ("cost.csv", COST.as_bytes())]).unwrap().model;
    assert_optimum(&model, 19.0 + 2.0 * 38.0);
    let result = serde_json::to_value(model.solve().unwrap()).unwrap();
    assert_eq!(result["variables"]["ship"][1][1].as_f64().unwrap().round(), 38.0);
    assert_eq!(result["chance"]["served[1]"]["required"], 0.9);
    let (plants, towns) = (json!(["mill", "port"]), json!(["north", "south"]));
    assert_eq!(
        result["labels"],
        json!({ "variables": { "ship": [plants, towns] }, "chance": { "served": [towns] } })
    );
    assert_eq!(model.label("ship[1,0]").as_deref(), Some("port, north"));

    let saved = tempfile::NamedTempFile::new().unwrap();
    let verdict = |text: &str| {
        std::fs::write(&saved, text).unwrap();
        file::read_solution(&saved, &model).map(|point| model.verify(&point).unwrap().verdict)
    };
    assert_eq!(verdict(&result.to_string()).unwrap(), Verdict::Holds);
    let by_name = r#"{"ship[0,0]": 20, "ship[0, 1]": 0, "ship[1][0]": 0, "ship[1,1]": 30}"#;
    assert_eq!(verdict(by_name).unwrap(), Verdict::Fails);
    let error = verdict(r#"{"ship": [[20], [0], [0], [40]]}"#).unwrap_err().to_string();
    assert!(error.contains("its shape is (4, 1), but the variable's is (2, 2)"), "{error}");
}

#[test]
fn tables_whose_names_are_in_another_order_get_a_warning() {
    let model = "minimize = 'sum(cost * ship)'\n\
                 data = { cost.file = 'cost.csv', most.file = 'most.csv' }\n\
                 variables.ship = { size = [2, 2], min = 0 }\n\
                 constraints.c = 'sum(ship, axis=1) <= most'";
    let warnings = |most: &str| {
        let files = [("m.toml", model), ("cost.csv", COST), ("most.csv", most)];
        read(&files.map(|(name, text)| (name, text.as_bytes()))).unwrap().warnings
    };
    assert_eq!(warnings("plant,most\nmill,5\nport,7\n"), []);
    assert!(warnings("plant,most\nport,7\nmill,5\n")[0].message().contains("in another order"));
}

#[test]
fn a_conflict_names_a_component() {
    let text = "minimize = '0'\nvariables.x = { max = [[5, 5], [1, 5]] }\nconstraints.c = 'x >= 2'";
    let solution = parse(text, Format::Toml).unwrap().model.solve().unwrap();
    let Outcome::Infeasible(conflict) = solution.outcome else { panic!("{solution:?}") };
    assert_eq!(
        (conflict.constraints, conflict.bounds),
        (vec!["c[1,0]".into()], vec!["x[1,0]".into()])
    );
}

#[test]
fn the_models_own_names_come_before_those_of_the_language() {
    let text = "minimize = 'max + T + max(min, 2) + norm([min, 1], inf) + sum(None[axis], axis=0)'\n\
                data = { inf = 1, axis = [0, 1] }\n\
                constraints.c = '[max, T, min] >= [inf, 2, 3]'\n\
                [variables]\nmax = { max = 'inf' }\nT = {}\nmin = {}\nNone.min = [4, 5]";
    assert_optimum(&parse(text, Format::Toml).unwrap().model, 1.0 + 2.0 + 3.0 + 4.0 + 9.0);
}

#[test]
fn a_vector_of_one_component_is_also_a_scalar() {
    let text = "minimize = 'dot([x, y[0][0]], [[1], [2]]) + sum([x, x] * [3, 4])'\n\
                variables = { x.size = 1, y = {} }\n\
                constraints = { low = 'x >= 1', high = 'x <= y[0]' }";
    let model = parse(text, Format::Toml).unwrap().model;
    assert_optimum(&model, 10.0);
    assert_eq!(model.verify(&[0.0, 0.0]).unwrap().constraints[0].name, "low");
}

#[test]
fn single_numbers_in_brackets_are_a_vector_among_vectors_and_else_a_column() {
    let model = |objective: &str| {
        let text = format!("minimize = '{objective}'\nvariables.x.min = [1, 10]");
        parse(&text, Format::Toml).unwrap()
    };
    let vector = model("sum([[1], [2]] * x)");
    assert_optimum(&vector.model, 21.0);
    assert!(vector.warnings[0].message().contains("is read as a vector"));
    for (column, optimum) in
        [("sum([[1], [2]] * x[:])", 33.0), ("sum([[1], [2]] * [[1, 1], [1, 1]] * x)", 33.0)]
    {
        assert_optimum(&model(column).model, optimum);
        assert_eq!(model(column).warnings, []);
    }
}

#[test]
fn a_long_chain_of_lets_may_be_written_last_first() {
    let mut text =
        String::from("minimize = 's20000'\nvariables.x = { size = 20001, min = 1 }\n[let]\n");
    text.extend((1..=20_000).rev().map(|t| format!("s{t} = 's{} + x[{t}]'\n", t - 1)));
    assert_optimum(&parse(&format!("{text}s0 = 'x[0]'"), Format::Toml).unwrap().model, 20_001.0);
    let error = parse(&format!("{text}s0 = 's20000'"), Format::Toml).unwrap_err().to_string();
    assert!(error.contains("cycle: `s20000` → `s19999`") && error.len() < 500, "{error}");
}

/// With a second row, `each` gives each component a joint constraint: √0.81 for each of the two.
#[test]
fn each_takes_several_rows_and_a_risk_that_broadcasts() {
    let text = "minimize = 'sum(x + y)'\nvariables = { x.size = [2, 2], y.size = [2, 2] }\n\
                random.u = { law = 'uniform', size = [2, 2, 2], min = 0, max = 1 }\n\
                chance.c = { each = ['x >= u[0]', 'y >= u[1]'], probability = [0.81, 0.64] }";
    assert_optimum(&parse(text, Format::Toml).unwrap().model, 4.0 * (0.9 + 0.8));
}
