//! Each part of the format that a reader can get silently wrong.

use super::parse;
use crate::Cause;
use crate::program::Program;
use crate::testing::shown;

const INF: f64 = f64::INFINITY;

fn read(text: &str) -> (Program, Vec<String>) {
    let mut warnings = Vec::new();
    let program =
        parse(text, true, &mut warnings).unwrap_or_else(|error| panic!("{error}\n{text}"));
    (program, shown(warnings))
}

fn refusal(text: &str) -> String {
    parse(text, false, &mut Vec::new()).unwrap_err().to_string()
}

/// Two columns and a row `r` of this type, then `rest` from line 7 on.
fn small(kind: &str, rest: &str) -> String {
    format!("ROWS\n N cost\n {kind} r\nCOLUMNS\n x cost 1 r 2\n y cost 3 r 4\n{rest}\nENDATA\n")
}

#[test]
fn fixed_form_keeps_spaces_in_names_and_takes_blank_sets() {
    let (program, warnings) = read(
        "\
NAME          TWO WORDS
ROWS
 N  THE COST
 L  ROW  1
  G ROW 2
COLUMNS
    COL 1     THE COST           1.5   ROW  1             -2.
    COL 1     ROW 2           1.0D+1   $ a comment
    A B C     ROW  1              .5                                    00000090
RHS
              ROW  1               4   ROW 2                1
RANGES
    MY SET    ROW 2                2
BOUNDS
 UP           COL 1                7
 MI           A B C
ENDATA
",
    );
    assert_eq!(
        (program.name.as_str(), program.objective.as_deref()),
        ("TWO WORDS", Some("THE COST"))
    );
    let columns: Vec<_> =
        program.columns.iter().map(|c| (&*c.name, c.cost, c.lower, c.upper)).collect();
    assert_eq!(columns, [("COL 1", 1.5, 0.0, 7.0), ("A B C", 0.0, -INF, INF)]);
    let rows: Vec<_> =
        program.rows.iter().map(|r| (&*r.name, r.lower, r.upper, &*r.entries)).collect();
    assert_eq!(rows[0], ("ROW  1", -INF, 4.0, &[(0, -2.0), (1, 0.5)][..]));
    assert_eq!(rows[1], ("ROW 2", 1.0, 3.0, &[(0, 10.0)][..]));
    assert_eq!(warnings, [""; 0]);
}

#[test]
fn free_form_takes_tabs_any_case_no_indent_and_long_names() {
    let text = "rows\nn cost\nl a_long_name[1,2]\ncolumns\nx\tcost\t1\ta_long_name[1,2]\t2\n\n\
                * a comment\nrhs\na_long_name[1,2] 3\nbounds\nup x 4\nendata";
    let (program, _) = read(text);
    assert_eq!((&*program.rows[0].name, program.rows[0].upper), ("a_long_name[1,2]", 3.0));
    assert_eq!((program.columns[0].cost, program.columns[0].upper), (1.0, 4.0));
}

#[test]
fn any_name_may_be_a_keyword() {
    let keywords = super::SECTIONS.iter().map(|&(keyword, _)| keyword);
    for word in keywords.chain(["MARKER", "MAX", "N", "UP", "FR", "1"]) {
        let (program, _) = read(&format!(
            "NAME {word}\nROWS\n N cost\n L {word}\nCOLUMNS\n {word} cost 1 {word} 2\n y {word} 6\n\
             RHS\n {word} {word} 3\nRANGES\n {word} 1\nBOUNDS\n UP {word} {word} 5\nENDATA\n"
        ));
        let (row, column) = (&program.rows[0], &program.columns[0]);
        assert_eq!((&*row.name, row.lower, row.upper), (word, 2.0, 3.0));
        assert_eq!(row.entries, [(0, 2.0), (1, 6.0)]);
        assert_eq!((&*column.name, column.cost, column.upper), (word, 1.0, 5.0));
    }
}

