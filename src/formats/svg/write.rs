//! A new SVG file, on the page of the input if that had one.

use std::collections::{HashMap, HashSet};
use std::fmt::Write;

use svgtypes::{Align, Length, LengthUnit, ViewBox};

use super::path_data::{commands, path_data};
use super::xml::escaped;
use crate::base::error::Result;
use crate::base::geometry::Bounds;
use crate::formats::appearance::{Appearance, FillRule};
use crate::formats::colour::Colour;
use crate::formats::failure::unreadable;
use crate::formats::item::Trace;
use crate::formats::units::{Page, Units};

/// Relative to the size of the curves: a smaller spread in z is rounding, and SVG may drop it.
const FLAT: f64 = 1e-9;
/// Relative to the size of the curves: the room around them, so that the page cuts no stroke.
const PAGE_MARGIN: f64 = 0.01;
/// Relative to the page.
const STROKE_WIDTH: f64 = 1.0 / 300.0;

/// A path's layer is its id, or if several share that, its class.
pub(in crate::formats) fn write(traces: &[Trace], units: &Units, tolerance: f64, note: Option<&str>) -> Result<String> {
    let bounds = Trace::bounds(traces);
    if bounds.extent().z > FLAT * bounds.diagonal() {
        return Err(unreadable("SVG cannot hold a curve that leaves the xy plane")
            .with_hint("write DXF, STEP, IGES, JSON or CSV, or draw views with --plot"));
    }
    let widest = traces.iter().filter_map(|trace| trace.appearance.stroke?.width).fold(0.0, f32::max);
    let page = units.page.unwrap_or_else(|| page_around(&bounds.grown(0.5 * f64::from(widest)), units));
    let size = page.view_box.map_or(bounds.diagonal(), |view_box| view_box.w.max(view_box.h));

    let mut svg = format!("<svg xmlns=\"http://www.w3.org/2000/svg\"{}>\n", attributes(&page));
    svg.extend(note.map(|note| format!("<desc>{note}</desc>\n")));
    let shapes = shapes(traces);
    let names: HashSet<_> = shapes.iter().map(|shape| &shape[0].layer).collect();
    let naming = if names.len() == shapes.len() { "id" } else { "class" };
    for shape in &shapes {
        let subpath =
            |Trace { curve, .. }: &&Trace| Ok(path_data(&commands(curve, tolerance)?, curve.start() == curve.end()));
        let data = shape.iter().map(subpath).collect::<Result<Vec<_>>>()?.join(" ");
        let (name, paint) = (escaped(&shape[0].layer), paint(shape[0], STROKE_WIDTH * size));
        let _ = writeln!(svg, "<path {naming}=\"{name}\"{paint} d=\"{data}\"/>");
    }
    Ok(svg + "</svg>\n")
}

/// The traces of each path. Those that bound one filled region share a path, or its holes would be painted over.
fn shapes(traces: &[Trace]) -> Vec<Vec<&Trace>> {
    let mut shapes: Vec<Vec<&Trace>> = Vec::new();
    let mut places = HashMap::new();
    for trace in traces {
        let place =
            trace.appearance.fill.map_or(shapes.len(), |fill| *places.entry(fill.region).or_insert(shapes.len()));
        match shapes.get_mut(place) {
            Some(shape) => shape.push(trace),
            None => shapes.push(vec![trace]),
        }
    }
    shapes
}

/// The attributes that paint a trace, each after a space.
fn paint(trace: &Trace, usual_width: f64) -> String {
    let Appearance { stroke, fill, .. } = trace.appearance;
    let ink = |name: &str, colour: Colour, opacity: f32| {
        let opacity = if opacity < 1.0 { format!(" {name}-opacity=\"{opacity}\"") } else { String::new() };
        format!(" {name}=\"{colour}\"{opacity}")
    };
    let mut text = fill.map_or(" fill=\"none\"".into(), |fill| ink("fill", fill.colour, fill.opacity));
    if fill.is_some_and(|fill| fill.rule == FillRule::EvenOdd) {
        text += " fill-rule=\"evenodd\"";
    }
    text += &match (stroke, fill) {
        (Some(stroke), _) => ink("stroke", stroke.colour, stroke.opacity),
        (None, Some(_)) => return text,
        (None, None) => format!(" stroke=\"{}\"", if trace.layer == "gap" { "#d55e00" } else { "#222" }),
    };
    let width =
        stroke.and_then(|stroke| stroke.width).map_or_else(|| format!("{usual_width:.3e}"), |own| own.to_string());
    format!("{text} stroke-width=\"{width}\"")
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
