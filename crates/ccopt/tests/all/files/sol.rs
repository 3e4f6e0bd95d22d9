//! The solution files of other solvers.

use ccopt::{Model, file};

fn point(name: &str, text: &str) -> Result<Vec<f64>, String> {
    let mut model = Model::new();
    model.variable("make", 0.0..).expect("a variable");
    model.variables("x", 2, ..).expect("a vector");
    model.variable("Constant", 1.0..=1.0).expect("a variable");
    let folder = tempfile::tempdir().expect("a folder");
    std::fs::write(folder.path().join(name), text).expect("a file");
    let outcome = file::read_solution(folder.path().join(name), &model);
    outcome.map_err(|error| format!("{:?}: {}", error.place().line, error.cause()))
}

#[test]
fn values_find_their_variables_by_name_or_in_order() {
    for (name, text) in [
        ("a.sol", "x[1] -2\nx[0] 0\nmake 4\nConstant 1\n"),
        ("a.txt", "# Objective value = 1\nmake 4\nx(0) 0\nx(1) -2\n"),
        ("a", "objective value: 1\nx[1] -2 (obj:1)\nquadobjvar 9 (obj:1)\nmake 4 (obj:0)\n"),
        ("a.sol", "s mip 0 4 o 1\nj 1 4\nj 2 0\nj 3 -2\nj 4 1\n"),
        ("a.sol", r#"{ "make": 4, "x": [0, -2], "Constant": 1 }"#),
    ] {
        assert_eq!(point(name, text), Ok(vec![4.0, 0.0, -2.0, 1.0]), "{text}");
    }
}

#[test]
fn a_file_that_does_not_fit_the_model_is_refused() {
    for (text, error) in [
        ("make 4\nx[1] 2\n", "None: there is no value for `x[0]`"),
        ("=obj= 1\nmaek 4\n", "Some(2): unknown variable `maek`; did you mean `make`?"),
        ("=obj= 1\nx[2] 4\n", "Some(2): unknown variable `x[2]`"),
        ("=obj= 1\nx 4\n", "Some(2): its length is 1, but the variable's is 2"),
        ("make 4\nmake 5\n", "Some(2): this variable already has a value"),
        (
            "s mip 0 1 o 1\nj 1 4\n",
            "Some(2): the file has 1 values and no names, but the model has 4",
        ),
    ] {
        let found = point("a.sol", text).unwrap_err();
        assert!(found.starts_with(error), "{found}");
    }
}
