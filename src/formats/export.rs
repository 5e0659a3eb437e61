//! Writing the outlines of a whole drawing in another format.

use super::drawing::{Drawing, Format};
use super::failure::unreadable;
use super::item::{Trace, Usage};
use super::units::Units;
use super::write::{Output, OutputFormat, WriteOptions, Written};
use crate::base::error::Result;
use crate::base::geometry::Point;

/// The default tolerance is that for a gap of this share of the drawing.
const GAP_OF_DRAWING: f64 = 0.1;

impl Drawing {
    /// The named layers count as outlines, whatever they are.
    pub fn exported(&self, format: OutputFormat, options: WriteOptions, named_layers: &[String]) -> Result<Written> {
        let mut traces: Vec<_> = self
            .items
            .iter()
            .filter(|item| item.usage_given(named_layers) < Usage::Guide)
            .map(|item| item.trace())
            .collect();
        if traces.is_empty() {
            return Err(unreadable(format!("{} has no outline to write", self.name)));
        }
        let bounds = Trace::bounds(&traces);
        let is_drawing = matches!(self.format, Format::Svg | Format::Dxf);
        let mut notes = Vec::new();
        if is_drawing {
            let has_colours = matches!(format, OutputFormat::Svg | OutputFormat::Dxf);
            let styles = if has_colours { "line types" } else { "styles" };
            notes.push(format!("{} has the outlines alone, without text, guides, hatches or {styles}.", format.name()));
        }
        // These tell curves apart by their names alone.
        if matches!(format, OutputFormat::Json | OutputFormat::Csv) {
            (1..).zip(&mut traces).for_each(|(number, trace): (usize, _)| trace.layer = format!("curve{number}"));
        }

        // y runs down in SVG and up in CAD, and a part must not come out as its mirror image.
        let is_for_cad = matches!(format, OutputFormat::Dxf | OutputFormat::Iges | OutputFormat::Step);
        if (self.format == Format::Svg && is_for_cad) || (self.format == Format::Dxf && format == OutputFormat::Svg) {
            let view_box = self.units.page.and_then(|page| page.view_box);
            let top_and_bottom = view_box.map_or(bounds.low.y + bounds.high.y, |page| 2.0 * page.y + page.h);
            for trace in &mut traces {
                trace.curve = trace.curve.mapped(|point| Point::new(point.x, top_and_bottom - point.y, point.z))?;
            }
            notes.push("Its y axis is turned over, so that the drawing stays upright.".into());
        }

        let units = Units { page: None, ..self.units };
        let output = Output {
            traces,
            units,
            options,
            length: GAP_OF_DRAWING * bounds.diagonal(),
            report: Output::NO_REPORT.into(),
        };
        let written = output.write(format)?;
        Ok(Written { bytes: written.bytes, notes: [notes, written.notes].concat() })
    }
}
