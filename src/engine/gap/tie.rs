//! The constraints that `auto` chooses, as values. They display as a user would write them.

use std::fmt;

use crate::algebra::expr::{Arena, Num, Scalar, Symbol};
use crate::algebra::language::{Constraint, GAP, Handle};
use crate::base::decimal;
use crate::base::geometry::{Axis, Side};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Tie {
    /// The point's x is half way between its neighbours'.
    Centred {
        point: i32,
    },
    /// The point is as far across the chord from its neighbours as they are from it on average.
    Across {
        point: i32,
    },
    /// The point's y is this many gaps.
    Height {
        point: i32,
        gaps: f64,
    },
    /// One coordinate of the point is zero.
    Zero {
        point: i32,
        axis: Axis,
    },
    Handle {
        side: Side,
        value: f64,
    },
}

impl Tie {
    /// Its numbers are the decimals that it displays.
    pub fn constraint(self, arena: &mut Arena) -> Constraint {
        let number = |arena: &mut Arena, value: f64| arena.rational(decimal::shortest(value));
        let mean_around = |arena: &mut Arena, point: i32, axis: Axis| {
            let half: Num = arena.numbers.ratio(1, 2);
            let terms = [point - 1, point + 1].map(|m| (arena.symbol(Symbol::Coordinate(m, axis)), half));
            arena.linear(terms)
        };
        let (unknown, value) = match self {
            Self::Centred { point } => (Symbol::Coordinate(point, Axis::X), mean_around(arena, point, Axis::X)),
            Self::Across { point } => {
                let mean = mean_around(arena, point, Axis::Y);
                (Symbol::Coordinate(point, Axis::Y), arena.neg(mean))
            }
            Self::Height { point, gaps } => {
                let factors = [number(arena, gaps), arena.symbol(GAP)];
                (Symbol::Coordinate(point, Axis::Y), arena.product(factors))
            }
            Self::Zero { point, axis } => (Symbol::Coordinate(point, axis), Scalar::ZERO),
            Self::Handle { side, value } => (Handle { side, steps: 1 }.symbol(), number(arena, value)),
        };
        Constraint::equation([arena.symbol(unknown), value])
    }
}

impl fmt::Display for Tie {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Centred { point } => write!(f, "x_{point} = (x_{} + x_{})/2", point - 1, point + 1),
            Self::Across { point } => write!(f, "y_{point} = -(y_{} + y_{})/2", point - 1, point + 1),
            Self::Height { point, gaps } => write!(f, "y_{point} = {gaps}*gap"),
            Self::Zero { point, axis } => write!(f, "{}_{point} = 0", axis.name()),
            Self::Handle { side: Side::Left, value } => write!(f, "alpha = {value}"),
            Self::Handle { side: Side::Right, value } => write!(f, "beta = {value}"),
        }
    }
}
