//! Whether two entities are drawn alike, so that either could be a part of the other.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::record::{Record, capitals, number};
use crate::formats::colour::Colour;
use crate::formats::item::Layer;

/// The line types that an entity has if it names none, on most layers.
const PLAIN_LINE_TYPES: [&str; 3] = ["BYLAYER", "BYBLOCK", "CONTINUOUS"];

/// What makes an entity more than a line. Lines, arcs and polylines can have it, and splines cannot.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Body {
    /// The usual one of a polyline.
    pub width: f64,
    /// Along the z axis, and so negative where the entity's own normal points down.
    pub thickness: f64,
}

impl Body {
    pub fn of(record: &Record) -> Self {
        let value = |code: i32| record.number(code, 0.0).unwrap_or(0.0);
        let width = match &*record.kind {
            "LWPOLYLINE" if value(43) != 0.0 => value(43),
            "LWPOLYLINE" | "POLYLINE" => value(40),
            _ => 0.0,
        };
        let thickness = value(39);
        Self { width, thickness: if thickness != 0.0 && value(230) < 0.0 { -thickness } else { thickness } }
    }
}

/// `colour` is the one that it shows in.
pub(super) fn look(record: &Record, layer: &Layer, colour: Colour) -> u64 {
    let line_type = record.text(6).map(capitals).filter(|name| !PLAIN_LINE_TYPES.contains(&&**name));
    // Negative weights stand for those of the layer, the block and the program.
    let weight = record.text(370).and_then(|text| number(text).ok()).filter(|&weight| weight >= 0.0);
    let Body { width, thickness } = Body::of(record);
    let sizes = [weight.unwrap_or(-1.0), width, thickness].map(|size| (size + 0.0).to_bits());
    FxBuildHasher.hash_one((&layer.name, colour, line_type, sizes))
}
