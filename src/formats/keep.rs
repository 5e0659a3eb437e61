//! Writing the user's own file again, with only some splices made in it.

use super::drawing::{Drawing, Format};
use super::dxf::{self, DxfVersion};
use super::failure::unreadable;
use super::item::{Item, Primitive, Trace};
use super::network::Network;
use super::read::CurveFile;
use super::render::{Rendering, Style};
use super::revision::{Replacement, Splice};
use super::source::Patch;
use super::svg;
use super::write::{OutputFormat, WriteOptions, Written};
use crate::base::error::Result;
use crate::base::geometry::{Bounds, Curve, Polyline};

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
        let takes_splines =
            self.drawing.holds_splines && !dxf::has_body(self.file.content(), &self.drawing.items[splice.first.item]);
        let style = style(&bridge.curve, if takes_splines { Rendering::Cubic } else { Rendering::Arcs }, options);
        let is_plain = bridge.primitive == Primitive::Segments && style.rendering != Rendering::Polyline;
        let bridge = if is_plain { bridge.clone() } else { style.apply(bridge)? };
        Ok(Splice { bridge: Some(bridge), ..splice })
    }

    /// The item's curve as a polyline of this file can hold it, and how far that may stray from it.
    pub(crate) fn for_polyline(&self, item: &Item, options: &WriteOptions) -> Result<Approximation> {
        if self.is_in_polyline_as_it_is(item) {
            return Ok(Approximation { curve: item.curve.clone(), error: 0.0 });
        }
        let rendering = options.rendering.filter(|&own| own == Rendering::Polyline).unwrap_or(Rendering::Arcs);
        let style = style(&item.curve, rendering, &WriteOptions { rendering: None, ..*options });
        let trace = Trace::new(item.curve.clone(), Primitive::Segments, "");
        Ok(Approximation { curve: style.apply(&trace)?.curve, error: style.tolerance })
    }

    /// An SVG path holds every curve of its file, and a polyline of DXF only lines and arcs.
    pub(crate) fn is_in_polyline_as_it_is(&self, item: &Item) -> bool {
        self.drawing.format == Format::Svg || item.curve.is_lines_and_arcs()
    }

    /// Whether the item can leave the file, or give way to other curves, and change nothing else.
    pub(crate) fn is_replaceable(&self, item: &Item) -> bool {
        item.can_be_regrouped()
            && (self.drawing.format == Format::Svg || dxf::is_replaceable(self.file.content(), item))
    }

    /// Without the text.
    pub(crate) fn into_drawing(self) -> Drawing {
        self.drawing
    }

    pub(crate) fn unchanged(&self) -> Result<Written> {
        self.patched(Vec::new(), Vec::new())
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
            Format::Svg => svg::splices(self.file.content(), &self.drawing, network, splices, &mut notes)?,
            _ => dxf::splices(&self.file, &self.drawing, splices)?,
        };
        self.patched(patches, notes)
    }

    /// The file after these replacements, of items that [allow](Self::is_replaceable) them.
    pub(crate) fn replaced(&self, replacements: &[Replacement], network: &Network) -> Result<Written> {
        let patches = match self.drawing.format {
            Format::Svg => svg::replacements(self.file.content(), &self.drawing, network, replacements)?,
            _ => dxf::replacements(&self.file, &self.drawing, replacements)?,
        };
        self.patched(patches, Vec::new())
    }

    fn patched(&self, patches: Vec<Patch>, notes: Vec<String>) -> Result<Written> {
        let bytes = self.file.patched(patches).map_err(|error| error.about(&self.drawing.name))?;
        Ok(Written { bytes, notes })
    }
}

pub(crate) struct Approximation {
    pub curve: Curve,
    /// Zero if it is the curve itself.
    pub error: f64,
}

/// For a curve that goes into a drawing by itself.
fn style(curve: &Curve, usual: Rendering, options: &WriteOptions) -> Style {
    let length = Polyline::through(curve.even_points(LENGTH_STEPS)).length();
    options.style(usual, length, &Bounds::of(curve.points()))
}
