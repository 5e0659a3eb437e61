//! Boundary conditions and constraints: which quantities are unknown, and how the rest follow.

use std::collections::BTreeMap;

use crate::error::{Error, ErrorKind, Result};
use crate::expr::{Arena, Expander, Node, Scalar, Symbol};
use crate::geometry::{Axis, Layout, Side};
use crate::language::{Constraint, Continuity, FrameKind, Instance};
use crate::print::{Notation, symbol_name};

#[derive(Clone, Debug)]
pub(crate) struct Boundary {
    /// From left to right along the gap, which keeps the Jacobian banded.
    pub unknowns: Vec<Symbol>,
    /// Coordinates and eliminated unknowns, in terms of unknowns and of what the curves give.
    pub dependent: BTreeMap<Symbol, Scalar>,
    n: i32,
}

impl Boundary {
    pub fn new(instance: &mut Instance) -> Result<Self> {
        let Instance { arena, layout, settings, .. } = instance;
        let n = layout.points() as i32;
        let mut boundary = Self { unknowns: Vec::new(), dependent: BTreeMap::new(), n };
        if settings.frame == FrameKind::Normalised {
            let zeros = arena.dim.axes().flat_map(|axis| [(1, axis), (n, axis)]).filter(|&c| c != (n, Axis::X));
            boundary.dependent.extend(zeros.map(|(m, axis)| (Symbol::Coordinate(m, axis), Scalar::ZERO)));
        }
        let [left, right] =
            Side::BOTH.map(|side| boundary.join(arena, side, settings.continuity[side as usize], *layout));
        let between = left.len() as i32 + 2..n - right.len() as i32;
        boundary.unknowns.extend(left);
        boundary.unknowns.extend(between.flat_map(|m| arena.dim.axes().map(move |axis| Symbol::Coordinate(m, axis))));
        boundary.unknowns.extend(right.into_iter().rev());
        let mut eliminated = Vec::new();
        for constraint in &instance.constraints {
            eliminated.push(boundary.eliminate(arena, constraint).map_err(|error| error.at(&constraint.span))?);
        }
        // Each was resolved against those before it, so going backwards finishes them all.
        let tied: Vec<_> = boundary.dependent.keys().copied().collect();
        for symbol in eliminated.into_iter().rev().chain(tied) {
            let resolved = boundary.resolve(arena, boundary.dependent[&symbol]);
            boundary.dependent.insert(symbol, resolved);
        }
        boundary.unknowns.retain(|unknown| !boundary.dependent.contains_key(unknown));
        arena.check().map(|()| boundary)
    }

    /// Ties the points next to one end, and returns the unknowns that take their place:
    /// p_2 = p_1 + α t, and for G2 p_3 = p_2 + α₂ t + c α² |t|² K.
    fn join(&mut self, arena: &mut Arena, side: Side, continuity: Continuity, layout: Layout) -> Vec<Symbol> {
        let (end, step) = if side == Side::Left { (1, 1) } else { (self.n, -1) };
        let tangent = arena.literal_from(|arena, axis| arena.symbol(Symbol::Tangent(side, axis)));
        let mut point = arena.literal_from(|arena, axis| arena.symbol(Symbol::Coordinate(end, axis)));
        let handles = &[Symbol::Handle(side), Symbol::SecondHandle(side)][..continuity.points() - 1];
        for (k, &handle) in (1..).zip(handles) {
            let mut terms = vec![(point, Scalar::ONE), (tangent, arena.symbol(handle))];
            if k == 2 {
                let c = arena.rational((layout.degree * layout.pieces.min(2), layout.degree - 1).into());
                let (alpha, length2) = (arena.symbol(handles[0]), arena.dot(tangent, tangent));
                let curvature = arena.literal_from(|arena, axis| arena.symbol(Symbol::Curvature(side, axis)));
                terms.push((curvature, arena.product([c, alpha, alpha, length2])));
            }
            point = arena.combine(terms);
            for axis in arena.dim.axes() {
                self.dependent.insert(Symbol::Coordinate(end + step * k, axis), arena.component(point, axis));
            }
        }
        handles.to_vec()
    }

