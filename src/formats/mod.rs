//! Curves from and to files: SVG, DXF, JSON and lists of points.

mod dxf;
mod dxf_entities;
mod fit;
mod gaps;
mod json;
mod path;
mod pick;
mod points;
mod save;
mod svg;
pub(crate) mod text;
mod write;

use std::path::Path;

pub(crate) use gaps::GapLine;
pub(crate) use pick::{Joint, Tip};
pub(crate) use save::save_all;
pub(crate) use write::{Output, OutputFormat};

use crate::error::{Error, ErrorKind, Result};
use crate::geometry::Curve;
use crate::limits;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Svg,
    Dxf,
    Json,
    Points,
}

/// What the rows of a list of points are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rows {
    ControlPoints,
    Samples,
}

/// What a file says about the size of its coordinates.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Units {
    /// The length of one unit.
    pub millimetres: Option<f64>,
    /// The SVG view box: left, top, width and height.
    pub page: Option<[f64; 4]>,
}

/// One curve of a file.
#[derive(Clone, Debug)]
pub(crate) struct Item {
    pub curve: Curve,
    /// What it is and where, such as `SPLINE in block door`.
    pub description: String,
    /// Its SVG id or DXF handle, or empty.
    pub name: String,
    /// False in paper space, or in a block that is never inserted.
    pub is_drawn: bool,
}

/// All that a file holds. Whatever is not among the items is among the skipped.
#[derive(Clone, Debug)]
pub(crate) struct Drawing {
    pub name: String,
    pub format: Format,
    pub items: Vec<Item>,
    /// Things that are no curves, or cannot be read, each with how often it occurs.
    pub skipped: std::collections::BTreeMap<String, usize>,
    pub notes: Vec<String>,
    pub units: Units,
    /// Whether some curve is a fit to samples.
    pub has_fit: bool,
    /// Whether some curve could not be read.
    has_lost_curve: bool,
    /// What is left of `limits::DRAWING_PARTS`. Blocks and `<use>` can multiply a small file.
    budget: usize,
}

fn unreadable(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::File, message)
}

impl Drawing {
    pub fn read(path: &Path, rows: Rows) -> Result<Self> {
        let bytes = text::read_file(path, limits::DRAWING_BYTES)?;
        Self::from_bytes(&path.display().to_string(), &bytes, rows)
    }

    /// The content decides the format, whatever the name says.
    pub fn from_bytes(name: &str, bytes: &[u8], rows: Rows) -> Result<Self> {
        let read = || {
            let foreign = [
                (&b"AutoCAD Binary DXF"[..], "binary DXF"),
                (b"AC10", "DWG"),
                (b"\x1f\x8b", "compressed"),
                (b"PK\x03\x04", "a zip or Excel file"),
            ];
            if let Some((_, what)) = foreign.iter().find(|(magic, _)| bytes.starts_with(magic)) {
                return Err(unreadable(format!("this is {what}")).with_hint("save it as ASCII DXF, plain SVG or CSV"));
            }
            let (text, budget) = (text::decode(bytes)?, limits::DRAWING_PARTS);
            let format = Format::of(&text);
            let (items, skipped, notes, units, has_fit, has_lost_curve) = Default::default();
            let mut drawing =
                Self { name: name.into(), format, items, skipped, notes, units, has_fit, has_lost_curve, budget };
            if text::sniff(bytes).is_none() && std::str::from_utf8(bytes).is_err() {
                drawing.notes.push(format!("{name} is not UTF-8, so names in it are read as Windows-1252."));
            }
            match format {
                Format::Svg => svg::read(&text, &mut drawing),
                Format::Dxf => dxf::read(&text, &mut drawing),
                Format::Json => json::read(&text, rows, &mut drawing),
                Format::Points => points::read(&text, rows, &mut drawing),
            }
            .map(|()| drawing)
        };
        read().map_err(|error| error.about(name))
    }

    fn spend(&mut self, parts: usize) -> Result<()> {
        self.budget = self.budget.checked_sub(parts).ok_or_else(|| {
            Error::new(ErrorKind::Limit, "the drawing has too many parts").with_hint(format!(
                "with blocks written out it may have {} points; save the two curves by themselves",
                limits::DRAWING_PARTS
            ))
        })?;
        Ok(())
    }

    fn skip(&mut self, what: impl Into<String>) {
        *self.skipped.entry(text::printable(&what.into())).or_default() += 1;
    }

    /// Lists a curve, or the reason why it could not be made.
    fn add(&mut self, curve: Result<Curve>, description: &str, name: &str, is_drawn: bool) -> Result<()> {
        match curve {
            Ok(curve) => {
                self.spend(8 + curve.points().len())?;
                self.items.push(Item {
                    curve,
                    description: text::printable(description),
                    name: text::printable(name),
                    is_drawn,
                });
            }
            Err(error) => {
                self.has_lost_curve = true;
                self.skip(format!("{} ({error})", [description, name].join(" ").trim_end()));
            }
        }
        Ok(())
    }

    /// What was skipped, in one line.
    pub fn skipped_summary(&self) -> Option<String> {
        let mut parts: Vec<_> = self.skipped.iter().take(12).map(|(what, count)| format!("{count} × {what}")).collect();
        parts.extend((self.skipped.len() > 12).then(|| "more, which `varicurve list` shows".into()));
        (!parts.is_empty()).then(|| format!("{}: not read as curves: {}.", self.name, parts.join(", ")))
    }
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
