//! `ccopt solve` and `ccopt schema`.

use std::path::Path;

use crate::support::{Folder, LP, STOCK, assert_near, run_in};

#[test]
fn the_result_has_the_documented_keys() {
    let run = Folder::new().run("solve stock.toml --json").exits(0);
    let result = run.json();
    assert_eq!((&result["version"], &result["status"]), (&1.into(), &"optimal".into()));
    assert_near(&result["objective"], 327.0, 1e-4);
    assert_near(&result["bound"], 327.0, 1e-3);
    assert_near(&result["variables"]["stock"], 109.0, 1e-4);
    let served = &result["chance"]["served"];
    assert_near(&served["probability"], 0.95, 1e-5);
    assert_near(&served["multiplier"], 3.0, 1e-4);
    assert_eq!(served["exact"], true);
    assert!(result.get("nominal").is_none());
    assert_eq!(run.stderr, "");
}

#[test]
fn the_log_has_a_line_for_each_round_and_leaves_the_result_alone() {
    let folder = Folder::new();
    let words = |line: &str| line.split_whitespace().map(str::to_owned).collect::<Vec<_>>();
    let run = folder.run("solve stock.toml --json --log").exits(0);
    let lines: Vec<_> = run.stderr.lines().map(words).collect();
    assert_eq!(lines[0].join(" "), "round objective bound gap worst risk cuts samples time");
    assert_eq!(
        [&lines[1][..3], &lines[1][4..7]].concat(),
        ["1", "327", "327", "0.05/0.05", "0", "0"]
    );
    for line in ["stock.toml --method vr-spp", "lp.mps --perturb 1% --law normal --risk 5%"] {
        let run = folder.run(&format!("solve {line} --json --log")).exits(0);
        let rounds =
            run.stderr.lines().filter(|line| line.ends_with('s') && words(line).len() == 8);
        assert_eq!(run.json()["iterations"], rounds.count());
    }
    let sweep = folder.run("sweep stock.toml --risks 0.1,0.2 --log").exits(0);
    assert_eq!(sweep.stderr.matches("round").count(), 2);
}

#[test]
fn risk_overrides_the_models_own() {
    let folder = Folder::new();
    let result = folder.run("solve stock.toml --json --risk 0.25").exits(0).json();
    assert_near(&result["objective"], 315.0, 1e-4);
    assert!(
        folder.run("solve lp.mps --risk 0.25").exits(0).stderr.contains("--risk changed nothing")
    );
}

#[test]
fn a_percentage_is_the_fraction_that_it_stands_for() {
    let (folder, line) = (Folder::new(), "sweep lp.mps --json --law uniform");
    let points = |flags: &str| {
        let result = folder.run(&format!("{line} {flags}")).exits(0).json();
        [0, 1].map(|at| ["risk", "objective"].map(|key| result["points"][at][key].clone()))
    };
    assert_eq!(
        points("--perturb 10% --risks 0.7%,1e1% --confidence 99%"),
        points("--perturb 0.1 --risks 0.007,0.1 --confidence 0.99")
    );
    let result = folder.run("solve stock.toml --json --risk 25%").exits(0).json();
    assert_near(&result["objective"], 315.0, 1e-4);
    assert!(folder.run("solve stock.toml --risk 5%%").exits(2).stderr.contains("percentage"));
}

#[test]
fn the_report_puts_binding_constraints_first_and_cuts_long_lists() {
    let slack = (0..30).map(|k| {
        format!("chance.slack_{k} = {{ holds = 'stock + {k} + 1 >= demand', risk = 0.05 }}\n")
    });
    let folder = Folder::new().with("many.toml", &(slack.collect::<String>() + STOCK));
    let run = folder.run("solve many.toml").exits(0);
    assert_eq!(run.line("status"), ["optimal"]);
    assert_eq!(run.line("served"), ["0.95", "0.95", "yes", "3"]);
    assert!(run.stdout.find("served") < run.stdout.find("slack_"));
    assert!(run.stdout.contains("16 more lines") && !run.stdout.contains("slack_29"));
    assert!(folder.run("solve many.toml --all").stdout.contains("slack_29"));
}

#[test]
fn an_infeasible_model_names_its_conflict() {
    let folder = Folder::new();
    let run = folder.run("solve stock.toml --risk 0.01").exits(1);
    assert_eq!(run.line("status"), ["infeasible"]);
    assert_eq!(run.line("served"), ["chance", "constraint", "0.975"]);
    assert_eq!(run.line("stock"), ["bounds"]);
    let result = folder.run("solve stock.toml --risk 0.01 --json").exits(1).json();
    assert!(result.get("objective").is_none() && result.get("variables").is_none());
}

