//! Writing the outlines of a whole drawing in another format.

use super::drawing::{Drawing, Format};
use super::failure::unreadable;
use super::item::{Trace, Usage};
use super::units::Units;
use super::write::{Output, OutputFormat, WriteOptions, Written};
use crate::error::Result;
use crate::geometry::Point;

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
        let mut notes =
            vec![format!("{} has the outlines alone, without text, guides, hatches or styles.", format.name())];

        // y runs down in SVG and up in the others, and a part must not come out as its mirror image.
        if (self.format == Format::Svg) != (format == OutputFormat::Svg) {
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
            samples: 0,
            report: String::new(),
        };
        let written = output.write(format)?;
        Ok(Written { bytes: written.bytes, notes: [notes, written.notes].concat() })
    }
}
