//! Expressions to text, LaTeX, and the input of other algebra systems.

mod names;
mod printer;

pub(crate) use names::symbol_name;
pub(crate) use printer::Printer;

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::error::{Error, ErrorKind, Result};
use crate::expr::{Arena, Id, Node};
use crate::geometry::Axis;
use crate::limits;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    /// The `.lag` language. For scalars in coordinates this is plain infix.
    Text,
    Latex,
    /// For scalars in coordinates only, as is `Mathematica`.
    Sympy,
    Mathematica,
}

/// An expression as text. It can be written again with its coordinates shifted, so that one
/// expansion serves all the equations in the interior of a sum.
pub(crate) struct Printed {
    notation: Notation,
    text: String,
    /// Where each term of the outermost sum starts, but the first.
    breaks: Vec<usize>,
    coordinates: Vec<(Range<usize>, i32, Axis)>,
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
        let within = &self.coordinates[self.coordinates.partition_point(|place| place.0.start < start)..];
        for (place, index, axis) in within.iter().take_while(|place| place.0.start < end) {
            out.push_str(&self.text[start..place.start]);
            names::write_coordinate(out, index + shift, *axis, self.notation);
            start = place.end;
        }
        out.push_str(&self.text[start..end]);
    }
}

/// Refuses expressions that are small in the arena, but too long once shared parts are written out.
pub(crate) fn check_size(arena: &Arena, roots: &[Id]) -> Result<()> {
    let digits = |value| match crate::expr::Num::small(value) {
        Some(_) => 2,
        None => arena.numbers.bits(value) as usize * 3 / 5,
    };
    let mut sizes: FxHashMap<Id, usize> = FxHashMap::default();
    for id in arena.reachable(roots.iter().copied(), |_| true) {
        let own = match arena.node(id) {
            Node::Number(value) => digits(*value),
            Node::Sum(terms) => terms.iter().map(|term| 2 + digits(term.1)).sum(),
            _ => 5,
        };
        let size = arena.node(id).operands().iter().fold(own, |size, operand| size.saturating_add(sizes[operand]));
        sizes.insert(id, size);
    }
    if roots.iter().fold(0usize, |size, root| size.saturating_add(sizes[root])) <= limits::PRINTED_BYTES {
        return Ok(());
    }
    Err(Error::new(ErrorKind::Limit, "the equations are too long to print").with_hint(format!(
        "the limit is about {} MB; --form invariants is shorter, and --format c shares common parts",
        limits::PRINTED_BYTES >> 20
    )))
}
