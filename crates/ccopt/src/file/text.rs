//! From the bytes of a file to text: compression, encodings and line ends.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::UnicodeNormalization;

use super::error::{Cause, Error, Warning};
use super::{gzip, limits};

/// Reads a file and hands its text to `parse`. Errors and warnings that name no file get this one.
pub(super) fn with_file<T>(
    path: &Path,
    warnings: &mut Vec<Warning>,
    parse: impl FnOnce(&str, &mut Vec<Warning>) -> Result<T, Error>,
) -> Result<T, Error> {
    about_file(path, warnings, |warnings| {
        parse(&tidy(&decode(read_bytes(path)?, warnings)?)?, warnings)
    })
}

/// Gives this file's name to the errors and warnings of `work` that name none.
pub(super) fn about_file<T>(
    path: &Path,
    warnings: &mut Vec<Warning>,
    work: impl FnOnce(&mut Vec<Warning>) -> Result<T, Error>,
) -> Result<T, Error> {
    let first = warnings.len();
    let parsed = work(warnings).map_err(|error| error.in_file(path));
    for warning in &mut warnings[first..] {
        warning.place.file.get_or_insert_with(|| path.to_owned());
    }
    parsed
}

fn read_bytes(path: &Path) -> Result<Vec<u8>, Error> {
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
fn line_of(bytes: &[u8]) -> usize {
    1 + bytes.iter().filter(|&&byte| byte == b'\n').count()
}

/// Decodes Unicode as it is marked, and anything else as the likeliest legacy code page.
fn decode(bytes: Vec<u8>, warnings: &mut Vec<Warning>) -> Result<String, Error> {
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
            warnings.push(Warning::new(
                Some(line_of(&bytes[..error.utf8_error().valid_up_to()])),
                message,
            ));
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

/// Gives every line a plain line feed, and drops what is not content: byte-order marks, the
/// end-of-file mark of DOS, and a Markdown fence around the whole. Line numbers stay as they were.
pub(super) fn tidy(text: &str) -> Result<Cow<'_, str>, Error> {
    limits::check(text.len(), limits::FILE_BYTES, "bytes of text")?;
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    let fenced = text.trim_start().starts_with("```");
    if !fenced && !text.contains('\r') {
        return Ok(text.into());
    }
    let mut plain = String::with_capacity(text.len() + 1);
    let mut push = |line: &str| {
        plain += if fenced && line.trim_start().starts_with("```") { "" } else { line };
        plain.push('\n');
    };
    // A Windows file that was converted twice ends its lines with two returns and a line feed.
    text.lines()
        .flat_map(|line| line.strip_suffix('\r').unwrap_or(line).split('\r'))
        .for_each(&mut push);
    Ok(plain.into())
}

/// The form in which names are compared, so that `é` is one name however it is stored.
pub(super) fn canonical(name: &str) -> Cow<'_, str> {
    if name.is_ascii() { name.into() } else { name.nfc().collect::<String>().into() }
}

/// The form in which keywords and headings are compared: trimmed, lower case and of normal width.
pub(super) fn folded(word: &str) -> String {
    word.trim().nfkc().flat_map(char::to_lowercase).collect()
}
