//! The text of an expression, with the places of its terms and coordinates.

use std::ops::Range;

use super::Notation;
use super::names::write_coordinate;
use crate::geometry::Axis;

/// An expression as text. It can be written again with its coordinates shifted, so that one
/// expansion serves all the equations in the interior of a sum.
pub(crate) struct Printed {
    pub(super) notation: Notation,
    pub(super) text: String,
    /// Where each term of the outermost sum starts, but the first.
    pub(super) breaks: Vec<usize>,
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
        self.write_part(out, shift, 0..self.text.len());
    }

    /// The same, term by term.
    pub fn terms(&self, shift: i32) -> impl Iterator<Item = String> {
        self.breaks.iter().copied().chain([self.text.len()]).scan(0, move |start, end| {
            let mut term = String::new();
            self.write_part(&mut term, shift, std::mem::replace(start, end)..end);
            Some(term)
        })
    }

    fn write_part(&self, out: &mut String, shift: i32, Range { mut start, end }: Range<usize>) {
        let within = &self.coordinates[self.coordinates.partition_point(|occurrence| occurrence.place.start < start)..];
        for Occurrence { place, index, axis } in within.iter().take_while(|occurrence| occurrence.place.start < end) {
            out.push_str(&self.text[start..place.start]);
            write_coordinate(out, index + shift, *axis, self.notation);
            start = place.end;
        }
        out.push_str(&self.text[start..end]);
    }
}
