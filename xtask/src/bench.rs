//! `cargo xtask bench`: the criterion benchmarks, and the comparison with peers.

use std::path::PathBuf;

use crate::shell::{self, Result, cargo};

pub(crate) fn run(flags: &[&str]) -> Result {
    const KNOWN: [&str; 4] = ["--peers", "--peers-only", "--quick", "--record"];
    if let Some(flag) = flags.iter().find(|flag| !KNOWN.contains(flag)) {
        return Err(format!("unknown flag `{flag}`; bench takes {}", KNOWN.join(", ")).into());
    }
    let [peers, peers_only, quick, record] = KNOWN.map(|flag| flags.contains(&flag));
    if record && (quick || !(peers || peers_only)) {
        return Err("--record needs --peers or --peers-only, without --quick".into());
    }
    let quick = quick.then_some("--quick");
    if !peers_only {
        shell::run(cargo("bench --locked --package ccopt-benches --bench * --").args(quick))?;
    }
    if peers || peers_only {
        compare(quick, record)?;
    }
    Ok(())
}

fn compare(quick: Option<&str>, record: bool) -> Result {
    let python = python_environment()?;
    shell::run(&mut cargo("build --locked --release --bin ccopt --bin measure --workspace"))?;
    let target = shell::target()?;
    let release = target.join("release");
    let mut comparison = shell::command(python);
    comparison.current_dir(shell::root().join("benches")).args(["-B", "-m", "peers"]);
    comparison.arg("--ccopt").arg(shell::executable(&release, "ccopt"));
    comparison.arg("--measure").arg(shell::executable(&release, "measure"));
    comparison.arg("--output").arg(target.join("peers"));
    if record {
        comparison.arg("--record").arg(shell::root().join("docs"));
    }
    shell::run(comparison.args(quick))
}

/// Installs the peers in a virtual environment of their own, and returns its interpreter.
fn python_environment() -> Result<PathBuf> {
    let (system, programs) = if cfg!(windows) { ("python", "Scripts") } else { ("python3", "bin") };
    let folder = shell::target()?.join("peers-venv");
    let python = shell::executable(&folder.join(programs), "python");
    if !python.exists() {
        shell::run(shell::command(system).args(["-m", "venv"]).arg(&folder))?;
    }
    let install = "-m pip install --quiet --disable-pip-version-check --requirement";
    shell::run(
        shell::command(&python).args(install.split(' ')).arg("benches/peers/requirements.txt"),
    )?;
    Ok(python)
}
