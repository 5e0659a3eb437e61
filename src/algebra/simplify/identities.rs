//! Identities: sin² + cos² = 1, |a×b|² + (a·b)² = |a|²|b|², x sign(x) = |x|, and two quarter turns in space.

use super::Lengths;
use crate::algebra::expr::{Arena, Expr, Node, Num, Scalar, Vector};
use crate::base::number::Function;

/// Each term is tried against the whole sum, so a longer one is left as it is.
const MOST_TERMS: usize = 48;

/// A factor of a term, and what it equals.
struct Identity {
    factor: Scalar,
    equal: Scalar,
}

/// A sum, with a factor of a term exchanged for as long as that makes it shorter.
pub(super) fn with_identities(arena: &mut Arena, lengths: &mut Lengths, mut sum: Scalar) -> Scalar {
    while let Some(shorter) = exchange_one(arena, lengths, sum) {
        sum = shorter;
    }
    sum
}

fn exchange_one(arena: &mut Arena, lengths: &mut Lengths, sum: Scalar) -> Option<Scalar> {
    let terms: Vec<_> = arena.terms(sum).collect();
    if !(2..=MOST_TERMS).contains(&terms.len()) || !arena.spend(0) {
        return None;
    }
    for &(term, weight) in &terms {
        for (base, power) in arena.factors(term).collect::<Vec<_>>() {
            let Some(Identity { factor, equal }) = identity(arena, term, base, power) else { continue };
            let others = arena.div(term, factor);
            let parts: Vec<_> = arena.terms(equal).collect();
            let parts: Vec<_> = parts
                .into_iter()
                .map(|(part, sign)| (arena.mul(others, part), arena.numbers.mul(sign, weight)))
                .collect();

            // Unless a new term meets an old one, the sum only grows.
            if parts.iter().any(|&(part, _)| terms.iter().any(|&(old, _)| old == arena.as_term(part).0)) {
                let exchanged = arena.linear(terms.iter().copied().filter(|&(old, _)| old != term).chain(parts));
                if lengths.of(arena, exchanged.0) < lengths.of(arena, sum.0) {
                    return Some(exchanged);
                }
            }
        }
    }
    None
}

/// The identity that starts from this power of a base in the term.
fn identity(arena: &mut Arena, term: Scalar, base: Scalar, power: Num) -> Option<Identity> {
    let is_at_least = |arena: &Arena, least: i32| arena.numbers.fraction(power).is_some_and(|(p, q)| p >= least * q);
    match *arena.node(base.0) {
        Node::Call(function @ (Function::Sin | Function::Cos), angle) if is_at_least(arena, 2) => {
            let other = arena.call(if function == Function::Sin { Function::Cos } else { Function::Sin }, angle);
            let [square, other] = [base, other].map(|s| arena.mul(s, s));
            Some(Identity { factor: square, equal: arena.sub(Scalar::ONE, other) })
        }
        Node::Call(Function::Sign, x)
            if power == Num::ONE && arena.factors(term).any(|(own, k)| own == x && k.small() > Some(0)) =>
        {
            Some(Identity { factor: arena.mul(x, base), equal: arena.call(Function::Abs, x) })
        }
        Node::Dot(a, b) if a == b => match *arena.node(a.0) {
            Node::Cross(u, v) if is_at_least(arena, 1) => Some(between(arena, base, u, v)),
            _ => None,
        },
        Node::Dot(a, b) if is_at_least(arena, 2) => {
            let square = arena.mul(base, base);
            Some(between(arena, square, arena.unturned(a).unwrap_or(a), b))
        }
        _ => None,
    }
}

/// `square` is that of the dot product of two vectors, or that of their cross product.
fn between(arena: &mut Arena, square: Scalar, a: Vector, b: Vector) -> Identity {
    let across = match arena.wedge(a, b) {
        Expr::Scalar(area) => arena.mul(area, area),
        Expr::Vector(normal) => arena.dot(normal, normal),
    };
    let along = arena.dot(a, b);
    let along = arena.mul(along, along);
    let lengths = [a, b].map(|v| arena.dot(v, v));
    let whole = arena.product(lengths);
    Identity { factor: square, equal: arena.sub(whole, if square == across { along } else { across }) }
}

/// ((a×b)×b)×b is -|b|² a×b, in whichever order the operands stand.
pub(super) fn without_double_turn(arena: &mut Arena, v: Vector) -> Option<Vector> {
    let Node::Cross(first, second) = *arena.node(v.0) else { return None };
    let other_operand = |arena: &Arena, cross: Vector, axis: Vector| match *arena.node(cross.0) {
        Node::Cross(a, b) if b == axis => Some((a, 1)),
        Node::Cross(a, b) if a == axis => Some((b, -1)),
        _ => None,
    };
    [second, first].into_iter().find_map(|axis| {
        let (once, outer_sign) = other_operand(arena, v, axis)?;
        let (normal, inner_sign) = other_operand(arena, once, axis)?;
        other_operand(arena, normal, axis)?;
        let sign = arena.integer(-outer_sign * inner_sign);
        let square = arena.dot(axis, axis);
        let factor = arena.mul(sign, square);
        Some(arena.scale(factor, normal))
    })
}
