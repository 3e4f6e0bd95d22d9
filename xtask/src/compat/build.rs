//! Today's binary and libraries, and a release's consumer built against them.

use std::collections::BTreeMap;
use std::env;
use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::shell::{self, Result, cargo};

/// The crates that a consumer may name.
const LIBRARIES: [&str; 5] = ["ccopt", "layercake", "minkowski", "monotone", "serde_json"];

pub(super) struct Build {
    pub(super) binary: PathBuf,
    libraries: BTreeMap<String, PathBuf>,
}

impl Build {
    pub(super) fn new() -> Result<Self> {
        // With the examples, cargo chooses the features that it does for `cargo test --workspace`,
        // so that nothing is built twice.
        let messages = shell::read(
            cargo("build --locked --workspace --bin ccopt --examples")
                .arg("--message-format=json-render-diagnostics"),
        )?;
        let (mut binary, mut libraries) = (None, BTreeMap::new());
        for line in messages.lines().filter(|line| line.starts_with('{')) {
            let message: Value = serde_json::from_str(line)?;
            let Some(name) = message["target"]["name"].as_str() else { continue };
            let files = message["filenames"].as_array().into_iter().flatten();
            let archive = files.filter_map(Value::as_str).find(|file| file.ends_with(".rlib"));
            match (message["executable"].as_str(), archive) {
                (Some(file), _) if name == "ccopt" => binary = Some(PathBuf::from(file)),
                (_, Some(file)) if LIBRARIES.contains(&name) => {
                    libraries.insert(name.to_owned(), PathBuf::from(file));
                }
                _ => {}
            }
        }
        Ok(Self { binary: binary.ok_or("cargo built no `ccopt` binary")?, libraries })
    }

    /// Calls rustc itself: a package would have its own lock file, features and lints.
    pub(super) fn run_consumer(&self, release: &Path) -> Result {
        let scratch = tempfile::tempdir()?;
        let consumer = shell::executable(scratch.path(), "consumer");
        let mut rustc = shell::command(env::var_os("RUSTC").unwrap_or_else(|| "rustc".into()));
        rustc.args(["--edition=2024", "--cap-lints=allow"]).arg(release.join("consumer/main.rs"));
        rustc.arg(format!("-Ldependency={}", self.binary.with_file_name("deps").display()));
        for (name, file) in &self.libraries {
            rustc.arg(format!("--extern={name}={}", file.display()));
        }
        shell::run(rustc.arg("-o").arg(&consumer)).map_err(|_| "it does not compile")?;
        Ok(shell::run(shell::command(consumer).current_dir(release)).map_err(|_| "it fails")?)
    }
}
