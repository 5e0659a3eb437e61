//! Constructors of vectors, and of the scalars made from them.

use smallvec::SmallVec;

use super::{Arena, Expr, Id, Node, Num, Scalar, Vector};
use crate::base::geometry::{Axis, Dim};

/// The angle between two vectors, which in the plane is signed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Angle {
    pub from: Vector,
    pub to: Vector,
}

/// coefficient × vector.
struct Multiple {
    coefficient: Scalar,
    vector: Vector,
}

impl Arena {
    /// In 2D the third entry must be zero.
    pub fn literal(&mut self, entries: [Scalar; 3]) -> Vector {
        if entries == [Scalar::ZERO; 3] { Vector::ZERO } else { Vector(self.intern(Node::Literal(entries))) }
    }

    /// The vector with the entry `f(axis)` on each axis of the space.
    pub fn literal_from(&mut self, mut f: impl FnMut(&mut Self, Axis) -> Scalar) -> Vector {
        let mut entries = [Scalar::ZERO; 3];
        for axis in self.dim.axes() {
            entries[axis as usize] = f(self, axis);
        }
        self.literal(entries)
    }

    pub fn unit(&mut self, axis: Axis) -> Vector {
        self.literal_from(|_, a| if a == axis { Scalar::ONE } else { Scalar::ZERO })
    }

    fn as_literal(&self, v: Vector) -> Option<[Scalar; 3]> {
        if let Node::Literal(entries) = self.node(v.0) { Some(*entries) } else { None }
    }

    /// Σ coefficient × vector. Literals are added up into one.
    pub fn combine(&mut self, terms: impl IntoIterator<Item = (Vector, Scalar)>) -> Vector {
        self.combination(&mut terms.into_iter())
    }

    fn combination(&mut self, terms: &mut dyn Iterator<Item = (Vector, Scalar)>) -> Vector {
        // Flatten inner combinations.
        let mut flat: SmallVec<[(Vector, Scalar); 8]> = SmallVec::new();
        for (vector, weight) in terms {
            let start = flat.len();
            match self.node(vector.0) {
                Node::Combination(inner) => flat.extend_from_slice(inner),
                _ => flat.push((vector, Scalar::ONE)),
            }
            for (_, coefficient) in &mut flat[start..] {
                *coefficient = self.mul(weight, *coefficient);
            }
            if !self.spend(1 + flat.len() - start) {
                return Vector::ZERO;
            }
        }

        // The order puts literals first, and equal vectors side by side.
        flat.sort_by(|a, b| self.compare(a.0.0, b.0.0));
        let mut merged = Vec::with_capacity(flat.len());
        let (literals, others) = flat.split_at(flat.partition_point(|(v, _)| self.as_literal(*v).is_some()));
        if !literals.is_empty() {
            let literal = self.literal_from(|arena, axis| arena.component_of_terms(literals, axis));
            merged.extend((literal != Vector::ZERO).then_some((literal, Scalar::ONE)));
        }
        for alike in others.chunk_by(|a, b| a.0 == b.0) {
            let coefficient = if let [(_, only)] = alike { *only } else { self.sum(alike.iter().map(|term| term.1)) };
            merged.extend((coefficient != Scalar::ZERO).then_some((alike[0].0, coefficient)));
        }

        match merged[..] {
            [(vector, Scalar::ONE)] => vector,
            _ => Vector(self.intern(Node::Combination(merged.into()))),
        }
    }

    pub fn scale(&mut self, s: Scalar, v: Vector) -> Vector {
        if s == Scalar::ONE { v } else { self.combine([(v, s)]) }
    }

    pub fn add_vectors(&mut self, vectors: impl IntoIterator<Item = Vector>) -> Vector {
        self.combine(vectors.into_iter().map(|v| (v, Scalar::ONE)))
    }

    pub fn sub_vectors(&mut self, a: Vector, b: Vector) -> Vector {
        let minus_one = self.integer(-1);
        self.combine([(a, Scalar::ONE), (b, minus_one)])
    }

