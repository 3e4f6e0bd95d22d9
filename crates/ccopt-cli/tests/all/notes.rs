//! Each warning is shown once, and is in the JSON notes once.

use crate::support::{Folder, LP, STOCK};

#[test]
fn a_warning_is_shown_once_and_noted_once() {
    let folder = Folder::new()
        .with("int.mps", &LP.replace("ENDATA", "BOUNDS\n UI BND X 7\nENDATA"))
        .with("odd.toml", &STOCK.replace("3*stock", "mean(stock)"))
        .with("x.json", r#"{"X": 7}"#)
        .with("stock.json", r#"{"stock": 109.2}"#);
    for (model, point, flags, risk, word) in [
        ("int.mps", "x.json", "--relax-integers", "0.1", "relaxed"),
        ("lp.mps", "x.json", "", "0.1", "changed nothing"),
        ("odd.toml", "stock.json", "", "0.1", "not random"),
        ("stock.toml", "stock.json", "", "0.9", "swapped"),
    ] {
        for line in [
            format!("solve {model} {flags} --risk {risk}"),
            format!("verify {model} {point} {flags} --risk {risk} --draws 100"),
            format!("sweep {model} {flags} --risks {risk}"),
        ] {
            let report = folder.run(&line).exits(0);
            assert_eq!((report.stdout + &report.stderr).matches(word).count(), 1, "{line}");
            let result = folder.run(&format!("{line} --json")).exits(0).json();
            let notes = &result.get("points").map_or(&result, |points| &points[0])["notes"];
            assert_eq!(notes.to_string().matches(word).count(), 1, "{line}");
        }
    }
}

#[test]
fn a_sweep_doubts_only_the_risk_that_is_high() {
    let result = Folder::new().run("sweep stock.toml --risks 0.9,0.1 --json").exits(0).json();
    let counts = [0, 1].map(|level| result["points"][level]["notes"].as_array().unwrap().len());
    assert_eq!(counts, [1, 0]);
}
