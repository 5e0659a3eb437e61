//! Running the single constraints.

use super::assembler::add;
use super::row_tapes::{Operand, Singles};
use super::row_writer::RowWriter;
use super::terms::TermRunner;
use super::wires::Sources;
use crate::algebra::tape::Machine;
use crate::base::number::Number;

/// The single constraints with the memory to run them.
pub(super) struct SingleRunner<'a, T> {
    singles: &'a Singles,
    runners: Vec<TermRunner<'a, T>>,
    totals: Vec<T>,
    /// Of each total, by the coordinates on the grid.
    gradients: Vec<Vec<T>>,
    outer: Machine<'a, T>,
    /// Where the outputs of each constraint start.
    starts: Vec<usize>,
    /// The weights are wired to the tape, but none of its outputs depends on them.
    idle_weights: Vec<T>,
}

impl<'a, T: Number> SingleRunner<'a, T> {
    pub fn new(singles: &'a Singles, coordinates: usize, bits: u32) -> Self {
        let starts = singles.operands.iter().scan(0, |next, row| Some(std::mem::replace(next, *next + 1 + row.len())));
        Self {
            singles,
            runners: singles.totals.iter().map(|total| TermRunner::new(&total.terms, &total.first, bits)).collect(),
            totals: vec![T::zero(); singles.totals.len()],
            gradients: vec![vec![T::zero(); coordinates]; singles.totals.len()],
            outer: Machine::new(&singles.outer, 1, bits),
            starts: starts.collect(),
            idle_weights: vec![T::zero(); 1 + singles.operands.len()],
        }
    }

    /// `sources` has the points, the inputs and the table.
    #[inline(never)]
    pub fn run(&mut self, sources: &Sources<T>) {
        let sources = Sources { added_weights: &self.idle_weights, ..*sources };
        for (k, (runner, kernel)) in self.runners.iter_mut().zip(&self.singles.totals).enumerate() {
            let gradient = &mut self.gradients[k];
            gradient.fill(T::zero());
            self.totals[k] = T::zero();
            for first in runner.begin(&sources) {
                let block = runner.run(first, &sources);
                block.output(0).iter().for_each(|term| add(&mut self.totals[k], term));
                for (t, &start) in block.starts.iter().enumerate() {
                    for entry in &kernel.gradient {
                        add(&mut gradient[start + entry.offset], &block.slots[entry.slot * block.width + t]);
                    }
                }
            }
        }
        Sources { totals: &self.totals, ..sources }.run(&mut self.outer, &self.singles.wires);
    }

    /// The value of single constraint number `k` at the last run.
    pub fn value(&self, k: usize) -> &T {
        self.outer.output(self.starts[k])
    }

    #[inline(always)]
    pub fn write(&self, k: usize, writer: &mut RowWriter<T>) {
        for (output, operand) in (self.starts[k] + 1..).zip(&self.singles.operands[k]) {
            let slope = self.outer.output(output);
            match *operand {
                Operand::Coordinate(coordinate) => writer.add(coordinate, slope),
                Operand::Total(total) => {
                    for (coordinate, inner) in self.gradients[total].iter().enumerate() {
                        writer.add(coordinate, &slope.times(inner));
                    }
                }
            }
        }
        writer.end_row(self.value(k).clone());
    }
}
