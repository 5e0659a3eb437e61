//! The curves that a file holds, whatever its format.

use std::collections::BTreeMap;

use super::item::{Item, Metadata};
use super::text;
use super::units::Units;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::geometry::Curve;
use crate::base::limits;
use crate::base::monitor::checkpoint;

/// A summary names this many kinds of skipped things.
const MOST_NAMED: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Svg,
    Dxf,
    Json,
    Points,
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
    /// False for DXF up to R12.
    pub holds_splines: bool,
    /// Whether some curve could not be read.
    pub has_lost_curve: bool,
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
            holds_splines: true,
            has_lost_curve: false,
            budget: limits::DRAWING_PARTS,
        }
    }

    pub(super) fn spend(&mut self, parts: usize) -> Result<()> {
        checkpoint();
        self.budget = self.budget.checked_sub(parts).ok_or_else(too_many_parts)?;
        Ok(())
    }

    pub(super) fn skip(&mut self, what: impl Into<String>) {
        *self.skipped.entry(text::printable(what.into())).or_default() += 1;
    }

    /// Lists a curve, or the reason why it could not be made.
    pub(super) fn add(&mut self, curve: Result<Curve>, mut about: Metadata) -> Result<()> {
        match curve {
            Ok(curve) => {
                self.spend(8 + curve.points().len())?;
                about.description = text::printable(about.description);
                about.name = text::printable(about.name);
                self.items.push(Item { curve, about });
            }
            Err(error) => {
                self.has_lost_curve = true;
                self.skip(format!("{} ({error})", [about.description, about.name].join(" ").trim_end()));
            }
        }
        Ok(())
    }

    /// What was skipped, in one line.
    pub fn skipped_summary(&self) -> Option<String> {
        let named = self.skipped.iter().take(MOST_NAMED);
        let mut parts: Vec<_> = named.map(|(what, count)| format!("{count} × {what}")).collect();
        parts.extend((self.skipped.len() > MOST_NAMED).then(|| "more, which `varicurve list` shows".into()));
        (!parts.is_empty()).then(|| format!("{}: not read as curves: {}.", self.name, parts.join(", ")))
    }
}

pub(super) fn too_many_parts() -> Error {
    Error::new(ErrorKind::Limit, "the drawing has too many parts").with_hint(format!(
        "with blocks written out it may have {} parts, of which an entity takes about 15; save a part of it by itself",
        limits::DRAWING_PARTS
    ))
}
