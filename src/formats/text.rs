//! Bytes to text, however the file was saved. Every reader starts here.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::failure::unreadable;
use crate::base::error::{Error, ErrorKind, Result};

pub(crate) fn cannot_read(name: impl std::fmt::Display, error: &std::io::Error) -> Error {
    unreadable(format!("cannot read {name}: {error}"))
}

pub(crate) fn empty_file() -> Error {
    unreadable("the file is empty")
}

pub(crate) fn read_file(path: &Path, limit: usize) -> Result<Vec<u8>> {
    let file = std::fs::File::open(path).map_err(|error| cannot_read(path.display(), &error))?;
    read_all(file, &path.display().to_string(), limit)
}

pub(crate) fn read_all(reader: impl Read, name: &str, limit: usize) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(limit as u64 + 1).read_to_end(&mut bytes).map_err(|error| cannot_read(name, &error))?;
    if bytes.len() > limit {
        return Err(Error::new(ErrorKind::Limit, format!("{name} is too large"))
            .with_hint(format!("the limit is {} MB", limit >> 20)));
    }
    Ok(bytes)
}

/// The encoding that a byte-order mark names, or UTF-16 if most other bytes at the start are zero.
pub(crate) fn sniff(start: &[u8]) -> Option<&'static Encoding> {
    let start = &start[..start.len().min(256)];
    let is_mostly_zero = |first: usize| {
        start.len() > 1 && 3 * start.iter().skip(first).step_by(2).filter(|&&b| b == 0).count() > start.len()
    };
    let unmarked = || {
        [UTF_16BE, UTF_16LE]
            .into_iter()
            .enumerate()
            .find(|&(first, _)| is_mostly_zero(first))
            .map(|(_, encoding)| encoding)
    };
    Encoding::for_bom(start).map(|(encoding, _)| encoding).or_else(unmarked)
}

/// Text that is not UTF-8 or UTF-16 is taken as Windows-1252. The characters that carry meaning are
/// the same in the other Windows code pages, or else become letters, which are an error outside
/// comments. Line ends become `\n`.
pub(crate) fn decode(bytes: &[u8]) -> Result<String> {
    let text = match (sniff(bytes), std::str::from_utf8(bytes)) {
        (Some(encoding), _) => encoding.decode_with_bom_removal(bytes).0,
        (None, Ok(text)) => text.into(),
        (None, Err(_)) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
    };
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}']);
    check_is_text(text)?;
    Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.into() })
}

pub(super) fn check_is_text(text: &str) -> Result<()> {
    if text.contains('\0') {
        return Err(unreadable("this is binary data, or text in UTF-32").with_hint("save it as UTF-8"));
    }
    Ok(())
}

/// The lines of a text, whichever of the three kinds of line end it has.
pub(super) fn lines(mut text: &str) -> impl Iterator<Item = &str> + Clone {
    std::iter::from_fn(move || (!text.is_empty()).then(|| take_line(&mut text)))
}

/// Moves on past a line and its end, and gives the line.
pub(super) fn take_line<'a>(text: &mut &'a str) -> &'a str {
    let end = text.bytes().position(|byte| matches!(byte, b'\n' | b'\r')).unwrap_or(text.len());
    let (line, rest) = text.split_at(end);
    *text = match rest.as_bytes() {
        [] => rest,
        [b'\r', b'\n', ..] => &rest[2..],
        _ => &rest[1..],
    };
    line
}

/// Text from a file, fit to show on a terminal.
pub(crate) fn printable(text: String) -> String {
    const MOST_SHOWN: usize = 200;
    if text.len() <= MOST_SHOWN && !text.contains(char::is_control) {
        return text;
    }
    text.chars().take(MOST_SHOWN).map(|c| if c.is_control() { ' ' } else { c }).collect()
}
