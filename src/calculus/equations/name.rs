//! The names of equations.

use crate::algebra::expr::{Arena, Invariant, Symbol};
use crate::algebra::print::{Notation, symbol_name};

/// What an equation belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EquationName {
    /// E_m, a vector.
    Point(i32),
    /// The derivative of L by a coordinate or another unknown. For a multiplier, its constraint.
    Unknown(Symbol),
    /// An equation of the paper's scheme.
    Invariant(Invariant),
}

/// The side of an equation that equals zero.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Named<T> {
    pub name: EquationName,
    pub value: T,
}

impl EquationName {
    /// That of the constraint, if it is one.
    pub fn multiplier(self) -> Option<Symbol> {
        if let Self::Unknown(symbol @ Symbol::Multiplier(_)) = self { Some(symbol) } else { None }
    }

    pub fn spelt(self, arena: &Arena, notation: Notation) -> String {
        let latex = notation == Notation::Latex;
        match self {
            Self::Point(m) if latex => format!("E_{{{m}}}"),
            Self::Point(m) => format!("E_{m}"),
            Self::Unknown(Symbol::Coordinate(m, axis)) if latex => format!("E_{{{m}}}^{{{}}}", axis.name()),
            Self::Unknown(Symbol::Coordinate(m, axis)) => format!("E_{m}.{}", axis.name()),
            Self::Unknown(symbol @ Symbol::Multiplier(_)) => {
                // The multiplier's name with C for its letter.
                let name = symbol_name(arena, symbol, if latex { notation } else { Notation::Text });
                let subscript = &name[name.find('_').unwrap_or(0)..];
                format!("{}C{subscript}", if name.starts_with('{') { "{" } else { "" })
            }
            Self::Unknown(symbol) if latex => format!("E_{{{}}}", symbol_name(arena, symbol, notation)),
            Self::Unknown(symbol) => format!("E_{}", symbol_name(arena, symbol, Notation::Text)),
            Self::Invariant(invariant) if latex => format!("E_{{{},{}}}", invariant.first(), invariant.order),
            Self::Invariant(invariant) => format!("E_<{},{}>", invariant.first(), invariant.order),
        }
    }
}