#[test]
fn ranges_of_either_sign_on_every_row_type() {
    for (kind, range, sides) in [
        ("L", 4.0, (6.0, 10.0)),
        ("L", -4.0, (6.0, 10.0)),
        ("G", 4.0, (10.0, 14.0)),
        ("G", -4.0, (10.0, 14.0)),
        ("E", 4.0, (10.0, 14.0)),
        ("E", -4.0, (6.0, 10.0)),
        ("L", 0.0, (10.0, 10.0)),
        ("E", -1e30, (-INF, 10.0)),
    ] {
        // RANGES may come before the right-hand side that it is measured from.
        let (program, _) = read(&small(kind, &format!("RANGES\n rng r {range}\nRHS\n rhs r 10")));
        assert_eq!((program.rows[0].lower, program.rows[0].upper), sides, "{kind} {range}");
    }
    let (program, warnings) = read(&small("G", "RANGES\n rng r 3 cost 5"));
    assert_eq!((program.rows[0].lower, program.rows[0].upper, program.constant), (0.0, 3.0, 0.0));
    assert_eq!(warnings, ["a range on an N row has no effect: `cost`"]);
}

#[test]
fn every_bound_type_with_and_without_a_set_name() {
    for (records, bounds) in [
        ("UP # x 4", (0.0, 4.0)),
        ("UP # x 0", (0.0, 0.0)),
        ("LO # x -4", (-4.0, INF)),
        ("FX # x -4", (-4.0, -4.0)),
        ("FR # x", (-INF, INF)),
        ("FR # x 0", (-INF, INF)),
        ("MI # x", (-INF, INF)),
        ("UP # x 4\n MI # x", (-INF, 4.0)),
        ("LO # x 1\n PL # x", (1.0, INF)),
        ("LO # x -1e20\n UP # x 1e20", (-INF, INF)),
        ("LO # x -Infinity\n UP # x +inf", (-INF, INF)),
        ("UP # x 9e19", (0.0, 9e19)),
        ("UP # x -1\n LO # x -4", (-4.0, -1.0)),
        ("LO # x 0\n UP # x -1", (0.0, -1.0)),
        ("BV # x", (0.0, 1.0)),
        ("LI # x 2\n UI # x 5", (2.0, 5.0)),
    ] {
        for set in ["bnd", ""] {
            let (program, warnings) =
                read(&small("L", &format!("BOUNDS\n {}", records.replace('#', set))));
            assert_eq!((program.columns[0].lower, program.columns[0].upper), bounds, "{records}");
            assert_eq!((program.columns[1].lower, program.columns[1].upper), (0.0, INF));
            let is_integer = records.starts_with("BV") || records.starts_with("LI");
            assert_eq!(warnings.len(), usize::from(is_integer), "{records}");
        }
    }
}

#[test]
fn a_lone_negative_upper_bound_frees_the_lower_with_a_warning() {
    let (program, warnings) = read(&small("L", "BOUNDS\n UP bnd y -2"));
    assert_eq!((program.columns[1].lower, program.columns[1].upper), (-INF, -2.0));
    assert!(
        warnings[0].starts_with("line 8: a negative upper bound") && warnings[0].ends_with("`y`")
    );
}

#[test]
fn the_sense_in_each_of_its_spellings() {
    for (head, maximize) in [
        ("", false),
        ("OBJSENSE MAX\n", true),
        ("OBJSENSE\n    MAX\n", true),
        ("NAME a\nOBJSENSE\nMaximize\n", true),
        ("OBJSENSE\n MIN\nNAME a\n", false),
        ("*SENSE:Maximize\n", true),
        ("*SENSE:Maximize\nOBJSENSE MIN\n", false),
    ] {
        let (program, _) = read(&format!("{head}{}", small("L", "")));
        assert_eq!((program.maximize, program.columns[1].cost), (maximize, 3.0), "{head}");
    }
    assert!(read(&small("L", "OBJSENSE\n MAX")).0.maximize);
}

#[test]
fn the_objective_constant_is_minus_its_right_hand_side() {
    assert_eq!(read(&small("L", "RHS\n rhs cost -7.5 r 1")).0.constant, 7.5);
}

#[test]
fn the_first_n_row_is_the_objective_unless_another_is_named() {
    let text = small("N", "RHS\n rhs r 5");
    let (program, warnings) = read(&text);
    assert_eq!((program.columns[0].cost, program.constant, program.rows.len()), (1.0, 0.0, 0));
    assert_eq!(warnings, ["line 3: the objective is `cost`; other N rows are ignored: `r`"]);
    for head in ["OBJNAME r\n", "OBJNAME\n r\n"] {
        let (program, _) = read(&format!("{head}{text}"));
        assert_eq!((program.columns[0].cost, program.constant), (2.0, -5.0));
    }
}

