//! Where L has a value. The algebra writes sqrt(x)² as x, which has one for x < 0 too, and no answer
//! may lie there. So each root that vanishes leaves a guard behind.

use super::operators::Checker;
use crate::algebra::expr::{Arena, Scalar, Traits};
use crate::base::number::Function;

impl Checker<'_> {
    /// Adds a guard for each root of a variable that one of the `operands` has and their product or power has not.
    pub(super) fn guard_lost_roots(&mut self, operands: impl IntoIterator<Item = Scalar>, result: Scalar) {
        // A weight of zero drops its term, domain and all.
        if result == Scalar::ZERO {
            return;
        }
        let before: Vec<Scalar> = operands.into_iter().flat_map(|operand| radicands(&self.arena, operand)).collect();
        if before.is_empty() {
            return;
        }
        let after = radicands(&self.arena, result);
        for radicand in before.into_iter().filter(|radicand| !after.contains(radicand)) {
            if self.arena.call(Function::Abs, radicand) != radicand {
                let root = self.arena.raise(radicand, 1, 2);
                let positive = self.arena.sum([root, Scalar::ONE]);
                let one = self.arena.call(Function::Sign, positive);
                self.guards.push(self.arena.sub(one, Scalar::ONE));
            }
        }
    }

    /// Applies a sum or an integral to the guards from number `first` on, which arose in its body.
    pub(super) fn total_guards(&mut self, first: usize, total: impl Fn(&mut Arena, Scalar) -> Scalar) {
        for guard in &mut self.guards[first..] {
            *guard = total(&mut self.arena, *guard);
        }
    }

    /// The sum of the guards so far.
    pub fn take_domain(&mut self) -> Scalar {
        self.arena.sum(std::mem::take(&mut self.guards))
    }
}

/// The variables under a root in a product.
fn radicands(arena: &Arena, s: Scalar) -> Vec<Scalar> {
    let (product, _) = arena.as_term(s);
    let roots = arena
        .factors(product)
        .filter(|&(base, exponent)| exponent.small().is_none() && arena.has(base.0, Traits::VARIABLE));
    roots.map(|(base, _)| base).collect()
}
