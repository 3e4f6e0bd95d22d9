//! `ccopt solve --start`.

use super::support::{Folder, assert_near};

/// The best cost is 6 − √(40 × risk), since each limit cuts a triangle off a square.
const JOINT: &str = r#"
minimize = "2*x[0] + x[1]"
variables.x = { size = 2 }
random.u = { law = "uniform", min = -1, max = 1, size = 2 }
chance.held = { holds = ["u[0] + u[1] <= x[0]", "u[0] - u[1] <= x[1]"], risk = 0.1 }
"#;

#[test]
fn a_result_starts_the_next_solve() {
    let folder = Folder::new().with("joint.toml", JOINT);
    let cold = folder.run("solve joint.toml --json").exits(0);
    let folder = folder.with("cold.json", &cold.stdout);
    let warm = folder.run("solve joint.toml --risk 0.101 --start cold.json --json").exits(0).json();
    assert_eq!((&warm["status"], &warm["start"]["solves"]), (&"optimal".into(), &2.into()));
    assert_near(&warm["objective"], 6.0 - (40.0 * 0.99 * 0.101f64).sqrt(), 0.01);
    assert!(warm["iterations"].as_u64() < cold.json()["iterations"].as_u64());
}

#[test]
fn a_start_that_fits_in_part_or_not_at_all_gets_a_note() {
    for (start, note) in [
        (r#"{ "stock": 100 }"#, ""),
        (r#"{ "variables": { "stock": "1e2" }, "start": { "chance": { "served": 3 } } }"#, ""),
        (r#"{ "stock": 100, "spare": [[1], [2]] }"#, "`spare`"),
        (r#"{ "stock": null }"#, "the start was not used"),
        (r#"{ "status": "infeasible", "stock": 1 }"#, "the start was not used"),
    ] {
        let folder = Folder::new().with("start.json", start);
        let result = folder.run("solve stock.toml --start start.json --json").exits(0).json();
        assert_near(&result["objective"], 327.0, 1e-4);
        let found = result["notes"][0].as_str().unwrap_or("");
        assert!(found.contains(note) && found.is_empty() == note.is_empty(), "{start}: {found}");
    }
}

#[test]
fn the_solution_file_of_another_solver_is_a_start() {
    let folder = Folder::new().with("start.sol", "stock 100\n");
    let result = folder.run("solve stock.toml --start start.sol --json").exits(0).json();
    assert_near(&result["objective"], 327.0, 1e-4);
    assert_eq!(result["notes"].as_array().map(Vec::len), Some(0));
}

#[test]
fn a_start_that_cannot_be_read_is_bad_input() {
    let folder = Folder::new().with("cut.json", r#"{ "stock": "#);
    for name in ["cut.json", "missing.json"] {
        let run = folder.run(&format!("solve stock.toml --start {name}")).exits(2);
        assert!(run.stderr.contains(name), "{}", run.stderr);
    }
}

#[cfg(unix)]
#[test]
fn the_result_may_not_go_to_its_own_start() {
    let folder = Folder::new().with("r.json", r#"{ "stock": 100 }"#);
    for redirect in [">>", ">"] {
        let line = format!("ccopt solve stock.toml --start r.json --json {redirect} r.json");
        assert!(folder.shell(&line).exits(2).stderr.contains("which is an input"));
    }
}
