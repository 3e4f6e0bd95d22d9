//! One small table, as spreadsheets and scripts save it.

mod extras;

use super::{Options, Sheet};
use crate::Error;
use crate::number::Decimal;
use crate::testing::shown;

const VALUES: [f64; 6] = [0.015, -0.02, 0.03, 0.0425, -0.01, 0.05];

fn read(text: &str, options: &Options<'_>) -> Result<(Vec<f64>, Vec<String>), Error> {
    let mut warnings = Vec::new();
    let samples = Sheet::parse(text, options, &mut warnings)?.samples(options, &mut warnings)?;
    Ok((samples.values, shown(warnings)))
}

fn values(text: &str) -> Vec<f64> {
    read(text, &Options::default()).unwrap_or_else(|error| panic!("{error}\n{text}")).0
}

#[test]
fn saved_forms_give_the_same_numbers() {
    for text in [
        "a,b\n0.015,-0.02\n0.03,0.0425\n-0.01,0.05",
        "0.015,-0.02\n0.03,0.0425\n-0.01,0.05\n",
        "a;b\n0,015;-0,02\n0,03;0,0425\n-0,01;0,05\n",
        "a,b\n\"0,015\",\"-0,02\"\n\"0,03\",\"0,0425\"\n\"-0,01\",\"0,05\"\n",
        "sep=;\na;b\n0.015;-0.02\n0.03;0.0425\n-0.01;0.05\n",
        "a\tb\n1.5%\t-2%\n3.00 %\t4.25%\n(1%)\t5%\n",
        "a b\n 1.5e-2  -2e-2\n 3e-2  4.25E-02\n-1e-2  5e-2\n",
        "a, b,,\n 0.015, \"-0.02\",,\n\n0.03, 0.0425,,\n,,,\n−0.01, +0.05,,\n,,,\n",
        "Weekly returns 2024,,\n,,\nDate,a,b\n2024-01-05,0.015,-0.02\n2024-01-12,0.03,0.0425\n2024-01-19,-0.01,0.05\n",
        "Account,12345\n\nDatum,a,b\n05.01.2024,0.015,-0.02\n12.01.2024,0.03,0.0425\n19.01.2024,-0.01,0.05\n",
        "a,when,b\n0.015,5 Jan 2024,-0.02\n0.03,12 Jan 2024,0.0425\n-0.01,19 Jan 2024,0.05\n",
        "date,a,b\n45296,0.015,-0.02\n45303,0.03,0.0425\n45310,-0.01,0.05\n",
        "x,a,b\n20240105,0.015,-0.02\n20240112,0.03,0.0425\n20240119,-0.01,0.05\n",
        ",a,b\n0,0.015,-0.02\n1,0.03,0.0425\n2,-0.01,0.05\n",
        ",0,1\n0,0.015,-0.02\n1,0.03,0.0425\n2,-0.01,0.05\n",
        "\"a\" \"b\"\n\"one\" 0.015 -0.02\n\"two\" 0.03 0.0425\n\"three\" -0.01 0.05\n",
        "\"a\"\t\"b\"\n\"1\"\t0.015\t-0.02\n\"2\"\t0.03\t0.0425\n\"3\"\t-0.01\t0.05\n",
        "# a,b\n0.015,-0.02\n0.03,0.0425\n-0.01,0.05\n",
        "\"a\nfund\",b\n(share),(share)\n0.015,-0.02\n0.03,0.0425\n-0.01,0.05\n",
        "week,a,b\nw1,0.015,-0.02\nw2,0.03,0.0425\nw3,-0.01,0.05\nTotal,0.035,0.0725\n\nSource: our books\n",
        "a,b\n0.015,-0.02\n0.03,0.0425\na,b\n-0.01,0.05\n",
        "a,b\n-,-\n0.015,-0.02\n0.03,0.0425\n-0.01,0.05\n",
        "Price,Close,Close\nTicker,A,B\nDate,,\n1/5/24,0.015,-0.02\n1/12/24,0.03,0.0425\n1/19/24,-0.01,0.05\n",
        "# made by a script, v2\na,b\n0.015,-0.02\n# a pause\n0.03,0.0425\n-0.01,0.05\n# end\n",
        ",,\n,Returns,\n,a,b\n,0.015,-0.02\n,0.03,0.0425\n,-0.01,0.05\n,,\n,Source: ours\n",
        "day,a,b\n1/5/24,0.015,-0.02\n1/12/24,0.03,0.0425\n1/19/24,-0.01,0.05\nSpread,1,2\n,0.01,0.02\n",
        "week,a,b\n52,=\"0.015\",'-0.02\n1,0.03,0.0425\n2,-0.01,0.05\n",
        "| a | b |\n|---|--:|\n| 0.015 | -0.02 |\n| 0.03 | 0.0425 |\n| -0.01 | 0.05 |\n",
    ] {
        assert_eq!(values(text), VALUES, "{text}");
    }
}

