//! Carrying the gradient of a row from the coordinates to the unknowns, as it is written.

use super::assembler::add;
use super::chain_rule::PointSlopes;
use crate::algebra::tape::Machine;
use crate::base::number::Number;
use crate::numerics::SparseRows;

pub(super) struct RowWriter<'w, 'a, T> {
    pub slopes: &'w PointSlopes,
    /// It has just placed the points.
    pub placer: &'w Machine<'a, T>,
    pub rows: &'w mut SparseRows<T>,
    /// For each unknown, the last of the entries that was made for it. It may be of an earlier evaluation.
    pub latest: &'w mut [u32],
}

impl<T: Number> RowWriter<'_, '_, T> {
    /// Adds the derivative of the current row by a coordinate on the grid.
    #[inline(always)]
    pub fn add(&mut self, coordinate: usize, slope: &T) {
        for link in self.slopes.of(coordinate) {
            match link.output {
                None => self.add_by_unknown(link.unknown as usize, slope.clone()),
                Some(k) => self.add_by_unknown(link.unknown as usize, slope.times(self.placer.output(k as usize))),
            }
        }
    }

    #[inline(always)]
    pub fn add_by_unknown(&mut self, unknown: usize, slope: T) {
        let latest = self.latest[unknown] as usize;
        if latest >= self.rows.open_start() && self.rows.columns.get(latest) == Some(&(unknown as u32)) {
            add(&mut self.rows.entries[latest], &slope);
        } else {
            self.latest[unknown] = self.rows.columns.len() as u32;
            self.rows.columns.push(unknown as u32);
            self.rows.entries.push(slope);
        }
    }

    #[inline(always)]
    pub fn end_row(&mut self, value: T) {
        self.rows.end_row(value);
    }
}
