//! `ccopt verify`.

use crate::support::{Folder, assert_near};

#[test]
fn a_result_or_its_variables_will_do() {
    let folder = Folder::new();
    let solved = folder.run("solve stock.toml --json").exits(0);
    let folder = folder
        .with("whole.json", &solved.stdout)
        .with("part.json", &solved.json()["variables"].to_string());
    let whole = folder.run("verify stock.toml whole.json --json --threads 1").exits(0).json();
    assert_eq!(whole, folder.run("verify stock.toml part.json --json --threads 3").exits(0).json());
    assert_ne!(whole, folder.run("verify stock.toml part.json --json --seed 1").exits(0).json());
    assert_eq!((&whole["verdict"], &whole["draws"]), (&"holds".into(), &1_000_000.into()));
    assert_near(&whole["objective"], 327.0, 1e-4);
    assert_near(&whole["chance"]["served"]["exact_risk"], 0.05, 1e-5);
    assert_near(&whole["chance"]["served"]["sampled"]["probability"], 0.95, 1e-3);
    assert_near(&whole["together"]["probability"], 0.95, 1e-3);
}

#[test]
fn a_constraint_shown_to_fail_exits_1() {
    let folder =
        Folder::new().with("low.json", r#"{"stock": 105}"#).with("high.json", r#"{"stock": 112}"#);
    let low = folder.run("verify stock.toml low.json").exits(1);
    assert_eq!(low.line("served")[..2], ["0.95", "0.75"]);
    assert_eq!(low.line("served").last(), Some(&"fails"));
    folder.run("verify stock.toml low.json --risk 0.3").exits(0);
    assert_eq!(folder.run("verify stock.toml high.json").exits(1).line("stock"), ["bound", "2.5"]);
}

#[test]
fn a_nominal_optimum_fails_under_noise() {
    let folder = Folder::new().with("x.json", r#"{"X": 10}"#).with("far.json", r#"{"X": 20}"#);
    folder.run("verify lp.mps x.json").exits(0);
    assert_eq!(folder.run("verify lp.mps far.json").exits(1).line("CAP"), ["constraint", "1.237"]);
    let run = folder.run("verify lp.mps x.json --perturb 0.1 --law laplace --risk 0.1 --json");
    assert_near(&run.exits(1).json()["together"]["probability"], 0.5, 3e-3);
}
