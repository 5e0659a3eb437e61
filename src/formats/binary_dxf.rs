//! Binary DXF to ASCII and back, with nothing lost, so that one reader and one editor serve both.

use std::io::Write;

use super::failure::unreadable;
use crate::base::error::{Error, Result};

pub(super) const SENTINEL: &[u8] = b"AutoCAD Binary DXF\r\n\x1a\0";

/// In a string, this byte and the next stand for itself or for a line end.
const ESCAPE: u8 = 1;
const ESCAPED: [(u8, u8); 3] = [(ESCAPE, b'e'), (b'\n', b'n'), (b'\r', b'r')];

/// Up to R12 a group code is one byte, and this one announces a code of two.
const LONG_CODE: u8 = 255;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum CodeWidth {
    OneByte,
    TwoBytes,
}

impl CodeWidth {
    /// The first group code is 0, and the word SECTION follows it.
    pub fn of(bytes: &[u8]) -> Self {
        if bytes.get(SENTINEL.len() + 1) == Some(&0) { Self::TwoBytes } else { Self::OneByte }
    }
}

enum Storage {
    Text,
    Double,
    /// Of so many bytes.
    Integer(usize),
    /// Bytes after their count.
    Chunk,
}

impl Storage {
    fn of(code: u16) -> Self {
        match code {
            10..=59 | 110..=149 | 210..=239 | 460..=469 | 1010..=1059 => Self::Double,
            290..=299 => Self::Integer(1),
            60..=79 | 170..=179 | 270..=289 | 370..=389 | 400..=409 | 1060..=1070 => Self::Integer(2),
            90..=99 | 420..=429 | 440..=459 | 1071 => Self::Integer(4),
            160..=169 => Self::Integer(8),
            310..=319 | 1004 => Self::Chunk,
            _ => Self::Text,
        }
    }
}

fn cut_short() -> Error {
    unreadable("this binary DXF is cut short: it has no EOF mark")
}

fn take<'a>(rest: &mut &'a [u8], count: usize) -> Result<&'a [u8]> {
    rest.split_off(..count).ok_or_else(cut_short)
}

/// Little-endian, with its sign.
fn integer(rest: &mut &[u8], size: usize) -> Result<i64> {
    let mut bytes = [0; 8];
    bytes[8 - size..].copy_from_slice(take(rest, size)?);
    Ok(i64::from_le_bytes(bytes) >> (64 - 8 * size))
}

pub(super) fn to_ascii(bytes: &[u8], width: CodeWidth) -> Result<Vec<u8>> {
    let mut rest = &bytes[SENTINEL.len()..];
    let mut out = Vec::with_capacity(bytes.len() * 3 / 2);
    loop {
        let short = if width == CodeWidth::OneByte { take(&mut rest, 1)?[0] } else { LONG_CODE };
        let code = if short == LONG_CODE { integer(&mut rest, 2)? as u16 } else { short.into() };
        let _ = writeln!(out, "{code}");
        let start = out.len();
        match Storage::of(code) {
            Storage::Double => {
                out.extend(zmij::Buffer::new().format(f64::from_bits(integer(&mut rest, 8)? as u64)).bytes())
            }
            Storage::Integer(size) => out.extend(itoa::Buffer::new().format(integer(&mut rest, size)?).bytes()),
            Storage::Chunk => {
                let count = take(&mut rest, 1)?[0];
                take(&mut rest, count.into())?.iter().for_each(|byte| drop(write!(out, "{byte:02X}")));
            }
            Storage::Text => {
                let length = memchr::memchr(0, rest).ok_or_else(cut_short)?;
                for &byte in &take(&mut rest, length + 1)?[..length] {
                    match ESCAPED.iter().find(|(plain, _)| *plain == byte) {
                        Some(&(_, letter)) => out.extend([ESCAPE, letter]),
                        None => out.push(byte),
                    }
                }
            }
        }
        let is_last = code == 0 && out[start..].eq_ignore_ascii_case(b"EOF");
        out.push(b'\n');
        if is_last {
            return Ok(out);
        }
    }
}

pub(super) fn from_ascii(text: &[u8], width: CodeWidth) -> Result<Vec<u8>> {
    let mut out = SENTINEL.to_vec();
    let mut lines = text.split(|&byte| byte == b'\n');
    while let Some((code, value)) = lines.next().zip(lines.next()) {
        let code: u16 = parsed(code)?;
        match u8::try_from(code) {
            _ if width == CodeWidth::TwoBytes => out.extend(code.to_le_bytes()),
            Ok(short) if short != LONG_CODE => out.push(short),
            _ => out.extend([LONG_CODE].into_iter().chain(code.to_le_bytes())),
        }
        match Storage::of(code) {
            Storage::Double => out.extend(parsed::<f64>(value)?.to_le_bytes()),
            Storage::Integer(size) => out.extend(&parsed::<i64>(value)?.to_le_bytes()[..size]),
            Storage::Chunk => {
                let digit = |byte: u8| char::from(byte).to_digit(16).unwrap_or(0) as u8;
                out.push((value.len() / 2) as u8);
                out.extend(value.chunks_exact(2).map(|pair| 16 * digit(pair[0]) + digit(pair[1])));
            }
            Storage::Text => {
                let mut bytes = value.iter().copied();
                while let Some(byte) = bytes.next() {
                    let letter = if byte == ESCAPE { bytes.next() } else { None };
                    out.push(ESCAPED.iter().find(|(_, own)| Some(*own) == letter).map_or(byte, |(plain, _)| *plain));
                }
                out.push(0);
            }
        }
    }
    Ok(out)
}

fn parsed<T: std::str::FromStr>(line: &[u8]) -> Result<T> {
    let number = std::str::from_utf8(line).ok().and_then(|text| text.trim().parse().ok());
    number.ok_or_else(|| unreadable("a value cannot be written as binary DXF"))
}
