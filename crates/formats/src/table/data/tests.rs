use proptest::prelude::*;

use super::Data;
use crate::table::{Options, Sheet};
use crate::testing::{config, shown};

fn read_with(text: &str, options: &Options<'_>) -> Result<(Data, Vec<String>), String> {
    let mut warnings = Vec::new();
    let data = Sheet::parse_data(text, options, &mut warnings)
        .and_then(|sheet| sheet.data(options, &mut warnings))
        .map_err(|error| error.to_string())?;
    Ok((data, shown(warnings)))
}

/// The table as `column names / row names / rows`, and its warnings.
fn outline(text: &str, options: &Options<'_>) -> (String, Vec<String>) {
    let (data, warnings) =
        read_with(text, options).unwrap_or_else(|error| panic!("{text}: {error}"));
    assert_eq!(data.values.len(), data.rows * data.columns);
    let names = |names: Option<Vec<String>>| names.map_or("-".to_owned(), |all| all.join(" "));
    let rows: Vec<_> = data.values.chunks(data.columns).collect();
    (
        format!("{} / {} / {rows:?}", names(data.column_names), names(data.row_names))
            .replace(".0", ""),
        warnings,
    )
}

/// Each text reads as its outline, with one warning for each of the given parts.
fn check(cases: &[(&str, &str, &[&str])]) {
    for &(text, expected, parts) in cases {
        let (found, warnings) = outline(text, &Options::default());
        assert_eq!(found, expected, "{text}");
        assert_eq!(warnings.len(), parts.len(), "{text}: {warnings:?}");
        for (warning, part) in warnings.iter().zip(parts) {
            assert!(warning.contains(part), "{text}: {warning}");
        }
    }
}

#[test]
fn a_table_may_be_as_small_as_one_cell() {
    check(&[
        ("7", "- / - / [[7]]", &[]),
        ("budget\n7.5\n", "budget / - / [[7.5]]", &[]),
        ("budget,7\n", "- / budget / [[7]]", &[]),
        ("1,2,3", "- / - / [[1, 2, 3]]", &[]),
        ("1\n2\n3\n", "- / - / [[1], [2], [3]]", &[]),
        ("hour\n1\n2\n3\n", "hour / - / [[1], [2], [3]]", &[]),
        ("a;b\n1,5;2\n", "a b / - / [[1.5, 2]]", &[]),
        ("4 3\n5 9\n", "- / - / [[4, 3], [5, 9]]", &[]),
        ("mill,30\nport,40\n", "- / mill port / [[30], [40]]", &[]),
    ]);
}

#[test]
fn names_come_from_the_top_and_the_side() {
    for text in [
        "plant,N,S\nmill,4.5,3\nport,5,6\n",
        ",N,S\nmill,4.5,3\nport,5,6\n",
        "N,S\nmill,4.5,3\nport,5,6\n",
        "     N   S\nmill 4.5 3\nport 5   6\n",
        "Costs,,\n,,\nplant,N,S\n,(EUR),(EUR)\nmill,4.5,3\n\nport,5,6\n",
        "Costs 2024\nas of week 3\nplant;N;S\nmill;4,5;3\nport;5;6\n",
        ",,,\n,plant,N,S\n,mill,4.5,3\n,port,5,6\n",
        "| plant | N | S |\n|---|---|---|\n| mill | 4.5 | 3 |\n| port | 5 | 6 |\n",
        "# plant,N,S\nmill,4.5,3\n# dearer\nport,5,6\n",
        "plant,N,S\nmill,4.5,3\nplant,N,S\nport,5,6\n",
    ] {
        check(&[(text, "N S / mill port / [[4.5, 3], [5, 6]]", &[])]);
    }
    check(&[
        ("Year,2024\n\nfood,price\noats,2\n", "price / oats / [[2]]", &["line 1: rows taken"]),
        ("k,a\nx,2\n\nSource: a survey\n", "a / x / [[2]]", &["`Source: a survey`"]),
        ("k,unit,a\nx,kg,2\ny,t,3\n", "a / x y / [[2], [3]]", &["`unit` is skipped"]),
        ("k,a,b\n-,-,-\nx,2,3\n", "a b / x / [[2, 3]]", &["line 2: rows taken"]),
        (",00:00,01:00\nx,2,3\n", "00:00 01:00 / x / [[2, 3]]", &[]),
    ]);
}

