//! The curves that a file holds, whatever its format.

use std::collections::BTreeMap;

use super::text;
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
    pub skipped: BTreeMap<String, usize>,
    pub notes: Vec<String>,
    pub units: Units,
    /// Whether some curve is a fit to samples.
    pub has_fit: bool,
    /// Whether some curve could not be read.
    pub(super) has_lost_curve: bool,
    /// What is left of `limits::DRAWING_PARTS`. Blocks and `<use>` can multiply a small file.
    budget: usize,
}

impl Drawing {
    pub(super) fn empty(name: &str, format: Format) -> Self {
        Self {
            name: name.into(),
            format,
            items: Vec::new(),
            skipped: BTreeMap::new(),
            notes: Vec::new(),
            units: Units::default(),
            has_fit: false,
            has_lost_curve: false,
            budget: limits::DRAWING_PARTS,
        }
    }

    pub(super) fn spend(&mut self, parts: usize) -> Result<()> {
        self.budget = self.budget.checked_sub(parts).ok_or_else(|| {
            Error::new(ErrorKind::Limit, "the drawing has too many parts").with_hint(format!(
                "with blocks written out it may have {} points; save the two curves by themselves",
                limits::DRAWING_PARTS
            ))
        })?;
        Ok(())
    }

    pub(super) fn skip(&mut self, what: impl Into<String>) {
        *self.skipped.entry(text::printable(&what.into())).or_default() += 1;
    }

    /// Lists a curve, or the reason why it could not be made.
    pub(super) fn add(&mut self, curve: Result<Curve>, description: &str, name: &str, is_drawn: bool) -> Result<()> {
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