    /// Substitutes until no dependent symbol is left.
    fn resolve(&self, arena: &mut Arena, mut s: Scalar) -> Scalar {
        let mut substitution = Arena::substitution(|_, symbol| self.dependent.get(&symbol).copied());
        loop {
            let next = substitution.scalar(arena, s);
            if std::mem::replace(&mut s, next) == next {
                return s;
            }
        }
    }

    /// Solves a constraint for the unknown on its left, or else for the last one in which it is linear.
    fn eliminate(&mut self, arena: &mut Arena, constraint: &Constraint) -> Result<Symbol> {
        let mut unroller = Arena::unroller();
        let [left, right] = constraint.sides.map(|side| {
            let unrolled = unroller.scalar(arena, side);
            Arena::in_coordinates().scalar(arena, unrolled)
        });
        let difference = arena.sub(left, right);
        let difference = self.resolve(arena, difference);
        let is_free = |symbol: &Symbol| self.position(*symbol).is_some() && !self.dependent.contains_key(symbol);
        let mentioned = arena.symbols([difference.0]);
        let absent =
            |symbol: &&Symbol| matches!(symbol, Symbol::Handle(_) | Symbol::SecondHandle(_)) && !is_free(symbol);
        if let Some(&absent) = mentioned.iter().find(absent) {
            let name = symbol_name(arena, absent, Notation::Text);
            return Err(Error::new(ErrorKind::Name, format!("this problem has no unknown `{name}`"))
                .with_hint("alpha and beta come with continuity G1, and alpha_2 and beta_2 with G2"));
        }
        let slopes = arena.gradient(difference, self.n).symbols;
        let stated = if let Node::Symbol(symbol) = arena.node(left.0) { Some(*symbol) } else { None };
        for unknown in stated.into_iter().chain(mentioned.iter().rev().copied()).filter(is_free) {
            let slope = Expander::default().expand(arena, slopes.get(&unknown).copied().unwrap_or(Scalar::ZERO));
            if slope != Scalar::ZERO && !arena.symbols([slope.0]).iter().any(is_free) {
                let rest = Arena::substitution(|_, symbol| (symbol == unknown).then_some(Scalar::ZERO))
                    .scalar(arena, difference);
                let quotient = arena.div(rest, slope);
                self.dependent.insert(unknown, arena.neg(quotient));
                return arena.check().map(|()| unknown);
            }
        }
        arena.check()?;
        Err(match mentioned.iter().any(is_free) {
            true => Error::new(ErrorKind::Value, "this constraint cannot be solved for an unknown")
                .with_hint("put one unknown alone on the left, as in x_3 = (x_2 + x_4)/2"),
            false => Error::new(ErrorKind::Value, "this constraint has no unknown left to eliminate").with_hint(
                "the ends are fixed, and each earlier constraint has used up one unknown; more pieces give more",
            ),
        })
    }

    /// The number of an unknown.
    pub fn position(&self, symbol: Symbol) -> Option<usize> {
        let along = |symbol: &Symbol| match *symbol {
            Symbol::Handle(side) => Some(([2, self.n - 1][side as usize], None)),
            Symbol::SecondHandle(side) => Some(([3, self.n - 2][side as usize], None)),
            Symbol::Coordinate(m, axis) => Some((m, Some(axis))),
            _ => None,
        };
        self.unknowns.binary_search_by_key(&along(&symbol), along).ok().filter(|&k| self.unknowns[k] == symbol)
    }

    /// The numbers of alpha and beta, as far as they are unknowns.
    pub fn handles(&self) -> impl Iterator<Item = usize> {
        Side::BOTH.into_iter().filter_map(|side| self.position(Symbol::Handle(side)))
    }

    /// The numbers of the unknowns in the order of reports: alpha, beta, then the coordinates.
    pub fn report_order(&self) -> Vec<usize> {
        let mut order: Vec<_> = (0..self.unknowns.len()).collect();
        order.sort_by_key(|&k| self.unknowns[k]);
        order
    }
}