#[test]
fn numbers_are_headings_only_on_evidence() {
    let taken: &[&str] = &["taken for the column names"];
    let kept: &[&str] = &["line 1: this row is read as data"];
    check(&[
        (",7,3\nmill,4,3\n", "7 3 / mill / [[4, 3]]", &[]),
        ("plant,1,2\nmill,4,3\n", "1 2 / mill / [[4, 3]]", taken),
        ("from\\to,2030,2035\nmill,4,3\n", "2030 2035 / mill / [[4, 3]]", taken),
        ("kiln,1,2\nK1,4,3\nK2,5,5\n", "1 2 / K1 K2 / [[4, 3], [5, 5]]", taken),
        ("0,1,2\n0.5,1.5,2.5\n", "0 1 2 / - / [[0.5, 1.5, 2.5]]", taken),
        ("mill,1,2,3\nport,4,3,9\n", "- / mill port / [[1, 2, 3], [4, 3, 9]]", kept),
        ("0,1,2\n5,0,1\n", "- / - / [[0, 1, 2], [5, 0, 1]]", kept),
        ("store,5,3\nport,4,3\n", "- / store port / [[5, 3], [4, 3]]", kept),
        ("mill,5,3\nport,4,3\n", "- / mill port / [[5, 3], [4, 3]]", &[]),
        ("site,1,2\n7,4,3\n5,6,6\n", "1 2 / 7 5 / [[4, 3], [6, 6]]", &[taken[0], "label the"]),
        (",0,1\n0,4,3\n1,6,6\n", "0 1 / 0 1 / [[4, 3], [6, 6]]", &[taken[0], "label the"]),
    ]);
    let with = |header| Options { header: Some(header), ..Options::default() };
    assert_eq!(outline("a,9,5\nb,4,3\n", &with(true)), ("9 5 / b / [[4, 3]]".into(), vec![]));
    let both = ("- / plant b / [[1, 2], [4, 3]]".into(), vec![]);
    assert_eq!(outline("plant,1,2\nb,4,3\n", &with(false)), both);
}

#[test]
fn a_column_of_numbers_is_a_label_only_on_evidence() {
    let skipped: &[&str] = &["it seems to label the rows"];
    check(&[
        (",a\n0,5\n1,7\n", "a / 0 1 / [[5], [7]]", skipped),
        (",k,a\n0,x,5\n1,y,7\n", "a / 0 1 / [[5], [7]]", &[skipped[0], "`k` is skipped"]),
        ("hour,a\n1,5\n2,7\n", "a / 1 2 / [[5], [7]]", skipped),
        ("year,a\n2031,5\n", "a / 2031 / [[5]]", skipped),
        ("k,sku,a\nx,907,5\ny,33,7\n", "a / x y / [[5], [7]]", skipped),
        ("k,cost,a\nx,1,5\ny,2,7\nz,3,1\n", "cost a / x y z / [[1, 5], [2, 7], [3, 1]]", &[]),
        ("cost,a\n1,5\n2,7\n3,1\n", "cost a / - / [[1, 5], [2, 7], [3, 1]]", &["may label"]),
        ("job,time,a\nx,1,5\ny,2,7\n", "time a / x y / [[1, 5], [2, 7]]", &["may label"]),
    ]);
}

#[test]
fn a_total_needs_both_its_label_and_its_numbers() {
    let table = "a b / x y / [[1, 2], [3, 5]]";
    check(&[
        (",a,b,Total\nx,1,2,3\ny,3,5,8\nTotal,4,7,11\n", table, &["skipped: `Total`", "sums up"]),
        (",a,b\nSumme,4,7\nx,1,2\ny,3,5\n", table, &["`Summe`"]),
        (",a,b\nx,1,2\ny,3,5\n,4,7\n", table, &["line 4: rows taken"]),
        (
            ",a,b\nx,1,2\nSubtotal,1,2\ny,3,5\nSubtotal,3,5\nTotal,4,\n",
            table,
            &["`Subtotal`, `Sub"],
        ),
        (",a,b\nx,1,2\ny,3,5\nTotal,4,7\nMean,2,3.5\nMax,3,5\n", table, &["`Mean`, `Max`"]),
        (
            ",a,b,c\nx,1,2,3\ny,3,5,8\nz,4,7,11\n",
            "a b c / x y z / [[1, 2, 3], [3, 5, 8], [4, 7, 11]]",
            &[],
        ),
        (",a\nmean,10\nstd,2\n", "a / mean std / [[10], [2]]", &[]),
        (",min,mean,max\nx,1,2,3\n", "min mean max / x / [[1, 2, 3]]", &[]),
        (",a\nx,1\ny,3\nTotal,9\n", "a / x y Total / [[1], [3], [9]]", &["is not the sum"]),
        (",a,total\nx,1,9\n", "a total / x / [[1, 9]]", &["is not the sum"]),
        ("day,a\n1,5\n2,7\nTotal,12\n", "a / 1 2 / [[5], [7]]", &["`Total`", "label the rows"]),
        ("k,1,2,Total\nx,4,5,9\n", "1 2 / x / [[4, 5]]", &["column names", "sums up"]),
    ]);
}

