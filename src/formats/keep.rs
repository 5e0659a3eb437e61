//! Writing the user's own file again, with only some splices made in it.

use super::drawing::Format;
use super::dxf::{self, DxfVersion};
use super::failure::unreadable;
use super::network::Network;
use super::read::CurveFile;
use super::render::Rendering;
use super::revision::Splice;
use super::svg;
use super::write::{OutputFormat, WriteOptions, Written};
use crate::base::error::Result;
use crate::base::geometry::{Bounds, Polyline};

/// The chords by which a bridge's length is measured for its default tolerance.
const LENGTH_STEPS: usize = 8;

impl CurveFile {
    /// The format in which the drawing can be kept.
    pub(crate) fn own_format(&self) -> Option<OutputFormat> {
        match self.drawing.format {
            Format::Dxf => Some(OutputFormat::Dxf),
            Format::Svg => Some(OutputFormat::Svg),
            Format::Json | Format::Points => None,
        }
    }

    /// Whether a file of this format, in the version that is asked for, can be the drawing itself.
    pub(crate) fn can_keep(&self, format: OutputFormat, options: &WriteOptions) -> bool {
        let own = if self.drawing.holds_splines { DxfVersion::R2000 } else { DxfVersion::R12 };
        self.own_format() == Some(format)
            && (format != OutputFormat::Dxf || options.dxf_version.is_none_or(|asked| asked == own))
    }

    /// Whether bridges can be written into this file as the options ask.
    pub(crate) fn check_rendering(&self, options: &WriteOptions) -> Result<()> {
        match options.rendering {
            Some(Rendering::Cubic | Rendering::Exact) if !self.drawing.holds_splines => {
                Err(unreadable("the drawing is DXF R12, which has no splines")
                    .with_hint("write --as arcs or --as polyline"))
            }
            Some(Rendering::Exact) if self.drawing.format == Format::Svg => {
                Err(unreadable("SVG cannot hold the curves exactly").with_hint("leave out --as exact"))
            }
            _ => Ok(()),
        }
    }

    /// The splice with its bridge as it goes into this file.
    pub(crate) fn rendered(&self, splice: Splice, options: &WriteOptions) -> Result<Splice> {
        let Some(bridge) = &splice.bridge else { return Ok(splice) };
        let curve = &bridge.curve;
        let length = Polyline::through(curve.even_points(LENGTH_STEPS)).length();
        let usual = if self.drawing.holds_splines { Rendering::Cubic } else { Rendering::Arcs };
        let bridge = options.style(usual, length, &Bounds::of(curve.points())).apply(bridge)?;
        Ok(Splice { bridge: Some(bridge), ..splice })
    }

    pub(crate) fn unchanged(&self) -> Result<Written> {
        let bytes = self.file.patched(Vec::new()).map_err(|error| error.about(&self.drawing.name))?;
        Ok(Written { bytes, notes: Vec::new() })
    }

    /// The file after these splices, which have been [rendered](Self::rendered). The network says which
    /// other pieces belong to their contours.
    pub(crate) fn spliced(&self, splices: &[Splice], network: &Network) -> Result<Written> {
        let mut notes = Vec::new();
        let mut bridges = splices.iter().filter_map(|splice| splice.bridge.as_ref());
        if !self.drawing.holds_splines && bridges.any(|bridge| bridge.curve.degree() > 1) {
            notes.push("The drawing is DXF R12, which has no splines, so curves are written as tangent arcs.".into());
        }
        let patches = match self.drawing.format {
            Format::Svg => svg::patches(self.file.content(), &self.drawing, network, splices, &mut notes)?,
            _ => dxf::patches(&self.file, &self.drawing, splices)?,
        };
        let bytes = self.file.patched(patches).map_err(|error| error.about(&self.drawing.name))?;
        Ok(Written { bytes, notes })
    }
}
