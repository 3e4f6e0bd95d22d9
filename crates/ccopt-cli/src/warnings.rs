//! What a run has to warn of: told once on a terminal, and kept in the JSON notes.

use std::io::{self, IsTerminal};

use ccopt::file::Warning;

use crate::output;

/// The warnings of one command.
#[derive(Debug)]
pub(crate) struct Warnings {
    /// Each as it is shown, and without its place.
    all: Vec<(String, String)>,
    json: bool,
    /// Whether they wait for a JSON result that is going to the screen.
    held: bool,
}

impl Warnings {
    /// Starts with those of the reader.
    pub(crate) fn new(read: &[Warning], json: bool) -> Self {
        let mut warnings = Self { all: Vec::new(), json, held: json && io::stdout().is_terminal() };
        read.iter().for_each(|warning| warnings.push(warning.to_string(), warning.message()));
        warnings
    }

    pub(crate) fn add(&mut self, message: &str) {
        self.push(message.to_owned(), message);
    }

    /// Warns that `flag` did nothing, if no chance constraint has a `required` probability.
    pub(crate) fn add_if_riskless(
        &mut self,
        flag: &str,
        mut required: impl Iterator<Item = Option<f64>>,
    ) {
        if required.all(|probability| probability.is_none()) {
            self.add(&format!("{flag} changed nothing: no chance constraint has a risk"));
        }
    }

    fn push(&mut self, shown: String, message: &str) {
        if !self.held {
            output::warn(&shown);
        }
        self.all.push((shown, message.to_owned()));
    }

    /// Readies the notes of a result for printing. JSON gets every warning, and a report leaves out
    /// those that standard error has shown.
    pub(crate) fn settle(&self, notes: &mut Vec<String>) {
        for (shown, message) in &self.all {
            let is_it = |note: &String| note == shown || note == message;
            if !self.json {
                notes.retain(|note| !is_it(note));
            } else if !notes.iter().any(is_it) {
                notes.push(shown.clone());
            }
        }
    }
}
