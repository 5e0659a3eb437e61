//! Constraints that choose among classes of curves. The total turning is the same on all curves nearby, so no descent can
//! change it, and the slope of its row is only rounding, or the error of the Gauss sum.

use crate::algebra::expr::Traits;
use crate::base::number::{Blurred, FLOAT_BITS, widened};
use crate::engine::case::Case;
use crate::engine::model::{Lagrange, Selection};
use crate::engine::roots::starts::scattered;
use crate::engine::verdict::sense;
use crate::numerics::Precise;

/// A point this many legs from the start is special in no way.
const JITTER: f64 = 0.05;
/// The share of a coordinate by which rounding may seem to move it.
const ROUNDING: f64 = 1e-15;
/// If a finer rule changes by less than this share of what the Gauss sum does, that change is the sum's error.
const SPURIOUS: f64 = 0.02;

pub(super) struct Invariant {
    pub condition: usize,
    /// Whether the start is in a class that meets it.
    pub is_met: bool,
}

pub(super) fn invariants<T: Precise>(case: Case, selection: &Selection, start: &[f64], bits: u32) -> Vec<Invariant> {
    let formulation = &case.model.formulation;
    let singles = formulation.conditions.imposed.iter().enumerate().filter(|(_, condition)| condition.is_single());
    let is_total = |guarded| formulation.arena.has(guarded, Traits::INTEGRAL | Traits::SERIES);
    let totals: Vec<_> = singles.enumerate().filter(|(_, (_, condition))| is_total(condition.guarded.0)).collect();
    if totals.is_empty() {
        return Vec::new();
    }

    let blur =
        |(&centre, scale): (&f64, &f64)| Blurred { centre, radius: ROUNDING * T::ROUNDING * (centre.abs() + scale) };
    let blurred: Vec<Blurred> = start.iter().zip(&case.instance.scales).map(blur).collect();
    let blurred = Lagrange::new(case.model, case.rounded_inputs(), selection, FLOAT_BITS).values(&blurred);
    let moved = scattered(case, start, formulation.legs(JITTER), &mut fastrand::Rng::with_seed(17));
    let mut lagrange = Lagrange::<T>::new(case.model, case.rounded_inputs(), selection, bits);
    let floats = |values: Vec<T>| values.iter().map(T::to_f64).collect::<Vec<f64>>();
    let [(own, finer), (own_moved, finer_moved)] =
        [start, &moved].map(|x| (floats(lagrange.values(&widened(x))), lagrange.reference_singles()));

    let mut invariants = Vec::new();
    for (single, (k, condition)) in totals {
        let row = lagrange.ranges()[k].start;
        let best = |own: &[f64], finer: &[Vec<f64>]| finer.first().map_or(own[row], |rule| rule[single]);
        let [before, after] = [best(&own, &finer), best(&own_moved, &finer_moved)];
        let error = blurred[row].radius + ROUNDING * before.abs() + SPURIOUS * (own_moved[row] - own[row]).abs();
        if (after - before).abs() <= error {
            let doubt = error / SPURIOUS + (own[row] - before).abs();
            invariants.push(Invariant { condition: k, is_met: sense(condition.relation).violation(before) <= doubt });
        }
    }
    invariants
}
