//! The text of an expression, with the places of its coordinates.

use std::ops::Range;

use super::Notation;
use super::names::write_coordinate;
use crate::geometry::Axis;

/// An expression as text. It can be written again with its coordinates shifted, so that one
/// expansion serves all the equations in the interior of a sum.
pub(crate) struct Printed {
    pub(super) notation: Notation,
    pub(super) text: String,
    pub(super) coordinates: Vec<Occurrence>,
}

/// A coordinate, and where its name stands in the text.
pub(super) struct Occurrence {
    pub place: Range<usize>,
    pub index: i32,
    pub axis: Axis,
}

impl Printed {
    /// Appends the text with `shift` added to the index of each coordinate.
    pub fn write(&self, out: &mut String, shift: i32) {
        let mut start = 0;
        for Occurrence { place, index, axis } in &self.coordinates {
            out.push_str(&self.text[start..place.start]);
            write_coordinate(out, index + shift, *axis, self.notation);
            start = place.end;
        }
        out.push_str(&self.text[start..]);
    }
}
