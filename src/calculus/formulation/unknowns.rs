//! Which quantities are unknown, and how the control points follow from them.

use std::collections::BTreeMap;

use smallvec::{SmallVec, smallvec};

use crate::algebra::expr::{Arena, Expander, Node, Scalar, Symbol, Traits};
use crate::algebra::language::Parameters;
use crate::base::error::Result;
use crate::base::geometry::Axis;
use crate::base::lists::distinct;
use crate::base::number::Function;

/// Solving for an unknown whose slope is below this share of the largest would lose too many digits. The last control point
/// of a piece has such a slope on most of it.
const LEAST_PIVOT: f64 = 5e-4;

/// The unknowns that a builder offers, before any constraint has used one up.
#[derive(Clone, Debug)]
pub(crate) struct Parametrisation {
    /// From the first point to the last, which keeps the Jacobian banded, and then the passages.
    pub unknowns: Vec<Symbol>,
    /// The coordinates that are no unknowns and no inputs, in terms of those.
    pub dependent: BTreeMap<Symbol, Scalar>,
    pub auxiliaries: Vec<Auxiliary>,
}

/// An unknown that stands in place of the coordinates of a point.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Auxiliary {
    pub symbol: Symbol,
    pub point: i32,
    /// Its value in points and inputs, which is how a constraint with a multiplier holds it.
    pub in_points: Scalar,
    /// Whether the builder needs it to be above zero.
    pub is_positive: bool,
}

/// The derivative of a coordinate by one unknown.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slope {
    pub unknown: usize,
    pub value: Scalar,
}

/// What came of solving an equation for an unknown.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Solved {
    For(Symbol),
    NotLinear,
    NoUnknown,
}

#[derive(Clone, Debug)]
pub(crate) struct Unknowns {
    symbols: Vec<Symbol>,
    /// Coordinates and eliminated unknowns, in terms of unknowns and inputs.
    dependent: BTreeMap<Symbol, Scalar>,
    auxiliaries: Vec<Auxiliary>,
    n: i32,
}

impl Unknowns {
    /// Until [`finish`](Self::finish), unknowns can be eliminated and little else holds.
    pub fn offered(offered: Parametrisation, n: i32) -> Self {
        Self { symbols: offered.unknowns, dependent: offered.dependent, auxiliaries: offered.auxiliaries, n }
    }

    /// `eliminated` is in the order of elimination.
    pub fn finish(&mut self, arena: &mut Arena, eliminated: impl DoubleEndedIterator<Item = Symbol>) -> Result<()> {
        // Each was resolved against those before it, so going backwards finishes them all.
        let tied: Vec<_> = self.dependent.keys().copied().collect();
        for symbol in eliminated.rev().chain(tied) {
            let resolved = self.resolve(arena, self.dependent[&symbol]);
            self.dependent.insert(symbol, resolved);
        }
        let mut stays = vec![true; self.count()];
        self.dependent.keys().filter_map(|&symbol| self.position(symbol)).for_each(|k| stays[k] = false);
        let mut stays = stays.into_iter();
        self.symbols.retain(|_| stays.next() == Some(true));
        arena.check()
    }

    pub fn symbols(&self) -> &[Symbol] {
        &self.symbols
    }

    pub fn count(&self) -> usize {
        self.symbols.len()
    }

    /// The number of an unknown.
    pub fn position(&self, symbol: Symbol) -> Option<usize> {
        let along = |symbol: &Symbol| match *symbol {
            Symbol::Coordinate(m, axis) => Some((m, Some(axis))),
            Symbol::Passage(j) => Some((self.n + j as i32, None)),
            other => self.auxiliary(other).map(|auxiliary| (auxiliary.point, None)),
        };
        self.symbols.binary_search_by_key(&along(&symbol), along).ok().filter(|&k| self.symbols[k] == symbol)
    }

    /// Those that were offered, even if a constraint has used one up.
    pub fn auxiliaries(&self) -> &[Auxiliary] {
        &self.auxiliaries
    }

    pub fn auxiliary(&self, symbol: Symbol) -> Option<&Auxiliary> {
        self.auxiliaries.iter().find(|auxiliary| auxiliary.symbol == symbol)
    }

