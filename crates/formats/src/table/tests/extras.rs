//! Rows and columns that are not observations, and observations that only look like them.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use super::read;
use crate::table::Options;

/// Their sums are 613.6 and 252.2, their means 51.13 and 21.02, their deviations 5.88 and 2.86.
const EAST: [f64; 12] = [47.3, 58.1, 44.9, 52.6, 61.2, 49.8, 43.5, 55.4, 50.7, 46.2, 57.9, 46.0];
const WEST: [f64; 12] = [22.4, 18.7, 25.1, 19.9, 21.3, 16.8, 23.6, 20.2, 17.5, 24.8, 18.4, 23.5];

type ByRow = fn(usize) -> usize;

/// The table with this heading, and a line that `row` makes of each index and pair.
fn table(heading: &str, row: impl Fn(usize, f64, f64) -> String) -> String {
    (0..12).fold(format!("{heading}\n"), |text, i| text + &row(i, EAST[i], WEST[i]) + "\n")
}

fn labelled() -> String {
    table("depot,east,west", |i, a, b| format!("D{i},{a},{b}"))
}

/// The text gives the twelve pairs, with a warning that has this `word`.
#[track_caller]
fn assert_pairs(text: &str, word: &str) {
    let (values, warnings) =
        read(text, &Options::default()).unwrap_or_else(|e| panic!("{e}\n{text}"));
    let pairs: Vec<f64> = EAST.into_iter().zip(WEST).flat_map(<[f64; 2]>::from).collect();
    assert_eq!(values, pairs, "{text}");
    assert!(warnings.iter().any(|warning| warning.contains(word)), "{warnings:?}\n{text}");
}

#[track_caller]
fn count(text: &str) -> usize {
    read(text, &Options::default()).unwrap_or_else(|error| panic!("{error}\n{text}")).0.len()
}

#[test]
fn a_row_named_for_a_statistic_is_skipped_anywhere() {
    for label in [
        "Std. Dev.",
        "StDev",
        "STDEV.S",
        "st dev",
        "Mean:",
        "**Average**",
        "Grand Total",
        "count",
        "Total (kg)",
        "Écart-type",
        "Standardabweichung",
        "Desviación estándar",
        "平均",
        "Итого:",
    ] {
        let row = format!("{label},1.5,2.5\n");
        assert_pairs(&(labelled() + &row), "skipped");
        assert_pairs(&labelled().replace("D0,", &format!("{row}D0,")), "skipped");
        assert_pairs(&labelled().replace("D5,", &format!("{row}D5,")), "skipped");
    }
}

#[test]
fn a_doubtful_label_is_settled_by_its_numbers_or_its_neighbour() {
    let described = "count,12,12\nmean,51.13,21.02\nstd,5.88,2.86\nmin,43.5,16.8\n25%,46.15,18.6\n\
                     50%,50.25,20.75\n75%,56.0,23.5\nmax,61.2,25.1\n";
    for foot in [
        described,
        "Min,43.5,16.8\nMax,61.2,25.1\n",
        "S.D.,5.88,2.86\n",
        "Total of all depots,613.6,252.2\n",
        "Kokku,613.6,252.2\n",
    ] {
        assert_pairs(&(labelled() + foot), "skipped");
    }
    assert_pairs(&(table(",east,west", |i, a, b| format!("{i},{a},{b}")) + described), "`count`");
    assert_pairs(&labelled().replace("D4,", "Total coast,202.9,86.1\nD4,"), "`Total coast`");
    let error = read(&format!(",east,west\n{described}"), &Options::default()).unwrap_err();
    assert!(error.to_string().contains("summaries"), "{error}");
}

#[test]
fn an_unlabelled_sum_or_mean_is_skipped() {
    let bare = table("east,west", |_, a, b| format!("{a},{b}"));
    for foot in ["613.6,252.2\n", "51.13,21.02\n", "613.6,252.2\n51.1,21.0\n5.88,2.86\n"] {
        assert_pairs(&(bare.clone() + foot), "skipped");
        assert_pairs(
            &(labelled() + "," + foot.replace('\n', "\n,").trim_end_matches(',')),
            "skipped",
        );
    }
    assert_pairs(&bare.replace("west\n", "west\n613.6,252.2\n"), "skipped");
    assert_eq!(count(&(table("east", |_, a, _| a.to_string()) + "51.133\n")), 12);
    assert_eq!(count("units;cost\n1.175;2,5\n980;3,5\n1.020;1,0\n1.310;4,5\n4.485;11,5\n"), 8);
}

