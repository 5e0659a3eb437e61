//! The multipliers of the constraints that have eliminated unknowns.
//!
//! Were such an unknown still free, the force on it would have to be balanced by those constraints.
//! That is a small linear system for their multipliers.

use super::wires::{Sources, Wire, Wiring};
use crate::algebra::expr::Symbol;
use crate::algebra::tape::{Lowering, Machine, Tape, Value};
use crate::base::error::Result;
use crate::base::number::FLOAT_BITS;
use crate::calculus::formulation::Formulation;
use crate::numerics::{Linear, solve_sparse};

/// In elimination with floats, an entry this much smaller than what made it is noise.
const NOISE: f64 = 1e-14;

/// How one such constraint stands.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reaction {
    /// Its left side less its right side.
    pub excess: f64,
    /// NaN if there is none.
    pub multiplier: f64,
}

/// Its outputs are the excesses, then the rates of all the moves, and then the entries of the matrix.
pub(super) struct ReactionTape {
    tape: Tape,
    wires: Vec<Wire>,
    /// For each eliminated unknown, the places of the coordinates that it moved.
    moved: Vec<Vec<usize>>,
    /// The eliminated unknown and the constraint of each entry.
    entries: Vec<[usize; 2]>,
}

impl ReactionTape {
    pub fn new(formulation: &Formulation, wiring: Wiring) -> Result<Self> {
        let eliminations = &formulation.conditions.eliminations;
        let mut lowering = Lowering::new(&formulation.arena);
        let excesses: Vec<Value> = eliminations.iter().map(|own| lowering.scalar(own.condition.excess)).collect();

        // A further input for each unknown moves its points. The entries are the derivatives by those, at zero.
        let mut rates = Vec::new();
        let mut shifts = Vec::new();
        let mut positions = std::collections::BTreeMap::new();
        for elimination in eliminations {
            let shift = lowering.graph.input();
            for &(coordinate, rate) in &elimination.moves {
                let rate = lowering.scalar(rate);
                let position = positions.entry(coordinate).or_insert_with(|| lowering.symbol(coordinate));
                *position = lowering.graph.add_product(*position, rate, shift);
                rates.push(rate);
            }
            shifts.push(shift);
        }
        let mut moved = Lowering::new(&formulation.arena);
        moved.graph = lowering.graph;
        moved.inputs = lowering.inputs;
        positions.into_iter().for_each(|(coordinate, position)| moved.bind_symbol(coordinate, position));
        let shifted: Vec<Value> = eliminations.iter().map(|own| moved.scalar(own.condition.excess)).collect();
        let rows = moved.graph.jacobian(&shifted, &shifts);

        let outputs = excesses.into_iter().chain(rates).chain(rows.iter().flatten().map(|entry| entry.1));
        let inputs: Vec<Value> = moved.inputs.values().copied().chain(shifts).collect();
        let place = |&(coordinate, _): &(Symbol, _)| match coordinate {
            Symbol::Coordinate(point, axis) => Some(wiring.grid.place(point, axis)),
            _ => None,
        };
        Ok(Self {
            tape: moved.graph.compile(&inputs, &outputs.collect::<Vec<_>>())?,
            wires: wiring.by_points(moved.inputs.keys())?,
            moved: eliminations.iter().map(|own| own.moves.iter().filter_map(place).collect()).collect(),
            entries: rows.iter().enumerate().flat_map(|(k, row)| row.iter().map(move |entry| [entry.0, k])).collect(),
        })
    }

    /// `gradient` is that of the Lagrange function by the coordinates. The shifts have no wires, and stay zero.
    pub fn reactions(&self, sources: &Sources<f64>, gradient: &[f64]) -> Vec<Reaction> {
        let mut machine = Machine::new(&self.tape, 1, FLOAT_BITS);
        sources.run(&mut machine, &self.wires);
        let count = self.moved.len();
        let mut outputs = (count..).map(|k| *machine.output(k));

        let mut force = |places: &Vec<usize>| {
            places.iter().zip(outputs.by_ref()).map(|(&place, rate)| rate * gradient[place]).sum()
        };
        let forces: Vec<f64> = self.moved.iter().map(&mut force).collect();
        let mut linear = Linear { rows: vec![Vec::new(); count], ..Linear::default() };
        self.entries
            .iter()
            .zip(outputs)
            .for_each(|(&[unknown, constraint], entry)| linear.rows[unknown].push((constraint, entry)));
        let multipliers = solve_sparse(&linear, &forces, &vec![1.0; count], NOISE);
        let reaction = |k: usize| Reaction {
            excess: *machine.output(k),
            multiplier: multipliers.as_ref().map_or(f64::NAN, |all| all[k]),
        };
        (0..count).map(reaction).collect()
    }
}
