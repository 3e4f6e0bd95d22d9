//! `ccopt sweep`.

use crate::support::{Folder, LP, STOCK, assert_near};

#[test]
fn levels_keep_their_order_and_infeasible_ones_are_marked() {
    let (folder, line) = (Folder::new(), "sweep stock.toml --risks 0.1,0.01,0.4");
    let result = folder.run(&format!("{line} --json")).exits(0).json();
    let points = result["points"].as_array().unwrap();
    assert_near(&points[0]["objective"], 324.0, 1e-4);
    assert_eq!((&points[1]["risk"], &points[1]["status"]), (&0.01.into(), &"infeasible".into()));
    assert_near(&points[2]["objective"], 306.0, 1e-4);

    let run = folder.run(&format!("{line} --csv out.csv --plot out.svg")).exits(0);
    assert_eq!(run.line("0.01")[0], "infeasible");
    let mut sheet = csv::Reader::from_path(folder.path("out.csv")).unwrap();
    assert_eq!(
        sheet.headers().unwrap(),
        vec!["risk", "status", "objective", "bound", "variables.stock"]
    );
    let records: Vec<_> = sheet.records().map(Result::unwrap).collect();
    assert_near(&points[0]["variables"]["stock"], records[0][4].parse().unwrap(), 0.0);
    assert_eq!(records[1], vec!["0.01", "infeasible", "", "", ""]);
    assert!(folder.read("out.svg").contains("infeasible"));
}

#[test]
fn the_risk_axis_is_logarithmic() {
    let folder = Folder::new();
    folder
        .run("sweep lp.mps --perturb 0.1 --law normal --risks 0.1,0.001,0.01 --plot out.svg")
        .exits(0);
    let svg = folder.read("out.svg");
    let across = |circle: &str| circle.split('"').next().unwrap().parse::<i32>().unwrap();
    let x: Vec<_> = svg.split("<circle cx=\"").skip(1).map(across).collect();
    assert!(x[1] - x[0] > 100 && ((x[2] - x[1]) - (x[1] - x[0])).abs() <= 2, "{x:?}");
}

#[test]
fn one_level_or_a_flat_curve_can_be_drawn() {
    let folder = Folder::new().with("flat.toml", &STOCK.replace("3*stock", "0*stock"));
    for line in
        ["stock.toml --risks 0.1", "stock.toml --risks 0.1,0.1", "flat.toml --risks 0.1,0.9"]
    {
        folder.run(&format!("sweep {line} --plot out.svg")).exits(0);
        assert!(folder.read("out.svg").contains("<circle"), "{line}");
    }
}

#[test]
fn a_model_with_no_risk_gets_a_warning() {
    let run = Folder::new().run("sweep lp.mps --risks 0.1").exits(0);
    assert!(run.stderr.contains("--risks changed nothing"));
}

#[test]
fn names_stay_text() {
    let lp = LP.replace("TINY", "<b>&amp;").replace(" X ", " =1+1;\"a\",b ");
    let folder = Folder::new().with("odd.mps", &lp);
    folder
        .run("sweep odd.mps --perturb 0.1 --law normal --risks 0.1 --csv out.csv --plot out.svg")
        .exits(0);
    assert!(folder.read("out.csv").contains(r#","variables.=1+1;""a"",b""#));
    assert!(folder.read("out.svg").contains("&lt;b&gt;&amp;amp;"));
}

#[test]
fn a_failed_run_leaves_existing_files_alone() {
    let folder = Folder::new().with("old.csv", "old").with("old.svg", "old").with("bad.toml", "[");
    for (line, code) in [("bad.toml --risks 0.1", 2), ("stock.toml --risks 0.01,0.001", 1)] {
        folder.run(&format!("sweep {line} --csv old.csv --plot old.svg")).exits(code);
    }
    folder.run("sweep stock.toml --risks 0.1 --csv old.csv --plot missing/new.svg").exits(2);
    assert_eq!([folder.read("old.csv"), folder.read("old.svg")], ["old", "old"]);
    assert_eq!(folder.path("").read_dir().unwrap().count(), 5);
}
