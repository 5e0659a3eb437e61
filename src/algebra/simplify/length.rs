//! About how many characters an expression takes as text. Shifts of one expression have one length.

use rustc_hash::FxHashMap;

use crate::algebra::expr::{Arena, Id, Node, Num, Scalar, Symbol, Vector};

/// Typical lengths: `x_3` or `theta_i`, `I_<i,2>`, and a function's name with its brackets.
const SYMBOL: usize = 5;
const INVARIANT: usize = 8;
const CALL: usize = 6;
/// ` + `.
const SIGN: usize = 3;
const BRACKETS: usize = 2;

#[derive(Default)]
pub(crate) struct Lengths(FxHashMap<Id, usize>);

impl Lengths {
    pub fn of(&mut self, arena: &Arena, id: Id) -> usize {
        if let Some(&known) = self.0.get(&id) {
            return known;
        }
        let length = match arena.node(id) {
            Node::Number(value) => digits(arena, *value),
            Node::Symbol(Symbol::Counter | Symbol::Along) => 1,
            Node::Symbol(_) | Node::VectorLabel(_) | Node::Jet(_) => SYMBOL,
            Node::Invariant(_) => INVARIANT,
            Node::Sum(terms) => {
                let minus = usize::from(arena.numbers.is_negative(terms[0].1));
                total(terms.iter().map(|&(term, weight)| self.term(arena, term, weight))) - (SIGN - minus)
            }
            Node::Product(factors) => total(factors.iter().map(|&(base, power)| self.factor(arena, base, power))) - 1,
            Node::Combination(terms) => {
                let term = |&(Vector(vector), coefficient): &(Vector, Scalar)| {
                    let (product, weight) = arena.as_term(coefficient);
                    let scale = if (product, weight) == (Scalar::ONE, Num::ONE) {
                        SIGN
                    } else {
                        self.term(arena, product, weight)
                    };
                    scale.saturating_add(self.bracketed(arena, vector))
                };
                total(terms.iter().map(term)).saturating_sub(SIGN)
            }
            Node::Component(v, _) => self.bracketed(arena, v.0).saturating_add(2),
            Node::Held(_, inner) => self.of(arena, inner.id()),
            _ => self.call(arena, &arena.written_operands(id)),
        };
        self.0.insert(id, length);
        length
    }

    /// The first of the shortest.
    pub fn shortest(&mut self, arena: &Arena, first: Id, others: impl IntoIterator<Item = Id>) -> Id {
        others.into_iter().fold(first, |best, id| if self.of(arena, id) < self.of(arena, best) { id } else { best })
    }

    pub fn shorter(&mut self, arena: &Arena, first: Scalar, other: Scalar) -> Scalar {
        Scalar(self.shortest(arena, first.0, [other.0]))
    }

    fn call(&mut self, arena: &Arena, arguments: &[Id]) -> usize {
        total(arguments.iter().map(|&argument| self.of(arena, argument).saturating_add(2))).saturating_add(CALL - 2)
    }

    fn bracketed(&mut self, arena: &Arena, id: Id) -> usize {
        let is_sum = matches!(arena.node(id), Node::Sum(_) | Node::Combination(_) | Node::Held(..));
        self.of(arena, id).saturating_add(if is_sum { BRACKETS } else { 0 })
    }

    /// With its sign.
    fn term(&mut self, arena: &Arena, product: Scalar, weight: Num) -> usize {
        let number = match weight {
            _ if product == Scalar::ONE => return SIGN + digits(arena, weight),
            Num::ONE | Num::MINUS_ONE => 0,
            _ => digits(arena, weight) + 1,
        };
        self.bracketed(arena, product.0).saturating_add(SIGN + number)
    }

    /// With its `*` or `/`.
    fn factor(&mut self, arena: &Arena, base: Scalar, power: Num) -> usize {
        let is_norm = matches!(arena.node(base.0), Node::Dot(a, b) if a == b);
        let exponent = match arena.numbers.fraction(power).map(|(p, q)| (p.unsigned_abs(), q)) {
            Some((1, 1)) => 0,
            Some((1, 2)) if is_norm => 0,
            Some((_, 1)) => 2,
            Some((_, 2)) if is_norm => 2,
            _ => CALL,
        };
        self.bracketed(arena, base.0).saturating_add(1 + exponent)
    }
}

fn total(lengths: impl Iterator<Item = usize>) -> usize {
    lengths.fold(0, usize::saturating_add)
}

/// Without the sign.
fn digits(arena: &Arena, value: Num) -> usize {
    let count = |bits: u32| (bits as usize * 3).div_ceil(10).max(1);
    match value.small() {
        Some(small) => small.unsigned_abs().checked_ilog10().unwrap_or(0) as usize + 1,
        None => {
            let value = arena.numbers.value(value);
            let below = if value.is_integer() { 0 } else { 1 + count(value.denom().significant_bits()) };
            count(value.numer().significant_bits()) + below
        }
    }
}
