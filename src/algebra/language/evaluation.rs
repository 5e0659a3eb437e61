//! An expression in the spline's derivatives, at a rational parameter: exactly, in the control points.

use rug::Rational;

use crate::algebra::expr::{Arena, Id, Invariant, Node, Rewriter, Scalar, Symbol, Traits};
use crate::base::geometry::Layout;

/// The work of the basis functions of one order, for each square of the degree.
const BASIS_WORK: usize = 8;

pub(crate) struct ExactSite {
    layout: Layout,
    piece: usize,
    fraction: Rational,
}

impl ExactSite {
    /// On a knot it is the piece that follows, and at 1 the last.
    pub fn new(layout: Layout, t: &Rational) -> Self {
        let along = t.clone() * layout.pieces;
        let piece = along.clone().floor().numer().to_usize().unwrap_or(0).min(layout.pieces - 1);
        Self::on_piece(layout, piece, along - piece)
    }

    pub fn on_piece(layout: Layout, piece: usize, fraction: Rational) -> Self {
        Self { layout, piece, fraction }
    }

    /// The first of the degree + 1 points that shape the curve there.
    pub fn first_point(&self) -> i32 {
        self.piece as i32 + 1
    }

    /// Each of those points, with this derivative of its basis function.
    fn shares(&self, arena: &mut Arena, order: u8) -> Vec<(i32, Scalar)> {
        if !arena.spend(BASIS_WORK * self.layout.degree.pow(2)) {
            return Vec::new();
        }
        let fraction = arena.rational(self.fraction.clone());
        let basis = basis_polynomials(arena, self.layout, self.piece, fraction, order);
        (self.first_point()..).map(|point| self.layout.wrapped(point)).zip(basis).collect()
    }

    pub fn evaluate(&self, arena: &mut Arena, body: Id) -> Id {
        let rule = |arena: &mut Arena, id| match *arena.node(id) {
            _ if !arena.has(id, Traits::ALONG) => Some(id),
            Node::Symbol(Symbol::Along) => {
                Some(arena.rational((self.fraction.clone() + self.piece) / self.layout.pieces).0)
            }
            Node::Symbol(Symbol::Basis { point, order }) => {
                let own = self.shares(arena, order).into_iter().filter(|&(other, _)| other == point);
                Some(arena.sum(own.map(|(_, share)| share)).0)
            }
            Node::Jet(order) => {
                let shares = self.shares(arena, order).into_iter();
                let terms: Vec<_> =
                    shares.map(|(point, share)| (arena.invariant(Invariant::point(point)), share)).collect();
                Some(arena.combine(terms).0)
            }
            _ => None,
        };
        Rewriter::new(rule).apply(arena, body)
    }
}

/// This derivative by t of the basis functions that live on a piece, at a `fraction` of it, which may be a formula.
pub(crate) fn basis_polynomials(
    arena: &mut Arena,
    layout: Layout,
    piece: usize,
    fraction: Scalar,
    order: u8,
) -> Vec<Scalar> {
    let order = usize::from(order);
    let powers = layout.powers::<Rational>(layout.kind(piece));
    let polynomial = |k: usize| {
        let term = |(j, row): (usize, &Vec<Rational>)| {
            let falling =
                (j + 1 - order..=j).fold(row[k].clone(), |product, factor| product * (factor * layout.pieces));
            let power = if j == order { Scalar::ONE } else { arena.raise(fraction, (j - order) as i64, 1) };
            (power, arena.numbers.intern(falling))
        };
        let terms: Vec<_> = powers.iter().enumerate().skip(order).map(term).collect();
        arena.linear(terms)
    };
    (0..=layout.degree).map(polynomial).collect()
}
