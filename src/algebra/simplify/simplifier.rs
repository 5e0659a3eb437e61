//! The walk that tries the rewrites, from the leaves up.

use rustc_hash::FxHashMap;

use super::Lengths;
use super::cancel::cancelled;
use super::factor::{CommonFactor, Sharing, common_factor, grouped, with_contents_out};
use super::identities::{with_identities, without_double_turn};
use crate::algebra::expr::{Arena, Expr, Fold, Id, Node, Num, Scalar, Series, Traits, Vector, multiplied_out};
use crate::base::limits;
use crate::base::lists::groups_by_key;

/// Multiplying out pays only through the terms that then cancel, which among more than these is rare.
const MOST_TERMS: usize = 100;
/// In characters. Multiplying out loses the structure that a reader knows from L, so it has to earn this much.
const LEAST_GAIN_OF_EXPANDING: usize = 6;
/// The whole budget of one expression is this many times that after which no more is tried. The rest
/// finishes the rewrite at hand, and puts the parts together.
const RESERVE: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rewrites {
    /// Those that make an expression vanish or shrink for good: identities and cancelling.
    Reducing,
    /// Common factors and denominators too.
    All,
}

/// It remembers its results, and has one budget for all that it is given.
pub(crate) struct Simplifier {
    rewrites: Rewrites,
    pub lengths: Lengths,
    done: FxHashMap<Id, Id>,
    work_left: usize,
    /// The arena's work at which no further rewrite is tried on the current expression.
    deadline: usize,
}

impl Simplifier {
    pub fn new(rewrites: Rewrites) -> Self {
        let work_left = limits::SIMPLIFYING_STEPS;
        Self { rewrites, lengths: Lengths::default(), done: FxHashMap::default(), work_left, deadline: 0 }
    }

    pub fn has_budget(&self) -> bool {
        self.work_left > 0
    }

    /// The shortest form that it finds. It never fails, and never uses up the arena's own budget.
    pub fn simplified(&mut self, arena: &mut Arena, id: Id) -> Id {
        if !self.has_budget() {
            return self.done.get(&id).copied().unwrap_or(id);
        }
        let start = arena.work_done();
        let allowance = self.work_left.div_ceil(2);
        self.deadline = start + allowance;
        let result = arena.attempt(RESERVE * allowance, |arena| self.walk(arena, id));
        self.work_left = self.work_left.saturating_sub(arena.work_done() - start);
        result.unwrap_or_else(|_| {
            self.done.clear();
            id
        })
    }

    pub fn scalar(&mut self, arena: &mut Arena, s: Scalar) -> Scalar {
        Scalar(self.simplified(arena, s.0))
    }

    fn walk(&mut self, arena: &mut Arena, id: Id) -> Id {
        if let Some(&done) = self.done.get(&id) {
            return done;
        }
        if !arena.spend(1) || arena.work_done() > self.deadline {
            return id;
        }
        let rebuilt = arena.rebuild(id, &mut |arena, operand| self.walk(arena, operand));
        let rewritten = if arena.work_done() > self.deadline { rebuilt } else { self.rewrite(arena, rebuilt) };
        let best = self.lengths.shortest(arena, id, [rebuilt, rewritten]);
        self.done.insert(id, best);
        best
    }

    #[inline(never)]
    fn rewrite(&mut self, arena: &mut Arena, id: Id) -> Id {
        match *arena.node(id) {
            Node::Sum(_) | Node::Product(_) => self.sum(arena, Scalar(id)).0,
            Node::Cross(..) => without_double_turn(arena, Vector(id)).map_or(id, |v| v.0),
            Node::Atan2(y, x) => without_shared_scale(arena, y, x).0,
            Node::Combination(_) if self.rewrites == Rewrites::All => {
                let grouped = grouped(arena, &mut self.lengths, Expr::Vector(Vector(id))).id();
                let signed = with_contents_out(arena, Vector(grouped));
                self.lengths.shortest(arena, grouped, [signed.0])
            }
            _ => id,
        }
    }

    fn sum(&mut self, arena: &mut Arena, s: Scalar) -> Scalar {
        let mut reduced = self.reduced(arena, s);
        if arena.has(reduced.0, Traits::SERIES | Traits::INTEGRAL) {
            reduced = self.under_one_sign(arena, reduced);
        }
        if self.rewrites == Rewrites::Reducing {
            return reduced;
        }
        let factored = self.factored(arena, reduced);
        let mut candidates = Vec::from_iter(self.over_one_denominator(arena, reduced));
        if let Some(expanded) = multiplied_out(arena, reduced, MOST_TERMS).filter(|&expanded| expanded != reduced) {
            let expanded = self.reduced(arena, expanded);
            candidates.push(self.factored(arena, expanded));
        }
        let best = self.lengths.shortest(arena, factored.0, candidates.into_iter().map(|candidate| candidate.0));
        let gain = self.lengths.of(arena, factored.0) - self.lengths.of(arena, best);
        if gain >= LEAST_GAIN_OF_EXPANDING { Scalar(best) } else { factored }
    }