    /// The numbers of the unknowns that must be above zero.
    pub fn positive(&self) -> impl Iterator<Item = usize> {
        self.auxiliaries.iter().filter(|own| own.is_positive).filter_map(|own| self.position(own.symbol))
    }

    /// How many of the unknowns place control points. The passages come after those.
    pub fn shaping(&self) -> usize {
        self.symbols.partition_point(|symbol| !matches!(symbol, Symbol::Passage(_)))
    }

    /// The numbers of the parameters at which waypoints are met.
    pub fn passages(&self) -> std::ops::Range<usize> {
        self.shaping()..self.count()
    }

    /// The numbers of the unknowns in the order of reports: the auxiliary ones come first.
    pub fn report_order(&self) -> Vec<usize> {
        // The coordinates and the passages are in that order already.
        let is_auxiliary = |k: &usize| matches!(self.symbols[*k], Symbol::Auxiliary(_));
        let mut order: Vec<_> = (0..self.count()).filter(is_auxiliary).collect();
        order.sort_by_key(|&k| self.symbols[k]);
        order.extend((0..self.count()).filter(|k| !is_auxiliary(k)));
        order
    }

    /// Each dependent symbol with its value.
    pub fn dependent(&self) -> impl Iterator<Item = (Symbol, Scalar)> + Clone {
        self.dependent.iter().map(|(&symbol, &value)| (symbol, value))
    }

    pub fn is_dependent(&self, symbol: Symbol) -> bool {
        self.dependent.contains_key(&symbol)
    }

    /// Whether a symbol's value comes from outside.
    pub fn is_input(&self, symbol: Symbol) -> bool {
        match symbol {
            Symbol::Param(_) | Symbol::Size(_) | Symbol::Given(_) | Symbol::Waypoint(..) | Symbol::Coordinate(..) => {
                !self.is_dependent(symbol) && self.position(symbol).is_none()
            }
            // Unknowns.
            Symbol::Auxiliary(_) | Symbol::Passage(_) | Symbol::Multiplier(_) | Symbol::Intrinsic(_) => false,
            // What a sum, an integral or a definition binds.
            Symbol::Counter | Symbol::Along | Symbol::Argument(_) | Symbol::Label(_) => false,
            // What a model works out for itself.
            Symbol::Pi
            | Symbol::Basis { .. }
            | Symbol::BasisAtPassage { .. }
            | Symbol::Tabulated(_)
            | Symbol::LeastFactor(_)
            | Symbol::AddedWeight(_) => false,
        }
    }

    /// Rewrites the value of each dependent symbol.
    pub fn rewrite(&mut self, mut rewrite: impl FnMut(Scalar) -> Scalar) {
        self.dependent.values_mut().for_each(|value| *value = rewrite(*value));
    }

    /// Makes inputs depend on what is given for them.
    pub fn settle(&mut self, values: impl IntoIterator<Item = (Symbol, Scalar)>) {
        self.dependent.extend(values);
    }

    /// ∂p/∂u for one coordinate of one point. Every chain rule from points to unknowns, printed or
    /// compiled, uses these.
    pub fn slopes(&self, arena: &mut Arena, coordinate: Symbol) -> SmallVec<[Slope; 2]> {
        let Some(&value) = self.dependent.get(&coordinate) else {
            return self
                .position(coordinate)
                .map_or_else(SmallVec::new, |unknown| smallvec![Slope { unknown, value: Scalar::ONE }]);
        };
        let gradient = arena.gradient(value, self.n).symbols.into_iter();
        let slopes = gradient.filter_map(|(symbol, value)| Some(Slope { unknown: self.position(symbol)?, value }));
        slopes.filter(|slope| slope.value != Scalar::ZERO).collect()
    }

