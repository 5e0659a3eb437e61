//! The equations at a general index i, and the indices at which they hold.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::RangeInclusive;

use super::Indices;
use super::adjoint::{adjoint, paper};
use crate::algebra::expr::{Arena, Fold, Index, Invariant, Node, Scalar, Series, Symbol, Traits, Vector};
use crate::base::lists::distinct;
use crate::calculus::formulation::Formulation;

/// Why L has no equation at a general index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Obstacle {
    NoSeries,
    Integral,
    Nested,
    WrittenOut,
    /// For the paper's scheme.
    NotUniform,
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NoSeries => "L has no sum or product over its invariants",
            Self::Integral => "L has an integral, whose equations differ from point to point",
            Self::Nested => "a sum or product in L holds another",
            Self::WrittenOut => "a sum or product in L holds another, or has indices that do not move in step",
            Self::NotUniform => {
                "the paper's scheme shifts every index in L, so its equations differ from index to index"
            }
        })
    }
}

/// One sum or product of L.
pub(super) struct Part {
    series: Series,
    pub body: Scalar,
    /// ∂L/∂body. For a sum it is the same at every index.
    pub weight: Scalar,
    /// The invariants of the body that move with the index.
    running: Vec<Invariant>,
    /// Whether the body has the index as a number, which does not wrap round a closed curve as a subscript does.
    counts: bool,
}

impl Part {
    /// The indices at which some term adds to the momentum of this order.
    fn felt(&self, r: u8) -> RangeInclusive<i32> {
        let held = || self.running.iter().filter(|invariant| invariant.order >= r);
        let first = held().map(|invariant| self.series.first + invariant.first()).min();
        let last = held().map(|invariant| self.series.last + invariant.last() - i32::from(r)).max();
        first.unwrap_or(1)..=last.unwrap_or(0)
    }
}

/// Those of these indices at which the momentum of order r lacks no term of the parts.
fn within<'a>(indices: RangeInclusive<i32>, parts: impl Iterator<Item = &'a Part>, r: u8) -> Indices {
    let (mut first, mut last) = indices.into_inner();
    for Part { series, running, .. } in parts {
        for invariant in running.iter().filter(|invariant| invariant.order >= r) {
            first = first.max(series.first + invariant.last() - i32::from(r));
            last = last.min(series.last + invariant.first());
        }
    }
    Indices::between(first, last)
}

/// The part of L that repeats along the curve.
pub(crate) struct Summand {
    pub(super) parts: Vec<Part>,
    /// The derivative of L through term i by each running invariant.
    pub(super) partials: BTreeMap<Invariant, Vector>,
    /// The invariants that L names by a fixed index.
    fixed: Vec<Invariant>,
    n: i32,
    is_closed: bool,
}

impl Summand {
    pub fn of(formulation: &mut Formulation) -> Result<Self, Obstacle> {
        let n = formulation.n();
        let is_closed = formulation.space.is_closed;
        let has_series =
            formulation.writes_out_series || formulation.arena.has(formulation.objective.0, Traits::SERIES);
        if formulation.has_integral() {
            return Err(if has_series { Obstacle::Integral } else { Obstacle::NoSeries });
        }

        let Formulation { arena, objective, .. } = formulation;
        let mut summand =
            Self { parts: Vec::new(), partials: BTreeMap::new(), fixed: arena.invariants(objective.0), n, is_closed };
        for (total, slope) in arena.rolled_gradient(*objective, n).series {
            summand.add(arena, total, slope)?;
        }

        // A series that stands term by term names its points, however many pieces there are.
        match (summand.partials.is_empty(), formulation.writes_out_series) {
            (true, false) => Err(Obstacle::NoSeries),
            (true, true) => Err(Obstacle::WrittenOut),
            (false, true) if summand.interior().is_empty() => Err(Obstacle::WrittenOut),
            (false, _) => Ok(summand),
        }
    }

    /// Adds a sum or product, by which L has this `slope`.
    fn add(&mut self, arena: &mut Arena, total: Scalar, slope: Scalar) -> Result<(), Obstacle> {
        let &Node::Series(series, body) = arena.node(total.0) else { return Ok(()) };
        if arena.has(body.0, Traits::SERIES) {
            return Err(Obstacle::Nested);
        }
        let weight = match series.fold {
            Fold::Sum => slope,
            Fold::Product => {
                let others = arena.div(total, body);
                arena.mul(slope, others)
            }
        };

        let mut running = Vec::new();
        for (invariant, g) in arena.gradient(body, self.n).invariants {
            if matches!(invariant.index, Index::Running(_)) {
                running.push(invariant);
                let partial = self.partials.entry(invariant).or_insert(Vector::ZERO);
                *partial = arena.combine([(*partial, Scalar::ONE), (g, weight)]);
            }
        }
        let counts = arena.symbols([body.0]).contains(&Symbol::Counter);
        self.parts.push(Part { series, body, weight, running, counts });
        Ok(())
    }

