//! Healing as a caller meets it: a file in, and the healed file out.

use super::healing::{Healing, heal};
use super::options::HealOptions;
use crate::base::error::{Result, usage};
use crate::base::monitor::MONITORED;
use crate::formats::{CurveFile, OutputFormat, WriteOptions, Written};

impl CurveFile {
    /// Closes every contour of a DXF or SVG drawing, and keeps the rest of the file as it is.
    pub fn heal(self, options: &HealOptions) -> Result<Healing> {
        options.check()?;
        if self.own_format().is_none() {
            let message = format!("{} holds lists of points, and heal takes a DXF or SVG drawing", self.drawing.name);
            return Err(usage(message, "fill the gap between two lists with `varicurve solve`"));
        }
        self.check_rendering(&options.write)?;
        heal(self, options, MONITORED)
    }
}

impl Healing {
    /// The healed file, as it reads.
    pub fn file(&self) -> &CurveFile {
        &self.result
    }

    /// The healed drawing as the content of a file. In another format or version than its own it is the outlines alone, and only
    /// then do the options have a say: [`HealOptions::write`] has shaped the curves in the drawing itself.
    pub fn write(&self, format: OutputFormat, options: &WriteOptions) -> Result<Written> {
        self.result.write_layers(format, options, &self.layers)
    }
}
