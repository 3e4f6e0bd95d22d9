//! Bad input is refused with its file, its place and its cause.

use ccopt::file::{self, Format};

use super::{parse, read};

const MODEL: &str = r#"minimize = "dot(cost, x)"
data.cost = [1, 2]
variables.x = { size = 2, min = 0 }
constraints.whole = "sum(x) = 1"
random.crop = { law = "normal", mean = [3, 4], std = 1 }
chance.enough = { holds = "dot(crop, x) >= 1", probability = 0.95 }
"#;

/// The text to replace, its replacement, the line, the key and a part of the cause.
#[rustfmt::skip]
const FAULTS: &[(&str, &str, usize, &str, &str)] = &[
    ("minimize", "minimise", 1, "minimise", "did you mean `minimize`?"),
    ("probability", "prob", 6, "chance.enough.prob", "did you mean `probability`?"),
    ("(cost,", "(cots,", 1, "minimize", "unknown name `cots`; did you mean `cost`?"),
    ("sum(", "Sum(", 4, "constraints.whole", "unknown function `Sum`; did you mean `sum`?"),
    ("\"normal\"", "\"lognormal\"", 5, "random.crop.law", "`triangular`, `student_t`, `uniform_ball`"),
    ("[1, 2]", "[1, 2, 3]", 1, "minimize", "lengths 3 and 2"),
    ("min = 0", "min = [0]", 3, "variables.x.min", "its length is 1, but `size` gives 2"),
    ("std = 1", "std = [1, 1, 1]", 5, "random.crop.std", "3 components, but `mean` gives 2"),
    ("sum(x)", "x[2]", 4, "constraints.whole", "index 2 is out of range"),
    ("dot(cost, x)", "x", 1, "minimize", "the shape (2,), where one value is needed"),
    ("sum(x)", "x + [1, 2, 3]", 4, "constraints.whole", "the shapes (2,) and (3,) do not broadcast"),
    ("sum(x)", "[[1, 2, 3]] @ x", 4, "constraints.whole", "product of the shapes (1, 3) and (2,)"),
    ("sum(x)", "x[-3]", 4, "constraints.whole", "axis 0 of the shape (2,) has length 2"),
    ("sum(x)", "x[0, 1]", 4, "constraints.whole", "2 indices are too many for the shape (2,)"),
    ("sum(x)", "x[0.5:]", 4, "constraints.whole", "a whole number"),
    ("sum(x)", "x[::0]", 4, "constraints.whole", "cannot be 0"),
    ("sum(x)", "sum(x, axis=1)", 4, "constraints.whole", "the shape (2,) has no axis 1"),
    ("sum(x)", "sum(x, axes=0)", 4, "constraints.whole", "an expression or `axis=` in `sum`"),
    ("sum(x)", "abs(x, 1)", 4, "constraints.whole", "`abs` takes 1 argument, and has 2"),
    ("sum(x)", "concat([[1], [2]], [[1, 2]])", 4, "constraints.whole", "(2, 1) and (1, 2) cannot be joined"),
    ("sum(x)", "x.sum", 4, "constraints.whole", "`T`, for the transpose"),
    ("sum(x)", "max(x[2:])", 4, "constraints.whole", "no value to choose from"),
    ("sum(x)", "norm(x, 3)", 4, "constraints.whole", "1, 2 or inf"),
    ("sum(x)", "sqrt(x)", 4, "constraints.whole", "take numbers alone"),
    ("sum(x)", "x * log(cost - 1)", 4, "constraints.whole", "only a positive number"),
    ("sum(x)", "norm(x)", 4, "constraints.whole", "must be linear, or it is not convex, and this one has `norm(x)`"),
    ("sum(x) =", "abs(x[0]) + abs(x - 1) >=", 4, "constraints.whole", "`abs(x[0])` is limited from the wrong side"),
    ("sum(x) =", "x[0]^2 - x[1]^2 <=", 4, "constraints.whole", "not convex: it has a term in `x[1]^2`"),
    ("sum(x) =", "x @ [[1, 3], [0, 1]] @ x <=", 4, "constraints.whole", "a term in `x[0]*x[1]`"),
    ("sum(x) =", "abs(min(x)) <=", 4, "constraints.whole", "not known to be convex"),
    ("sum(x) =", "max(1, min(x)) <=", 4, "constraints.whole", "`max` takes what is convex"),
    ("sum(x) =", "x[0] * abs(x[1]) <=", 4, "constraints.whole", "only by a number"),
    ("dot(cost, x)", "abs(x[0]) + min(x)", 1, "minimize", "not convex, because of `min(x)`"),
    ("dot(cost, x)", "mean(abs(crop @ x))", 1, "minimize", "no mean or variance that can be computed"),
    ("dot(cost, x)", "variance(crop[0]^2)", 1, "minimize", "linear in the random terms"),
    ("dot(crop, x)", "abs(crop @ x)", 6, "chance.enough.holds", "`abs(crop @ x)` is limited from the wrong"),
    ("[1, 2]", "[[1, 2], [3]]", 2, "data.cost", "row 1 has 1 entry, but row 0 has 2 entries"),
    ("[1, 2]", "\"2 * x\"", 2, "data.cost", "`x` is a variable, and this must be made of numbers"),
    ("[1, 2]", "\"cost + 1\"", 2, "data.cost", "in a cycle: `cost` → `cost`"),
    ("size = 2, min = 0", "size = [2, 3], min = \"cost\"", 3, "variables.x.min", "(2,), which does not broadcast to the (2, 3)"),
    ("min = 0", "min = \"cots\"", 3, "variables.x.min", "did you mean `cost`?"),
    ("std = 1", "std = \"x\"", 5, "random.crop.std", "numbers and data alone"),
    ("0.95", "[0.95, 0.9]", 6, "chance.enough.probability", "`each` takes one for each"),
    ("holds = \"dot(crop, x) >= 1\", probability = 0.95", "each = \"x >= crop\", risk = [0.1, 0.1, 0.1]", 6, "chance.enough.risk", "(3,), which does not broadcast to (2,)"),
    ("holds = \"dot(crop, x) >= 1\", probability = 0.95", "each = \"x >= crop\", risk = [0.1, 2]", 6, "chance.enough.risk", "`enough[1]`"),
    ("holds", "each = \"x >= crop\", holds", 6, "chance.enough.each", "give `each`"),
    ("[3, 4]", "[3, nan]", 5, "random.crop.mean[1]", "NaN"),
    ("[1, 2]", "[1, inf]", 2, "data.cost[1]", "must be finite"),
    (">= 1", ">= nan", 6, "chance.enough.holds", "NaN"),
    (">= 1", ">= 1e999", 6, "chance.enough.holds", "not a finite number"),
    (">= 1", ">= 1/0", 6, "chance.enough.holds", "division by zero"),
    (">= 1", ">= 1e300*1e300", 6, "chance.enough.holds", "infinite"),
    (">= 1", "> 1", 6, "chance.enough.holds", "write `>=`"),
    (">= 1", "= 1", 6, "chance.enough.holds", "probability zero"),
    (">= 1", ">= 1 <= 2", 6, "chance.enough.holds", "a band such as"),
    (">= 1", ">= 1,5", 6, "chance.enough.holds", "found `,`"),
    ("dot(crop, x)", "crop[0]*crop[1]", 6, "chance.enough.holds", "two random terms"),
    ("dot(crop, x)", "crop[0]*x[0]*x[1]", 6, "chance.enough.holds", "product of variables"),
    ("dot(cost, x)", "x[0]*x[1]", 1, "minimize", "not convex"),
    ("dot(cost, x)", "dot(crop, x)", 1, "minimize", "random term `crop[0]`"),
    ("dot(cost, x)", "2x[0]", 1, "minimize", "an operator such as `*`"),
    ("dot(cost, x)", "x[0]^3", 1, "minimize", "the only power"),
    ("sum(x)", "sum(crop)", 4, "constraints.whole", "make it a chance constraint"),
    ("std = 1", "covariance = [[1, 2], [2, 1]]", 5, "random.crop.covariance", "positive semidefinite"),
    ("std = 1", "covariance = [[1, 0.5], [0, 1]]", 5, "random.crop.covariance", "symmetric"),
    ("std = 1", "std = -1", 5, "random.crop.std", "negative"),
    ("std = 1", "std = 1, variance = 1", 5, "random.crop.variance", "`std` already gives"),
    ("std = 1", "std = 1, dof = 3", 5, "random.crop.dof", "belongs to student_t"),
    ("std = 1", "samples = \"absent.csv\"", 5, "random.crop.samples", "there is no file"),
    ("0.95", "95", 6, "chance.enough.probability", "write 0.95"),
    ("0.95", "\"0,95\"", 6, "chance.enough.probability", "with a decimal point"),
    ("0.95", "0.05", 6, "chance.enough.probability", "swapped"),
    ("probability", "risk", 6, "chance.enough.risk", "swapped"),
    ("0.95", "0.95, risk = 0.05", 6, "chance.enough", "not both"),
    (", probability = 0.95", "", 6, "chance.enough", "give `risk` or `probability`"),
    ("size = 2", "size = 2.5", 3, "variables.x.size", "a whole number"),
    ("data.cost", "data.x", 3, "variables.x", "already the name of data"),
    ("data.cost", "version = 2\ndata.cost", 2, "version", "version 2 is not known"),
    ("data.cost", "maximize = \"1\"\ndata.cost", 2, "maximize", "already the objective"),
];

