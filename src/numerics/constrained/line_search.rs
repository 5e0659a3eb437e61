//! Taking as much of a step as lowers f plus the penalties.

use super::penalty::PENALTY_GROWTH;
use super::step::ModelStep;
use super::{Expansion, Minimiser, Precise, Program, RowKind};
use crate::numerics::Stop;

/// A step is taken if it gains this share of the fall that its slope promises, and widens the radius above the second.
const ACCEPTABLE: f64 = 1e-4;
const GOOD: f64 = 0.3;
/// The share of f that rounding may change it by, over a sum of many terms.
const VALUE_NOISE: f64 = 1e-12;
/// A step this short changes f by less than its rounding, and one this short no longer changes the point.
pub(super) const BLIND_STEP: f64 = 1e-9;
const VANISHED_STEP: f64 = 1e-14;
/// One step takes at most this share of an unknown that must stay positive, which is at its bound when it is this small.
const TOWARDS_BOUND: f64 = 0.7;
const AT_BOUND: f64 = 1e-7;
/// What a step costs in f is at most this share of what it saves in penalties.
const WORTH_MENDING: f64 = 0.9;
/// A trial that fails is cut to this share, and one that does well allows this many times its length.
const BACKTRACK: f64 = 0.3;
const WIDENING: f64 = 3.0;

impl<'a, T: Precise, P: Program<'a, T>> Minimiser<'_, 'a, T, P> {
    /// Takes as much of the step as pays, and says if that ends the iteration.
    pub(super) fn advance(&mut self, step: &ModelStep<T>) -> Option<Stop> {
        // The penalties must make it lead downhill.
        let mended = |own: &Self| own.penalised(|i| own.here.rows.values[i].to_f64()) - own.penalised(|i| step.rows[i]);
        let slope = self.slope(step);
        let cost = slope + 0.5 * self.bend(step).max(0.0);
        if mended(self) > 0.0 && cost > WORTH_MENDING * mended(self) {
            let factor = (cost / (WORTH_MENDING * mended(self))).min(PENALTY_GROWTH.powi(3));
            self.penalties.iter_mut().for_each(|penalty| *penalty *= factor);
        }
        let promise = (mended(self) - slope).max(0.0);

        let mut fraction = (self.radius / step.size).min(1.0);
        for &j in &self.options.positive {
            let [x, change] = [self.x[j].to_f64(), step.change[j].to_f64()];
            if fraction * change < -TOWARDS_BOUND * x {
                if x < AT_BOUND * self.scales[j] {
                    return Some(Stop::AtBound);
                }
                fraction = -TOWARDS_BOUND * x / change;
            }
        }
        let Some(gain) = self.search(step, fraction, promise) else {
            return Some(if self.is_elastic(step) { Stop::Infeasible } else { Stop::Stuck });
        };
        self.review(step, gain.max(promise))
    }

    /// Goes back along the step until the merit falls, and moves there. Returns that fall.
    fn search(&mut self, step: &ModelStep<T>, mut fraction: f64, promise: f64) -> Option<f64> {
        let merit = |own: &Self, at: &Expansion<T>| own.penalised(|i| at.rows.values[i].to_f64());
        let before = merit(self, &self.here);
        // Mending a row by no more than its rounding costs f something, and saves no penalty.
        let rounding = |(kind, force): (&RowKind, &T)| force.to_f64().abs() * self.survey.groups[kind.group].rounding;
        let of_rows: f64 = self.program.kinds().iter().zip(&step.multipliers).map(rounding).sum();
        let noise = VALUE_NOISE * self.here.quadratic.value.to_f64().abs() + of_rows;
        let mut bow: Option<Vec<T>> = None;
        let mut is_first = true;
        while fraction * step.size > VANISHED_STEP || is_first {
            let [along, across] = [fraction, fraction * fraction].map(T::from_f64);
            let mut x: Vec<T> = self.x.iter().zip(&step.change).map(|(&x, &d)| x + d * along).collect();
            x.iter_mut().zip(bow.iter().flatten()).for_each(|(x, &part)| *x = *x + part * across);
            let blend = |(&old, &new): (&T, &T)| old + (new - old) * along;
            let multipliers: Vec<T> = self.multipliers.iter().zip(&step.multipliers).map(blend).collect();

            self.program.expand(&x, &multipliers, &mut self.there);
            let least = self.least_stiffness();
            let is_finite = self.spare_survey.take(&self.there, self.program.kinds(), &x, self.scales, least);
            let gain =
                (self.here.quadratic.value - self.there.quadratic.value).to_f64() + before - merit(self, &self.there);
            let taken = fraction * step.size;
            let is_blind = taken <= BLIND_STEP;
            if is_finite && (gain + noise >= ACCEPTABLE * fraction * promise || is_blind) {
                if gain + noise >= GOOD * fraction * promise || is_blind {
                    self.radius = self.radius.max(WIDENING * taken);
                } else if gain < 0.1 * GOOD * fraction * promise {
                    self.radius = 0.5 * taken;
                }
                self.x = x;
                self.multipliers = multipliers;
                std::mem::swap(&mut self.here, &mut self.there);
                std::mem::swap(&mut self.survey, &mut self.spare_survey);
                return Some(gain);
            }

            if std::mem::take(&mut is_first) && is_finite {
                bow = self.bow(step, fraction);
                if bow.is_some() {
                    continue;
                }
            }
            self.radius = 0.5 * taken;
            fraction *= BACKTRACK;
        }
        None
    }

    /// The term in the square of the fraction that keeps the step on its rows, which the last trial has curved away from.
    fn bow(&mut self, step: &ModelStep<T>, fraction: f64) -> Option<Vec<T>> {
        if !step.is_active.contains(&true) {
            return None;
        }
        let miss = |i: usize| {
            let start = self.here.rows.values[i].to_f64();
            let miss = start + fraction * (step.rows[i] - start) - self.there.rows.values[i].to_f64();
            T::from_f64(if step.is_active[i] { miss / (fraction * fraction) } else { 0.0 })
        };
        let mut targets: Vec<T> = (0..step.rows.len()).map(miss).collect();
        let mut bow = vec![T::zero(); self.x.len()];
        self.kkt.solve(&self.here, &mut bow, &mut targets);
        (self.subproblem().size(&bow) * fraction <= step.size).then_some(bow)
    }
}