#[test]
fn observations_with_the_look_of_a_summary_are_kept() {
    for label in ["Max", "SD", "Media", "Total Wine", "Mean Street"] {
        assert_eq!(count(&labelled().replace("D5,", &format!("{label},"))), 24, "{label}");
        assert_pairs(&labelled().replace("D11,", &format!("{label},")), "may be a summary");
    }
    assert_eq!(count("a\n900\n1100\n950\n1050\n1000\n"), 5);
    assert_eq!(count("a\n0\n0\n1\n0\n2\n0\n3\n"), 7);
}

#[test]
fn an_index_a_date_or_an_id_is_skipped_unless_it_is_asked_for() {
    let gaps: ByRow = |i| [0, 1, 3, 4, 7, 8, 12, 13, 19, 20, 25, 31][i];
    let shuffled: ByRow = |i| (i * 37 + 11) % 101;
    let columns: [(&str, ByRow); 20] = [
        ("", gaps),
        ("", shuffled),
        ("Unnamed: 0", shuffled),
        ("index", shuffled),
        ("X", |i| 1 + i + i / 4),
        ("x", |i| 202_007 + i + 88 * ((i + 6) / 12)),
        ("x", |i| 20_200_131 - 2 * i),
        ("x", |i| 2_020_013_100 + i),
        ("x", |i| 20_201 + i % 4 + 10 * (i / 4)),
        ("x", |i| 1990 + i / 2),
        ("x", |i| 1960 + 5 * i),
        ("x", |i| 45_296 + 7 * i),
        ("x", |i| 1_700_000_000 + 917 * i * i),
        ("x", |i| 1_700_000_000_000 + 86_400_000 * i),
        ("fiscal_year", |i| 2019 + i * 7 % 3),
        ("Monat", |i| 1 + i * 5 % 12),
        ("id", shuffled),
        ("StoreID", |i| 100 + i % 3),
        ("Order No.", shuffled),
        ("store", |i| 100 + 3 * i * i),
    ];
    for (name, value) in columns {
        let text = table(&format!("{name},east,west"), |i, a, b| format!("{},{a},{b}", value(i)));
        assert_pairs(&text, "is skipped");
        if !name.is_empty() {
            let picked = Options { columns: Some(&[name.to_owned()]), ..Options::default() };
            let wanted: Vec<f64> = (0..12).map(|i| value(i) as f64).collect();
            assert_eq!(read(&text, &picked).unwrap(), (wanted, Vec::new()), "{name}");
        }
    }
    assert_pairs(&table("east west", |i, a, b| format!("\"{}\" {a} {b}", shuffled(i))), "index");
}

#[test]
fn whole_measurements_are_kept_whatever_their_size_or_name() {
    for name in ["load", "No. of calls", "orders", "paid", "lead time", "sales per year"] {
        for centre in [20, 2000, 45_000, 202_000, 1_700_000_000] {
            let value = |i: usize| centre + i * 37 % 29;
            let text = table(&format!("{name},east"), |i, a, _| format!("{},{a}", value(i)));
            assert_eq!(count(&text), 24, "{name} near {centre}");
        }
    }
    assert_eq!(count(&table("12_WEST_1,40_QUAY_2", |_, a, b| format!("{a},{b}"))), 24);
    for name in ["number of calls", "store"] {
        assert_eq!(count(&format!("{name},b\n14,2.5\n19,1.5\n31,4\n")), 6, "{name}");
    }
    let sorted = table("load,east", |i, a, _| format!("{},{a}", 300 + 7 * i * i));
    let (values, warnings) = read(&sorted, &Options::default()).unwrap();
    assert!(values.len() == 24 && warnings[0].contains("may be an index"), "{warnings:?}");
}

