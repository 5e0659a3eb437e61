//! The discrete moving frame in the plane: a sum in edge lengths ℓ and turning angles θ alone has
//! equations in those alone.
//!
//! With T_i along edge i and N_i a quarter turn from it, the momentum is A_i T_i + Q_i N_i. The tension
//! A_i is ∂L/∂ℓ_i, and the shear Q_i is (∂L/∂θ_i-1 - ∂L/∂θ_i)/ℓ_i.

use rustc_hash::FxHashMap;

use super::Summand;
use crate::algebra::expr::{Angle, Arena, Id, Index, Invariant, Label, Node, Num, Scalar, Symbol, Traits, Vector};
use crate::algebra::simplify::{Rewrites, Simplifier};
use crate::base::geometry::Dim;
use crate::base::number::Function;

/// e_i+offset.
pub(crate) fn edge(arena: &mut Arena, offset: i32) -> Vector {
    arena.invariant(Invariant { index: Index::Running(offset), order: 1 })
}

pub(crate) fn edge_length(arena: &mut Arena, offset: i32) -> Scalar {
    let edge = edge(arena, offset);
    arena.norm(edge)
}

/// From that edge to the next.
pub(crate) fn turning_angle(arena: &mut Arena, offset: i32) -> Scalar {
    let [from, to] = [offset, offset + 1].map(|offset| edge(arena, offset));
    arena.angle(Angle { from, to })
}

/// The parts of the momentum of edge i along it and across it.
#[derive(Clone, Copy)]
pub(crate) struct EdgeForce {
    pub tension: Scalar,
    pub shear: Scalar,
}

impl EdgeForce {
    /// `None` unless the summand is one of lengths and angles in the plane.
    pub fn of(arena: &mut Arena, summand: &Summand) -> Option<Self> {
        if arena.dim != Dim::Two {
            return None;
        }
        let mut shape = Polygon::new(arena);
        let mut simplifier = Simplifier::new(Rewrites::Reducing);
        let mut by_length = Vec::new();
        let mut by_angle = Vec::new();
        for part in &summand.parts {
            let [weight, body] = [part.weight, part.body].map(|s| {
                let open = arena.released(s.0, |arena, id| arena.has(id, Traits::RUNNING));
                let reduced = simplifier.simplified(arena, open);
                shape.scalar(arena, Scalar(reduced))
            });
            let weight = weight?;
            for (symbol, slope) in arena.local_gradient(body?).symbols {
                let Symbol::Label(Label { number, index: Some(Index::Running(offset)) }) = symbol else { continue };
                let weighted = arena.mul(weight, slope);
                let own = Scalar(arena.at_index(weighted.0, Index::Running(-offset)));
                if number == shape.length.number { by_length.push(own) } else { by_angle.push(own) }
            }
        }

        let moment = arena.sum(by_angle);
        let earlier = Scalar(arena.at_index(moment.0, Index::Running(-1)));
        let drop = arena.sub(earlier, moment);
        let length = shape.member(arena, shape.length, 0);
        let parts = [arena.sum(by_length), arena.div(drop, length)];
        let [tension, shear] = parts.map(|part| shape.in_edges(arena, part));
        Some(Self { tension, shear })
    }

    /// E_i = P_i-1 - P_i along T_i and along N_i. The earlier frame is turned back by θ_i-1.
    pub fn balance(self, arena: &mut Arena) -> [Scalar; 2] {
        let angle = turning_angle(arena, -1);
        let [cosine, sine] = [Function::Cos, Function::Sin].map(|function| arena.call(function, angle));
        let [tension, shear] = [self.tension, self.shear].map(|s| Scalar(arena.at_index(s.0, Index::Running(-1))));
        let [a, b, c, d] =
            [(tension, cosine), (shear, sine), (shear, cosine), (tension, sine)].map(|(a, b)| arena.mul(a, b));
        [
            arena.linear([(a, Num::ONE), (b, Num::ONE), (self.tension, Num::MINUS_ONE)]),
            arena.linear([(c, Num::ONE), (d, Num::MINUS_ONE), (self.shear, Num::MINUS_ONE)]),
        ]
    }
}

/// A multiple of an edge, turned by some quarters, or with no edge of p_i itself.
#[derive(Clone, Copy)]
struct Leg {
    coefficient: Scalar,
    edge: Option<i32>,
    quarters: i32,
}

/// Writes scalars in symbols for the lengths and the angles.
struct Polygon {
    length: Label,
    angle: Label,
    done: FxHashMap<Id, Option<Id>>,
}

impl Polygon {
    fn new(arena: &mut Arena) -> Self {
        let [length, angle] = [edge_length(arena, 0), turning_angle(arena, 0)];
        Self {
            length: arena.new_label("ell", length.0),
            angle: arena.new_label("theta", angle.0),
            done: FxHashMap::default(),
        }
    }

    fn member(&self, arena: &mut Arena, label: Label, offset: i32) -> Scalar {
        Scalar(arena.label(Label { index: Some(Index::Running(offset)), ..label }))
    }

    /// The way back.
    fn in_edges(&self, arena: &mut Arena, s: Scalar) -> Scalar {
        let mut substitution = Arena::substitution(|arena, symbol| match symbol {
            Symbol::Label(Label { number, index: Some(index) }) if number == self.length.number => {
                Some(edge_length(arena, index.number()))
            }
            Symbol::Label(Label { index: Some(index), .. }) => Some(turning_angle(arena, index.number())),
            _ => None,
        });
        substitution.scalar(arena, s)
    }

