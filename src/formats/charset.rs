//! The encodings that a file may declare, by the names that XML and DXF have for them.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use yore::{CodePage, code_pages};

/// An encoding is declared within so many bytes of the start, if at all. Comments may come before it.
const HEADING: usize = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Charset {
    /// Unicode, and the code pages of Windows and ISO.
    Web(&'static Encoding),
    /// By the number of its code page. DXF up to R12 was written under DOS.
    Dos(u16),
}

fn dos_page(number: u16) -> Option<&'static dyn CodePage> {
    Some(match number {
        437 => &code_pages::CP437,
        737 => &code_pages::CP737,
        850 => &code_pages::CP850,
        852 => &code_pages::CP852,
        855 => &code_pages::CP855,
        857 => &code_pages::CP857,
        860 => &code_pages::CP860,
        861 => &code_pages::CP861,
        862 => &code_pages::CP862,
        863 => &code_pages::CP863,
        864 => &code_pages::CP864,
        865 => &code_pages::CP865,
        866 => &code_pages::CP866,
        869 => &code_pages::CP869,
        _ => return None,
    })
}

impl Charset {
    /// The one that an XML declaration or a DXF header names.
    pub fn declared(bytes: &[u8]) -> Option<Self> {
        let heading = String::from_utf8_lossy(&bytes[..bytes.len().min(HEADING)]).to_ascii_lowercase();
        Self::named(match heading.split_once("$dwgcodepage") {
            Some((_, rest)) => rest.split_whitespace().nth(1)?,
            None => heading.split_once("?>")?.0.split_once("encoding")?.1.split(['"', '\'']).nth(1)?,
        })
    }

    fn named(name: &str) -> Option<Self> {
        let number = ["ansi_", "dos", "cp", "ibm"].iter().find_map(|prefix| name.strip_prefix(prefix)?.parse().ok());
        let label = match number {
            Some(number) if dos_page(number).is_some() => return Some(Self::Dos(number)),
            Some(932) => "shift_jis".into(),
            Some(936) => "gbk".into(),
            Some(950) => "big5".into(),
            Some(number) => format!("windows-{number}"),
            None => name.to_owned(),
        };
        let known = Encoding::for_label(name.as_bytes()).or_else(|| Encoding::for_label(label.as_bytes()));
        known.filter(|encoding| encoding.is_ascii_compatible()).map(Self::Web)
    }

    pub fn name(self) -> String {
        match self {
            Self::Web(encoding) => encoding.name().into(),
            Self::Dos(number) => format!("DOS{number}"),
        }
    }

    pub fn decode(self, bytes: &[u8]) -> String {
        match self {
            Self::Web(encoding) => encoding.decode_without_bom_handling(bytes).0.into_owned(),
            Self::Dos(number) => dos_page(number).map(|page| page.decode_lossy(bytes).into_owned()).unwrap_or_default(),
        }
    }

    pub fn encode(self, text: &str) -> Vec<u8> {
        match self {
            Self::Web(encoding) if encoding == UTF_16LE => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Self::Web(encoding) if encoding == UTF_16BE => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Self::Web(encoding) => encoding.encode(text).0.into_owned(),
            Self::Dos(number) => {
                dos_page(number).map(|page| page.encode_lossy(text, b'?').into_owned()).unwrap_or_default()
            }
        }
    }
}
