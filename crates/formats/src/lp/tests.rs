use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::{is_lp, parse};
use crate::program::Program;
use crate::testing::{config, shown};

const GUROBI: &str =
    "\\ LP format - for model browsing. Use MPS format to capture full model detail.\n";
const HIGHS: &str = "\\ File written by HiGHS .lp file handler\n";
const SCIP: &str = "\\ SCIP STATISTICS\n";

/// The program on one line: the objective, the rows, and the bounds that are not the default.
fn outline(program: &Program) -> String {
    let name = |column: usize| &program.columns[column].name;
    let terms = |linear: &[(usize, f64)], quadratic: &[(usize, usize, f64)]| {
        let linear = linear.iter().filter(|(_, a)| *a != 0.0);
        let linear = linear.map(|&(j, a)| format!(" {a} {}", name(j)));
        let products = quadratic.iter().map(|&(i, j, q)| format!(" {q} {}*{}", name(i), name(j)));
        linear.chain(products).collect::<String>()
    };
    let costs: Vec<_> = program.columns.iter().map(|column| column.cost).enumerate().collect();
    let sense = if program.maximize { "max" } else { "min" };
    let mut parts =
        vec![format!("{sense}{} {}", terms(&costs, &program.quadratic), program.constant)];
    for row in &program.rows {
        let terms = terms(&row.entries, &row.quadratic);
        parts.push(format!("{}:{terms} in {}..{}", row.name, row.lower + 0.0, row.upper + 0.0));
    }
    let bounded = program.columns.iter().filter(|c| (c.lower, c.upper) != (0.0, f64::INFINITY));
    parts.extend(bounded.map(|c| format!("{} in {}..{}", c.name, c.lower, c.upper)));
    parts.join("; ")
}

#[track_caller]
fn read(text: &str) -> (String, Vec<String>) {
    let mut warnings = Vec::new();
    let program =
        parse(text, true, &mut warnings).unwrap_or_else(|error| panic!("{text}: {error}"));
    (outline(&program), shown(warnings))
}

/// The outline of these lines after `Subject To`, less that of the objective.
#[track_caller]
fn rows(lines: &str) -> String {
    let (outline, _) = read(&format!("min\nst\n{lines}\nend"));
    outline.trim_start_matches("min 0; ").to_owned()
}

#[test]
fn every_spelling_of_a_program_reads_alike() {
    for text in [
        "Maximize\n obj: 3 x + 2 y + 1\nSubject To\n c: x + y <= 4\nBounds\n x <= 3\nEnd\n",
        "MAXIMISE 3x+2y+1 such that c:x+y=<4 bound x<3 end",
        "max: 3 * x + y + y + 1\ns.t.\nc: 4 >= x + y\nbounds:\n3 >= x\nend",
        "max\n 1 + 3x - -2y\nst: c: x + 1 ≤ 5 − y\nbounds: x ≤ 3\nend \\ done",
        "\\* a *\\ maximum \\* b\nc *\\\n o: .3e1x + 2.y + 1\n  ST\n c : x \\ d\n + y\n <=\n 4\n  \
         Bounds\n 0 <= x <= 3\n y <= 1e30\nbin\ngen\nsemi-continuous\nsos\n  END",
        "\\**** title\nmax\nnet gain:\n+3\nx\n+2 y\n+1\n\\* c *\\\nLazy Constraints 2\n\
         c:\n+1 x\n+1 y\n<= +4\nbounds\nx <= 3 y <= +INF\nend",
    ] {
        let expected = "max 3 x 2 y 1; c: 1 x 1 y in -inf..4; x in 0..3";
        assert_eq!(read(text), (expected.to_owned(), vec![]), "{text}");
        assert!(is_lp(text));
    }
    for text in ["minimize = 'x'", "maximize=\"x\"", "NAME a", "* max", "name = 'a'", ""] {
        assert!(!is_lp(text), "{text}");
    }
}