    pub fn orders(&self) -> Vec<u8> {
        distinct(self.partials.keys().map(|invariant| invariant.order))
    }

    pub fn names_points(&self) -> bool {
        !self.fixed.is_empty()
    }

    /// The points m at which E_i is E_m: they feel every term around them, and nothing else.
    pub fn interior(&self) -> Indices {
        self.interior_of(0)
    }

    /// The same for the [`momentum`](Self::momentum) of this order.
    pub fn interior_of(&self, r: u8) -> Indices {
        let named = self.fixed.iter().flat_map(|invariant| invariant.first()..=invariant.last() - i32::from(r));
        if self.is_closed {
            // A series that goes round once, with the same term at every index, has no ends.
            let with_ends = self.parts.iter().filter(|part| part.counts || part.series.len() != self.n as usize);
            let wrapped = |m: i32| (m - 1).rem_euclid(self.n) + 1;
            // Points beyond the seam are felt again on its other side.
            let beyond = with_ends.clone().flat_map(|part| part.felt(r)).filter(|m| !(1..=self.n).contains(m));
            return within(1..=self.n, with_ends, r).without(named.chain(beyond).map(wrapped));
        }
        within(2 - i32::from(r)..=self.n - 1, self.parts.iter(), r).without(named)
    }

    /// G_i-j,k: every term that holds I_<i-j,k> contributes.
    fn lowered(&self, arena: &mut Arena, k: u8, j: i32) -> Vector {
        let of_order = self.partials.iter().filter(|(invariant, _)| invariant.order == k);
        let terms: Vec<_> = of_order
            .map(|(invariant, g)| Vector(arena.at_index(g.0, Index::Running(-j - invariant.first()))))
            .collect();
        arena.add_vectors(terms)
    }

    /// G_i,0, which is what E_i has besides the difference of the momentum.
    pub fn force(&self, arena: &mut Arena) -> Vector {
        self.lowered(arena, 0, 0)
    }

    /// Whether a term holds a point other than that of its own index, and not in a difference.
    pub fn has_other_points(&self) -> bool {
        self.partials.keys().any(|invariant| invariant.order == 0 && invariant.first() != 0)
    }

    /// Σ_k≥r (S⁻¹ - id)^(k-r) G_i,k. For r = 0 this is E_i, and for r > 0 Ostrogradsky's momentum.
    pub fn momentum(&self, arena: &mut Arena, r: u8) -> Vector {
        let term = |&k: &u8| adjoint(arena, k - r, |arena, j| self.lowered(arena, k, j));
        let terms: Vec<_> = self.orders().iter().filter(|&&k| k >= r).map(term).collect();
        arena.add_vectors(terms)
    }

    /// The paper's equation for I_<i,k>. It has one form only if lowering the indices in a partial
    /// derivative is the same as moving to an earlier term.
    pub fn paper(&self, arena: &mut Arena, k: u8) -> Result<Scalar, Obstacle> {
        let is_uniform = |part: &Part| {
            !arena.has(part.weight.0, Traits::VARIABLE) && !arena.has(part.body.0, Traits::EXPLICIT) && !part.counts
        };
        if !self.parts.iter().all(is_uniform) {
            return Err(Obstacle::NotUniform);
        }
        Ok(paper(arena, k, |arena, j| self.lowered(arena, k, j)))
    }

    /// The m at which that is the equation for I_<m,k>: every term that could hold it is in L, and nothing else holds it.
    pub fn paper_interior(&self, k: u8) -> Indices {
        let mut first = i32::MIN;
        let mut last = i32::MAX;
        for Part { series, running, .. } in &self.parts {
            for invariant in running.iter().filter(|invariant| invariant.order == k) {
                first = first.max(series.first + invariant.first());
                last = last.min(series.last + invariant.first());
            }
        }
        let named = self.fixed.iter().filter(|invariant| invariant.order == k).map(|invariant| invariant.first());
        Indices::between(first, last).without(named)
    }
}
