//! From bytes to text, in whichever encoding they are.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::bytes::line_of;
use crate::error::{Error, Warning};
use crate::limits;

/// Decodes Unicode as it is marked, and anything else as the likeliest legacy code page.
pub(super) fn decode(bytes: Vec<u8>, warnings: &mut Vec<Warning>) -> Result<String, Error> {
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return Err(Error::syntax(
            "this is a workbook or a zip archive, not text; save the sheet as CSV, or unpack it",
        ));
    }
    let packers: [(&[u8], &str); 3] =
        [(b"1AY&SY", "bzip2"), (b"\xfd7zXZ", "xz"), (b"\x28\xb5\x2f\xfd", "zstd")];
    // The mark of bzip2 follows `BZh` and a digit.
    let start = bytes.strip_prefix(b"BZh").and_then(|rest| rest.get(1..)).unwrap_or(&bytes);
    if let Some((_, packer)) = packers.iter().find(|(mark, _)| start.starts_with(mark)) {
        return Err(Error::syntax(format!(
            "this is compressed with {packer}; unpack it, or use gzip"
        )));
    }
    let text = if let Some(encoding) = utf16(&bytes) {
        let (text, damaged) = encoding.decode_with_bom_removal(&bytes);
        if damaged {
            let good = text.find(char::REPLACEMENT_CHARACTER).unwrap_or_default();
            return Err(Error::syntax("the UTF-16 text is cut off or damaged")
                .on_line(line_of(&text.as_bytes()[..good])));
        }
        text.into_owned()
    } else {
        String::from_utf8(bytes).or_else(|error| {
            let bytes = error.as_bytes();
            let growth = bytes.iter().filter(|byte| !byte.is_ascii()).count();
            limits::check(bytes.len() + growth, limits::FILE_BYTES, "bytes of text")?;
            let (text, encoding) = decode_legacy(bytes);
            let message = format!(
                "this is not UTF-8, and was read as {}; if names look wrong, save the \
                 file as UTF-8",
                encoding.name()
            );
            let line = line_of(&bytes[..error.utf8_error().valid_up_to()]);
            warnings.push(Warning::new(Some(line), message));
            Ok::<_, Error>(text)
        })?
    };
    match text.find('\0') {
        Some(at) => Err(Error::syntax(
            "this is not text in UTF-8, UTF-16 or a code page: it has a zero byte",
        )
        .on_line(line_of(&text.as_bytes()[..at]))),
        None => Ok(text),
    }
}

/// UTF-16 by its byte-order mark, or by the zero bytes that ASCII characters have in it.
fn utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return (encoding != UTF_8).then_some(encoding);
    }
    let pairs = || bytes.chunks_exact(2).take(512);
    let mostly_zero =
        |side: usize| 2 * pairs().filter(|pair| pair[side] == 0).count() > pairs().count();
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|&(side, _)| mostly_zero(side))
        .map(|(_, encoding)| encoding)
}

fn decode_legacy(bytes: &[u8]) -> (String, &'static Encoding) {
    let wide: usize = bytes
        .utf8_chunks()
        .map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count())
        .sum();
    let stray: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    if wide >= 2 * stray || Encoding::for_bom(bytes).is_some() {
        // UTF-8 into which an editor put a few bytes of its own.
        let pieces = bytes.utf8_chunks().flat_map(|chunk| {
            [chunk.valid().into(), WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0]
        });
        return (pieces.collect(), WINDOWS_1252);
    }
    let mut detector = chardetng::EncodingDetector::new(chardetng::Iso2022JpDetection::Deny);
    for line in
        bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii()).take(1000)
    {
        detector.feed(&line[..line.len().min(1 << 16)], false);
    }
    let encoding = detector.guess(None, chardetng::Utf8Detection::Deny);
    (encoding.decode_without_bom_handling(bytes).0.into_owned(), encoding)
}
