//! Standard output, standard error and output files.

mod file;

use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, Write};

use serde::Serialize;

pub(crate) use self::file::{OutputFile, Staged, check_stdout};
use crate::failure::Failure;
use crate::format::printable;

/// Prints a report, with a blank line between its sections. Empty sections are left out.
pub(crate) fn print_report(sections: &[String]) -> Result<(), Failure> {
    let sections = sections.iter().map(|section| section.trim_end());
    let text = sections.filter(|section| !section.is_empty()).collect::<Vec<_>>().join("\n\n");
    print(|out| out.write_all(text.as_bytes()))
}

pub(crate) fn print_json(value: &impl Serialize) -> Result<(), Failure> {
    print(|out| Ok(serde_json::to_writer_pretty(out, value)?))
}

/// A reader that leaves early, as `head` does, is no error.
fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| writeln!(out)).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::new(format_args!("cannot write the result: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes one line to standard error.
fn tell(line: impl Display) {
    // If standard error is closed, there is nowhere left to say so.
    let _ = writeln!(io::stderr(), "{}", printable(&line.to_string()));
}

pub(crate) fn warn(warning: impl Display) {
    tell(format_args!("warning: {warning}"));
}

pub(crate) fn complain(failure: &Failure) {
    tell(format_args!("error: {}", failure.message));
    for line in failure.excerpt.iter().map(ToString::to_string).collect::<String>().lines() {
        tell(format_args!("    {line}"));
    }
}
