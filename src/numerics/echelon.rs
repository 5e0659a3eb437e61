//! Gaussian elimination of sparse rows, one at a time, in any real precision. For a banded matrix
//! with a few full rows and columns the cost is linear.

use super::Linear;
use crate::base::number::Real;

/// The least size of a low-rank vector, so that a zero vector still gives its extra column a pivot.
const LEAST_SIZE: f64 = 1e-300;

/// Threshold pivoting: a pivot keeps its place while it is at least this share of a rival's, each
/// relative to its row. Fewer swaps keep the rows sparse.
const PIVOT_THRESHOLD: f64 = 0.1;

/// A pivot this small, relative to its row, loses so many digits that even a full row is better.
const HOPELESS_PIVOT: f64 = 1e-9;

/// A right side goes through more operations than an entry, so it may hold this much more noise.
const RIGHT_NOISE_FACTOR: f64 = 1e3;

struct Pivot<T> {
    /// By falling column, so the pivot itself is last.
    entries: Vec<(usize, T)>,
    right: T,
    /// The largest number that went into the entries.
    entry_size: f64,
    /// The largest number that went into `right`.
    right_size: f64,
}

/// What is left of a row that the earlier rows account for.
pub(super) struct Remainder {
    /// The row's right side less theirs, or zero if that is only noise.
    pub right: f64,
}

pub(super) struct Echelon<T> {
    pivots: Vec<Option<Pivot<T>>>,
    /// An entry this much smaller than the numbers that made it is noise.
    noise: f64,
}

impl<T: Real> Echelon<T> {
    pub fn new(columns: usize, noise: f64) -> Self {
        Self { pivots: (0..columns).map(|_| None).collect(), noise }
    }

    /// Eliminates a whole system J x = `right`, whose columns are multiplied by `scales` and put in
    /// the `order` given. Each low-rank vector gets an extra column and row, after the others.
    pub fn of(
        linear: &Linear<T>,
        right: &[T],
        scales: &[f64],
        order: &[usize],
        noise: f64,
    ) -> (Self, Vec<Option<Remainder>>) {
        let halves: Vec<_> = linear.pairs.iter().flat_map(|[u, w]| [(u, w), (w, u)]).collect();
        let mut echelon = Self::new(scales.len() + halves.len(), noise);
        let scaled = |j: usize, a: &T| (order[j], a.times(&T::from_f64(scales[j])));
        let size =
            |w: &[T]| T::from_f64(w.iter().zip(scales).map(|(w, s)| (w.to_f64() * s).abs()).fold(LEAST_SIZE, f64::max));
        let sizes: Vec<T> = halves.iter().map(|(_, w)| size(w)).collect();

        // The rows of J, where each term u wᵀ x is u times an extra unknown.
        let mut remainders: Vec<_> = linear.rows.iter().map(|_| None).collect();
        let mut sequence: Vec<usize> = (0..linear.rows.len()).collect();
        linear.turns.iter().enumerate().for_each(|(i, &turn)| sequence[turn] = i);
        for i in sequence {
            let row = &linear.rows[i];
            let border = halves.iter().zip(&sizes).zip(scales.len()..).map(|(((u, _), size), j)| (j, u[i].times(size)));
            let entries = row.iter().map(|(j, a)| scaled(*j, a)).chain(border).collect();
            remainders[i] = echelon.push(entries, right[i].clone());
        }

        // The rows that tie each extra unknown to its wᵀ x.
        for (((_, w), size), extra) in halves.iter().zip(&sizes).zip(scales.len()..) {
            let row = w.iter().enumerate().map(|(j, a)| scaled(j, a)).chain([(extra, T::zero().minus(size))]);
            remainders.push(echelon.push(row.collect(), T::zero()));
        }
        (echelon, remainders)
    }

