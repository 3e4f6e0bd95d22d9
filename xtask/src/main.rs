//! The project's own commands, run as `cargo xtask COMMAND`.
#![allow(clippy::print_stderr)]

mod bench;
mod compat;
mod package;
mod proptest;
mod shell;
mod verify;

use std::process::ExitCode;

const USAGE: &str = "\
usage: cargo xtask COMMAND

  verify              format, clippy, docs, all tests and the examples
  compat              the programs and files of each release in compat/ still work
      --record NAME   record the results of a new release in compat/NAME, and seal it
  proptest [CASES]    the property tests at length (5000 cases each by default)
  bench               the criterion benchmarks of all crates
      --peers         then the comparison with CVXPY, SciPy and NumPy (needs python3)
      --peers-only    that comparison alone
      --record        put its tables and its plot in docs/performance.md
      --quick         small sizes and few repeats, to see that everything runs
  package             build the crate archives and use them from outside the checkout";

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    let outcome = match arguments[..] {
        ["verify"] => verify::run(),
        ["compat"] => compat::run(),
        ["compat", "--record", name] => compat::record(name),
        ["proptest"] => proptest::run(None),
        ["proptest", cases] => proptest::run(Some(cases)),
        ["bench", ref flags @ ..] => bench::run(flags),
        ["package"] => package::run(),
        ["help" | "--help" | "-h"] => {
            eprintln!("{USAGE}");
            Ok(())
        }
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("xtask: {error}");
            ExitCode::FAILURE
        }
    }
}
