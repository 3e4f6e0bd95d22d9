//! Standard output, standard error and output files.

use std::fmt::Display;
use std::fs::{self, OpenOptions};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;
use tempfile::NamedTempFile;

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
pub(crate) fn tell(line: impl Display) {
    // If standard error is closed, there is nowhere left to say so.
    let _ = writeln!(io::stderr(), "{}", printable(&line.to_string()));
}

pub(crate) fn warn(warning: impl Display) {
    tell(format_args!("warning: {warning}"));
}

/// A file that is replaced whole, or not at all.
#[derive(Debug)]
pub(crate) struct OutputFile {
    given: PathBuf,
    /// With links followed, so that a link stays a link.
    target: PathBuf,
}

/// The new contents of an [`OutputFile`], ready to take its place.
#[derive(Debug)]
pub(crate) struct Staged<'a> {
    file: &'a OutputFile,
    contents: Contents,
}

#[derive(Debug)]
enum Contents {
    Beside(NamedTempFile),
    /// For a pipe or a device, which must be written to and not replaced.
    Held(Vec<u8>),
}

impl OutputFile {
    /// Makes sure that the file can be written, so that a long run does not end in that error.
    pub(crate) fn new(path: &Path) -> Result<Self, Failure> {
        let resolved = || {
            let absolute = std::path::absolute(path).ok()?;
            Some(absolute.parent()?.canonicalize().ok()?.join(absolute.file_name()?))
        };
        let target = path.canonicalize().ok().or_else(resolved).unwrap_or_else(|| path.to_owned());
        let file = Self { given: path.to_owned(), target };
        file.stage(Vec::new())?;
        Ok(file)
    }

    pub(crate) fn path(&self) -> &Path {
        &self.target
    }

    pub(crate) fn stage(&self, bytes: Vec<u8>) -> Result<Staged<'_>, Failure> {
        let contents = self.contents(bytes).map_err(|error| self.failure(&error))?;
        Ok(Staged { file: self, contents })
    }

    fn contents(&self, bytes: Vec<u8>) -> io::Result<Contents> {
        let existing = fs::metadata(&self.target).ok();
        match &existing {
            Some(found) if found.is_dir() => return Err(ErrorKind::IsADirectory.into()),
            Some(found) if !found.is_file() => return Ok(Contents::Held(bytes)),
            Some(found) if found.permissions().readonly() => {
                return Err(ErrorKind::PermissionDenied.into());
            }
            _ => {}
        }
        // Opened as any new file is: a temporary file's own mode would hide it from other users.
        let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
        let folder = self.target.parent().unwrap_or(Path::new("."));
        let mut temporary = tempfile::Builder::new().prefix(".ccopt-").make_in(folder, create)?;
        if let Some(found) = existing {
            temporary.as_file().set_permissions(found.permissions())?;
        }
        temporary.write_all(&bytes)?;
        temporary.as_file().sync_all()?;
        Ok(Contents::Beside(temporary))
    }

    fn failure(&self, error: &io::Error) -> Failure {
        Failure::about(&self.given, format_args!("cannot write the file: {error}"))
    }
}

impl Staged<'_> {
    pub(crate) fn commit(self) -> Result<(), Failure> {
        let target = &self.file.target;
        match self.contents {
            Contents::Beside(temporary) => temporary.persist(target).map(drop).map_err(Into::into),
            Contents::Held(bytes) => fs::write(target, bytes),
        }
        .map_err(|error| self.file.failure(&error))
    }
}
