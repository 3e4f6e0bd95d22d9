//! Bad input exits 2, with the place and the cause on standard error.

use crate::support::{Folder, STOCK};

#[track_caller]
fn assert_refused(folder: &Folder, line: &str, cause: &str) {
    let run = folder.run(line).exits(2);
    assert!(run.stderr.contains(cause) && run.stdout.is_empty(), "{line}: {run:?}");
}

#[test]
fn a_fault_in_a_model_has_its_file_line_and_cause() {
    let faults = [
        (
            ">= demand",
            ">= demnad",
            "bad.toml:5:37: chance.served.holds: unknown name `demnad`; did you mean `demand`?",
        ),
        (">= demand", ">= demand*demand", "two random terms"),
        ("probability = 0.95", "probability = 95", "write 0.95"),
        ("stock >= demand\", probability", "stock*demand >= 1\", risk", "swapped"),
        ("uniform", "weibull", "`laplace`"),
        ("3*stock", "-stock^2", "not convex"),
    ];
    for (good, bad, cause) in faults {
        let folder = Folder::new().with("bad.toml", &STOCK.replace(good, bad));
        assert_refused(&folder, "solve bad.toml --json", cause);
        assert_refused(&folder, "solve bad.toml", "error: bad.toml:");
    }
}

#[test]
fn a_bad_flag_is_named() {
    let folder = Folder::new().with("x.json", r#"{"stock": 1}"#).with("y.json", r#"{"stok": 1}"#);
    let cases = [
        ("solve missing.toml", "missing.toml: cannot read"),
        ("solve stock.toml --risk 5", "--risk: "),
        ("solve stock.toml --risk NaN", "--risk: "),
        ("solve stock.toml --tolerance -1", "--tolerance: "),
        ("solve stock.toml --time-limit -1", "--time-limit: "),
        ("solve stock.toml --threads 0", "--threads: "),
        ("solve stock.toml --confidence 99", "--confidence: "),
        ("solve stock.toml --method simplex", "`vr-spp`"),
        ("solve stock.toml --schedule paper", "--method vr-spp"),
        ("solve stock.toml --perturb 0.1 --law normal --risk 0.1", "MPS"),
        ("solve lp.mps --perturb 0.1 --risk 0.1", "--law"),
        ("solve lp.mps --perturb 0.1 --law normal", "--risk"),
        ("solve lp.mps --perturb -1 --law normal --risk 0.1", "not negative"),
        ("solve lp.mps --perturb 0.1 --law cauchy --risk 0.1", "`triangular`"),
        ("sweep stock.toml", "--risks"),
        ("sweep stock.toml --risks 0.1,2", "--risks: "),
        ("sweep stock.toml --risks 0.1 --plot a.png", ".svg"),
        ("sweep stock.toml --risks 0.1 --csv no/such.csv", "no/such.csv: cannot write"),
        ("sweep stock.toml --risks 0.1 --csv .", "cannot write"),
        ("sweep stock.toml --risks 0.1 --csv ./stock.toml", "different files"),
        ("sweep stock.toml --risks 0.1 --csv a.svg --plot ./a.svg", "different files"),
        ("verify stock.toml y.json", "did you mean `stock`?"),
        ("verify stock.toml x.json --draws 99999999999999", "--draws: "),
    ];
    for (line, cause) in cases {
        assert_refused(&folder, line, cause);
    }
    assert_eq!(folder.read("stock.toml"), STOCK);
}
