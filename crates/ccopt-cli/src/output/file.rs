//! Output files, which cost the user nothing that was there before.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, ErrorKind, Read, Seek, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;
use tempfile::NamedTempFile;

use crate::failure::Failure;

/// The links that Linux follows in one path.
const MOST_LINKS: usize = 40;

/// A file that gets all of its new contents, or keeps its old ones.
#[derive(Debug)]
pub(crate) struct OutputFile {
    given: PathBuf,
    /// With links followed, so that a link stays a link.
    target: PathBuf,
    kind: Kind,
}

#[derive(Debug)]
enum Kind {
    New,
    Existing(Handle),
    /// The file that standard output or standard error goes to, which is added to like them.
    Redirected(Handle),
    /// A pipe or a device.
    Stream,
}

/// The new contents of an [`OutputFile`], ready to take their place.
#[derive(Debug)]
pub(crate) struct Staged<'a> {
    file: &'a OutputFile,
    bytes: &'a [u8],
    /// A twin of the file in all but its contents, where one can be made.
    twin: Option<NamedTempFile>,
}

/// Refuses to print into a file that the run has read, as after `>>`.
pub(crate) fn check_stdout<'a>(
    inputs: impl IntoIterator<Item = &'a PathBuf>,
) -> Result<(), Failure> {
    let Ok(stdout) = Handle::stdout() else { return Ok(()) };
    match inputs.into_iter().find(|input| is_at(&stdout, input)) {
        Some(input) => {
            Err(Failure::about(input, "standard output goes to this file, which is an input"))
        }
        None => Ok(()),
    }
}

/// Whether `path` leads to this ordinary file. Nothing else is opened, since a pipe would wait.
fn is_at(file: &Handle, path: &Path) -> bool {
    path.is_file() && Handle::from_path(path).is_ok_and(|other| other == *file)
}

impl OutputFile {
    /// Makes sure that the file is none of `inputs` and can be written, so that a long run does not
    /// end in that error.
    pub(crate) fn new(path: &Path, inputs: &[PathBuf]) -> Result<Self, Failure> {
        let target = destination(path);
        let is_input = |input: &&PathBuf| {
            destination(input) == target
                || (path.is_file() && Handle::from_path(path).is_ok_and(|own| is_at(&own, input)))
        };
        if let Some(input) = inputs.iter().find(is_input) {
            let cause = format_args!(
                "this would overwrite `{}`, which the run reads; inputs and outputs must be \
                 different files",
                input.display()
            );
            return Err(Failure::about(path, cause));
        }
        let kind = Kind::of(path).map_err(|error| failure(path, &error))?;
        let file = Self { given: path.to_owned(), target, kind };
        file.stage(&[])?;
        Ok(file)
    }

    pub(crate) fn is_same_as(&self, other: &Self) -> bool {
        match (&self.kind, &other.kind) {
            (Kind::Existing(a), Kind::Existing(b)) | (Kind::Redirected(a), Kind::Redirected(b)) => {
                a == b
            }
            _ => self.target == other.target,
        }
    }

    /// Whether it is written through rather than replaced. That may have to wait for a reader.
    pub(crate) fn is_stream(&self) -> bool {
        matches!(self.kind, Kind::Stream | Kind::Redirected(_))
    }

    pub(crate) fn stage<'a>(&'a self, bytes: &'a [u8]) -> Result<Staged<'a>, Failure> {
        let twin = self.twin(bytes).map_err(|error| failure(&self.given, &error))?;
        Ok(Staged { file: self, bytes, twin })
    }