#[test]
fn a_row_may_have_two_sides_or_none() {
    for (lines, expected) in [
        ("x => 1\n-y > -2\nx == y", "R1: 1 x in 1..inf; R2: -1 y in -2..inf; R3: 1 x -1 y in 0..0"),
        ("-1 <= x - y + 2 <= 5", "R1: 1 x -1 y in -3..3"),
        ("5 >= x\n + y\n   - z >= 1", "R1: 1 x 1 y -1 z in 1..5"),
        ("x <= 2 y\n + 3\n-x + y >= 0", "R1: 1 x -2 y in -inf..3; R2: -1 x 1 y in 0..inf"),
        ("a: x >= 1 b: x <= 2", "a: 1 x in 1..inf; b: 1 x in -inf..2"),
        ("a: <= 3\nb: 0 >= -1\n-x = 1", "a: in -inf..3; b: in -1..inf; R3: -1 x in 1..1"),
        ("-inf <= x <= 1e+20", "R1: 1 x in -inf..inf"),
        ("y + x + 2 y - x >= 1", "R1: 3 y in 1..inf"),
        (
            "x >= 1\nR1: x >= 2\nR1: x = 3",
            "R1_: 1 x in 1..inf; R1: 1 x in 2..inf; R1_3: 1 x in 3..3",
        ),
    ] {
        assert_eq!(rows(lines), expected);
    }
}

#[test]
fn a_name_ends_where_an_operator_starts() {
    assert_eq!(rows("2e3x+2e+3ex+2ex+3 e1+e2=1"), "R1: 2000 x 2002 ex 3 e1 1 e2 in 1..1");
    for name in [
        "x[0,1]",
        "x[-1]",
        "x[a, b]",
        "t[08:00]",
        "ship_('Hull',_'York')",
        "x['New York']",
        "a.b#2",
        "x(1)(2)",
        "a.",
        "größe",
        "a/b",
        "x'",
        "_",
        "inflow",
        "nan",
        "{a;b}",
    ] {
        assert_eq!(
            rows(&format!("{name}:2{name}-y<=1")),
            format!("{name}: 2 {name} -1 y in -inf..1")
        );
    }
    assert_eq!(rows("2 .a + ...1 <= 1"), "R1: 2 .a 1 ...1 in -inf..1");
    assert_eq!(rows("1st-shift: x <= 1"), "1st-shift: 1 x in -inf..1");
}

#[test]
fn a_keyword_may_be_a_name() {
    for name in ["st", "bin", "gen", "end", "max", "free", "bounds", "inf", "sos", "general"] {
        let text = format!(
            "Minimize\n {name}\nSubject To\n {name}: {name} >= 1\n {name} + y <= 2 {name}\n\
             Bounds\n {name} free\n {name} <= 4\nGenerals\n y {name}\n {name}\nEnd"
        );
        let rows = format!("{name}: 1 {name} in 1..inf; R2: -1 {name} 1 y in -inf..0");
        assert_eq!(read(&text).0, format!("min 1 {name} 0; {rows}; {name} in -inf..4"));
    }
    assert_eq!(read("max x st c: x <= 1 end").0, "max 1 x 0; c: 1 x in -inf..1");
    let text = "Minimize\nOBJ: bin + x\nSubject To\nGenerals\nbin\nx\nEnd";
    assert_eq!(read(text).0, "min 1 bin 1 x 0");
}

#[test]
fn bounds_have_every_form() {
    for (lines, expected) in [
        ("x Free", "-inf..inf"),
        ("x = -2", "-2..-2"),
        ("2 = x", "2..2"),
        ("x >= -Infinity\nx <= -1", "-inf..-1"),
        ("-1e30 <= x <= 1e+20", "-inf..inf"),
        ("inf >= x >= - 3", "-3..inf"),
        ("-4 <= x", "-4..inf"),
        ("x <= -1", "0..-1"),
        ("x free\nbinary\nx", "0..1"),
        ("x = 1\nbinary\nx", "1..1"),
        ("x <= 7\ngeneral\nx, x", "0..7"),
    ] {
        assert_eq!(rows(&format!("bounds\n{lines}")), format!("x in {expected}"));
    }
}

#[test]
fn only_the_objective_must_halve_its_products() {
    let text =
        "min x - [ 2 x^2 - 4 x * y + y ^ 2 ]/2 + 1\nst\nq: [ x² + 3 x*y ] <= 2 + [ y*y ] / 2\nend";
    let expected = "min 1 x -1 x*x 2 x*y -0.5 y*y 1; q: 1 x*x 3 x*y -0.5 y*y in -inf..2";
    assert_eq!(read(text), (expected.to_owned(), vec![]));
}