#[test]
fn one_column_with_either_decimal_mark() {
    for text in ["demand\n12.5\n9\n1100.25\n", "demand\n12,5\n9\n1100,25\n", "12.5\n9\n1100.25"] {
        assert_eq!(values(text), [12.5, 9.0, 1100.25], "{text}");
    }
}

#[test]
fn columns_are_picked_by_name_in_the_order_given() {
    let text = "Date, Oil ,gap,Gas\n2024-01-05,1,,2\n2024-01-12,3,n/a,5\n";
    let pick = |names: [&str; 2]| {
        read(text, &Options { columns: Some(&names.map(String::from)), ..Options::default() })
    };
    assert_eq!(pick(["gas", "Oil"]).unwrap().0, [2.0, 1.0, 5.0, 3.0]);
    let error = pick(["Oil", "Gass"]).unwrap_err().to_string();
    assert_eq!(error, "line 1: unknown column `Gass`; did you mean `Gas`?");
}

#[test]
fn a_bad_cell_is_named_and_never_read_as_zero() {
    for (row, message) in [
        ("3,", "the cell in column `b` is empty"),
        (",4", "the cell in column `a` is empty"),
        ("3", "the cell in column `b` is empty"),
        ("3,#N/A", "`#N/A` in column `b` is not a finite number"),
        ("NaN,NaN", "`NaN` in column `a` is not a finite number"),
        ("3,4O", "`4O` in column `b` is not a finite number"),
        ("3,4,5", "this row has 3 cells, but the table has 2 columns"),
    ] {
        for line in 2..=5 {
            let mut lines = vec!["a,b", "1.5,2", "5,6.5", "4,1"];
            lines.insert(line - 1, row);
            let error = read(&lines.join("\n"), &Options::default()).unwrap_err().to_string();
            assert!(error.starts_with(&format!("line {line}: {message}")), "{lines:?}: {error}");
        }
    }
}

#[test]
fn a_garbled_first_observation_is_not_taken_for_a_heading() {
    for (text, line) in [("1.5,oops\n2,3\n4,1\n", 1), ("demand\nabout 12.5\n14\n9\n", 2)] {
        let error = read(text, &Options::default()).unwrap_err();
        assert_eq!(error.place().line, Some(line), "{error}");
    }
    for (text, line) in [("demand\n\n14\n9\n", 2), ("demand\n14\n\"\"\n9\n", 3)] {
        let warnings = read(text, &Options::default()).unwrap().1;
        assert!(warnings[0].starts_with(&format!("line {line}: an empty cell")), "{warnings:?}");
    }
}

#[test]
fn an_open_decimal_mark_is_asked_for() {
    let text = "a\tb\n1,234\t2\n5,678\t1\n";
    assert!(read(text, &Options::default()).unwrap_err().to_string().contains("decimal = "));
    for (mark, first) in [(Decimal::Point, 1234.0), (Decimal::Comma, 1.234)] {
        assert_eq!(
            read(text, &Options { decimal: Some(mark), ..Options::default() }).unwrap().0[0],
            first
        );
    }
}

#[test]
fn whatever_is_skipped_with_a_number_in_it_is_reported() {
    let text = "year,a\n2001,4\n2002,7\n2003,5\nMean,5.33\n";
    let (values, warnings) = read(text, &Options::default()).unwrap();
    assert_eq!(values, [4.0, 7.0, 5.0]);
    assert!(
        warnings[0].starts_with("line 5: rows taken for")
            && warnings[1].contains("`year` is skipped")
    );
}

mod property {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::sample::select;

    use super::values;
    use crate::testing::config;

    proptest! {
        #![proptest_config(config())]

        #[test]
        fn a_written_table_reads_back(
            rows in (1..5usize).prop_flat_map(|width| vec(vec(-1e4..1e4f64, width), 2..12)),
            separator in select(vec![",", ";", "\t"]),
            title in select(vec!["", "Returns\n", "Export of 2024\n\n"]),
            (comma, quoted, dated) in any::<(bool, bool, bool)>(),
        ) {
            let quoted = quoted || (comma && separator == ",");
            let line = |label: String, cells: Vec<String>| {
                let cells = dated.then_some(label).into_iter().chain(cells);
                let cells: Vec<_> = cells.map(|cell| if quoted { format!("\"{cell}\"") } else { cell }).collect();
                cells.join(separator) + "\n"
            };
            let mut text = title.to_owned() + &line("Date".into(), (0..rows[0].len()).map(|j| format!("S{j}")).collect());
            for (i, row) in rows.iter().enumerate() {
                let cells = row.iter().map(|value| value.to_string().replace('.', if comma { "," } else { "." }));
                text += &line(format!("{}/1/2024", i + 1), cells.collect());
            }
            prop_assert_eq!(values(&text), rows.concat(), "{}", text);
        }
    }
}
