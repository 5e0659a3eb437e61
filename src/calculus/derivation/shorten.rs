//! Simplifying the formulas of a derivation, once for all that are shifts of one another.

use rustc_hash::FxHashMap;

use super::section::{Role, Section};
use crate::algebra::expr::{Arena, Id, Index};
use crate::algebra::print::{Notation, Printer};
use crate::algebra::simplify::{Rewrites, Simplifier};
use crate::base::limits;
use crate::calculus::formulation::Formulation;

/// In characters. The estimate of a length is good enough to judge a longer text by.
const LONGEST_MEASURED: usize = 100_000;
/// In per cent of its text. For a smaller gain a formula keeps the shape that the adjoint gave it.
const LEAST_GAIN: usize = 5;

/// The general formulas come first, in case the budget runs out. The paper's equations get no
/// brackets, so that they show the adjoint's weights as the paper does.
pub(super) fn shorten(formulation: &mut Formulation, sections: &mut [Section]) {
    let rewrites = if formulation.is_stationary() { Rewrites::All } else { Rewrites::Reducing };
    let arena = &mut formulation.arena;
    let mut shortener = Shortener { simplifier: Simplifier::new(rewrites), known: FxHashMap::default() };
    let mut work_left = limits::ALGEBRA_STEPS;
    for role in [Role::General, Role::Conserved, Role::Equations, Role::Step] {
        let chosen = sections.iter_mut().filter(|section| section.role == role);
        for formula in chosen.flat_map(|section| &mut section.formulas) {
            let start = arena.work_done();
            let Ok(value) = arena.attempt(work_left, |arena| shortener.shortened(arena, formula.value)) else { return };
            formula.value = value;
            work_left = work_left.saturating_sub(arena.work_done() - start);
        }
    }
}

struct Shortener {
    simplifier: Simplifier,
    /// For each formula with its lowest fixed index at 0.
    known: FxHashMap<Id, Id>,
}

impl Shortener {
    fn shortened(&mut self, arena: &mut Arena, value: Id) -> Id {
        let shift = if let Some(&Index::Fixed(lowest)) = arena.indices(value).first() { lowest } else { 0 };
        let pattern = arena.renumbered(value, |m| Index::Fixed(m - shift));
        let short = *self.known.entry(pattern).or_insert_with(|| {
            let short = self.simplifier.simplified(arena, pattern);
            let length = |id| Printer::string(arena, Notation::Text, id).len();
            let is_measured = short != pattern && self.simplifier.lengths.of(arena, pattern) <= LONGEST_MEASURED;
            if is_measured && 100 * length(short) > (100 - LEAST_GAIN) * length(pattern) { pattern } else { short }
        });
        if short == pattern { value } else { arena.renumbered(short, |m| Index::Fixed(m + shift)) }
    }
}
