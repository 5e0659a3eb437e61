//! Substitution, shifts and unrolling: all of them rebuild an expression from the leaves up.

use rustc_hash::FxHashMap;

use super::{
    Among, Arena, Fold, Id, Index, Invariant, Label, Multiplier, Node, Num, Scalar, Series, Symbol, Traits, Vector,
};
use crate::base::lists::distinct;

/// The work booked for each term of a series before it is written out, so that a huge one fails at once.
const TERM_WORK: usize = 16;

/// A substitution with a memory, so that shared parts are rebuilt once. The rule is asked about a
/// node before its operands. It returns a replacement of the same type, or `None` to look inside.
pub(crate) struct Rewriter<F> {
    rule: F,
    done: FxHashMap<Id, Id>,
}

impl<F: FnMut(&mut Arena, Id) -> Option<Id>> Rewriter<F> {
    pub fn new(rule: F) -> Self {
        Self { rule, done: FxHashMap::default() }
    }

    pub fn scalar(&mut self, arena: &mut Arena, s: Scalar) -> Scalar {
        Scalar(self.apply(arena, s.0))
    }

    pub fn apply(&mut self, arena: &mut Arena, id: Id) -> Id {
        if let Some(&done) = self.done.get(&id) {
            return done;
        }
        if !arena.spend(1) {
            return id;
        }
        let rewritten = (self.rule)(arena, id).unwrap_or_else(|| arena.rebuild(id, &mut |a, id| self.apply(a, id)));
        self.done.insert(id, rewritten);
        rewritten
    }
}

impl Arena {
    /// The node with `f` applied to each operand, simplified again.
    pub fn rebuild(&mut self, id: Id, f: &mut dyn FnMut(&mut Self, Id) -> Id) -> Id {
        let mut operands = self.node(id).operands();
        let mut changed = false;
        for operand in &mut operands {
            let new = f(self, *operand);
            changed |= std::mem::replace(operand, new) != new;
        }
        if changed { self.with_operands(id, &operands) } else { id }
    }

    #[inline(never)]
    fn with_operands(&mut self, id: Id, new: &[Id]) -> Id {
        let s = |k: usize| Scalar(new[k]);
        let v = |k: usize| Vector(new[k]);
        match self.node(id).clone() {
            Node::Number(_) | Node::Symbol(_) | Node::Invariant(_) | Node::Jet(_) | Node::VectorLabel(_) => id,
            Node::Held(hold, inner) => self.held(hold, inner.with(new[0])).id(),
            Node::Opaque(function, mut arguments) => {
                arguments.iter_mut().enumerate().for_each(|(k, argument)| argument.value = s(k));
                self.opaque(function, arguments).0
            }
            Node::ArcIntegral(_) => self.arc_integral(s(0)).0,
            Node::Sum(terms) => self.linear(terms.iter().enumerate().map(|(k, term)| (s(k), term.1))).0,
            Node::Product(factors) => self.monomial(factors.iter().enumerate().map(|(k, factor)| (s(k), factor.1))).0,
            Node::Power(..) => self.power(s(0), s(1)).0,
            Node::Call(function, _) => self.call(function, s(0)).0,
            Node::Atan2(..) => self.atan2(s(0), s(1)).0,
            Node::Dot(..) => self.dot(v(0), v(1)).0,
            Node::Component(_, axis) => self.component(v(0), axis).0,
            Node::Series(series, _) => self.series(series, s(0)).0,
            Node::Integral(_) => self.integral(s(0)).0,
            Node::Literal(_) => self.literal([s(0), s(1), s(2)]).0,
            Node::Perp(_) => self.perp(v(0)).0,
            Node::Cross(..) => self.cross(v(0), v(1)).0,
            Node::Combination(terms) => self.combine((0..terms.len()).map(|k| (v(2 * k), s(2 * k + 1)))).0,
            Node::VectorIntegral(_) => self.vector_integral(v(0)).0,
        }
    }

    /// Puts `index` in place of the running `i`.
    pub fn at_index(&mut self, id: Id, index: Index) -> Id {
        let rule = |arena: &mut Self, id| match (arena.node(id), index) {
            _ if !arena.has(id, Traits::RUNNING) => Some(id),
            (Node::Symbol(Symbol::Counter), Index::Fixed(i)) => Some(arena.integer(i.into()).0),
            (Node::Symbol(Symbol::Counter), Index::Running(i)) => {
                let offset = arena.integer(i.into());
                Some(arena.sum([Scalar(id), offset]).0)
            }
            _ => arena.index_of(id).map(|own| arena.with_index(id, index.plus(own.number()))),
        };
        Rewriter::new(rule).apply(self, id)
    }

    /// The index of a leaf that has one: an invariant, a multiplier, a label or a basis function.
    pub fn index_of(&self, id: Id) -> Option<Index> {
        match *self.node(id) {
            Node::Invariant(Invariant { index, .. })
            | Node::Symbol(Symbol::Multiplier(Multiplier { among: Among::Numbered(index), .. })) => Some(index),
            Node::Symbol(Symbol::Basis { point, .. }) => Some(Index::Fixed(point)),
            ref node => node.as_label()?.index,
        }
    }

