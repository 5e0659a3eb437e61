//! Rows that no step can change, and that the minimiser must therefore leave alone.

use super::invariants::invariants;
use super::program::{CurveProgram, Impossible};
use crate::algebra::language::Extent;
use crate::calculus::formulation::Formulation;
use crate::engine::roots::starts::scattered;
use crate::numerics::{Expansion, Precise, Sense};

/// A row whose gradient is below this share of the largest in its group is rounding alone.
const FLAT_ROW: f64 = 1e-11;
/// A join ties at most so many points.
const TIED_POINTS: usize = 4;
/// A point this many legs from the start is special in no way.
const JITTER: f64 = 0.05;

impl<T: Precise> CurveProgram<'_, T> {
    /// Such as the curvature at a G2 join, or the place of a fixed end.
    pub fn mark_constant_rows(&mut self, at_start: &Expansion<T>, start: &[f64]) {
        let mut is_flat = self.flat_rows(at_start);
        if !is_flat.contains(&true) {
            return;
        }
        let tolerances: Vec<f64> = (0..self.lagrange.ranges().len()).map(|k| self.tolerance(k, at_start)).collect();
        let spread = self.case.model.formulation.legs(JITTER);
        let generic = self.unforced(&scattered(self.case, start, spread, &mut fastrand::Rng::with_seed(13)));
        is_flat.iter_mut().zip(self.flat_rows(&generic)).for_each(|(is, is_there)| *is &= is_there);
        let Formulation { conditions, space, .. } = &self.case.model.formulation;
        for (k, (rows, condition)) in self.lagrange.ranges().iter().zip(&conditions.imposed).enumerate() {
            // Elsewhere a flat row is only far from where its formula does anything, as on the skirt of a bell curve.
            let reach = if condition.extent == Extent::Everywhere { 1 } else { space.degree + TIED_POINTS };
            let may_be_fixed = |i: usize| {
                (i - rows.start).min(rows.end - 1 - i) < reach && (!space.is_closed || rows.len() == 1)
                    || at_start.rows.range(i).is_empty()
                    || !conditions.eliminations.is_empty()
            };
            for i in rows.clone().filter(|&i| is_flat[i] && may_be_fixed(i)) {
                let violation = self.kinds[i].sense.violation(at_start.rows.values[i].to_f64());
                self.impossible.extend(
                    (violation > tolerances[k]).then_some(Impossible { stated: self.kinds[i].group, violation }),
                );
                self.kinds[i].sense = Sense::Constant;
            }
        }
    }

    pub fn mark_invariants(&mut self, start: &[f64], bits: u32) {
        let invariants = invariants::<T>(self.case, &self.selection, start, bits);
        self.is_in_wrong_class = invariants.iter().any(|invariant| !invariant.is_met);
        self.selection.invariants = invariants.iter().map(|invariant| invariant.condition).collect();
        for &k in &self.selection.invariants {
            self.kinds[self.lagrange.ranges()[k].start].sense = Sense::Constant;
        }
    }

    fn flat_rows(&self, at: &Expansion<T>) -> Vec<bool> {
        let scales = &self.case.instance.scales;
        let rate = |i| at.rows.row(i).map(|(j, entry)| entry.to_f64().abs() * scales[j]).sum::<f64>();
        let rates: Vec<f64> = (0..self.kinds.len()).map(rate).collect();
        let mut largest = vec![0.0; self.case.model.formulation.conditions.stated.len()];
        self.kinds.iter().zip(&rates).for_each(|(kind, rate)| largest[kind.group] = rate.max(largest[kind.group]));
        self.kinds.iter().zip(rates).map(|(kind, rate)| rate <= FLAT_ROW * largest[kind.group]).collect()
    }
}
