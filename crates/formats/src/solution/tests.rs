use proptest::prelude::*;

use super::{is_solution, parse};
use crate::testing::config;

const ALL: &str = "x=1.5 y[0]=0 long_name_of_z=-2";
const NOT_ZERO: &str = "x=1.5 long_name_of_z=-2 ...";
const IN_ORDER: &str = "1.5 0 -2";

/// One point in each layout, and how it reads.
const FILES: [(&str, &str); 14] = [
    ("# Objective value = 3\nx 1.5e+00\ny[0] 0\nlong_name_of_z -2\n", ALL),
    ("name,solution\nx,1.5\ny[0],0\nlong_name_of_z,-2\n", ALL),
    ("=obj= 3\nx 1.5\nlong_name_of_z -2\n", NOT_ZERO),
    (
        "solution status: optimal solution found\nobjective value:    3\nx   1.5 \t(obj:2)\n\
         long_name_of_z  -2 \t(obj:0)\n",
        NOT_ZERO,
    ),
    ("Optimal - objective value 3.0\n   0 x   1.5   7\n**   2 long_name_of_z  -2   0\n", NOT_ZERO),
    (
        "Stopped on time - objective value 3.0\n  0 x  9  1\n  0 x  1.5  7\n  \
         2 long_name_of_z -2 0\n",
        NOT_ZERO,
    ),
    (
        "Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective 3\n# Columns 3\n\
         x 1.5\ny[0] 0\nlong_name_of_z -2\n# Rows 1\nx 9\n\n# Dual solution values\nFeasible\n\
         # Columns 3\nx 7\n",
        ALL,
    ),
    (
        "Model status\nTime limit reached\n\n# Primal solution values\nFeasible\nObjective 3\n\
         # Columns -2 sparse\nx 1.5 0\nlong_name_of_z -2 2\n",
        NOT_ZERO,
    ),
    (
        "3 1 : Number of columns and rows for primal or dual solution or basis\nT Primal solution\n\
         T Dual solution\nF Basis\nColumns\n1.5 7\n0 1\n-2 0\nRows\n9 1\n",
        IN_ORDER,
    ),
    (
        "Columns
    Index Status        Lower        Upper       Primal         Dual  Type        Name
        0     BS            0          inf          1.5            7  Continuous  x
        1                   0            1            0               Integer     y[0]
        2                -inf          inf           -2               Continuous  long_name_of_z
Rows
        0                   9            9            9               x

Model status: Optimal",
        ALL,
    ),
    (
        "c Rows: 1\ns bas 1 3 f f 3\ni 1 s 9 1\nj 1 b 1.5 0\nj 2 l 0 1\nj 3 b -2 0\ne o f\n",
        IN_ORDER,
    ),
    ("c Problem: p\ns mip 1 3 o 3\ni 1 9\nj 1 1.5\nj 2 0\nj 3 -2\ne o f\n", IN_ORDER),
    (
        "Problem:    p
Status:     OPTIMAL

   No.   Row name   St   Activity     Lower bound   Upper bound    Marginal
------ ------------ -- ------------- ------------- ------------- -------------
     1 x            NS             9             9             =             1

   No. Column name  St   Activity     Lower bound   Upper bound    Marginal
------ ------------ -- ------------- ------------- ------------- -------------
     1 x            B            1.5             0
     2 y[0]         *              0             0             1
     3 long_name_of_z
                    NL            -2            -2                       < eps

End of output",
        ALL,
    ),
    (
        r#"<?xml version = "1.0"?>
<CPLEXSolution version="1.2">
 <header
   solutionStatusString="optimal"
   primalFeasible="1"/>
 <linearConstraints><constraint name="x" index="0" slack="0"/></linearConstraints>
 <variables>
  <variable name="x" index="0" value="1.5" reducedCost="7"/>
  <variable name="y[0]" index="1" value="0"/>
  <variable value="-2" name="long_name_of_z"/>
 </variables>
</CPLEXSolution>"#,
        ALL,
    ),
];

