//! A file as text that turns back into the same bytes, so that it can be changed in places.

use std::ops::Range;

use encoding_rs::{UTF_8, WINDOWS_1252};

use super::binary_dxf::{self, CodeWidth};
use super::charset::Charset;
use super::failure::unreadable;
use super::text;
use crate::base::error::Result;

#[derive(Clone, Debug)]
pub(crate) struct FileText {
    /// With its byte-order mark and its own line ends.
    text: String,
    encoding: Charset,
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
                return Self { text, encoding: Charset::Web(UTF_8), binary, is_guessed: false, is_reversible: true }
                    .checked();
            }
            (_, Ok(text)) => text.into_bytes(),
            (_, Err(error)) => error.into_bytes(),
        };

        let by = |encoding: Charset, is_guessed: bool| {
            let text = encoding.decode(&bytes);
            Self { is_reversible: encoding.encode(&text) == bytes, text, encoding, binary, is_guessed }
        };
        let stated = || Charset::declared(&bytes).map(|encoding| by(encoding, false)).filter(|file| file.is_reversible);
        let marked = wide.or(text::sniff(&bytes)).map(|encoding| by(Charset::Web(encoding), false));
        marked.or_else(stated).unwrap_or_else(|| by(Charset::Web(WINDOWS_1252), true)).checked()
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
        let bytes = if self.encoding == Charset::Web(UTF_8) { text.into_bytes() } else { self.encoding.encode(&text) };
        match self.binary {
            Some(width) => binary_dxf::from_ascii(&bytes, width),
            None => Ok(bytes),
        }
    }
}
