//! Expressions to text, LaTeX, and the input of other algebra systems.

mod names;
mod printer;

pub(crate) use names::symbol_name;
pub(crate) use printer::Printer;

use rustc_hash::FxHashMap;

use crate::error::{Error, ErrorKind, Result};
use crate::expr::{Arena, Id, Node};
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
