//! A file as text that turns back into the same bytes, so that it can be changed in places.

use std::ops::Range;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::binary_dxf::{self, CodeWidth};
use super::failure::unreadable;
use super::text;
use crate::base::error::Result;

/// An encoding is declared within so many bytes of the start, if at all.
const HEADING: usize = 4096;

#[derive(Clone, Debug)]
pub(crate) struct FileText {
    /// With its byte-order mark and its own line ends.
    text: String,
    encoding: &'static Encoding,
    binary: Option<CodeWidth>,
    /// Whether the encoding is a guess.
    pub is_guessed: bool,
    is_reversible: bool,
}

/// New text for a stretch of the old.
pub(super) struct Patch {
    pub range: Range<usize>,
    pub text: String,
}

impl FileText {
    pub fn decode(mut bytes: Vec<u8>) -> Result<Self> {
        let mut binary = None;
        if bytes.starts_with(binary_dxf::SENTINEL) {
            let width = CodeWidth::of(&bytes);
            bytes = binary_dxf::to_ascii(&bytes, width)?;
            binary = Some(width);
        }
        let wide = text::sniff(&bytes).filter(|&encoding| encoding != UTF_8);
        let bytes = match (wide, String::from_utf8(bytes)) {
            (None, Ok(text)) => {
                return Self { text, encoding: UTF_8, binary, is_guessed: false, is_reversible: true }.checked();
            }
            (_, Ok(text)) => text.into_bytes(),
            (_, Err(error)) => error.into_bytes(),
        };

        let by = |encoding: &'static Encoding, is_guessed: bool| {
            let text = encoding.decode_without_bom_handling(&bytes).0.into_owned();
            Self { is_reversible: encode(&text, encoding) == bytes, text, encoding, binary, is_guessed }
        };
        let stated = || declared(&bytes).map(|encoding| by(encoding, false)).filter(|file| file.is_reversible);
        let marked = wide.or(text::sniff(&bytes)).map(|encoding| by(encoding, false));
        marked.or_else(stated).unwrap_or_else(|| by(WINDOWS_1252, true)).checked()
    }

    fn checked(self) -> Result<Self> {
        text::check_is_text(self.content()).map(|()| self)
    }

    /// Where the content starts: after the byte-order mark and any space.
    fn start(&self) -> usize {
        self.text.len() - self.text.trim_start_matches(|c: char| c == '\u{feff}' || c.is_whitespace()).len()
    }

    /// The text less its byte-order mark, and the padding that old programs put at its end.
    pub fn body(&self) -> &str {
        self.text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}'])
    }

    /// The body from the start of the content.
    pub fn content(&self) -> &str {
        self.text[self.start()..].trim_end_matches(['\0', '\u{1a}'])
    }

    pub fn line_end(&self) -> &'static str {
        match self.text.find(['\r', '\n']).map(|at| &self.text[at..]) {
            Some(rest) if rest.starts_with("\r\n") => "\r\n",
            Some(rest) if rest.starts_with('\r') => "\r",
            _ => "\n",
        }
    }

    /// The file after these changes. They count from the start of the content, and do not overlap.
    pub(super) fn patched(&self, mut patches: Vec<Patch>) -> Result<Vec<u8>> {
        if !self.is_reversible {
            return Err(unreadable(format!("it is not valid {}, so it cannot be kept as it is", self.encoding.name()))
                .with_hint("save it again from the program that made it"));
        }
        patches.sort_by_key(|patch| (patch.range.start, patch.range.end));
        let start = self.start();
        let mut text = String::with_capacity(self.text.len() + patches.iter().map(|p| p.text.len()).sum::<usize>());
        let mut copied = 0;
        for patch in patches {
            let kept = self.text.get(copied..start + patch.range.start);
            text += kept.ok_or_else(|| unreadable("two changes fall on the same part of the file"))?;
            text += &patch.text;
            copied = start + patch.range.end;
        }
        text += &self.text[copied..];
        let bytes = if self.encoding == UTF_8 { text.into_bytes() } else { encode(&text, self.encoding) };
        match self.binary {
            Some(width) => binary_dxf::from_ascii(&bytes, width),
            None => Ok(bytes),
        }
    }
}

fn encode(text: &str, encoding: &'static Encoding) -> Vec<u8> {
    if encoding == UTF_16LE {
        text.encode_utf16().flat_map(u16::to_le_bytes).collect()
    } else if encoding == UTF_16BE {
        text.encode_utf16().flat_map(u16::to_be_bytes).collect()
    } else {
        encoding.encode(text).0.into_owned()
    }
}

/// The encoding that an XML declaration or a DXF header names.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let heading = String::from_utf8_lossy(&bytes[..bytes.len().min(HEADING)]).to_ascii_lowercase();
    let label = match heading.split_once("$dwgcodepage") {
        Some((_, rest)) => match rest.split_whitespace().nth(1)?.strip_prefix("ansi_")? {
            "932" => "shift_jis".into(),
            "936" => "gbk".into(),
            "950" => "big5".into(),
            page => format!("windows-{page}"),
        },
        None => heading.split_once("?>")?.0.split_once("encoding")?.1.split(['"', '\'']).nth(1)?.to_owned(),
    };
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.is_ascii_compatible())
}
