//! Where the inputs of a tape come from.

use rustc_hash::FxHashMap;

use crate::expr::Symbol;
use crate::variation::{Boundary, Known};

#[derive(Clone, Copy, Debug)]
pub(super) enum Wire {
    Unknown(usize),
    Known(usize),
}

impl Wire {
    #[inline(always)]
    pub fn read<'a, T>(self, unknowns: &'a [T], knowns: &'a [T]) -> &'a T {
        match self {
            Self::Unknown(k) => &unknowns[k],
            Self::Known(k) => &knowns[k],
        }
    }
}

/// Numbers the known quantities as the tapes of a model ask for them.
pub(super) struct Knowns<'a> {
    boundary: &'a Boundary,
    n: i32,
    list: Vec<Known>,
    numbers: FxHashMap<Symbol, usize>,
}

impl<'a> Knowns<'a> {
    pub fn new(boundary: &'a Boundary, n: i32) -> Self {
        Self { boundary, n, list: Vec::new(), numbers: FxHashMap::default() }
    }

    /// For a symbol that is neither unknown nor dependent.
    pub fn number(&mut self, symbol: Symbol) -> usize {
        *self.numbers.entry(symbol).or_insert_with(|| {
            let known = Known::of(symbol, self.n);
            debug_assert!(known.is_some(), "{symbol:?} is not known");
            self.list.push(known.unwrap_or(Known::Gap));
            self.list.len() - 1
        })
    }

    /// For a symbol that is not dependent.
    pub fn wire(&mut self, symbol: Symbol) -> Wire {
        self.boundary.position(symbol).map_or_else(|| Wire::Known(self.number(symbol)), Wire::Unknown)
    }

    pub fn into_list(self) -> Vec<Known> {
        self.list
    }
}