#[test]
fn a_total_column_is_skipped_by_its_name_or_its_numbers() {
    for text in [
        table("east,west,both", |_, a, b| format!("{a},{b},{:.1}", a + b)),
        table("Gesamt,east,west", |_, a, b| format!("{:.0},{a},{b}", a + b)),
        table("east,all,west", |_, a, b| format!("{a},{:.1},{b}", a + b)),
        table("east,west,Total", |i, a, b| format!("{a},{b},{:.1}", a + b + (i * 7 % 5) as f64)),
        table("east,west,Average", |_, a, b| format!("{a},{b},{:.1}", a.midpoint(b))),
    ] {
        assert_pairs(&text, "is skipped");
    }
    let nested = table("all,a,b,ab,c,d,cd", |i, a, b| {
        let (c, d) = (EAST[11 - i], WEST[(i + 5) % 12]);
        format!("{:.1},{a},{b},{:.1},{c},{d},{:.1}", a + b + c + d, a + b, c + d)
    });
    assert_eq!(count(&nested), 48);
    let both = Options { columns: Some(&["a", "b", "ab"].map(String::from)), ..Options::default() };
    assert_eq!(read(&nested, &both).unwrap().0.len(), 36);
    // The name of a company, and the only column.
    let shares = table("Shell,Eni,Total", |i, a, b| format!("{a},{b},{}", EAST[11 - i]));
    assert_eq!(count(&shares), 36);
    assert_eq!(count(&table("Total", |_, a, _| a.to_string())), 12);
}

#[test]
fn a_mark_that_may_group_thousands_is_read_by_the_file_or_asked_for() {
    for text in [
        "units\n2.310\n870\n1.045\n",
        "units\n2,310\n870\n1,045\n",
        "2,310\n1,870\n1,045\n",
        "a,b\n0.5,2.315\n0.25,870\n1.5,1.045\n",
        "a;b\n7;2,315\n3;870\n5;1,045\n",
        "a;b\n7;2.315\n3;1.870\n5;1.045\n",
        "day;b\n01.03.2024;2.315\n02.03.2024;1.870\n",
        "a\tb\n7\t2.315\n3\t1,870\n5\t1.045\n",
    ] {
        let error = read(text, &Options::default()).unwrap_err().to_string();
        assert!(error.contains("thousands mark; put `decimal = "), "{text}: {error}");
    }
    for (text, first, warnings) in [
        ("r\n0.125\n1.250\n3\n", 0.125, 0),
        ("r\n1.032\n0.998\n1.010\n", 1.032, 0),
        ("r,s\n1.032,1.004\n1,1.020\n1.010,1.001\n", 1.032, 0),
        ("r\n1.032\n1.004\n1.010\n", 1.032, 1),
        ("r;s\n1.032;1.004\n1.050;1.020\n1.010;1.001\n", 1.032, 1),
        ("a;b\n84.315;7.120\n91.002;6.875\n", 84.315, 1),
        ("units;price\n2.310;1,5\n870;2,25\n1.045;4\n", 2310.0, 0),
    ] {
        let found = read(text, &Options::default()).unwrap();
        assert_eq!((found.0[0], found.1.len()), (first, warnings), "{text}");
    }
    let picked = Options { columns: Some(&["units".to_owned()]), ..Options::default() };
    assert_eq!(
        read("units\tprice\n2.310\t1,5\n1.870\t2,25\n", &picked).unwrap().0,
        [2310.0, 1870.0]
    );
}

#[test]
fn a_table_that_runs_across_is_reported() {
    for heading in
        ["Jan,Feb,Mar,Apr", "2021,2022,2023,2024", "202411,202412,202501,202502", "p,q,r,s"]
    {
        let text =
            format!("site,{heading}\nquay,41,47,39,44\nmill,28,23,31,26\nyard,15,12,19,11\n");
        let (values, warnings) = read(&text, &Options::default()).unwrap();
        assert!(values.len() == 12 && warnings[0].contains("transposed"), "{text}{warnings:?}");
    }
    for text in [",2024-01-31,2024-02-29\nquay,41,47\nmill,28,23\n", "site,a,b,c\nquay,41,47,39\n"]
    {
        let error = read(text, &Options::default()).unwrap_err().to_string();
        assert!(error.contains("transpose"), "{error}");
    }
}

#[test]
fn random_tables_lose_nothing() {
    for (width, length, places) in [(1, 12, 0), (1, 30, 1), (2, 6, 0), (3, 12, 0), (4, 40, 2)] {
        let mut draws = ChaCha8Rng::seed_from_u64(2).sample_iter::<f64, _>(StandardNormal);
        let whole = (0..200).filter(|_| {
            let values: Vec<f64> =
                draws.by_ref().take(width * length).map(|draw| 60.0 + 9.0 * draw).collect();
            let line = |row: &[f64]| row.iter().map(|v| format!("{v:.places$},")).collect();
            let lines: Vec<String> = values.chunks(width).map(line).collect();
            count(&format!("{}\n{}", &"a,b,c,d,"[..2 * width], lines.join("\n"))) == values.len()
        });
        assert!(whole.count() >= 199, "{width} by {length}");
    }
}
