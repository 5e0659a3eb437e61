//! Where the inputs of a tape come from.

use super::grid::Grid;
use crate::algebra::expr::Symbol;
use crate::algebra::tape::Machine;
use crate::base::error::{Error, Result};
use crate::base::number::Number;
use crate::calculus::formulation::Unknowns;

/// An entry of one of the [`Sources`].
#[derive(Clone, Copy, Debug)]
pub(super) enum Wire {
    Unknown(usize),
    Input(usize),
    Coordinate(usize),
    Table(usize),
    Total(usize),
    Weight(usize),
    LeastFactor(usize),
    AddedWeight(usize),
}

/// The numbers that a tape may read. Those that it has no wire to may be left empty.
pub(super) struct Sources<'a, T> {
    pub unknowns: &'a [T],
    pub inputs: &'a [T],
    /// The coordinates on the grid.
    pub points: &'a [T],
    /// The Gauss weights and basis functions.
    pub table: &'a [T],
    /// The values of the sums and integrals in L.
    pub totals: &'a [T],
    /// The derivatives of L by those.
    pub weights: &'a [T],
    pub least_factors: &'a [T],
    /// The weight of the gauge, and then the multipliers of the single constraints.
    pub added_weights: &'a [T],
}

impl<'a, T: Number> Sources<'a, T> {
    pub const NONE: Self = Self {
        unknowns: &[],
        inputs: &[],
        points: &[],
        table: &[],
        totals: &[],
        weights: &[],
        least_factors: &[],
        added_weights: &[],
    };

    #[inline(always)]
    pub fn read(&self, wire: Wire) -> &'a T {
        match wire {
            Wire::Unknown(k) => &self.unknowns[k],
            Wire::Input(k) => &self.inputs[k],
            Wire::Coordinate(k) => &self.points[k],
            Wire::Table(k) => &self.table[k],
            Wire::Total(k) => &self.totals[k],
            Wire::Weight(k) => &self.weights[k],
            Wire::LeastFactor(k) => &self.least_factors[k],
            Wire::AddedWeight(k) => &self.added_weights[k],
        }
    }

    /// Runs a machine whose inputs are these wires, once.
    #[inline(never)]
    pub fn run(&self, machine: &mut Machine<T>, wires: &[Wire]) {
        for (input, &wire) in machine.inputs().iter_mut().zip(wires) {
            *input = self.read(wire).clone();
        }
        machine.run(1);
    }
}

/// Finds the wire for a symbol.
#[derive(Clone, Copy)]
pub(super) struct Wiring<'a> {
    pub grid: Grid,
    pub unknowns: &'a Unknowns,
    /// Sorted, and with every input that is asked for.
    pub inputs: &'a [Symbol],
}

impl Wiring<'_> {
    /// For a tape in the coordinates of the points.
    pub fn by_points<'s>(self, symbols: impl Iterator<Item = &'s Symbol>) -> Result<Vec<Wire>> {
        let wire = |&symbol| match symbol {
            Symbol::Coordinate(point, axis) => Ok(Wire::Coordinate(self.grid.place(point, axis))),
            _ => self.wire(symbol),
        };
        symbols.map(wire).collect()
    }

    /// For a tape in the unknowns, which has no dependent symbol.
    pub fn by_unknowns<'s>(self, symbols: impl Iterator<Item = &'s Symbol>) -> Result<Vec<Wire>> {
        symbols.map(|&symbol| self.wire(symbol)).collect()
    }

    fn wire(self, symbol: Symbol) -> Result<Wire> {
        Ok(match (symbol, self.unknowns.position(symbol)) {
            (_, Some(k)) => Wire::Unknown(k),
            (Symbol::Tabulated(k), _) => Wire::Table(k as usize),
            (Symbol::LeastFactor(k), _) => Wire::LeastFactor(k as usize),
            (Symbol::AddedWeight(k), _) => Wire::AddedWeight(k as usize),
            _ => Wire::Input(
                self.inputs.binary_search(&symbol).map_err(|_| Error::internal(format!("{symbol:?} is no input")))?,
            ),
        })
    }
}