#[test]
fn named_columns_are_always_taken() {
    let names = ["Total".to_owned(), "HOUR".to_owned()];
    let options = Options { columns: Some(&names), ..Options::default() };
    let found = outline("hour,a,b,note,Total\n1,1,2,x,3\n2,3,5,,8\n", &options);
    assert_eq!(found, ("Total hour / 1 2 / [[3, 1], [8, 2]]".into(), vec![]));
}

#[test]
fn one_number_settles_the_decimal_mark_of_the_table() {
    check(&[
        ("a;b\n1.175;0,5\n", "a b / - / [[1175, 0.5]]", &[]),
        ("a,b\n1.175,0.5\n980,2\n", "a b / - / [[1.175, 0.5], [980, 2]]", &[]),
    ]);
}

#[test]
fn a_cell_that_is_no_number_is_an_error() {
    for (text, message) in [
        ("", "the file is empty"),
        ("a,b\n", "line 1: the file has no rows of numbers"),
        (",a,b\nx,1,\ny,2,3\n", "line 2: the cell in column `b` is empty"),
        (",a,b\nx,,\ny,2,3\n", "line 2: the cell in column `a` is empty"),
        (",a,b\nx,1,no\ny,2,no\nz,3,4\n", "line 2: `no` in column `b` is not a finite number"),
        (",a,b\nx,1,inf\ny,2,inf\n", "line 2: `inf` in column `b` is not"),
        ("x,4,no,7\ny,1,2,3\n", "line 1: `no` in column 3 is not a finite number; if this row"),
        ("food,price\noats,0,32\n", "line 2: this row has 3 cells"),
        ("k,a\nx,1\ny,2\n\nk,b\nz,3\n", "line 5: `b` in column `a` is not"),
        (
            "a\tb\n1,175\t2\n",
            "line 2: `1,175` in column `a` may have a decimal mark or a thousands \
          mark; put `decimal = \".\"` or `decimal = \",\"` beside `file`",
        ),
    ] {
        let error = read_with(text, &Options::default()).unwrap_err();
        assert!(error.starts_with(message), "{text}: {error}");
    }
}

#[test]
fn a_row_may_hold_the_hours_of_a_year() {
    let values: Vec<f64> = (0..8760).map(|hour| f64::from(hour % 24) + 0.5).collect();
    let line = |cells: Vec<String>| cells.join(",");
    let text = format!(
        "hour,{}\nload,{}\n",
        line((1..=8760).map(|hour| hour.to_string()).collect()),
        line(values.iter().map(f64::to_string).collect())
    );
    let (data, _) = read_with(&text, &Options::default()).unwrap();
    assert_eq!((data.rows, data.values), (1, values));
    let error = read_with(&"1,".repeat(100_001), &Options::default()).unwrap_err();
    assert_eq!(error, "over the limit of 100000 columns");
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn small_whole_numbers_under_ordinary_names_are_all_kept(
        columns in 1..5usize,
        cells in prop::collection::vec(0..4u8, 4..20),
        (has_top, has_side) in any::<(bool, bool)>(),
    ) {
        let side = |name: &str| if has_side { format!("{name};") } else { String::new() };
        let top = side("kiln") + &["a", "b", "c", "d"][..columns].join(";") + "\n";
        let mut text = if has_top { top } else { String::new() };
        for (row, name) in cells.chunks_exact(columns).zip('f'..) {
            let row: Vec<_> = row.iter().map(u8::to_string).collect();
            text += &format!("{}{}\n", side(&format!("{name}x")), row.join(";"));
        }
        let (data, _) = read_with(&text, &Options::default()).unwrap();
        let all = cells.chunks_exact(columns).flatten().map(|&cell| f64::from(cell));
        prop_assert_eq!((data.columns, data.values), (columns, all.collect::<Vec<_>>()));
    }

    #[test]
    fn damaged_text_gives_a_table_or_an_error(
        pieces in prop::collection::vec(prop::sample::select(&[
            ",", ",", ",", "\n", "\n", ";", " ", "1", "2", "0", "1.5", "1e308", "a", "Total",
            "mean", "hour", "# ", "\"", "-", "é", "2024-01-01",
        ][..]), 0..30),
        header in any::<Option<bool>>(),
    ) {
        match read_with(&pieces.concat(), &Options { header, ..Options::default() }) {
            Ok((data, _)) => {
                prop_assert!(!data.values.is_empty());
                prop_assert_eq!(data.values.len(), data.rows * data.columns);
            }
            Err(error) => prop_assert!(!error.contains("observation")),
        }
    }
}
