//! The files that a sweep writes.

use std::path::PathBuf;

use super::{Level, plot, sheet};
use crate::arguments::Sweep;
use crate::failure::Failure;
use crate::monitor;
use crate::output::{OutputFile, Staged};

#[derive(Debug)]
pub(super) struct Files {
    csv: Option<OutputFile>,
    plot: Option<OutputFile>,
}

impl Files {
    /// Refuses a file that cannot be written, that is one of `inputs`, or that is named twice.
    pub(super) fn claim(arguments: &Sweep, inputs: &[PathBuf]) -> Result<Self, Failure> {
        let claim = |path: &Option<PathBuf>| {
            path.as_deref().map(|path| OutputFile::new(path, inputs)).transpose()
        };
        let files = Self { csv: claim(&arguments.csv)?, plot: claim(&arguments.plot)? };
        let Some(path) = &arguments.plot else { return Ok(files) };
        if files.csv.iter().zip(&files.plot).any(|(csv, plot)| csv.is_same_as(plot)) {
            Err(Failure::about(
                path,
                "this is the same file as --csv; they must be different files",
            ))
        } else if path.extension().is_some_and(|end| !end.eq_ignore_ascii_case("svg")) {
            Err(Failure::about(path, "the plot is SVG; end its name with .svg"))
        } else {
            Ok(files)
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.csv.is_none() && self.plot.is_none()
    }

    /// Streams go first, since they cannot be taken back. Then all the other files are ready before
    /// any takes its place.
    pub(super) fn write(
        &self,
        title: &str,
        maximizes: bool,
        levels: &[Level],
    ) -> Result<(), Failure> {
        let mut contents = Vec::new();
        if let Some(file) = &self.csv {
            contents.push((file, sheet::write(levels)?));
        }
        if let Some(file) = &self.plot {
            contents.push((file, plot::draw(title, maximizes, levels)?.into_bytes()));
        }
        let write_all = |streams: bool| {
            let chosen = contents.iter().filter(|(file, _)| file.is_stream() == streams);
            let staged: Result<Vec<_>, _> = chosen.map(|(file, bytes)| file.stage(bytes)).collect();
            staged?.into_iter().try_for_each(Staged::commit)
        };
        write_all(true)?;
        monitor::shielded(|| write_all(false))
    }
}
