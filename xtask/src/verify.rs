//! `cargo xtask verify`: everything that must pass before a commit. Needs only Rust.

use crate::shell::{self, Result, cargo};

pub(crate) fn run() -> Result {
    shell::run(&mut cargo("fmt --all --check"))?;
    shell::run(&mut cargo("clippy --locked --workspace --all-targets -- --deny warnings"))?;
    shell::run(cargo("doc --locked --workspace --no-deps").env("RUSTDOCFLAGS", "--deny warnings"))?;
    // Runs unit, property, integration and doc tests, and builds the examples.
    shell::run(&mut cargo("test --locked --workspace --no-fail-fast"))?;
    run_examples()?;
    eprintln!("verify: all passed");
    Ok(())
}

fn run_examples() -> Result {
    let built = shell::target()?.join("debug/examples");
    for source in shell::files(&shell::root().join("examples"), "rs")? {
        let name = source.file_stem().unwrap_or_default().to_string_lossy();
        shell::run(&mut shell::command(shell::executable(&built, &name)))?;
    }
    Ok(())
}
