//! Telling the format of a file, and handing it to the reader of that format.

use std::path::Path;

use super::failure::unreadable;
use super::{Drawing, Format, Rows, dxf, json, points, svg, text};
use crate::error::Result;
use crate::limits;

/// The first bytes of formats that are not read, with what to call them.
const FOREIGN: [(&[u8], &str); 4] = [
    (b"AutoCAD Binary DXF", "binary DXF"),
    (b"AC10", "DWG"),
    (b"\x1f\x8b", "compressed"),
    (b"PK\x03\x04", "a zip or Excel file"),
];

impl Drawing {
    pub fn read(path: &Path, rows: Rows) -> Result<Self> {
        let bytes = text::read_file(path, limits::DRAWING_BYTES)?;
        Self::from_bytes(&path.display().to_string(), &bytes, rows)
    }

    /// The content decides the format, whatever the name says.
    pub fn from_bytes(name: &str, bytes: &[u8], rows: Rows) -> Result<Self> {
        parse(name, bytes, rows).map_err(|error| error.about(name))
    }
}

fn parse(name: &str, bytes: &[u8], rows: Rows) -> Result<Drawing> {
    if let Some((_, what)) = FOREIGN.iter().find(|(magic, _)| bytes.starts_with(magic)) {
        return Err(unreadable(format!("this is {what}")).with_hint("save it as ASCII DXF, plain SVG or CSV"));
    }
    let text = text::decode(bytes)?;
    let mut drawing = Drawing::empty(name, Format::of(&text));
    if text::sniff(bytes).is_none() && std::str::from_utf8(bytes).is_err() {
        drawing.notes.push(format!("{name} is not UTF-8, so names in it are read as Windows-1252."));
    }
    match drawing.format {
        Format::Svg => svg::read(&text, &mut drawing)?,
        Format::Dxf => dxf::read(&text, &mut drawing)?,
        Format::Json => json::read(&text, rows, &mut drawing)?,
        Format::Points => points::read(&text, rows, &mut drawing)?,
    }
    Ok(drawing)
}

impl Format {
    fn of(text: &str) -> Self {
        let lines: Vec<_> = text.trim_start().lines().map(str::trim).take(400).collect();
        let is_dxf = lines.windows(2).any(|pair| pair[0] == "0" && pair[1].eq_ignore_ascii_case("SECTION"));
        match text.trim_start().as_bytes().first() {
            Some(b'<') => Self::Svg,
            Some(b'{') => Self::Json,
            Some(b'[') if text.trim_start()[1..].trim_start().starts_with(['[', '{']) => Self::Json,
            _ if is_dxf => Self::Dxf,
            _ => Self::Points,
        }
    }
}
