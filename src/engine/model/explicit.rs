//! A system that is written out in full, as the paper's scheme is, compiled whole.

use super::wires::{Sources, Wire, Wiring};
use crate::algebra::tape::{Machine, Tape, Value};
use crate::base::error::Result;
use crate::base::number::Number;
use crate::calculus::equations::{EquationName, ExplicitSystem};
use crate::numerics::Linear;

/// The residual and the Jacobian on one tape.
pub(super) struct ExplicitTape {
    pub names: Vec<EquationName>,
    pub degrees: Option<Vec<u32>>,
    /// Its outputs are the residual, then the entries of the Jacobian by rows.
    pub tape: Tape,
    wires: Vec<Wire>,
    /// The columns of the entries of each row.
    columns: Vec<Vec<usize>>,
}

impl ExplicitTape {
    pub fn new(mut system: ExplicitSystem, wiring: Wiring) -> Result<Self> {
        let degrees = system.degrees();
        let mut outputs = system.residual();
        let rows = system.graph.jacobian(&outputs, &system.unknowns);
        outputs.extend(rows.iter().flatten().map(|&(_, entry)| entry));

        let inputs: Vec<Value> = system.symbols.values().copied().collect();
        Ok(Self {
            names: system.equations.iter().map(|equation| equation.name).collect(),
            degrees,
            tape: system.graph.compile(&inputs, &outputs)?,
            wires: wiring.by_unknowns(system.symbols.keys())?,
            columns: rows.iter().map(|row| row.iter().map(|&(column, _)| column).collect()).collect(),
        })
    }

    pub fn linearise<T: Number>(&self, machine: &mut Machine<T>, unknowns: &[T], inputs: &[T], linear: &mut Linear<T>) {
        Sources { unknowns, inputs, ..Sources::NONE }.run(machine, &self.wires);
        let mut outputs = (0..).map(|k| machine.output(k).clone());
        linear.residual.clear();
        linear.residual.extend(outputs.by_ref().take(self.names.len()));
        linear.rows.resize_with(self.names.len(), Vec::new);
        for (row, columns) in linear.rows.iter_mut().zip(&self.columns) {
            row.clear();
            row.extend(columns.iter().copied().zip(outputs.by_ref()));
        }
    }
}
