//! A release's `commands.txt`: command lines, each with its exit status and its recorded output.

use std::fs;
use std::path::Path;

use super::compare;
use crate::shell::{self, Result};

/// The folder of the files that a command writes by itself.
const WRITTEN: &str = "written/";

/// A line `EXIT TOLERANCE ARGUMENTS [> FILE]`.
struct Line<'a> {
    exit: i32,
    tolerance: f64,
    arguments: Vec<&'a str>,
    printed: Option<&'a str>,
}

/// Runs the commands in the release's folder, and keeps their output there.
pub(super) fn record(release: &Path, binary: &Path) -> Result {
    fs::create_dir_all(release.join(WRITTEN))?;
    for line in parse(&shell::text(&release.join("commands.txt"))?)? {
        let output = line.run(binary, release).map_err(|error| line.blame(error))?;
        if let Some(file) = line.printed {
            write(&release.join(file), output.as_bytes())?;
        }
    }
    Ok(())
}

/// Runs the commands in a copy of the release's folder, and lists what differs from the record.
pub(super) fn replay(release: &Path, binary: &Path) -> Result<Vec<String>> {
    let copy = tempfile::tempdir()?;
    fs::create_dir(copy.path().join(WRITTEN))?;
    for file in shell::tree(release)?.iter().filter(|file| !file.starts_with(WRITTEN)) {
        write(&copy.path().join(file), &fs::read(release.join(file))?)?;
    }
    let text = shell::text(&release.join("commands.txt"))?;
    let lines = parse(&text)?;
    eprintln!("compat: running the {} commands of {}", lines.len(), release.display());
    let mut faults = Vec::new();
    for line in lines {
        match line.differences(binary, release, copy.path()) {
            Ok(differences) => faults.extend(differences.iter().map(|fault| line.blame(fault))),
            Err(error) => faults.push(line.blame(error)),
        }
    }
    Ok(faults)
}

fn write(file: &Path, bytes: &[u8]) -> Result {
    fs::create_dir_all(file.parent().ok_or("a file needs a folder")?)?;
    Ok(fs::write(file, bytes)?)
}

fn parse(text: &str) -> Result<Vec<Line<'_>>> {
    let lines = text.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    let malformed = |line| format!("`{line}` is not EXIT TOLERANCE ARGUMENTS [> FILE]").into();
    lines.map(|line| Line::parse(line).ok_or_else(|| malformed(line))).collect()
}

impl<'a> Line<'a> {
    fn parse(text: &'a str) -> Option<Self> {
        let (command, printed) = text.split_once(" > ").map_or((text, None), |(a, b)| (a, Some(b)));
        let mut words = command.split_whitespace();
        let exit = words.next()?.parse().ok()?;
        let tolerance = match words.next()? {
            "-" => 0.0,
            number => number.parse().ok()?,
        };
        Some(Self { exit, tolerance, arguments: words.collect(), printed })
    }

    fn blame(&self, fault: impl std::fmt::Display) -> String {
        format!("`ccopt {}`: {fault}", self.arguments.join(" "))
    }

    /// What the command prints, if it ends with the right status.
    fn run(&self, binary: &Path, folder: &Path) -> Result<String> {
        let output = shell::command(binary).current_dir(folder).args(&self.arguments).output()?;
        if output.status.code() != Some(self.exit) {
            let said = String::from_utf8_lossy(&output.stderr);
            let fault = format!("{}, not {}\n{said}", output.status, self.exit);
            return Err(fault.trim_end().replace('\n', "\n    ").into());
        }
        Ok(String::from_utf8(output.stdout)?)
    }

    fn differences(&self, binary: &Path, release: &Path, copy: &Path) -> Result<Vec<String>> {
        let printed = self.run(binary, copy)?;
        let mut outputs = Vec::from_iter(self.printed.map(|file| (file, printed)));
        for file in self.arguments.iter().filter(|word| word.starts_with(WRITTEN)) {
            outputs.push((file, shell::text(&copy.join(file))?));
        }
        let mut differences = Vec::new();
        for (file, today) in outputs {
            let recorded = shell::text(&release.join(file))?;
            differences.extend(compare::outputs(file, &recorded, &today, self.tolerance)?);
        }
        Ok(differences)
    }
}