#[test]
fn only_the_first_set_counts_and_a_column_may_come_back() {
    let (program, warnings) = read(
        "ROWS\n N c\n L r\nCOLUMNS\n x c 1\n y r 4\n x r 2\nRHS\n a r 1\n b r 2\n\
         BOUNDS\n UP a x 3\n UP b x 4\nENDATA",
    );
    assert_eq!(program.rows[0].entries, [(0, 2.0), (1, 4.0)]);
    assert_eq!((program.rows[0].upper, program.columns[0].upper, warnings.len()), (1.0, 3.0, 2));
}

#[test]
fn quadobj_and_qmatrix_give_half_of_the_quadratic_form() {
    let point = [3.0, -5.0];
    for section in [
        "QUADOBJ\n x x 4\n x y 1\n y y 6",
        "QUADOBJ\n x x 4\n y x 1\n y y 6",
        "QSECTION cost\n x x 4 y 1\n y y 6",
        "QMATRIX\n x x 4\n x y 1\n y x 1\n y y 6",
    ] {
        let terms = read(&small("L", section)).0.quadratic;
        let value: f64 = terms.iter().map(|&(i, j, q)| q * point[i] * point[j]).sum();
        assert_eq!(value, 2.0 * 9.0 - 15.0 + 3.0 * 25.0, "{section}");
    }
}

#[test]
fn integers_are_refused_by_name_or_relaxed() {
    let text = "ROWS\n N c\nCOLUMNS\n a c 1\n M 'MARKER' 'INTORG'\n b c 1\n M 'MARKER' 'INTEND'\n\
                \x20d c 1\n e c 1\nBOUNDS\n UI bnd e 8\nENDATA";
    let error = parse(text, false, &mut Vec::new()).unwrap_err();
    assert!(matches!(error.cause(), Cause::Integers(names) if names == &["b", "e"]), "{error}");
    let (program, warnings) = read(text);
    assert_eq!(program.columns.iter().map(|c| c.upper).collect::<Vec<_>>(), [INF, 1.0, INF, 8.0]);
    assert!(warnings[0].ends_with("between 0 and 1: `b`"));
}

#[test]
fn a_garbled_file_gets_its_line_and_the_cause() {
    for (rest, message) in [
        (" z cots 1", "line 7: unknown row `cots`; did you mean `cost`?"),
        (" z r 1O", "line 7: expected a number, found `1O`"),
        (" z r 1,5", "line 7: expected a number, found `1,5`"),
        (" z r NaN", "line 7: expected a number, found `NaN`"),
        (" z r 1e30", "line 7: `1e30` counts as infinite"),
        (" z r 1 cost", "line 7: expected a column, then one or two pairs"),
        (" y r 5", "line 7: column `y` already has a coefficient in row `r`, on line 6"),
        ("BONDS", "line 7: unknown section `BONDS`; did you mean `BOUNDS`?"),
        ("ROWS\n G r", "line 8: row `r` is already on line 3"),
        ("ROWS\n X s", "line 8: unknown row type `X`"),
        ("RHS\n rhs r 1 r 2", "line 8: row `r` already has another right-hand side"),
        ("RHS\n rhs r -1e30", "line 3: the right-hand side of row `r` cannot be infinite"),
        ("RHS\n rhs cost 1e30", "line 2: the right-hand side of row `cost` cannot be infinite"),
        ("BOUNDS\n UP bnd z 1", "line 8: unknown column `z`"),
        ("BOUNDS\n UP bnd x", "line 8: the UP bound of `x` has no number"),
        ("BOUNDS\n SC bnd x 4", "line 8: semi-continuous variables are not supported"),
        ("SOS\n S1 SOS a", "line 7: section `SOS` is not supported"),
        ("QCMATRIX r\n x x 1", "line 7: section `QCMATRIX r` is not supported"),
        ("QSECTION r\n x x 1", "line 7: quadratic constraints are not supported"),
        ("QMATRIX\n x y 1", "line 8: QMATRIX must be symmetric"),
        ("QUADOBJ\n x y 1\n y x 1", "line 9: this entry is already on line 8"),
        ("OBJSENSE MOST", "line 7: unknown objective sense `MOST`"),
        ("ENDATA\nRHS\n rhs r 1", "line 8: another section follows ENDATA"),
    ] {
        let error = refusal(&small("L", rest));
        assert!(error.starts_with(message), "{error}");
    }
}