#[test]
fn each_fault_in_toml_has_its_file_line_key_and_cause() {
    for &(old, new, line, key, cause) in FAULTS {
        let error = read(&[("farm.toml", MODEL.replace(old, new).as_bytes())]).unwrap_err();
        let place = error.place();
        assert!(place.file.as_ref().unwrap().ends_with("farm.toml"));
        assert_eq!((place.line, place.key.as_deref()), (Some(line), Some(key)), "{error}");
        assert!(error.cause().to_string().contains(cause), "{error}");
    }
}

#[test]
fn each_fault_in_json_has_the_same_key_and_cause() {
    // JSON has no way to write these two numbers.
    for &(old, new, _, key, cause) in
        FAULTS.iter().filter(|fault| !["[3, nan]", "[1, inf]"].contains(&fault.1))
    {
        let table: toml::Table = MODEL.replace(old, new).parse().unwrap();
        let text = serde_json::to_string_pretty(&table).unwrap();
        let error = parse(&text, Format::Json).unwrap_err();
        assert_eq!(error.place().key.as_deref(), Some(key), "{error}");
        assert!(error.cause().to_string().contains(cause), "{error}");
        let line = text.lines().nth(error.place().line.unwrap() - 1).unwrap();
        assert!(line.contains(key.rsplit('.').next().unwrap()), "{error}");
    }
}