    /// Takes the coefficient off a multiple of a single vector.
    fn split(&self, v: Vector) -> Multiple {
        match self.node(v.0) {
            Node::Combination(terms) if terms.is_empty() => Multiple { coefficient: Scalar::ZERO, vector: v },
            Node::Combination(terms) if terms.len() == 1 => Multiple { coefficient: terms[0].1, vector: terms[0].0 },
            _ => Multiple { coefficient: Scalar::ONE, vector: v },
        }
    }

    pub fn unturned(&self, v: Vector) -> Option<Vector> {
        if let Node::Perp(inner) = self.node(v.0) { Some(*inner) } else { None }
    }

    pub fn dot(&mut self, a: Vector, b: Vector) -> Scalar {
        let Multiple { coefficient: s, vector: a } = self.split(a);
        let Multiple { coefficient: t, vector: b } = self.split(b);
        let mut factor = self.mul(s, t);
        if factor == Scalar::ZERO {
            return factor;
        }
        if let (Some(a), Some(b)) = (self.as_literal(a), self.as_literal(b)) {
            let products = [0, 1, 2].map(|k| self.mul(a[k], b[k]));
            return self.sum(products);
        }

        // Two quarter turns cancel. A single one goes on the first operand, since a⊥·b = -b⊥·a.
        let [a, b] = match (self.unturned(a), self.unturned(b)) {
            (Some(a), Some(b)) => self.ordered(a, b),
            (None, None) => self.ordered(a, b),
            (Some(turned), None) | (None, Some(turned)) => {
                let other = if self.unturned(a).is_some() { b } else { a };
                if turned == other {
                    return Scalar::ZERO;
                }
                let [first, second] = self.ordered(turned, other);
                if first != turned {
                    factor = self.neg(factor);
                }
                [Vector(self.intern(Node::Perp(first))), second]
            }
        };
        let dot = Scalar(self.intern(Node::Dot(a, b)));
        self.mul(factor, dot)
    }

    fn ordered(&self, a: Vector, b: Vector) -> [Vector; 2] {
        if self.compare(a.0, b.0).is_le() { [a, b] } else { [b, a] }
    }

    pub fn angle(&mut self, Angle { from, to }: Angle) -> Scalar {
        let across = match self.wedge(from, to) {
            Expr::Scalar(area) => area,
            Expr::Vector(normal) => self.norm(normal),
        };
        let along = self.dot(from, to);
        self.atan2(across, along)
    }

    /// The angle that a node is, if it is atan2 of the cross and dot products of two vectors.
    pub fn as_angle(&self, id: Id) -> Option<Angle> {
        let &Node::Atan2(y, x) = self.node(id) else { return None };
        let &Node::Dot(a, b) = self.node(x.0) else { return None };
        let (across, sign) = self.as_term(y);
        let is_cross = match *self.node(across.0) {
            Node::Dot(turned, other) => self.unturned(turned) == Some(a) && other == b,
            _ => sign == Num::ONE && self.as_norm(across).is_some_and(|v| *self.node(v.0) == Node::Cross(a, b)),
        };
        match sign {
            Num::ONE if is_cross => Some(Angle { from: a, to: b }),
            Num::MINUS_ONE if is_cross => Some(Angle { from: b, to: a }),
            _ => None,
        }
    }

    /// As the text shows them: an angle and a planar cross product have their two vectors, and a squared length has one.
    pub fn written_operands(&self, id: Id) -> Vec<Id> {
        match (self.as_angle(id), self.node(id)) {
            (Some(angle), _) => vec![angle.from.0, angle.to.0],
            (_, Node::Dot(a, b)) if a == b => vec![a.0],
            (_, Node::Dot(a, b)) => vec![self.unturned(*a).unwrap_or(*a).0, b.0],
            (_, node) => node.operands().to_vec(),
        }
    }

