//! What the output must know of the input.

use std::sync::Arc;

use crate::base::error::{Error, Result, usage};
use crate::fit::SampleReport;
use crate::formats::{CurveFile, Drawing, Format, ItemEnd, OutputFormat, Primitive, Units, Upright, WriteOptions};

#[derive(Clone, Debug, Default)]
pub(crate) struct Origin {
    pub units: Units,
    pub upright: Upright,
    /// What the left and the right curve were drawn as.
    pub primitives: [Primitive; 2],
    /// If one of them was given by samples, how it is fitted.
    pub fit: Option<SampleReport>,
    /// The one file that holds both.
    pub drawing: Option<Arc<KeptDrawing>>,
    /// What there is to say about the input.
    pub notes: Vec<String>,
}

#[derive(Debug)]
pub(crate) struct KeptDrawing {
    pub opened: CurveFile,
    /// Those at the gap.
    pub ends: [ItemEnd; 2],
}

pub(crate) fn nothing_to_keep() -> Error {
    usage(
        "--keep has no drawing to keep",
        "read both curves from one DXF or SVG file, and write the same format and version",
    )
}

impl Origin {
    pub fn note(&mut self, text: String) {
        if !self.notes.contains(&text) {
            self.notes.push(text);
        }
    }

    pub fn note_reading(&mut self, drawing: &Drawing) {
        drawing.notes.iter().cloned().chain(drawing.skipped_summary()).for_each(|text| self.note(text));
    }

    /// The drawing, if the gap can be written into it in this format. It is an error if the options do not suit it.
    pub fn drawing_to_keep(&self, format: OutputFormat, options: &WriteOptions) -> Result<Option<&KeptDrawing>> {
        let kept = self.drawing.as_deref().filter(|kept| kept.opened.can_keep(format, options));
        kept.map_or(Ok(()), |kept| kept.opened.check_rendering(options)).map(|()| kept)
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
