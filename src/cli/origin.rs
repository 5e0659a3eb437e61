//! What the output must know of the input.

use std::path::PathBuf;

use super::console::note;
use crate::formats::{Drawing, Format, ItemEnd, Opened, Primitive, Units};
use crate::plot::Upright;
use crate::sampled::SampleReport;

#[derive(Default)]
pub(super) struct Origin {
    pub units: Units,
    pub upright: Upright,
    /// The files that were read, which must not be written over.
    pub files: Vec<PathBuf>,
    /// What the left and the right curve were drawn as.
    pub primitives: [Primitive; 2],
    /// Whether each was given by samples, and if one was, how it is fitted.
    pub is_sampled: [bool; 2],
    pub fit: Option<SampleReport>,
    /// The one file that holds both.
    pub drawing: Option<KeptDrawing>,
    /// What has been said about the input.
    pub notes: Vec<String>,
}

pub(super) struct KeptDrawing {
    pub opened: Opened,
    /// Those at the gap.
    pub ends: [ItemEnd; 2],
}

impl Origin {
    /// It is said at once, since it may explain an error that follows.
    pub fn note(&mut self, text: String) {
        if !self.notes.contains(&text) {
            note(&text);
            self.notes.push(text);
        }
    }

    pub fn adopt(&mut self, drawings: &[&Drawing]) {
        let Some(first) = drawings.iter().find(|drawing| drawing.units.millimetres.is_some()).or(drawings.first())
        else {
            return;
        };
        if drawings.iter().filter_map(|drawing| drawing.units.millimetres).any(|size| !first.units.is(size)) {
            self.note("The two files state different units. Their coordinates are used as they stand, in the units of the first.".into());
        }
        self.units = Units { page: drawings.iter().find_map(|drawing| drawing.units.page), ..first.units };
        if drawings.iter().any(|drawing| drawing.format == Format::Svg) {
            self.upright = Upright::YDown;
        }
    }
}
