//! The `ccopt` command: arguments, terminal output and plots around the `ccopt` library.

mod arguments;
mod deadline;
mod failure;
mod format;
mod log;
mod monitor;
mod output;
mod solve;
mod sweep;
mod table;
mod verify;
mod warnings;

use std::process::ExitCode;

use clap::Parser;

use crate::arguments::Command;
use crate::failure::Failure;

fn main() -> ExitCode {
    match run(Command::parse()) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::from(1),
        Err(failure) => {
            output::complain(&failure);
            ExitCode::from(2)
        }
    }
}

/// Runs a command, and tells whether it ended with a checked solution.
fn run(command: Command) -> Result<bool, Failure> {
    match command {
        Command::Solve(arguments) => solve::run(&arguments),
        Command::Verify(arguments) => verify::run(&arguments),
        Command::Sweep(arguments) => sweep::run(&arguments),
        Command::Schema => output::print_json(&ccopt::file::schema()).map(|()| true),
    }
}