fn outline(text: &str) -> String {
    let point = parse(text).unwrap_or_else(|error| panic!("{text}: {error}"));
    let entries = point.entries.iter().map(|entry| match &entry.name {
        Some(name) => format!("{name}={}", entry.value),
        None => entry.value.to_string(),
    });
    entries.chain(point.omits_zeros.then(|| "...".to_owned())).collect::<Vec<_>>().join(" ")
}

#[test]
fn each_layout_gives_the_primal_values_of_the_columns() {
    for (text, expected) in FILES {
        assert!(is_solution(text), "{text}");
        assert_eq!(outline(text), expected, "{text}");
    }
    assert_eq!(outline("MAKE 1 \t4\n"), "MAKE 1=4");
    assert_eq!(outline("<variable name=\"a&amp;lt;&lt;\" value=\"1\"/></variables>"), "a&lt;<=1");
    assert!(!is_solution("status: optimal"));
}

#[test]
fn a_file_without_a_feasible_point_is_refused() {
    for (text, line, status) in [
        ("Model status\nInfeasible\n\n# Primal solution values\nNone\n", 2, "Infeasible"),
        ("Model status\nNot Set\n\n# Primal solution values\nNone\n", 5, "Not Set"),
        ("Columns\n Index Primal Name\nRows\n\nModel status: Infeasible\n", 5, "Infeasible"),
        ("Columns\n Index Primal Name\n     0        x\nModel status: Unknown\n", 3, "Unknown"),
        ("c Problem: p\nc Status:  INTEGER EMPTY\ns mip 4 5 n inf\n", 3, "INTEGER EMPTY"),
        ("Problem: p\nStatus:  INFEASIBLE (FINAL)\n", 2, "INFEASIBLE (FINAL)"),
        ("solution status: infeasible\nno solution available\n", 1, "infeasible"),
        (
            "solution status: time limit reached\nno solution available\n",
            2,
            "no solution available",
        ),
        ("Integer infeasible - objective value 0.0\n  0 x  0  1\n", 1, "Integer infeasible"),
        ("Unbounded - objective value 0.0\n", 1, "Unbounded"),
        ("<header solutionStatusString=\"aborted\" primalFeasible=\"0\"/>", 1, "aborted"),
    ] {
        assert_eq!(
            parse(text).unwrap_err().to_string(),
            format!("line {line}: the file holds no feasible point: its solver says `{status}`")
        );
    }
}

#[test]
fn a_damaged_file_is_refused_at_its_line() {
    for (text, start) in [
        ("\n", "the file is empty"),
        ("# Objective value = 3\n", "line 1: the file ends before any value"),
        ("x 1\ny\n", "line 2: expected a name and a value, found `y`"),
        ("x 1,5\n", "line 1: expected a finite number, found `1,5`"),
        ("objective value: 1\nx +infinity\n", "line 2: expected a finite number"),
        ("solution status: optimal solution found\n", "line 1: the file ends before the objective"),
        ("Model status\nOptimal\n# Columns -2 sparse\nx 1 0\n", "line 3: 2 values should follow"),
        ("s mip 1 2 o 3\nj 2 0\n", "line 2: expected column 1"),
        ("<variables>\n<variable name=\"x\" value=\"1\"/>\n", "line 2: the file ends before"),
        ("<variables></variables>\n<header />", "line 2: the file holds several solutions"),
    ] {
        let error = parse(text).unwrap_err().to_string();
        assert!(error.starts_with(start), "{text}: {error}");
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn damaged_text_gives_finite_values_or_an_error_with_its_line(
        (text, _) in prop::sample::select(&FILES[..]),
        (at, length) in (any::<prop::sample::Index>(), 0..12usize),
        piece in prop::sample::select(&["", "\n", " ", "é", "nan", "-", "\"", "<", "#", "e999"][..]),
    ) {
        let start = at.index(text.len());
        let rest = text.get(start + length..).unwrap_or_default();
        let damaged = [&text[..start], piece, rest].concat();
        match parse(&damaged) {
            Ok(point) => prop_assert!(point.entries.iter().all(|entry| entry.value.is_finite())),
            Err(error) => prop_assert!(error.place().line.is_some(), "{}", error),
        }
    }
}