    fn as_norm(&self, s: Scalar) -> Option<Vector> {
        match *self.node(self.radicand(s)?.0) {
            Node::Dot(a, b) if a == b => Some(a),
            _ => None,
        }
    }

    /// What a scalar is the square root of.
    pub fn radicand(&self, s: Scalar) -> Option<Scalar> {
        let Node::Product(factors) = self.node(s.0) else { return None };
        let [(base, exponent)] = factors[..] else { return None };
        (self.numbers.fraction(exponent) == Some((1, 2))).then_some(base)
    }

    pub fn norm(&mut self, v: Vector) -> Scalar {
        let square = self.dot(v, v);
        self.raise(square, 1, 2)
    }

    pub fn perp(&mut self, v: Vector) -> Vector {
        let Multiple { coefficient: mut factor, vector: v } = self.split(v);
        let turned = match *self.node(v.0) {
            Node::Literal([x, y, z]) => {
                let minus_y = self.neg(y);
                self.literal([minus_y, x, z])
            }
            Node::Perp(inner) => {
                factor = self.neg(factor);
                inner
            }
            _ => Vector(self.intern(Node::Perp(v))),
        };
        self.scale(factor, turned)
    }

    /// The cross product in space.
    pub fn cross(&mut self, a: Vector, b: Vector) -> Vector {
        let Multiple { coefficient: s, vector: a } = self.split(a);
        let Multiple { coefficient: t, vector: b } = self.split(b);
        if a == b {
            return Vector::ZERO;
        }
        if self.as_literal(a).is_some() && self.as_literal(b).is_some() {
            return self.literal_from(|arena, axis| arena.component_of_cross(a, b, axis));
        }
        let [first, second] = self.ordered(a, b);
        let sign = self.integer(if first == a { 1 } else { -1 });
        let factor = self.product([sign, s, t]);
        let cross = Vector(self.intern(Node::Cross(first, second)));
        self.scale(factor, cross)
    }

    /// The cross product as users write it: a scalar in 2D, a vector in 3D.
    pub fn wedge(&mut self, a: Vector, b: Vector) -> Expr {
        match self.dim {
            Dim::Two => {
                let turned = self.perp(a);
                Expr::Scalar(self.dot(turned, b))
            }
            Dim::Three => Expr::Vector(self.cross(a, b)),
        }
    }

    pub fn component(&mut self, v: Vector, axis: Axis) -> Scalar {
        match self.node(v.0).clone() {
            Node::Literal(entries) => entries[axis as usize],
            Node::Combination(terms) => self.component_of_terms(&terms, axis),
            Node::Cross(a, b) => self.component_of_cross(a, b, axis),
            Node::Perp(inner) if axis == Axis::X => {
                let y = self.component(inner, Axis::Y);
                self.neg(y)
            }
            Node::Perp(inner) => self.component(inner, Axis::X),
            _ => Scalar(self.intern(Node::Component(v, axis))),
        }
    }

    fn component_of_terms(&mut self, terms: &[(Vector, Scalar)], axis: Axis) -> Scalar {
        let mut parts: SmallVec<[Scalar; 8]> = SmallVec::new();
        for &(vector, coefficient) in terms {
            let component = self.component(vector, axis);
            parts.push(self.mul(coefficient, component));
        }
        self.sum(parts)
    }

    fn component_of_cross(&mut self, a: Vector, b: Vector, axis: Axis) -> Scalar {
        if !self.spend(4) {
            return Scalar::ZERO;
        }
        let [plus, minus] = [(1, 2), (2, 1)].map(|(j, k)| {
            let after = |steps| Axis::ALL[(axis as usize + steps) % 3];
            let a = self.component(a, after(j));
            let b = self.component(b, after(k));
            self.mul(a, b)
        });
        self.sub(plus, minus)
    }

    pub fn vector_integral(&mut self, body: Vector) -> Vector {
        if body == Vector::ZERO { body } else { Vector(self.intern(Node::VectorIntegral(body))) }
    }
}