    fn reduced(&mut self, arena: &mut Arena, s: Scalar) -> Scalar {
        let mut terms = Vec::new();
        for (product, weight) in arena.terms(s).collect::<Vec<_>>() {
            let term = arena.times(weight, product);
            terms.push(cancelled(arena, &mut self.lengths, term));
        }
        let sum = arena.sum(terms);
        with_identities(arena, &mut self.lengths, sum)
    }

    /// The algebra sums and integrates term by term. This tries the identities across the terms of one range.
    fn under_one_sign(&mut self, arena: &mut Arena, s: Scalar) -> Scalar {
        let mut bodies = Vec::<(Option<Series>, Scalar)>::new();
        let mut others = Vec::new();
        for (term, weight) in arena.terms(s).collect::<Vec<_>>() {
            let term = arena.times(weight, term);
            let Some(Accumulation { total, series, body }) = Accumulation::in_term(arena, term) else {
                others.push(term);
                continue;
            };
            let factor = arena.div(term, total);
            bodies.push((series, arena.mul(factor, body)));
        }
        let bodies = groups_by_key(bodies);
        if bodies.iter().all(|(_, alike)| alike.len() < 2) {
            return s;
        }
        for (series, alike) in bodies {
            let body = arena.sum(alike);
            let body = with_identities(arena, &mut self.lengths, body);
            others.push(match series {
                Some(series) => arena.series(series, body),
                None => arena.integral(body),
            });
        }
        let merged = arena.sum(others);
        self.lengths.shorter(arena, s, merged)
    }

    fn factored(&mut self, arena: &mut Arena, s: Scalar) -> Scalar {
        Scalar(grouped(arena, &mut self.lengths, Expr::Scalar(s)).id())
    }

    /// With the numerator multiplied out, and what it then shares with the denominator cancelled.
    fn over_one_denominator(&mut self, arena: &mut Arena, s: Scalar) -> Option<Scalar> {
        let terms: Vec<_> = arena.terms(s).collect();
        if !(2..=MOST_TERMS).contains(&terms.len()) {
            return None;
        }
        let CommonFactor { value, rests } = common_factor(arena, &terms, Sharing::OneDenominator);
        arena.factors(arena.as_term(value).0).find(|&(_, power)| arena.numbers.is_negative(power))?;
        let numerator = arena.sum(rests);
        let numerator = multiplied_out(arena, numerator, MOST_TERMS)?;
        let numerator = with_identities(arena, &mut self.lengths, numerator);
        let candidates = [numerator, self.factored(arena, numerator)].map(|numerator| {
            let ratio = arena.product([value, numerator]);
            cancelled(arena, &mut self.lengths, ratio)
        });
        Some(self.lengths.shorter(arena, candidates[0], candidates[1]))
    }
}

/// A sum over i, or without a `series` an integral.
struct Accumulation {
    total: Scalar,
    series: Option<Series>,
    body: Scalar,
}

impl Accumulation {
    /// One that is a factor of the term, whose other factors could stand under its sign.
    fn in_term(arena: &Arena, term: Scalar) -> Option<Self> {
        if arena.has(term.0, Traits::RUNNING | Traits::ALONG) {
            return None;
        }
        let mut plain_factors = arena.factors(arena.as_term(term).0).filter(|&(_, power)| power == Num::ONE);
        plain_factors.find_map(|(total, _)| match *arena.node(total.0) {
            Node::Series(series @ Series { fold: Fold::Sum, .. }, body) => {
                Some(Self { total, series: Some(series), body })
            }
            Node::Integral(body) => Some(Self { total, series: None, body }),
            _ => None,
        })
    }
}

/// atan2(y, x) without the positive factor of x that y has too, as between two unit tangents.
fn without_shared_scale(arena: &mut Arena, y: Scalar, x: Scalar) -> Scalar {
    let [(across, _), (along, weight)] = [y, x].map(|s| arena.as_term(s));
    let is_scale = |&(base, power): &(Scalar, Num)| {
        let is_length = matches!(arena.node(base.0), Node::Dot(a, b) if a == b) && arena.has(base.0, Traits::VARIABLE);
        is_length && arena.factors(across).any(|factor| factor == (base, power))
    };
    let mut scale: Vec<_> = arena.factors(along).filter(is_scale).collect();
    let size = if arena.numbers.is_negative(weight) { arena.numbers.mul(Num::MINUS_ONE, weight) } else { weight };
    scale.push((arena.number(size), Num::ONE));
    let scale = arena.monomial(scale);
    let [y, x] = [y, x].map(|s| arena.div(s, scale));
    arena.atan2(y, x)
}