#[test]
fn an_error_points_into_an_expression_of_several_lines() {
    let text = MODEL.replace("\"sum(x) = 1\"", "\"\"\"\n  x[0]\n  + größe = 1\"\"\"");
    let error = parse(&text, Format::Toml).unwrap_err();
    assert_eq!((error.place().line, error.place().column), (Some(6), Some(5)));
    assert_eq!(error.place().excerpt.as_ref().unwrap().to_string(), "  + größe = 1\n    ^^^^^");
}

#[test]
fn an_error_points_at_the_term_that_is_not_convex() {
    let text = MODEL.replace("sum(x) = 1", "abs(x[0]) - max(x, 2)[1] <= 1");
    let error = parse(&text, Format::Toml).unwrap_err();
    let excerpt = error.place().excerpt.as_ref().unwrap();
    assert_eq!(&excerpt.text[excerpt.span.clone()], "max(x, 2)");
}

#[test]
fn broken_syntax_and_repeated_keys_are_placed() {
    for (text, format, message) in [
        (
            "minimize = 'x'\nminimize = 'y'",
            Format::Toml,
            "line 2, column 1: invalid TOML: duplicate key",
        ),
        (
            "{\"minimize\": \"x\",\n\"minimize\": \"y\"}",
            Format::Json,
            "line 2, column 2: duplicate key",
        ),
        ("{\"data\":\n{\"a\": NaN}}", Format::Json, "line 2, column 7: data.a: NaN"),
        ("{\"data\":\n{\"a\": [1,", Format::Json, "cut off"),
        (" \n", Format::Json, "the file is empty"),
        ("variables.x = {}", Format::Toml, "there is no objective"),
    ] {
        let error = parse(text, format).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn a_fault_in_the_samples_names_that_file() {
    let model = MODEL.replace("mean = [3, 4], std = 1", "samples = 'crop.csv'");
    let error =
        read(&[("farm.toml", model.as_bytes()), ("crop.csv", b"a,b\n1,2\n3,\n5,7\n")]).unwrap_err();
    assert!(error.to_string().contains("crop.csv:3: the cell in column `b` is empty"), "{error}");
}

#[test]
fn a_wrong_length_tells_which_columns_were_read() {
    let model = MODEL.replace("mean = [3, 4], std = 1", "samples = 'crop.csv'");
    let samples = b"a,b\n1,2 kg\n3,1 kg\n5,7 kg\n";
    let error = read(&[("farm.toml", model.as_bytes()), ("crop.csv", samples)]).unwrap_err();
    assert!(error.to_string().contains("1 and 2; the samples gave column `a`,"), "{error}");
}

#[test]
fn a_swapped_level_that_can_be_solved_is_a_warning() {
    let text = MODEL.replace("dot(crop, x)", "crop[0] + x[0]").replace("probability", "risk");
    assert!(parse(&text, Format::Toml).unwrap().warnings[0].message().contains("swapped"));
}

#[test]
fn a_solution_must_give_each_variable_once() {
    let (model, file) =
        (parse(MODEL, Format::Toml).unwrap().model, tempfile::NamedTempFile::new().unwrap());
    for (text, message) in [
        (r#"{"X": [1, 0]}"#, "unknown variable `X`; did you mean `x`?"),
        (r#"{"variables": {"x": [1]}}"#, "variables.x: its length is 1, but the variable's is 2"),
        (r#"{"x[0]": 1}"#, "there is no value for `x[1]`"),
        (r#"{"x": [1, 0], "x[0]": 1}"#, "already has a value"),
        (r#"{"x": [1, null]}"#, "found null"),
        (r#"{"x": [1, Infinity]}"#, "must be finite"),
        (r#"{"status": "infeasible"}"#, "the result is `infeasible`"),
    ] {
        std::fs::write(&file, text).unwrap();
        let error = file::read_solution(&file, &model).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}
