//! The paper's formula.

use std::collections::{BTreeMap, BTreeSet};

use crate::expr::{Arena, Index, Invariant, Scalar, Vector};

/// The weight of S^-j in (S⁻¹ - id)^k, for j = 0..k. They are those of S^j in (S - id)^k.
pub(crate) fn adjoint_weights(k: u8) -> impl Iterator<Item = (i32, i64)> {
    Invariant { index: Index::Fixed(0), order: k }.stencil()
}

/// (S⁻¹ - id)^k g, where `lowered(j)` is S^-j g.
pub(super) fn adjoint(arena: &mut Arena, k: u8, mut lowered: impl FnMut(&mut Arena, i32) -> Vector) -> Vector {
    let terms: Vec<_> = adjoint_weights(k).map(|(j, weight)| (lowered(arena, j), arena.integer(weight))).collect();
    arena.combine(terms)
}

/// G_m,k = ∂L/∂I_<m,k>, for each invariant in L.
pub(crate) struct Partials {
    pub g: BTreeMap<Invariant, Vector>,
    pub orders: BTreeSet<u8>,
}

impl Partials {
    pub fn of(arena: &mut Arena, lagrangian: Scalar, n: i32) -> Self {
        let g = arena.gradient(lagrangian, n).invariants;
        Self { orders: g.keys().map(|invariant| invariant.order).collect(), g }
    }

    pub fn get(&self, m: i32, order: u8) -> Option<Vector> {
        self.g.get(&Invariant { index: Index::Fixed(m), order }).copied()
    }

    /// The paper's theory: E_m = Σ_k (S⁻¹ - id)^k G_m,k, with S⁻¹ moving along m. It equals ∂L/∂p_m.
    pub fn stationary(&self, arena: &mut Arena, m: i32) -> Vector {
        let term = |&k| adjoint(arena, k, |_, j| self.get(m - j, k).unwrap_or(Vector::ZERO));
        let terms: Vec<_> = self.orders.iter().map(term).collect();
        arena.add_vectors(terms)
    }
}

/// The paper's examples: (S⁻¹ - id)^k [(1,..,1) · G], with S⁻¹ lowering every index inside.
pub(super) fn paper(arena: &mut Arena, k: u8, lowered: impl FnMut(&mut Arena, i32) -> Vector) -> Scalar {
    let (ones, summed) = (arena.literal_from(|_, _| Scalar::ONE), adjoint(arena, k, lowered));
    arena.dot(ones, summed)
}
