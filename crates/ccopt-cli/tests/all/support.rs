//! Running the binary in a folder of its own.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// The best stock is 110 − 20 × risk, at a cost of 3 each. Risks below 0.025 are out of reach.
pub(crate) const STOCK: &str = r#"
minimize = "3*stock"
variables.stock = { min = 0, max = 109.5 }
random.demand = { law = "uniform", min = 90, max = 110 }
chance.served = { holds = "stock >= demand", probability = 0.95 }
"#;

/// Maximise X with 0.1237·X ≤ 1.237, so that X is 10. Its coefficient counts as measured.
pub(crate) const LP: &str = "\
NAME TINY
ROWS
 N COST
 L CAP
COLUMNS
 X COST -1 CAP 0.1237
RHS
 RHS CAP 1.237
ENDATA
";

pub(crate) struct Folder(TempDir);

#[derive(Debug)]
pub(crate) struct Run {
    pub(crate) code: i32,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Folder {
    /// A folder with `stock.toml` and `lp.mps`.
    pub(crate) fn new() -> Self {
        Self(TempDir::new().unwrap()).with("stock.toml", STOCK).with("lp.mps", LP)
    }

    pub(crate) fn with(self, name: &str, text: &str) -> Self {
        fs::write(self.path(name), text).unwrap();
        self
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn command(&self, line: &str) -> Command {
        command(self.0.path(), line)
    }

    pub(crate) fn run(&self, line: &str) -> Run {
        run_in(self.0.path(), line)
    }

    /// Runs a line of the shell, in which `ccopt` is the binary.
    #[cfg(unix)]
    pub(crate) fn shell(&self, line: &str) -> Run {
        let script = line.replace("ccopt ", "\"$0\" ");
        let arguments = ["-c", &script, env!("CARGO_BIN_EXE_ccopt")];
        finish(Command::new("sh").current_dir(self.0.path()).args(arguments))
    }
}

fn command(folder: &Path, line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ccopt"));
    command.current_dir(folder).args(line.split_whitespace());
    command
}

pub(crate) fn run_in(folder: &Path, line: &str) -> Run {
    finish(&mut command(folder, line))
}

fn finish(command: &mut Command) -> Run {
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run {
        code: output.status.code().unwrap(),
        stdout: text(output.stdout),
        stderr: text(output.stderr),
    }
}

impl Run {
    #[track_caller]
    pub(crate) fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, code, "{}{}", self.stdout, self.stderr);
        self
    }

    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }

    /// The words after `label` on the first line of the report that starts with it.
    #[track_caller]
    pub(crate) fn line(&self, label: &str) -> Vec<&str> {
        let rest = self.stdout.lines().find_map(|line| line.strip_prefix(label)?.strip_prefix(' '));
        assert!(rest.is_some(), "no `{label}` in\n{}", self.stdout);
        rest.unwrap().split_whitespace().collect()
    }
}

#[track_caller]
pub(crate) fn assert_near(value: &Value, expected: f64, tolerance: f64) {
    assert!(
        value.as_f64().is_some_and(|x| (x - expected).abs() <= tolerance),
        "{value} is not {expected}"
    );
}