#[test]
fn an_unbounded_model_names_its_ray() {
    let model = STOCK.replace("minimize", "maximize").replace(", max = 109.5", "");
    let run = Folder::new().with("up.toml", &model).run("solve up.toml").exits(1);
    assert_eq!(run.line("status"), ["unbounded"]);
    assert_eq!(run.line("stock"), ["1"]);
}

#[test]
fn no_time_gives_limit() {
    let result = Folder::new().run("solve stock.toml --time-limit 0 --json").exits(1).json();
    assert_eq!(result["status"], "limit");
}

#[test]
fn perturb_shows_the_price_of_safety() {
    // The coefficient is uniform within 10%, and 8% above its mean at risk 0.1.
    let (folder, line) = (Folder::new(), "solve lp.mps --perturb 0.1 --law Uniform --risk 0.1");
    let result = folder.run(&format!("{line} --json")).exits(0).json();
    assert_near(&result["objective"], -10.0 / 1.08, 1e-6);
    assert_near(&result["nominal"]["objective"], -10.0, 1e-6);
    assert_near(&result["nominal"]["price_of_safety"], 10.0 - 10.0 / 1.08, 1e-6);
    assert_near(&result["nominal"]["risk"]["CAP.upper"], 0.5, 1e-5);
    let run = folder.run(line).exits(0);
    assert_eq!(run.line("price of safety"), ["0.740741", "(7.41%)"]);
    assert!(run.stdout.lines().any(|line| line.split_whitespace().eq(["CAP.upper", "0.5", "0.1"])));
}

#[test]
fn integers_are_relaxed_only_on_request() {
    let folder =
        Folder::new().with("int.mps", &LP.replace("ENDATA", "BOUNDS\n UI BND X 7\nENDATA"));
    assert!(folder.run("solve int.mps").exits(2).stderr.contains("`X`"));
    assert_near(
        &folder.run("solve int.mps --relax-integers --json").exits(0).json()["objective"],
        -7.0,
        1e-6,
    );
}

#[test]
fn vr_spp_finds_the_same_optimum() {
    let model = r#"
        maximize = "x[0] + x[1]"
        variables.x = { size = 2, min = 0, max = 10 }
        random.z = { law = "normal", size = 2, std = 1 }
        chance.slab = { holds = "-1 <= dot(z, x) <= 1", risk = 0.05 }
    "#;
    let folder = Folder::new().with("slab.toml", model);
    let result =
        folder.run("solve slab.toml --json --method vr-spp --schedule practical").exits(0).json();
    assert_eq!(result["method"], "vr-spp");
    assert_near(&result["objective"], 2f64.sqrt() / 1.959_964, 0.01);
}

#[test]
fn names_cannot_act_on_the_terminal() {
    let model = format!(
        "name = \"a\\u001b[2Jb\"{}",
        STOCK.replace("chance.served", "chance.\"ser\\nved\"")
    );
    let run = Folder::new().with("odd.toml", &model).run("solve odd.toml").exits(0);
    assert!(!run.stdout.contains('\u{1b}') && run.stdout.contains("ser ved"));
}

#[test]
fn every_example_model_solves_and_verifies() {
    let models = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples/models");
    let names =
        models.read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let names: Vec<_> = names.filter(|name| !name.ends_with(".csv")).collect();
    assert!(names.len() >= 6);
    for name in names {
        let run = run_in(&models, &format!("solve {name} --json")).exits(0);
        assert_eq!(run.json()["status"], "optimal", "{name}");
        let folder = Folder::new().with("answer.json", &run.stdout);
        let mut verify = folder.command("verify --draws 100000");
        let output = verify.arg(models.join(&name)).arg("answer.json").output().unwrap();
        assert!(output.status.success(), "{name}: {output:?}");
    }
}

/// The time and the last digits differ between machines.
#[test]
fn the_readme_shows_the_real_report() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let readme = std::fs::read_to_string(root.join("README.md")).unwrap();
    let shown = readme.split("```").find_map(|block| block.strip_prefix("text")).unwrap();
    let run = run_in(&root, "solve examples/models/fuel_blend.toml").exits(0);
    let [shown, printed] = [shown, &run.stdout].map(|report| {
        let lines = report.lines().filter(|line| !line.starts_with("method"));
        lines.flat_map(str::split_whitespace).collect::<Vec<_>>()
    });
    assert_eq!(shown.len(), printed.len());
    for (a, b) in shown.into_iter().zip(printed) {
        match (a.parse::<f64>(), b.parse::<f64>()) {
            (Ok(a), Ok(b)) => assert!((a - b).abs() <= 1e-3 * a.abs(), "{a} is now {b}"),
            _ => assert_eq!(a, b),
        }
    }
}

#[test]
fn the_schema_describes_the_model_file() {
    let schema = Folder::new().run("schema").exits(0).json();
    for key in ["minimize", "variables", "constraints", "random", "chance"] {
        assert!(schema["properties"].get(key).is_some(), "{key}");
    }
}