    fn scalar(&mut self, arena: &mut Arena, s: Scalar) -> Option<Scalar> {
        if !arena.has(s.0, Traits::RUNNING) {
            return Some(s);
        }
        if let Some(&done) = self.done.get(&s.0) {
            return done.map(Scalar);
        }
        let converted = match (self.turning(arena, s), arena.node(s.0)) {
            (Some(angle), _) => Some(angle),
            (_, &Node::Dot(a, b)) => self.dot(arena, a, b),
            (_, Node::Component(..)) => None,
            _ => {
                let mut is_whole = true;
                let rebuilt = arena.rebuild(s.0, &mut |arena, operand| {
                    let converted = self.scalar(arena, Scalar(operand));
                    is_whole &= converted.is_some();
                    converted.map_or(operand, |converted| converted.0)
                });
                is_whole.then_some(Scalar(rebuilt))
            }
        };
        self.done.insert(s.0, converted.map(|converted| converted.0));
        converted
    }

    /// ±θ, if that is what the scalar is.
    fn turning(&self, arena: &mut Arena, s: Scalar) -> Option<Scalar> {
        let Angle { from, to } = arena.as_angle(s.0)?;
        let offset = |v: Vector| match *arena.node(v.0) {
            Node::Invariant(Invariant { index: Index::Running(offset), order: 1 }) => Some(offset),
            _ => None,
        };
        let [from, to] = [offset(from)?, offset(to)?];
        let angle = ((to - from).abs() == 1).then(|| self.member(arena, self.angle, from.min(to)))?;
        Some(if from < to { angle } else { arena.neg(angle) })
    }

    fn dot(&mut self, arena: &mut Arena, a: Vector, b: Vector) -> Option<Scalar> {
        let [a, b] = [self.edges(arena, a)?, self.edges(arena, b)?];
        let mut terms = Vec::new();
        for (first, second) in a.iter().flat_map(|first| b.iter().map(move |second| (first, second))) {
            let [from, to] = [first.edge?, second.edge?];
            if !arena.spend(1 + from.abs_diff(to) as usize) {
                return None;
            }
            // The cosine of the turn from one edge to the other, plus the quarters.
            let angles: Vec<_> = (from.min(to)..from.max(to)).map(|k| self.member(arena, self.angle, k)).collect();
            let turn = arena.sum(angles);
            let quarters = ((second.quarters - first.quarters) * if from <= to { 1 } else { -1 }).rem_euclid(4);
            let wave = arena.call(if quarters % 2 == 0 { Function::Cos } else { Function::Sin }, turn);
            let lengths = [from, to].map(|offset| self.member(arena, self.length, offset));
            let product = arena.product([first.coefficient, second.coefficient, lengths[0], lengths[1], wave]);
            terms.push((product, if matches!(quarters, 0 | 3) { Num::ONE } else { Num::MINUS_ONE }));
        }
        Some(arena.linear(terms))
    }

    /// A vector as a sum of edges. `None` if it moves with the origin, or is fixed in space.
    fn edges(&mut self, arena: &mut Arena, v: Vector) -> Option<Vec<Leg>> {
        let (edges, points): (Vec<_>, Vec<_>) = self.legs(arena, v)?.into_iter().partition(|leg| leg.edge.is_some());
        let cancels = |quarters: i32| {
            let alike = points.iter().filter(|leg| leg.quarters == quarters);
            arena.sum(alike.map(|leg| leg.coefficient)) == Scalar::ZERO
        };
        (0..4).all(cancels).then_some(edges)
    }

    fn legs(&mut self, arena: &mut Arena, v: Vector) -> Option<Vec<Leg>> {
        let mut legs = Vec::new();
        match arena.node(v.0).clone() {
            Node::Invariant(Invariant { index: Index::Running(offset), order: 0 }) => {
                let coefficient = arena.integer(offset.signum().into());
                legs.push(Leg { coefficient: Scalar::ONE, edge: None, quarters: 0 });
                legs.extend((offset.min(0)..offset.max(0)).map(|k| Leg { coefficient, edge: Some(k), quarters: 0 }));
            }
            Node::Invariant(invariant @ Invariant { index: Index::Running(_), order }) => {
                let stencil = Invariant { order: order - 1, ..invariant }.stencil();
                legs.extend(stencil.map(|(k, weight)| Leg {
                    coefficient: arena.integer(weight),
                    edge: Some(k),
                    quarters: 0,
                }));
            }
            Node::Perp(inner) => {
                legs.extend(
                    self.legs(arena, inner)?.into_iter().map(|leg| Leg { quarters: (leg.quarters + 1) % 4, ..leg }),
                );
            }
            Node::Combination(terms) => {
                for (vector, coefficient) in terms {
                    let factor = self.scalar(arena, coefficient)?;
                    for leg in self.legs(arena, vector)? {
                        legs.push(Leg { coefficient: arena.mul(factor, leg.coefficient), ..leg });
                    }
                }
            }
            _ => return None,
        }
        arena.spend(legs.len()).then_some(legs)
    }
}