    /// Writes the contents beside the file. Even where that copy cannot take the file's place, it
    /// shows that there is room for them.
    fn twin(&self, bytes: &[u8]) -> io::Result<Option<NamedTempFile>> {
        let old = match &self.kind {
            Kind::New => None,
            Kind::Existing(handle) => Some(handle.as_file().metadata()?),
            Kind::Redirected(_) | Kind::Stream => return Ok(None),
        };
        // Opened as any new file is: a temporary file's own mode would hide it from other users.
        let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
        let folder = self.target.parent().unwrap_or(Path::new("."));
        let mut twin = match tempfile::Builder::new().prefix(".ccopt-").make_in(folder, create) {
            Ok(twin) => twin,
            // A file can be open to writing in a folder that is not.
            Err(_) if old.is_some() => return Ok(None),
            Err(error) => return Err(error),
        };
        let is_alike = old.is_none_or(|old| {
            let is_owned_alike = take_owner(twin.as_file(), &old);
            twin.as_file().set_permissions(old.permissions()).is_ok() && is_owned_alike
        });
        twin.as_file_mut().write_all(bytes)?;
        twin.as_file().sync_all()?;
        Ok(is_alike.then_some(twin))
    }
}

impl Kind {
    fn of(path: &Path) -> io::Result<Self> {
        let found = match fs::metadata(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Self::New),
            found => found?,
        };
        if found.is_dir() {
            Err(ErrorKind::IsADirectory.into())
        } else if !found.is_file() {
            Ok(Self::Stream)
        } else if found.permissions().readonly() {
            Err(ErrorKind::PermissionDenied.into())
        } else {
            let own = Handle::from_file(OpenOptions::new().write(true).open(path)?)?;
            let mut streams = [Handle::stdout(), Handle::stderr()].into_iter().flatten();
            Ok(streams.find(|stream| *stream == own).map_or(Self::Existing(own), Self::Redirected))
        }
    }
}

impl Staged<'_> {
    pub(crate) fn commit(self) -> Result<(), Failure> {
        let Self { file, bytes, twin } = self;
        let moved = twin.map(|twin| twin.persist(&file.target).map(drop).map_err(|e| e.error));
        match (&file.kind, moved) {
            (Kind::Existing(_), None | Some(Err(_))) => overwrite(&file.given, bytes),
            (_, Some(moved)) => moved,
            (Kind::Redirected(stream), None) => stream.as_file().write_all(bytes),
            (_, None) => OpenOptions::new()
                .write(true)
                .open(&file.given)
                .and_then(|mut to| to.write_all(bytes)),
        }
        .map_err(|error| failure(&file.given, &error))
    }
}

/// The absolute path that `path` leads to, even through a link to a file that is not there yet.
fn destination(path: &Path) -> PathBuf {
    let follow = |path: &PathBuf| Some(path.parent()?.join(path.read_link().ok()?));
    let hops = std::iter::successors(std::path::absolute(path).ok(), follow);
    let last = hops.take(MOST_LINKS).last().unwrap_or_else(|| path.to_owned());
    let resolved = || Some(last.parent()?.canonicalize().ok()?.join(last.file_name()?));
    resolved().unwrap_or(last)
}

/// Gives `twin` the owner of the old file, and tells whether it can then stand in for that file.
#[cfg(unix)]
fn take_owner(twin: &File, old: &Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};
    old.nlink() == 1 && fchown(twin, Some(old.uid()), Some(old.gid())).is_ok()
}

/// Here neither the owner nor the hard links can be seen, so the file itself is always written.
#[cfg(not(unix))]
fn take_owner(_twin: &File, _old: &Metadata) -> bool {
    false
}

/// Writes into the file itself, and puts back what it held if that fails.
fn overwrite(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = OpenOptions::new().read(true).write(true).open(path)?;
    let (length, mut covered) = (file.metadata()?.len(), Vec::new());
    (&file).take(bytes.len() as u64).read_to_end(&mut covered)?;
    let mut put = |bytes: &[u8]| {
        file.rewind().and_then(|()| file.write_all(bytes)).and_then(|()| file.sync_all())
    };
    // If putting it back fails too, the first error is still the one to tell.
    let written = put(bytes).inspect_err(|_| drop(put(&covered)));
    let cut = file.set_len(if written.is_ok() { bytes.len() as u64 } else { length });
    written.and(cut)
}

fn failure(path: &Path, error: &io::Error) -> Failure {
    Failure::about(path, format_args!("cannot write the file: {error}"))
}
