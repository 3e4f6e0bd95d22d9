//! `cargo xtask package`: builds the crate archives, then uses the project as a stranger would.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::shell::{self, Result, cargo};

const VERSION: &str = env!("CARGO_PKG_VERSION");
const LOWER_CRATES: [&str; 3] = ["ccopt-minkowski", "ccopt-layercake", "ccopt-monotone"];
/// They promise no interface, so they have no consumer.
const INTERNAL_CRATES: [&str; 2] = ["ccopt-conic", "ccopt-formats"];
const FILE_FORMAT_CRATES: [&str; 6] =
    ["csv", "encoding_rs", "flate2", "schemars", "serde_json", "toml"];
const COMMAND_LINE_CRATES: [&str; 4] = ["clap", "ctrlc", "indicatif", "plotters"];

fn public_libraries() -> impl Iterator<Item = &'static str> {
    LOWER_CRATES.into_iter().chain(["ccopt"])
}

fn libraries() -> impl Iterator<Item = &'static str> {
    INTERNAL_CRATES.into_iter().chain(public_libraries())
}

fn packages() -> impl Iterator<Item = &'static str> {
    libraries().chain(["ccopt-cli"])
}

pub(crate) fn run() -> Result {
    // Installing from the archives below builds them all, so cargo need not do so too.
    let selection = packages().flat_map(|package| ["--package", package]);
    shell::run(cargo("package --locked --no-verify").args(selection))?;

    let outside = tempfile::Builder::new().prefix("ccopt-package-").tempdir()?;
    install_and_solve(outside.path())?;
    for library in public_libraries() {
        build_consumer(outside.path(), library)?;
    }
    eprintln!("package: the archives are in {}", shell::target()?.join("package").display());
    Ok(())
}

/// Cargo in `folder`, blind to the checkout. The builds share their dependencies.
fn cargo_outside(arguments: &str, folder: &Path) -> Result<Command> {
    let mut command = cargo(arguments);
    command.current_dir(folder).env("CARGO_TARGET_DIR", shell::target()?.join("outside"));
    Ok(command)
}

fn install_and_solve(outside: &Path) -> Result {
    for package in packages() {
        let archive = shell::target()?.join(format!("package/{package}-{VERSION}.crate"));
        shell::run(shell::command("tar").current_dir(outside).arg("-xmzf").arg(archive))?;
    }
    let mut install =
        cargo_outside(&format!("install --path ccopt-cli-{VERSION} --root ."), outside)?;
    for library in libraries() {
        let unpacked = outside.join(format!("{library}-{VERSION}"));
        let patch = format!("patch.crates-io.{library}.path='{}'", unpacked.display());
        install.arg("--config").arg(patch);
    }
    shell::run(&mut install)?;

    fs::copy(shell::root().join("examples/models/fuel_blend.toml"), outside.join("model.toml"))?;
    let mut solve = shell::command(shell::executable(&outside.join("bin"), "ccopt"));
    let report = shell::read(solve.current_dir(outside).args(["solve", "model.toml", "--json"]))?;
    if !report.contains(r#""status": "optimal""#) {
        return Err(format!("the installed binary did not find the optimum:\n{report}").into());
    }
    Ok(())
}

/// Runs `xtask/consumers/LIBRARY.rs` in a package that depends on that library alone, by git URL.
fn build_consumer(outside: &Path, library: &str) -> Result {
    let folder = outside.join(format!("uses-{library}"));
    fs::create_dir_all(folder.join("src"))?;
    let source = shell::root().join(format!("xtask/consumers/{library}.rs"));
    fs::copy(source, folder.join("src/main.rs"))?;
    let manifest = format!(
        "[package]\nname = 'uses-{library}'\nedition = '2024'\n\n\
         [dependencies]\n{library} = {{ git = 'file://{}' }}\n",
        shell::root().display()
    );
    fs::write(folder.join("Cargo.toml"), manifest)?;
    shell::run(&mut cargo_outside("run", &folder)?)?;

    let tree = shell::read(&mut cargo_outside("tree --edges normal --prefix none", &folder)?)?;
    let unwanted = |name: &&str| {
        COMMAND_LINE_CRATES.contains(name)
            || LOWER_CRATES.contains(&library) && FILE_FORMAT_CRATES.contains(name)
    };
    match tree.lines().filter_map(|line| line.split(' ').next()).find(unwanted) {
        Some(name) => Err(format!("{library} must not depend on {name}").into()),
        None => Ok(()),
    }
}