    /// Adds a row, unless it depends on the earlier ones.
    fn push(&mut self, mut entries: Vec<(usize, T)>, right: T) -> Option<Remainder> {
        entries.sort_unstable_by_key(|entry| std::cmp::Reverse(entry.0));
        let mut row = Pivot { entries, entry_size: 0.0, right_size: right.to_f64().abs(), right };
        row.entry_size = row.largest();

        // The weight in `row` of the row that was given.
        let mut share = 1.0;
        while let Some((column, lead)) = row.entries.last().map(|(column, lead)| (*column, lead.to_f64().abs())) {
            if lead.is_nan() || lead <= self.noise * row.entry_size {
                row.entries.pop();
                continue;
            }
            let Some(pivot) = &mut self.pivots[column] else {
                self.pivots[column] = Some(row);
                return None;
            };
            let swaps = pivot.gives_way_to(&row, lead);
            if swaps {
                std::mem::swap(pivot, &mut row);
            }
            let multiple = row.eliminate(pivot);
            share *= if swaps { -multiple } else { 1.0 };
        }

        let right = row.right.to_f64();
        let is_noise = right.abs() <= RIGHT_NOISE_FACTOR * self.noise * row.right_size;
        Some(Remainder { right: if is_noise { 0.0 } else { right / share } })
    }

    pub fn has_pivot(&self, column: usize) -> bool {
        self.pivots[column].is_some()
    }

    /// The solution whose free unknowns are zero, in the scaled and ordered columns.
    pub fn solve(&self) -> Vec<T> {
        let mut x = vec![T::zero(); self.pivots.len()];
        for pivot in self.pivots.iter().rev().flatten() {
            if let Some(((column, lead), rest)) = pivot.entries.split_last() {
                let right = rest.iter().fold(pivot.right.clone(), |right, (j, a)| right.minus(&a.times(&x[*j])));
                x[*column] = right.times(&lead.recip());
            }
        }
        x
    }
}

impl<T: Real> Pivot<T> {
    fn lead(&self) -> f64 {
        self.entries.last().map_or(0.0, |entry| entry.1.to_f64().abs())
    }

    fn largest(&self) -> f64 {
        self.entries.iter().map(|entry| entry.1.to_f64().abs()).fold(0.0, f64::max)
    }

    /// Whether `row`, which leads with an entry of size `lead` in the same column, is the better pivot.
    fn gives_way_to(&self, row: &Self, lead: f64) -> bool {
        let own = self.lead();
        let is_weak = own * row.entry_size < PIVOT_THRESHOLD * lead * self.entry_size;
        // A full row stays out of the band, unless the pivot in its way is hopeless.
        let is_sparse = row.entries.len() < 4 * self.entries.len() + 64;
        is_weak && (is_sparse || own < HOPELESS_PIVOT * self.entry_size)
    }

    /// Subtracts the multiple of `pivot` that removes the leading entry, and returns that multiple.
    fn eliminate(&mut self, pivot: &Self) -> f64 {
        let (Some((_, lead)), Some(((_, divisor), rest))) = (self.entries.pop(), pivot.entries.split_last()) else {
            return 0.0;
        };
        let multiple = lead.times(&divisor.recip());

        // Merge the two sorted lists of entries, by rising column.
        let mut at = self.entries.len();
        for (column, a) in rest.iter().rev() {
            if at > 0 && self.entries[at - 1].0 < *column {
                at = self.entries[..at].partition_point(|entry| entry.0 >= *column);
            }
            if at > 0 && self.entries[at - 1].0 == *column {
                at -= 1;
                self.entries[at].1 = self.entries[at].1.minus(&multiple.times(a));
            } else {
                self.entries.insert(at, (*column, T::zero().minus(&multiple.times(a))));
            }
        }
        self.right = self.right.minus(&multiple.times(&pivot.right));

        let multiple = multiple.to_f64();
        self.entry_size = self.entry_size.max(multiple.abs() * pivot.largest());
        self.right_size = self.right_size.max(multiple.abs() * pivot.right.to_f64().abs());
        multiple
    }
}

/// Solves J x = `right`, and ignores the rows that are left over. `None` if J has not full column rank.
pub(crate) fn solve_sparse<T: Real>(linear: &Linear<T>, right: &[T], scales: &[f64], noise: f64) -> Option<Vec<T>> {
    let order = if linear.turns.is_empty() { (0..scales.len()).collect() } else { linear.turns.clone() };
    let (echelon, _) = Echelon::of(linear, right, scales, &order, noise);
    if echelon.pivots.iter().any(Option::is_none) {
        return None;
    }
    let x = echelon.solve();
    Some(order.iter().zip(scales).map(|(&turn, &scale)| x[turn].times(&T::from_f64(scale))).collect())
}