    /// The inner points that cannot move by themselves: the builder or a constraint ties them, or ties
    /// another point to them. At every other one the equation is just E_m = 0.
    pub fn tied_points(&self, arena: &Arena) -> Vec<i32> {
        // Beyond p_1..p_n, a closed curve only repeats its points.
        let is_repeat = |symbol: Symbol| matches!(symbol, Symbol::Coordinate(m, _) if m < 1 || m > self.n);
        let ties = self.dependent().filter(|&(symbol, _)| !is_repeat(symbol));
        let moving = ties.clone().map(|(_, value)| value.0).filter(|&id| arena.has(id, Traits::VARIABLE));
        let symbols = ties.map(|(symbol, _)| symbol).chain(arena.symbols(moving));
        distinct(symbols.filter_map(|symbol| if let Symbol::Coordinate(m, _) = symbol { Some(m) } else { None }))
    }

    /// The numbers of the unknowns that are coordinates along this axis.
    pub fn along(&self, axis: Axis) -> impl Iterator<Item = usize> {
        (0..self.count()).filter(move |&k| matches!(self.symbols[k], Symbol::Coordinate(_, own) if own == axis))
    }

    /// Substitutes until no dependent symbol is left.
    fn resolve(&self, arena: &mut Arena, mut s: Scalar) -> Scalar {
        let mut substitution = Arena::substitution(|_, symbol| self.dependent.get(&symbol).copied());
        loop {
            let next = substitution.scalar(arena, s);
            if next == s {
                return s;
            }
            s = next;
        }
    }

    /// Solves an equation for the unknown on its left, or else for the last one in which it is linear and that has some say in it.
    pub fn eliminate(&mut self, arena: &mut Arena, sides: [Scalar; 2], parameters: &Parameters) -> Result<Solved> {
        // Bring it to one side, in the unknowns that are left.
        let mut unroller = Arena::unroller();
        let [left, right] = sides.map(|side| {
            let unrolled = unroller.scalar(arena, side);
            Arena::in_coordinates().scalar(arena, unrolled)
        });
        let difference = arena.sub(left, right);
        let difference = self.resolve(arena, difference);

        let is_free = |symbol: &Symbol| self.position(*symbol).is_some() && !self.is_dependent(*symbol);
        let mentioned = arena.symbols([difference.0]);

        // It is linear in an unknown if its slope by that one is known, and not zero.
        let slopes = arena.gradient(difference, self.n).symbols;
        let stated = if let Node::Symbol(symbol) = arena.node(left.0) { Some(*symbol) } else { None };
        let size = |arena: &mut Arena, slope: Scalar| {
            let slope = Expander::default().expand(arena, slope);
            let known = parameters.substitution().scalar(arena, slope);
            arena.as_number(known).map(|number| arena.numbers.value(number).to_f64().abs())
        };
        let of_free = slopes.iter().filter(|(symbol, _)| is_free(symbol));
        let largest = of_free.filter_map(|(_, &slope)| size(arena, slope)).fold(0.0, f64::max);
        for unknown in stated.into_iter().chain(mentioned.iter().rev().copied()).filter(is_free) {
            let slope = Expander::default().expand(arena, slopes.get(&unknown).copied().unwrap_or(Scalar::ZERO));
            let least = if stated == Some(unknown) { 0.0 } else { LEAST_PIVOT * largest };
            let is_weak = size(arena, slope).is_some_and(|size| size <= least);
            if !is_weak && !arena.symbols([slope.0]).iter().any(is_free) && !jumps_with(arena, difference, unknown) {
                let at_zero = |_: &mut Arena, symbol| (symbol == unknown).then_some(Scalar::ZERO);
                let rest = Arena::substitution(at_zero).scalar(arena, difference);
                let quotient = arena.div(rest, slope);
                self.dependent.insert(unknown, arena.neg(quotient));
                return arena.check().map(|()| Solved::For(unknown));
            }
        }

        arena.check()?;
        Ok(if mentioned.iter().any(is_free) { Solved::NotLinear } else { Solved::NoUnknown })
    }
}

/// Whether the unknown stands inside a `sign`, where no slope shows it.
fn jumps_with(arena: &Arena, s: Scalar, unknown: Symbol) -> bool {
    let is_sign = |&id: &_| matches!(arena.node(id), Node::Call(Function::Sign, _));
    arena.symbols(arena.reachable([s.0], |_| true).into_iter().filter(is_sign)).contains(&unknown)
}
