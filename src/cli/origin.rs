//! What the output must know of the input.

use std::path::PathBuf;

use super::console::note;
use crate::formats::{Drawing, Format, Units};
use crate::plot::Upright;

#[derive(Default)]
pub(super) struct Origin {
    pub units: Units,
    pub upright: Upright,
    /// The files that were read, which must not be written over.
    pub files: Vec<PathBuf>,
}

impl Origin {
    pub(super) fn adopt(&mut self, drawings: &[Drawing]) {
        if drawings.is_empty() {
            return;
        }
        let sizes: Vec<f64> = drawings.iter().filter_map(|drawing| drawing.units.millimetres).collect();
        if sizes.iter().any(|size| (size / sizes[0] - 1.0).abs() > 1e-6) {
            note(
                "The two files state different units. Their coordinates are used as they stand, in the units of the first.",
            );
        }
        self.units =
            Units { millimetres: sizes.first().copied(), page: drawings.iter().find_map(|drawing| drawing.units.page) };
        if drawings.iter().any(|drawing| drawing.format == Format::Svg) {
            self.upright = Upright::YDown;
        }
    }
}
