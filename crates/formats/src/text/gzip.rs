//! Compressed data as `gzip` itself takes it.

use std::io::{self, Read};

use flate2::bufread::GzDecoder;

/// The contents of each member of a gzip file in turn. Zeros after a member are padding, as tapes
/// and block devices leave it.
pub(super) struct Members<'a>(GzDecoder<&'a [u8]>);

impl<'a> Members<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Self {
        Self(GzDecoder::new(bytes))
    }
}

impl Read for Members<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.0.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let rest = *self.0.get_ref();
            match rest.iter().position(|&byte| byte != 0) {
                Some(next) => *self = Self::new(&rest[next..]),
                None => return Ok(0),
            }
        }
    }
}