#[test]
fn a_file_cut_off_anywhere_is_refused_at_its_last_line() {
    let text = small("L", "RHS\n rhs r 125\nBOUNDS\n UP bnd x 4");
    for end in "ROWS".len()..text.trim_end().len() {
        let (error, line) = (refusal(&text[..end]), text[..end].trim_end().lines().count());
        assert!(
            error.starts_with(&format!("line {line}: the file ends here without ENDATA")),
            "{error}"
        );
    }
}

mod property {
    use std::fmt::Write;

    use proptest::collection::vec;
    use proptest::option::of;
    use proptest::prelude::*;

    use super::{INF, read};
    use crate::testing::config;

    /// Eighths are exact in binary and short in decimal, so a range gives back its ends.
    fn number() -> impl Strategy<Value = f64> + Clone {
        (-9999..9999).prop_map(|eighths| f64::from(eighths) / 8.0)
    }

    fn interval() -> impl Strategy<Value = (f64, f64)> {
        (number(), number(), 0..4).prop_map(|(a, b, kind)| match kind {
            0 => (a, INF),
            1 => (-INF, a),
            2 => (a, a),
            _ => (a.min(b), a.max(b)),
        })
    }

    proptest! {
        #![proptest_config(config())]

        #[test]
        fn a_written_program_reads_back(
            columns in vec((number(), interval()), 1..6),
            rows in vec((interval(), vec(of(number()), 6), any::<bool>()), 0..6),
            (fixed, named_sets, maximize) in any::<(bool, bool, bool)>(),
        ) {
            let name = |letter, index| format!("{letter}{}{index}", if fixed { " " } else { "_longer_" });
            let set = if named_sets { "SET" } else { "" };
            let mut sections = ["ROWS\n N  COST\n", "COLUMNS\n", "RHS\n", "RANGES\n", "BOUNDS\n"].map(String::from);
            let mut put = |section: usize, kind: &str, first: &str, second: &str, value: Option<f64>| {
                let value = value.map(|value| value.to_string()).unwrap_or_default();
                writeln!(sections[section], " {kind:2} {first:8}  {second:8}  {value:>12}").unwrap();
            };
            for (i, &((lower, upper), _, as_equality)) in rows.iter().enumerate() {
                let (kind, rhs, range) = match (lower.is_finite(), upper.is_finite()) {
                    (true, true) if as_equality => ("E", upper, Some(lower - upper)),
                    (true, bounded) => ("G", lower, bounded.then_some(upper - lower)),
                    _ => ("L", upper, None),
                };
                put(0, kind, &name('R', i), "", None);
                put(2, "", set, &name('R', i), Some(rhs));
                range.inspect(|_| put(3, "", set, &name('R', i), range));
            }
            for (j, &(cost, (lower, upper))) in columns.iter().enumerate() {
                put(1, "", &name('C', j), "COST", Some(cost));
                for (i, row) in rows.iter().enumerate().filter(|(_, row)| row.1[j].is_some()) {
                    put(1, "", &name('C', j), &name('R', i), row.1[j]);
                }
                for (finite, open, end) in [("UP", "PL", upper), ("LO", "MI", lower)] {
                    let end = end.is_finite().then_some(end);
                    put(4, end.map_or(open, |_| finite), set, &name('C', j), end);
                }
            }
            let sense = if maximize { "OBJSENSE\n    MAX\n" } else { "" };
            let (program, warnings) = read(&format!("{sense}{}ENDATA\n", sections.concat()));

            prop_assert_eq!((program.maximize, warnings.len()), (maximize, 0));
            let found: Vec<_> = program.columns.iter().map(|c| (c.cost, (c.lower, c.upper))).collect();
            prop_assert_eq!(&found, &columns);
            prop_assert_eq!(program.rows.len(), rows.len());
            for (i, (row, (sides, entries, _))) in program.rows.iter().zip(&rows).enumerate() {
                let entries: Vec<_> = (0..columns.len()).filter_map(|j| Some((j, entries[j]?))).collect();
                prop_assert_eq!((&row.name, (row.lower, row.upper), &row.entries), (&name('R', i), *sides, &entries));
            }
        }
    }
}
