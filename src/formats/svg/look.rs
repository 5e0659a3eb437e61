//! Whether two shapes are drawn alike, so that either could be a part of the other.

use std::hash::BuildHasher;

use nalgebra::Matrix4;
use rustc_hash::FxBuildHasher;

use super::style::Declared;
use crate::base::decimal::significant;
use crate::formats::appearance::Appearance;
use crate::formats::item::{Layer, Paint};

/// These act on an element as a whole, in its own coordinates.
const EFFECTS: [&str; 3] = ["clip-path", "mask", "filter"];
/// Programs round one width in many ways, as 0.265 and 0.26458, and so it is compared to this many digits.
const DIGITS: usize = 2;

/// The clips, masks and filters of an element and of those around it, as one number.
#[derive(Clone, Copy, Default, Hash)]
pub(super) struct Effects(u64);

impl Effects {
    /// `map` leads from the element's coordinates to the drawing's.
    pub fn with(self, declared: &Declared, map: &Matrix4<f64>) -> Self {
        let own = EFFECTS.into_iter().filter_map(|name| declared.get(name).filter(|&value| value != "none"));
        own.fold(self, |outer, value| Self(FxBuildHasher.hash_one((outer, value, map.map(f64::to_bits)))))
    }
}

/// A shape is known by its stroke, and by its fill only if it has no stroke.
pub(super) fn look(layer: Option<&Layer>, appearance: &Appearance, dashes: Option<&str>, effects: Effects) -> u64 {
    let rounded = |x: f32| significant(x.into(), DIGITS);
    let dashes = dashes.filter(|&dashes| dashes != "none");
    let stroke = appearance.stroke.map(|own| (own.colour, rounded(own.opacity), own.width.map(rounded), dashes));
    let fill = appearance.fill.filter(|_| stroke.is_none()).map(|own| (own.colour.rgb(), rounded(own.opacity)));
    // A shape that states no paint is black.
    let fill = fill.filter(|(colour, opacity)| *colour != [0; 3] || opacity != "1");
    FxBuildHasher.hash_one((layer.map(|layer| &layer.name), stroke, fill, effects))
}

/// Dashes are counted from the start of a path. A gradient, a mask and a filter are by default laid over its bounding box.
pub(super) fn follows_extent(paint: &Paint, declared: &Declared) -> bool {
    let is_set = |value: Option<&str>| value.is_some_and(|value| value != "none");
    let has_gradient = paint.stroke.as_deref().is_some_and(|stroke| stroke.starts_with("url("));
    has_gradient || [paint.dashes.as_deref(), declared.get("mask"), declared.get("filter")].into_iter().any(is_set)
}
