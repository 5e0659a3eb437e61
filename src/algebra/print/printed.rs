//! The text of an expression, with the places of its coordinates.

use std::ops::Range;

use super::Notation;
use super::names::write_coordinate;
use crate::base::geometry::Axis;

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

/// In bytes: more than any coordinate's name takes, and than what mostly stands between two of them.
/// A copy of a fixed length is one instruction, and what it writes too far is overwritten by the next.
const BLOCK: usize = 16;

/// A name, padded.
#[derive(Clone, Copy)]
struct PaddedName {
    bytes: [u8; BLOCK],
    len: usize,
}

impl Printed {
    /// Appends the text with `shift` added to the index of each coordinate.
    pub fn write(&self, out: &mut String, shift: i32) {
        let indices = self.coordinates.iter().map(|occurrence| occurrence.index);
        let lowest = indices.min().filter(|_| shift != 0);
        let Some(lowest) = lowest else { return out.push_str(&self.text) };

        let text = self.text.as_bytes();
        let mut names: Vec<Option<PaddedName>> = Vec::new();
        let mut shifted = vec![0; text.len() + (self.coordinates.len() + 1) * BLOCK];
        let mut read = 0;
        let mut written = 0;
        for &Occurrence { ref place, index, axis } in &self.coordinates {
            let between = place.start - read;
            match text.get(read..read + BLOCK).filter(|_| between <= BLOCK) {
                Some(block) => shifted[written..written + BLOCK].copy_from_slice(block),
                None => shifted[written..written + between].copy_from_slice(&text[read..place.start]),
            }
            written += between;

            let slot = 3 * (index - lowest) as usize + axis as usize;
            if slot >= names.len() {
                names.resize(slot + 1, None);
            }
            let name = names[slot].get_or_insert_with(|| self.name(index + shift, axis));
            shifted[written..written + BLOCK].copy_from_slice(&name.bytes);
            written += name.len;
            read = place.end;
        }
        out.push_str(str::from_utf8(&shifted[..written]).unwrap_or_default());
        out.push_str(&self.text[read..]);
    }

    fn name(&self, index: i32, axis: Axis) -> PaddedName {
        let mut name = String::new();
        write_coordinate(&mut name, index, axis, self.notation);
        let mut bytes = [0; BLOCK];
        bytes[..name.len()].copy_from_slice(name.as_bytes());
        PaddedName { bytes, len: name.len() }
    }
}
