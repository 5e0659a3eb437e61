//! The paper's formula.

use std::collections::BTreeMap;

use crate::algebra::expr::{Arena, Id, Index, Invariant, Node, Num, Rewriter, Scalar, Symbol, Vector};
use crate::base::geometry::Layout;
use crate::base::limits;
use crate::base::lists::distinct;

/// The weight of S^-j in (S⁻¹ - id)^k, for j = 0..k. They are those of S^j in (S - id)^k.
pub(crate) fn adjoint_weights(k: u8) -> impl Iterator<Item = (i32, i64)> {
    Invariant { index: Index::Fixed(0), order: k }.stencil()
}

/// (S⁻¹ - id)^k g, where `lowered(j)` is S^-j g.
pub(super) fn adjoint(arena: &mut Arena, k: u8, mut lowered: impl FnMut(&mut Arena, i32) -> Vector) -> Vector {
    let terms: Vec<_> = adjoint_weights(k).map(|(j, weight)| (lowered(arena, j), arena.integer(weight))).collect();
    let sum = arena.combine(terms);
    contracted(arena, sum)
}

/// Writes differences of invariants as invariants of a higher order, wherever that is shorter:
/// I_<1,2> - 2 I_<2,2> + I_<3,2> becomes I_<1,4>.
fn contracted(arena: &mut Arena, v: Vector) -> Vector {
    let Node::Combination(terms) = arena.node(v.0).clone() else { return v };
    // Invariants of one order whose coefficients differ by numbers are a polynomial in S.
    let mut polynomials = BTreeMap::<_, BTreeMap<Index, Num>>::new();
    let mut rest = Vec::new();
    for (vector, coefficient) in terms {
        match (arena.node(vector.0), &arena.terms(coefficient).take(2).collect::<Vec<_>>()[..]) {
            (&Node::Invariant(Invariant { index, order }), &[(factor, number)]) => {
                polynomials
                    .entry((order, factor.0, matches!(index, Index::Fixed(_))))
                    .or_default()
                    .insert(index, number);
            }
            _ => rest.push((vector, coefficient)),
        }
    }

    for ((mut order, factor, _), mut polynomial) in polynomials {
        while let Some(quotient) = divided(arena, &polynomial).filter(|_| usize::from(order) < limits::ORDER) {
            order += 1;
            polynomial = quotient;
        }
        for (index, number) in polynomial {
            rest.push((arena.invariant(Invariant { index, order }), arena.times(number, Scalar(factor))));
        }
    }
    arena.combine(rest)
}

/// The quotient by S - id, if there is no remainder and no index is skipped.
fn divided(arena: &mut Arena, polynomial: &BTreeMap<Index, Num>) -> Option<BTreeMap<Index, Num>> {
    let offsets = polynomial.keys().map(|index| index.number());
    if offsets.clone().next_back()? - offsets.clone().next()? >= polynomial.len() as i32 {
        return None;
    }
    let mut quotient = BTreeMap::new();
    let mut sum = Num::ZERO;
    for (&index, &number) in polynomial {
        let minus = arena.numbers.mul(Num::MINUS_ONE, number);
        sum = arena.numbers.add(sum, minus);
        quotient.extend((sum != Num::ZERO).then_some((index, sum)));
    }
    (sum == Num::ZERO).then_some(quotient)
}

/// On a closed curve, brings the index of each invariant and coordinate within 1..n.
pub(super) fn wrapped(arena: &mut Arena, space: Layout, id: Id) -> Id {
    let rule = |arena: &mut Arena, id| match *arena.node(id) {
        _ if !space.is_closed => Some(id),
        Node::Invariant(Invariant { index: Index::Fixed(m), order }) => {
            Some(arena.invariant(Invariant { index: Index::Fixed(space.wrapped(m)), order }).0)
        }
        Node::Symbol(Symbol::Coordinate(m, axis)) => Some(arena.symbol(Symbol::Coordinate(space.wrapped(m), axis)).0),
        _ => None,
    };
    Rewriter::new(rule).apply(arena, id)
}

/// G_m,k = ∂L/∂I_<m,k>, for each invariant in L.
pub(crate) struct Partials {
    pub g: BTreeMap<Invariant, Vector>,
    pub orders: Vec<u8>,
    space: Layout,
}

impl Partials {
    pub fn of(arena: &mut Arena, lagrangian: Scalar, space: Layout) -> Self {
        let mut g = arena.gradient(lagrangian, space.points() as i32).invariants;
        if space.is_closed {
            for (invariant, partial) in std::mem::take(&mut g) {
                let own = Vector(wrapped(arena, space, partial.0));
                let sum = g
                    .entry(Invariant { index: Index::Fixed(space.wrapped(invariant.first())), ..invariant })
                    .or_insert(Vector::ZERO);
                *sum = arena.add_vectors([*sum, own]);
            }
        }
        Self { orders: distinct(g.keys().map(|invariant| invariant.order)), g, space }
    }

    /// The index that this one stands for.
    pub fn index(&self, m: i32) -> i32 {
        self.space.wrapped(m)
    }

    pub fn get(&self, m: i32, order: u8) -> Option<Vector> {
        self.g.get(&Invariant { index: Index::Fixed(self.index(m)), order }).copied()
    }

    /// The paper's theory: E_m = Σ_k (S⁻¹ - id)^k G_m,k, with S⁻¹ moving along m. It equals ∂L/∂p_m.
    pub fn stationary(&self, arena: &mut Arena, m: i32) -> Vector {
        self.momentum(arena, m, 0)
    }

    /// Σ_k≥r (S⁻¹ - id)^(k-r) G_m,k.
    pub fn momentum(&self, arena: &mut Arena, m: i32, r: u8) -> Vector {
        let term = |&k| adjoint(arena, k - r, |_, j| self.get(m - j, k).unwrap_or(Vector::ZERO));
        let terms: Vec<_> = self.orders.iter().filter(|&&k| k >= r).map(term).collect();
        arena.add_vectors(terms)
    }
}

/// The paper's examples: (S⁻¹ - id)^k [(1,..,1) · G], with S⁻¹ lowering every index inside.
pub(super) fn paper(arena: &mut Arena, k: u8, lowered: impl FnMut(&mut Arena, i32) -> Vector) -> Scalar {
    let ones = arena.literal_from(|_, _| Scalar::ONE);
    let summed = adjoint(arena, k, lowered);
    arena.dot(ones, summed)
}
