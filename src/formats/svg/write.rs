//! A new SVG file, on the page of the input if that had one.

use std::fmt::Write;

use svgtypes::{Align, Length, LengthUnit, ViewBox};

use super::path_data::{commands, path_data};
use super::xml::escaped;
use crate::base::error::Result;
use crate::base::geometry::Bounds;
use crate::formats::failure::unreadable;
use crate::formats::item::Trace;
use crate::formats::units::{Page, Units};

/// Relative to the size of the curves: a smaller spread in z is rounding, and SVG may drop it.
const FLAT: f64 = 1e-9;
/// Relative to the size of the curves: the room around them, so that the page cuts no stroke.
const PAGE_MARGIN: f64 = 0.01;
/// Relative to the page.
const STROKE_WIDTH: f64 = 1.0 / 300.0;

/// Each trace is a path. Its layer is its id, or if several share that, its class.
pub(in crate::formats) fn write(traces: &[Trace], units: &Units, tolerance: f64, note: Option<&str>) -> Result<String> {
    let bounds = Trace::bounds(traces);
    if bounds.extent().z > FLAT * bounds.diagonal() {
        return Err(unreadable("SVG cannot hold a curve that leaves the xy plane")
            .with_hint("write DXF, STEP, IGES, JSON or CSV, or draw views with --plot"));
    }
    let page = units.page.unwrap_or_else(|| page_around(&bounds, units));
    let size = page.view_box.map_or(bounds.diagonal(), |view_box| view_box.w.max(view_box.h));

    let mut svg = format!("<svg xmlns=\"http://www.w3.org/2000/svg\"{}>\n", attributes(&page));
    svg.extend(note.map(|note| format!("<desc>{note}</desc>\n")));
    let names: std::collections::HashSet<_> = traces.iter().map(|trace| &trace.layer).collect();
    let naming = if names.len() == traces.len() { "id" } else { "class" };
    for Trace { curve, layer, .. } in traces {
        let colour = if layer == "gap" { "#d55e00" } else { "#222" };
        let data = path_data(&commands(curve, tolerance)?, curve.start() == curve.end());
        let _ = writeln!(
            svg,
            "<path {naming}=\"{}\" fill=\"none\" stroke=\"{colour}\" stroke-width=\"{:.3e}\" d=\"{data}\"/>",
            escaped(layer),
            STROKE_WIDTH * size
        );
    }
    Ok(svg + "</svg>\n")
}

fn page_around(bounds: &Bounds, units: &Units) -> Page {
    let bounds = bounds.grown(PAGE_MARGIN * bounds.diagonal());
    let view_box = ViewBox::new(bounds.low.x, bounds.low.y, bounds.extent().x, bounds.extent().y);
    let [width, height] =
        [view_box.w, view_box.h].map(|side| units.millimetres.map(|mm| Length::new(side * mm, LengthUnit::Mm)));
    Page { view_box: Some(view_box), width, height, aspect: Default::default() }
}

fn attributes(page: &Page) -> String {
    let mut text = String::new();
    if let Some(ViewBox { x, y, w, h }) = page.view_box {
        let _ = write!(text, " viewBox=\"{x} {y} {w} {h}\"");
    }
    for (name, length) in [("width", page.width), ("height", page.height)] {
        let Some(Length { number, unit }) = length else { continue };
        let unit = match unit {
            LengthUnit::None => String::new(),
            LengthUnit::Percent => "%".into(),
            named => format!("{named:?}").to_lowercase(),
        };
        let _ = write!(text, " {name}=\"{number}{unit}\"");
    }
    if page.aspect != Default::default() {
        let align = if page.aspect.align == Align::None {
            "none".into()
        } else {
            format!("{:?}", page.aspect.align).replacen('X', "x", 1)
        };
        let _ = write!(text, " preserveAspectRatio=\"{align}{}\"", if page.aspect.slice { " slice" } else { "" });
    }
    text
}