#[test]
fn a_solver_may_write_names_that_the_format_forbids() {
    let expected = "min 2 1A 1 7 0; r-1: 1 1A -1 7 3 a-b in 1..inf; 7 in 0..5";
    for (signature, body) in [
        (
            GUROBI,
            "Minimize\n 2 1A + 0 7 + 7\nSubject To\n r-1: 1A - 7 + 3 a-b >= 1\n\
             Bounds\n 7 <= 5\nEnd",
        ),
        (HIGHS, "min\n obj: +2 1A +1\n 7\nst\n r-1: +1 1A -1 7 +3 a-b >= +1\nbounds\n 7 <= 5\nend"),
        (
            SCIP,
            "Minimize\n +2 1A +1 7\nSubject to\n r-1: +1 1A -1 7 +3 a-b >= +1\n\
             Bounds\n 0 <= 7 <= 5\nEnd",
        ),
    ] {
        let (found, warnings) = read(&format!("{signature}{body}"));
        assert_eq!(found, expected);
        assert!(warnings.len() == 1 && warnings[0].ends_with("`1A`, `7`, `a-b`"), "{warnings:?}");
    }
    let edited = format!("{GUROBI}Minimize\n x + 100\nSubject To\n c: 2x+y>=1\nEnd");
    assert_eq!(read(&edited), ("min 1 x 100; c: 2 x 1 y in 1..inf".to_owned(), vec![]));
}

#[test]
fn what_may_be_a_slip_gets_a_warning() {
    for (lines, start) in [
        (
            "x <= 10kg",
            "line 3: these stand only on right-hand sides, and are read as variables: `kg`",
        ),
        ("x/2 <= 1", "line 3: an LP file has no functions, quotients or lists"),
        ("y >= 1\nx,y <= 5", "line 4: an LP file has no functions"),
        ("abs(x) <= 1", "line 3: an LP file has no functions"),
        ("e1 >= 1\nx + 2e1 <= 30", "line 4: `2e1` is read as a number"),
        ("e >= 1\n2e+3x <= 30", "line 4: `2e+3` is read as a number"),
        (
            "c: x >= 1\nc: x <= 2",
            "line 4: rows that repeat a name get their number after it: `c_2`",
        ),
        ("bounds\nX <= 1", "line 4: these variables are in no row and not in the objective: `X`"),
        ("bounds\nx <= 1\nx <= 2", "line 5: a bound is given twice"),
        ("bounds\nx <= -1", "line 4: a negative upper bound leaves the lower bound at 0"),
        ("general\nx", "line 1: integer variables are relaxed"),
    ] {
        let (_, warnings) = read(&format!("min x\nst\n{lines}\nend"));
        assert!(warnings.len() == 1 && warnings[0].starts_with(start), "{lines}: {warnings:?}");
    }
    assert_eq!(
        read("st x >= 1 end").1,
        ["there is no objective, so any feasible point is optimal"]
    );
}

#[test]
fn what_cannot_be_read_is_refused_at_its_line() {
    let refuse = |text: &str, line: usize, cause: &str| {
        let error = parse(text, false, &mut Vec::new()).unwrap_err();
        assert!(error.to_string().contains(cause), "{text}: {error}");
        assert_eq!(error.place().line, Some(line), "{text}: {error}");
    };
    for (lines, line, cause) in [
        ("general\nx", 4, "integer variables: `x`"),
        ("semi-continuous\nx", 3, "semi-continuous and semi-integer variables are not supported"),
        ("SOS\ns1: S1:: x:1 y:2", 3, "special ordered sets"),
        ("s1: S1:: x:1 y:2", 3, "special ordered sets"),
        ("b = 1 -> x <= 2", 3, "indicator constraints"),
        ("General Constraints\ng: y = ABS ( x )", 3, "general constraints"),
        ("User Cuts\nx <= 1", 3, "user cuts"),
        ("x <= 1\nmax\nx", 4, "one objective"),
        ("x y <= 1", 3, "expected `+`, `-` or a comparison, found `y`"),
        ("x * y <= 1", 3, "products stand in `[ ]`"),
        ("[ x ] <= 1", 3, "a square or a product"),
        ("[ x^3 ] <= 1", 3, "a square or a product"),
        ("2 (x + y) <= 1", 3, "multiplied out"),
        ("2(x-y) <= 1", 3, "multiplied out"),
        ("1/2 x <= 1", 3, "as a decimal"),
        ("x <= 1,5", 3, "no commas"),
        ("x <= 1 000", 3, "the end of the row"),
        ("x, y >= 0", 3, "variables are not listed"),
        ("x\u{1b}[0m >= 0", 3, "a control character"),
        ("x != 1", 3, "found `!=`"),
        ("x <=\nb: y <= 1", 4, "a right-hand side"),
        ("1e30 x <= 1", 3, "counts as infinite"),
        ("x >= inf", 3, "an infinite side"),
        ("1 <= x >= 0", 3, "a two-sided row"),
        ("y <= x <= 2", 3, "a two-sided row"),
        ("1 <= x\n-y <= 2", 4, "may go on with the row above"),
        ("bounds\n2 x <= 1", 4, "a bound is"),
        ("bounds\nx <= y", 4, "a bound is"),
        ("bounds\nx <= 4 - y", 4, "a bound is"),
        ("bounds\n-x <= 4", 4, "a bound is"),
        ("end\nx <= 1", 4, "only comments may follow"),
    ] {
        refuse(&format!("min x\nst\n{lines}\nend"), line, cause);
    }
    refuse("min x\nst\nx >= 1\n\n", 3, "may have been cut off");
    refuse("min [ x^2 ]\nst\nend", 1, "followed by `/ 2`");
    refuse("min\n a: x\n b: y\nst\nend", 3, "several objectives");
    refuse("Minimize multi-objectives\n a: Priority=1\n x\nEnd", 1, "several objectives");
    refuse("max: 3x + 2y;\nc: x + y <= 4;", 1, "lp_solve");
    refuse("/* plan */\nmax: 3x;", 1, "lp_solve");
    refuse("NAME a\nROWS", 1, "at the start of an LP file, found `NAME`");
}

