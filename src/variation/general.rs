//! The equations at a general index i, away from the ends.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use super::adjoint::{adjoint, paper};
use crate::expr::{Arena, Fold, Index, Invariant, Node, Scalar, Symbol, Traits, Vector};
use crate::language::Instance;

/// The part of L that repeats along the curve. Where L is not linear in its sums, each is weighted
/// by ∂L/∂sum, which is the same at every index.
pub(crate) struct Summand {
    /// The derivative of term i with respect to each running invariant.
    pub(super) partials: BTreeMap<Invariant, Vector>,
    /// The points that feel every term around them, and nothing else.
    pub interior: RangeInclusive<i32>,
    /// Whether lowering the indices in a partial derivative is the same as moving to an earlier term.
    is_uniform: bool,
}

impl Summand {
    /// `None` unless L has a sum or product that stays rolled up, and no integral or nested series.
    pub fn of(instance: &mut Instance) -> Option<Self> {
        let (n, has_integral) = (instance.n(), instance.has_integral());
        let Instance { arena, lagrangian, .. } = instance;
        let outer = (!has_integral).then(|| arena.rolled_gradient(*lagrangian, n))?;
        let (mut first, mut last, mut is_uniform) = (2, n - 1, true);
        let mut partials: BTreeMap<Invariant, Vector> = BTreeMap::new();
        for &(total, mut weight) in &outer.series {
            let &Node::Series(series, body) = arena.node(total.0) else { continue };
            if arena.has(body.0, Traits::SERIES) {
                return None;
            }
            if series.fold == Fold::Product {
                let others = arena.div(total, body);
                weight = arena.mul(weight, others);
            }
            is_uniform &= !arena.has(weight.0, Traits::VARIABLE)
                && !arena.has(body.0, Traits::EXPLICIT)
                && !arena.symbols([body.0]).contains(&Symbol::Counter);
            for (invariant, g) in arena.gradient(body, n).invariants {
                if matches!(invariant.index, Index::Running(_)) {
                    (first, last) =
                        (first.max(series.first + invariant.last()), last.min(series.last + invariant.first()));
                    let entry = partials.entry(invariant).or_insert(Vector::ZERO);
                    *entry = arena.combine([(*entry, Scalar::ONE), (g, weight)]);
                }
            }
        }
        // Keep the longest stretch that no invariant with a fixed index touches.
        let touched =
            arena.invariants(lagrangian.0).into_iter().flat_map(|invariant| invariant.first()..=invariant.last());
        let fences: BTreeSet<i32> =
            touched.filter(|m| (first..=last).contains(m)).chain([first - 1, last.max(first - 1) + 1]).collect();
        let stretches = fences.iter().zip(fences.iter().skip(1)).map(|(before, after)| before + 1..=after - 1);
        let interior = stretches.max_by_key(|stretch| stretch.end() - stretch.start())?;
        (!partials.is_empty()).then_some(Self { partials, interior, is_uniform })
    }

    pub fn orders(&self) -> BTreeSet<u8> {
        self.partials.keys().map(|invariant| invariant.order).collect()
    }

    /// G_i-j,k: every term that holds I_<i-j,k> contributes.
    pub(super) fn lowered(&self, arena: &mut Arena, k: u8, j: i32) -> Vector {
        let of_order = self.partials.iter().filter(|(invariant, _)| invariant.order == k);
        let terms: Vec<_> = of_order
            .map(|(invariant, g)| Vector(arena.at_index(g.0, Index::Running(-j - invariant.first()))))
            .collect();
        arena.add_vectors(terms)
    }

    /// Σ_k≥r (S⁻¹ - id)^(k-r) G_i,k. For r = 0 this is E_i, and for r > 0 Ostrogradsky's momentum.
    pub fn momentum(&self, arena: &mut Arena, r: u8) -> Vector {
        let term = |&k: &u8| adjoint(arena, k - r, |arena, j| self.lowered(arena, k, j));
        let terms: Vec<_> = self.orders().range(r..).map(term).collect();
        arena.add_vectors(terms)
    }

    /// The paper's equation for I_<i,k>, if it has the same form at every index.
    pub fn paper(&self, arena: &mut Arena, k: u8) -> Option<Scalar> {
        self.is_uniform.then(|| paper(arena, k, |arena, j| self.lowered(arena, k, j)))
    }
}