    /// Such a leaf with another index. That of a basis function must be fixed.
    fn with_index(&mut self, id: Id, index: Index) -> Id {
        match *self.node(id) {
            Node::Invariant(invariant) => self.invariant(Invariant { index, ..invariant }).0,
            Node::Symbol(Symbol::Multiplier(own)) => {
                self.symbol(Symbol::Multiplier(Multiplier { among: Among::Numbered(index), ..own })).0
            }
            Node::Symbol(Symbol::Basis { order, .. }) => self.symbol(Symbol::Basis { point: index.number(), order }).0,
            ref node => node.as_label().map_or(id, |label| self.label(Label { index: Some(index), ..label })),
        }
    }

    /// The indices of the leaves of an expression outside its series, in order, with the fixed ones first.
    pub fn indices(&self, id: Id) -> Vec<Index> {
        distinct(
            self.reachable([id], |node| !matches!(node, Node::Series(..)))
                .into_iter()
                .filter_map(|id| self.index_of(id)),
        )
    }

    /// Changes the fixed index of each leaf.
    pub fn renumbered(&mut self, id: Id, new: impl Fn(i32) -> Index) -> Id {
        let rule = |arena: &mut Self, id| match arena.index_of(id)? {
            Index::Fixed(old) => Some(arena.with_index(id, new(old))),
            Index::Running(_) => Some(id),
        };
        Rewriter::new(rule).apply(self, id)
    }

    /// Lets go of each held part that passes the test.
    pub fn released(&mut self, id: Id, test: impl Fn(&Self, Id) -> bool + Copy) -> Id {
        let rule = |arena: &mut Self, id| match *arena.node(id) {
            Node::Held(_, inner) if test(arena, id) => Some(arena.released(inner.id(), test)),
            _ => None,
        };
        Rewriter::new(rule).apply(self, id)
    }

    /// S^steps: raises the index of every invariant. Series must have been unrolled.
    pub fn shift(&mut self, id: Id, steps: i32) -> Id {
        let rule = |arena: &mut Self, id| match *arena.node(id) {
            _ if steps == 0 || !arena.has(id, Traits::EXPLICIT) => Some(id),
            Node::Invariant(Invariant { index: Index::Fixed(i), order }) => {
                Some(arena.invariant(Invariant { index: Index::Fixed(i + steps), order }).0)
            }
            _ => None,
        };
        Rewriter::new(rule).apply(self, id)
    }

    /// One series, term by term.
    pub(super) fn write_out(&mut self, series: Series, body: Scalar) -> Scalar {
        if !self.spend(series.len() * TERM_WORK) {
            return Scalar::ZERO;
        }
        let terms: Vec<_> = series.range().map(|i| Scalar(self.at_index(body.0, Index::Fixed(i)))).collect();
        match series.fold {
            Fold::Sum => self.sum(terms),
            Fold::Product => self.product(terms),
        }
    }

    /// Writes out every series.
    pub fn unroller() -> Rewriter<impl FnMut(&mut Self, Id) -> Option<Id>> {
        fn unroll(arena: &mut Arena, id: Id) -> Option<Id> {
            match *arena.node(id) {
                _ if !arena.has(id, Traits::SERIES) => Some(id),
                Node::Series(series, body) => {
                    let body = Rewriter::new(unroll).scalar(arena, body);
                    Some(arena.write_out(series, body).0)
                }
                _ => None,
            }
        }
        Rewriter::new(unroll)
    }

    /// Writes invariants with fixed indices in the coordinates of their points.
    pub fn in_coordinates() -> Rewriter<impl FnMut(&mut Self, Id) -> Option<Id>> {
        Rewriter::new(|arena: &mut Self, id| match *arena.node(id) {
            Node::Invariant(invariant @ Invariant { index: Index::Fixed(_), .. }) => {
                let stencil: Vec<_> = invariant.stencil().map(|(m, w)| (m, arena.numbers.integer(w))).collect();
                Some(arena.combination_of_points(&stencil).0)
            }
            _ => None,
        })
    }

    /// Σ weight × p_m, in coordinates.
    pub fn combination_of_points(&mut self, weights: &[(i32, Num)]) -> Vector {
        self.literal_from(|arena, axis| {
            let terms: Vec<_> = weights.iter().map(|&(m, w)| (arena.symbol(Symbol::Coordinate(m, axis)), w)).collect();
            arena.linear(terms)
        })
    }

    /// Replaces the symbols for which `value` gives an expression.
    pub fn substitution(
        mut value: impl FnMut(&mut Self, Symbol) -> Option<Scalar>,
    ) -> Rewriter<impl FnMut(&mut Self, Id) -> Option<Id>> {
        Rewriter::new(move |arena: &mut Self, id| match *arena.node(id) {
            Node::Symbol(symbol) => value(arena, symbol).map(|s| s.0),
            _ => None,
        })
    }
}
