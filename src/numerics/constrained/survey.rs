//! The sizes of things at one point, against which all else is judged.

use super::{Expansion, Precise, RowKind, Sense};
use crate::numerics::system::WEAKEST_ROW;

/// Rounding leaves about this share of a row's reach in its value.
const ROW_ROUNDING: f64 = 2e-15;

/// The rows that share a penalty.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct GroupMagnitudes {
    /// The most that a row changes when each unknown changes by its scale, and the sum of that over the rows.
    pub largest_rate: f64,
    pub total_rate: f64,
    /// A row that fails by no more than this holds.
    pub rounding: f64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Magnitudes {
    /// The diagonal that a shift multiplies: the mean stiffness, in each unknown's own unit.
    pub metric: Vec<f64>,
    /// For each row, the ρ that makes ρ JᵀJ about as stiff as the Hessian.
    pub row_stiffness: Vec<f64>,
    pub(super) groups: Vec<GroupMagnitudes>,
    softness: Vec<f64>,
}

/// The mean over the unknowns of what the diagonal and the gradient make of a move by one scale.
pub(crate) fn mean_stiffness<T: Precise>(at: &Expansion<T>, scales: &[f64]) -> f64 {
    let q = &at.quadratic;
    let own = |((place, slope), scale): ((usize, &T), &f64)| {
        (q.hessian[place].to_f64().abs() * scale + slope.to_f64().abs()) * scale
    };
    q.profile.diagonal().zip(&q.gradient).zip(scales).map(own).sum::<f64>() / scales.len().max(1) as f64
}

impl Magnitudes {
    /// Finds the metric of this mean stiffness, and the stiffness of each row.
    pub fn weigh<T: Precise>(&mut self, at: &Expansion<T>, scales: &[f64], stiffness: f64) {
        let q = &at.quadratic;
        self.metric.clear();
        self.metric.extend(scales.iter().map(|scale| stiffness / (scale * scale)));
        let softness = |(metric, place): (&f64, usize)| (metric + q.hessian[place].to_f64().abs()).recip();
        self.softness.clear();
        self.softness.extend(self.metric.iter().zip(q.profile.diagonal()).map(softness));

        self.row_stiffness.clear();
        self.row_stiffness.extend((0..at.rows.count()).map(|i| {
            let compliance: f64 = at.rows.row(i).map(|(j, entry)| entry.to_f64().powi(2) * self.softness[j]).sum();
            if compliance > f64::MIN_POSITIVE { compliance.recip() } else { 0.0 }
        }));
    }

    /// Finds them all. `least_stiffness` stands in where the Lagrange function is flat. Returns whether all is finite.
    pub(super) fn take<T: Precise>(
        &mut self,
        at: &Expansion<T>,
        kinds: &[RowKind],
        x: &[T],
        scales: &[f64],
        least_stiffness: f64,
    ) -> bool {
        let q = &at.quadratic;
        let stiffness = mean_stiffness(at, scales);
        self.weigh(at, scales, stiffness.max(least_stiffness).max(f64::MIN_POSITIVE.sqrt()));

        let mut poison = stiffness + q.value.to_f64() + q.hessian.iter().map(T::to_f64).sum::<f64>();
        self.groups.clear();
        self.groups.resize(kinds.iter().map(|kind| kind.group + 1).max().unwrap_or(0), GroupMagnitudes::default());
        for (i, kind) in kinds.iter().enumerate() {
            let mut rate = 0.0;
            let mut reach = 0.0;
            for (j, entry) in at.rows.row(i) {
                let entry = entry.to_f64().abs();
                rate += entry * scales[j];
                reach += entry * x[j].to_f64().abs();
            }
            if kind.sense != Sense::Constant {
                poison += rate + at.rows.values[i].to_f64();
                let group = &mut self.groups[kind.group];
                group.largest_rate = group.largest_rate.max(rate);
                group.total_rate += rate;
                group.rounding = group.rounding.max(ROW_ROUNDING * (rate + reach));
            }
        }
        poison.is_finite()
    }
}

/// The largest residual of the Lagrange function's gradient and of the `working` rows, each as the share by
/// which the unknowns and multipliers would have to change to explain it.
pub(super) fn residual<T: Precise>(
    at: &Expansion<T>,
    x: &[T],
    scales: &[f64],
    multipliers: &[T],
    working: impl Iterator<Item = usize>,
    is_held: impl Fn(usize) -> bool,
) -> f64 {
    let q = &at.quadratic;
    let size = |value: &T| value.to_f64().abs();
    let reaches: Vec<f64> = x.iter().zip(scales).map(|(x, scale)| size(x) + scale).collect();
    let mut sizes = vec![0.0; x.len()];
    let mut add = |row: usize, column: usize, entry: &T| {
        sizes[row] += size(entry) * reaches[column];
        sizes[column] += if row == column { 0.0 } else { size(entry) * reaches[row] };
    };
    for row in 0..x.len() {
        let (first, range) = q.profile.row(row);
        (first..).zip(&q.hessian[range]).for_each(|(column, entry)| add(row, column, entry));
    }
    at.couplings.iter().for_each(|coupling| add(coupling.row, coupling.column, &coupling.value));
    for (u, w) in q.pairs.iter().flat_map(|[u, w]| [(u, w), (w, u)]) {
        let share: f64 = w.iter().zip(&reaches).map(|(w, reach)| size(w) * reach).sum();
        sizes.iter_mut().zip(u).for_each(|(sum, u)| *sum += size(u) * share);
    }

    let mut worst: f64 = 0.0;
    for i in working {
        let mut reach = f64::MIN_POSITIVE;
        for (j, entry) in at.rows.row(i) {
            sizes[j] += size(entry) * size(&multipliers[i]);
            reach += size(entry) * reaches[j];
        }
        worst = worst.max(size(&at.rows.values[i]) / reach);
    }
    let floor = WEAKEST_ROW * sizes.iter().fold(0.0, |a: f64, &b| a.max(b)) + f64::MIN_POSITIVE;
    (0..x.len()).filter(|&j| !is_held(j)).fold(worst, |worst, j| worst.max(size(&q.gradient[j]) / (sizes[j] + floor)))
}
