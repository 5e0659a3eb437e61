//! Telling the format of a file, and handing it to the reader of that format.

use std::path::Path;

use super::drawing::{Drawing, Format};
use super::foreign::Foreign;
use super::source::FileText;
use super::table::{self, TableOptions};
use super::{dxf, json, matrix, svg, text};
use crate::base::error::{Error, ErrorKind, Result, usage};
use crate::base::limits;

/// A DXF file names its first section within so many lines.
const DXF_HEADING: usize = 400;

/// The curves of an SVG, DXF or JSON file, or of a table of points, with the text that they were read from.
///
/// ```
/// use varicurve::{CurveFile, HealOptions, OutputFormat, WriteOptions};
///
/// let svg = r#"<svg xmlns="http://www.w3.org/2000/svg"><path d="M4 0H40V30H0V0H3"/></svg>"#;
/// let healing = CurveFile::from_bytes("frame.svg", svg.into())?.heal(&HealOptions::default())?;
/// assert_eq!((healing.closed_before, healing.closed_after), (0, 1));
/// let written = healing.write(OutputFormat::Svg, &WriteOptions::default())?;
/// assert!(written.bytes.starts_with(b"<svg"));
/// # Ok::<(), varicurve::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct CurveFile {
    pub(crate) drawing: Drawing,
    pub(super) file: FileText,
}

impl CurveFile {
    /// The content tells the format, whatever the file's name says.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::read_columns(path, &[])
    }

    /// The same, with the columns of a table that are x, y and perhaps z, each by its name or its number from 1.
    pub fn read_columns(path: impl AsRef<Path>, columns: &[String]) -> Result<Self> {
        if !matches!(columns.len(), 0 | 2 | 3) {
            return Err(usage(format!("{} columns make no point", columns.len()), "name 2 or 3 of them"));
        }
        let path = path.as_ref();
        let bytes = text::read_file(path, limits::DXF_BYTES)?;
        let is_premultiplied = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("cptw"));
        Self::parse(&path.display().to_string(), bytes, &TableOptions { columns, is_premultiplied })
    }

    /// Reads the content of a file. Errors call it by this name.
    pub fn from_bytes(name: &str, bytes: Vec<u8>) -> Result<Self> {
        Self::parse(name, bytes, &TableOptions::default())
    }

    /// Whether a file is JSON, or in a well-known format that is not read. The reader's error is then the one to give.
    #[cfg(feature = "cli")]
    pub(crate) fn is_recognised(path: &Path) -> bool {
        text::read_file(path, limits::DXF_BYTES).is_ok_and(|bytes| {
            Foreign::of_bytes(&bytes).is_some()
                || FileText::decode(bytes)
                    .is_ok_and(|file| format_of(&file).is_err() || is_json_object(json::after_comments(file.content())))
        })
    }

    /// The content decides the format, whatever the name says.
    fn parse(name: &str, bytes: Vec<u8>, options: &TableOptions) -> Result<Self> {
        let opened = || {
            let size = bytes.len();
            if let Some(foreign) = Foreign::of_bytes(&bytes) {
                return Err(foreign.refusal());
            }
            let file = FileText::decode(bytes)?;
            if file.content().is_empty() {
                return Err(text::empty_file());
            }
            let mut drawing = Drawing::empty(name, format_of(&file).map_err(Foreign::refusal)?);
            if drawing.format != Format::Dxf && size > limits::DRAWING_BYTES {
                let hint = format!("the limit is {} MB", limits::DRAWING_BYTES >> 20);
                return Err(Error::new(ErrorKind::Limit, "it is too large").with_hint(hint));
            }
            if file.is_guessed {
                drawing.notes.push(format!("{name} is not UTF-8, so names in it are read as Windows-1252."));
            }
            read_into(&mut drawing, &file, options)?;
            Ok(Self { drawing, file })
        };
        opened().map_err(|error| error.about(name))
    }
}

fn read_into(drawing: &mut Drawing, file: &FileText, options: &TableOptions) -> Result<()> {
    let text = file.content();
    match (drawing.format, matrix::respelt(text)) {
        (Format::Svg, _) => svg::read(text, drawing),
        (Format::Dxf, _) => dxf::read(text, drawing),
        (_, Some(points)) => table::read(&points, options, drawing),
        (Format::Json, None) => json::read(text, drawing),
        (Format::Points, None) => table::read(file.body(), options, drawing).map_err(|error| {
            // A table may have comments, and rows in brackets.
            if is_json_list(json::after_comments(text)) { json::comment_on_line(1) } else { error }
        }),
    }
}

fn is_json_list(text: &str) -> bool {
    text.strip_prefix('[').is_some_and(|rest| rest.trim_start().starts_with(['[', '{']))
}

fn is_json_object(text: &str) -> bool {
    text.trim_start_matches(|c: char| c == '[' || c.is_whitespace())
        .strip_prefix('{')
        .is_some_and(|rest| rest.trim_start().starts_with('"'))
}

fn format_of(file: &FileText) -> Result<Format, Foreign> {
    let text = file.content();
    let lines: Vec<_> = text::lines(text).map(str::trim).take(DXF_HEADING).collect();
    let is_dxf = lines.windows(2).any(|pair| pair[0] == "0" && pair[1].eq_ignore_ascii_case("SECTION"));
    match text.as_bytes().first() {
        Some(b'<') => Foreign::of_markup(text).map_or(Ok(Format::Svg), Err),
        Some(b'{') => Ok(Format::Json),
        _ if is_json_list(text) || is_json_object(json::after_comments(text)) => Ok(Format::Json),
        _ if is_dxf => Ok(Format::Dxf),
        _ => Foreign::of_lines(file.body()).map_or(Ok(Format::Points), Err),
    }
}