#[test]
fn a_file_past_a_limit_is_refused() {
    let text = format!("min {}1\nend", "1+".repeat(crate::limits::VALUES));
    let error = parse(&text, false, &mut Vec::new()).unwrap_err();
    assert_eq!(error.to_string(), "line 1: over the limit of 10000000 terms");
}

#[rustfmt::skip]
const PIECES: [&str; 23] = [
    "", "\n", " ", "[", "]", "(", "'", "\\", "\\*", ":", "^2", "-", "≤", "é", "1e", ".", "inf",
    "st", "end", "*", "/", "<=", "7",
];

proptest! {
    #![proptest_config(config())]

    #[test]
    fn a_row_is_read_however_it_is_spaced(
        terms in prop::collection::vec((-9..9i32, 0..4usize, 0..3usize), 1..8),
        side in -9..9i32,
    ) {
        let names = ["x", "ea", "y[1,2]", "z_1"];
        let (mut text, mut sums) = ("min 0 x + 0 ea + 0 y[1,2] + 0 z_1\nst\n".to_owned(), [0.0; 4]);
        for (factor, column, gap) in terms {
            let (sign, gap) = (if factor < 0 { '-' } else { '+' }, ["", " ", "\n"][gap]);
            text += &format!("{sign}{gap}{}{gap}{}{gap}", factor.abs(), names[column]);
            sums[column] += f64::from(factor);
        }
        let program = parse(&format!("{text}>={side}\nend"), false, &mut Vec::new()).unwrap();
        let mut found = [0.0; 4];
        program.rows[0].entries.iter().for_each(|&(column, value)| found[column] = value);
        prop_assert_eq!((found, program.rows[0].lower), (sums, f64::from(side)));
    }

    #[test]
    fn damaged_text_gives_a_program_or_an_error_with_its_line(
        signature in select(&["", GUROBI, HIGHS, SCIP][..]),
        edits in prop::collection::vec((any::<Index>(), 0..4usize, select(&PIECES[..])), 1..5),
    ) {
        let mut text = "max\n o: 2 x + y(1) - [ x ^2 + 2 x * é ] / 2 + 3\nst\n \
                        c: 1 <= x + é <= 4\n x - y(1) >= -1\nbounds\n x free\n \
                        -1 <= é <= 1\ngen\n x\nend\n".to_owned();
        for (at, length, piece) in edits {
            let start = text.floor_char_boundary(at.index(text.len()));
            text.replace_range(start..text.floor_char_boundary(start + length), piece);
        }
        match parse(&format!("{signature}{text}"), true, &mut Vec::new()) {
            Ok(program) => {
                let mut entries = program.rows.iter().flat_map(|row| &row.entries);
                prop_assert!(entries.all(|&(j, a)| j < program.columns.len() && a.is_finite()));
            }
            Err(error) => prop_assert!(error.place().line.is_some(), "{}", error),
        }
    }
}
