//! The bytes of a file, unpacked and within the limit on size.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::gzip;
use crate::error::{Cause, Error};
use crate::limits;

pub(super) fn read(path: &Path) -> Result<Vec<u8>, Error> {
    let file = File::open(path).map_err(Cause::Io)?;
    let size =
        file.metadata().map_or(0, |metadata| usize::try_from(metadata.len()).unwrap_or(usize::MAX));
    limits::check(size, limits::FILE_BYTES, "bytes in a file")?;
    let mut bytes = Vec::with_capacity(size);
    let more = read_capped(file, &mut bytes).map_err(Cause::Io)?;
    limits::check(bytes.len() + more, limits::FILE_BYTES, "bytes in a file")?;
    if !bytes.starts_with(&[0x1f, 0x8b]) {
        return Ok(bytes);
    }
    let mut plain = Vec::new();
    let more = read_capped(gzip::Members::new(&bytes), &mut plain).map_err(|error| {
        Error::syntax(format!("the gzip data is cut off or damaged ({error})"))
            .on_line(line_of(&plain))
    })?;
    limits::check(plain.len() + more, limits::FILE_BYTES, "bytes in a file after decompression")?;
    Ok(plain)
}

/// Reads up to the limit on file size. Returns 1 if there is more, and 0 otherwise.
fn read_capped(mut source: impl Read, bytes: &mut Vec<u8>) -> io::Result<usize> {
    // In steps that end on the limit, since `read_to_end` may double a buffer that is already full.
    let mut step = bytes.capacity().max(1 << 16) + 1;
    while bytes.len() < limits::FILE_BYTES {
        step = step.min(limits::FILE_BYTES - bytes.len());
        bytes.try_reserve_exact(step)?;
        if source.by_ref().take(step as u64).read_to_end(bytes)? < step {
            return Ok(0);
        }
        step = bytes.len();
    }
    source.read(&mut [0])
}

/// The line on which these first bytes of a file end.
pub(super) fn line_of(bytes: &[u8]) -> usize {
    1 + bytes.iter().filter(|&&byte| byte == b'\n').count()
}
