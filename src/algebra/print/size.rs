//! An estimate of the length of a text, made before any of it is written.

use rustc_hash::FxHashMap;

use crate::algebra::expr::{Arena, Id, Node, Num};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::limits;

/// The bytes of a typical name or operator.
const NODE_BYTES: usize = 5;

/// Refuses expressions that are small in the arena, but too long once shared parts are written out.
pub(crate) fn check_size(arena: &Arena, roots: &[Id]) -> Result<()> {
    // A bit is 0.3 decimal digits, in the numerator and again in the denominator.
    let digits = |value: Num| match value.small() {
        Some(_) => 2,
        None => arena.numbers.bits(value) as usize * 3 / 5,
    };

    let mut sizes: FxHashMap<Id, usize> = FxHashMap::default();
    for id in arena.reachable(roots.iter().copied(), |_| true) {
        let own = match arena.node(id) {
            Node::Number(value) => digits(*value),
            Node::Sum(terms) => terms.iter().map(|term| 2 + digits(term.1)).sum(),
            _ => NODE_BYTES,
        };
        let size = arena.node(id).operands().iter().fold(own, |size, operand| size.saturating_add(sizes[operand]));
        sizes.insert(id, size);
    }

    if roots.iter().fold(0usize, |size, root| size.saturating_add(sizes[root])) <= limits::PRINTED_BYTES {
        return Ok(());
    }
    Err(Error::new(ErrorKind::Limit, "the equations are too long to print").with_hint(format!(
        "the limit is about {} MB; --form compact is shortest, and --format c shares common parts",
        limits::PRINTED_BYTES >> 20
    )))
}
