//! `cargo xtask compat`: what was written against each release in `compat/` still works.

mod build;
mod checksums;
mod commands;
mod compare;

use std::path::{Path, PathBuf};

use crate::shell::{self, Result};
use build::Build;

pub(crate) fn run() -> Result {
    let releases = releases()?;
    for release in &releases {
        fail_on(release, "was edited, and must stay as released", checksums::changes(release)?)?;
    }
    let build = Build::new()?;
    for release in &releases {
        check(release, &build)?;
    }
    eprintln!("compat: all passed");
    Ok(())
}

/// Records what today's binary answers to the commands of a new release, and seals its folder.
pub(crate) fn record(name: &str) -> Result {
    let release = releases()?.into_iter().find(|folder| folder.ends_with(name));
    let release = release.ok_or_else(|| format!("there is no folder compat/{name}"))?;
    if checksums::is_sealed(&release) {
        return Err(format!("compat/{name} is already recorded, and must stay as it is").into());
    }
    let build = Build::new()?;
    commands::record(&release, &build.binary)?;
    check(&release, &build)?;
    checksums::seal(&release)
}

fn releases() -> Result<Vec<PathBuf>> {
    let folders = shell::folders(&shell::root().join("compat"))?;
    if folders.is_empty() {
        return Err("compat/ holds no release".into());
    }
    Ok(folders)
}

fn check(release: &Path, build: &Build) -> Result {
    let mut faults = commands::replay(release, &build.binary)?;
    if let Err(error) = build.run_consumer(release) {
        faults.push(format!("the consumer: {error}"));
    }
    fail_on(release, "no longer works", faults)
}

fn fail_on(release: &Path, summary: &str, faults: Vec<String>) -> Result {
    if faults.is_empty() {
        return Ok(());
    }
    let name = release.file_name().unwrap_or_default().display();
    Err(format!("compat/{name} {summary}:\n  {}", faults.join("\n  ")).into())
}
