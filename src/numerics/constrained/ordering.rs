//! The order of the unknowns and the multipliers that keeps their joint matrix banded.

use super::Expansion;
use crate::base::number::Number;
use crate::numerics::DENSE;

/// In a large system, a row with more entries than this is kept out of the band.
const LONGEST_LOCAL_ROW: usize = 100;

/// Each multiplier comes just after the last unknown of its row, and those of global rows come last.
#[derive(Clone, Debug, Default)]
pub(super) struct Interleaving {
    pub of_unknowns: Vec<u32>,
    /// In the order of the rows that were given.
    pub of_rows: Vec<u32>,
}

impl<T: Number> Expansion<'_, T> {
    /// Whether the row spans the whole of a large system.
    #[inline(always)]
    pub(super) fn is_global(&self, row: usize) -> bool {
        self.quadratic.gradient.len() > DENSE && self.rows.range(row).len() > LONGEST_LOCAL_ROW
    }

    /// The turn of each unknown and then of each of these rows, for an elimination in linear time.
    pub fn turns(&self, rows: &[usize]) -> Vec<usize> {
        let mut order = Interleaving::default();
        order.arrange(self, rows);
        order.of_unknowns.iter().chain(&order.of_rows).map(|&turn| turn as usize).collect()
    }
}

impl Interleaving {
    pub fn arrange<T: Number>(&mut self, expansion: &Expansion<T>, rows: &[usize]) {
        let count = expansion.quadratic.gradient.len();
        let banded = expansion.banded;
        let last_banded =
            |i: usize| expansion.rows.row(i).map(|(j, _)| j + 1).filter(|&after| after <= banded).max().unwrap_or(0);

        // Slot s holds what follows banded unknown s - 1: first loose unknowns, and then multipliers.
        let mut loose_slots = vec![0; count - banded];
        if count > banded {
            for i in 0..expansion.rows.count() {
                for (j, _) in expansion.rows.row(i).filter(|&(j, _)| j >= banded) {
                    loose_slots[j - banded] = last_banded(i).max(loose_slots[j - banded]);
                }
            }
        }
        let after = |j: usize| if j < banded { j + 1 } else { loose_slots[j - banded] };
        let last = |i: usize| expansion.rows.row(i).map(|(j, _)| after(j)).max().unwrap_or(0);
        let slot = |&i: &usize| if expansion.is_global(i) { banded + 1 } else { last(i) } as u32;
        self.of_rows.clear();
        self.of_rows.extend(rows.iter().map(slot));

        // A counting sort.
        let mut next = vec![0u32; banded + 2];
        loose_slots.iter().for_each(|&slot| next[slot] += 1);
        self.of_rows.iter().for_each(|&slot| next[slot as usize] += 1);
        self.of_unknowns.clear();
        let mut turn = 0;
        for (slot, next) in next.iter_mut().enumerate() {
            turn += std::mem::replace(next, turn);
            if slot < banded {
                self.of_unknowns.push(turn);
                turn += 1;
            }
        }
        let mut take = |slot: usize| {
            next[slot] += 1;
            next[slot] - 1
        };
        self.of_unknowns.extend(loose_slots.into_iter().map(&mut take));
        self.of_rows.iter_mut().for_each(|slot| *slot = take(*slot as usize));
    }
}
