//! When the iteration ends, and what is known of the point then.

use super::history::History;
use super::line_search::BLIND_STEP;
use super::step::ModelStep;
use super::survey::residual;
use super::{LastIterate, Minimiser, Precise, Program, Sense};
use crate::numerics::{Approach, Stiffness, Stop, TOLERANCE};

/// From a Newton step of this size, a regular minimum is two or three steps away.
const SMALL_STEP: f64 = 1e-6;
/// Newton steps below this size that keep this share of the one before cast doubt on the minimum.
const NEAR_STEP: f64 = 1e-4;
const SLOW_RATIO: f64 = 0.3;
/// One that keeps less than this share lifts that doubt: steps towards a singular root keep at least a half.
const FAST_RATIO: f64 = 0.02;
/// At this residual, steps that do not shrink are rounding.
const SPENT_RESIDUAL: f64 = 1e-13;
/// After so many steps in a row that mend less than this share of the violation, it cannot be mended.
const FUTILE_STEPS: usize = 6;
const FUTILE_GAIN: f64 = 2e-3;
/// An inequality whose force over one scale is below this share of f's scale only touches.
const IDLE_FORCE: f64 = 1e-10;

/// The [`telling_scale`] is at most so many times f, and at least this share of its scale.
const TELLING_VALUE: f64 = 1e3;
const LEAST_TELLING: f64 = 1e-5;

/// A point that has gone this far is not coming back.
const RAN_AWAY: f64 = 1e4;

/// What a small change of f is to be compared with. A stiff f may be far less at its minimum than what a move by a scale
/// adds, and then its value tells more, unless that is next to zero.
pub(crate) fn telling_scale(value_scale: f64, value: f64) -> f64 {
    (TELLING_VALUE * value.abs()).max(LEAST_TELLING * value_scale).min(value_scale)
}

impl<'a, T: Precise, P: Program<'a, T>> Minimiser<'_, 'a, T, P> {
    pub(super) fn has_converged(&mut self, step: &ModelStep<T>) -> bool {
        let last = std::mem::replace(&mut self.history.last_size, step.size);
        let is_newton = self.shift == 0.0;
        if is_newton && last > BLIND_STEP {
            match step.size / last {
                ratio if ratio < FAST_RATIO && last.is_finite() => self.history.slow = 0,
                ratio => {
                    self.history.slow += usize::from((BLIND_STEP..NEAR_STEP).contains(&step.size) && ratio > SLOW_RATIO)
                }
            }
        }
        if step.size > SMALL_STEP || self.violation(|i| step.rows[i], |_| 1.0) > 0.0 {
            return false;
        }
        let working = (0..step.is_active.len()).filter(|&i| step.is_active[i]);
        let residual = residual(&self.here, &self.x, self.scales, &self.multipliers, working, |j| self.kkt.is_held(j));
        let has_stalled = step.size >= 0.5 * last && residual <= SPENT_RESIDUAL * self.options.rounding;

        // This step will be taken too, and Newton's next would shrink by at least as much again.
        let shrinking = if is_newton && last.is_finite() { (step.size / last).min(1.0) } else { 1.0 };
        residual <= TOLERANCE && (step.size * shrinking <= self.options.negligible || has_stalled)
    }

    /// What a point at which the forces balance is. An inequality that only touches may be left, so it must not be what holds it.
    pub(super) fn classify(&mut self, step: &ModelStep<T>) -> Stop {
        let mut has_changed = false;
        for (i, kind) in self.program.kinds().iter().enumerate() {
            let force = step.multipliers[i].to_f64() * self.survey.groups[kind.group].largest_rate;
            if kind.sense == Sense::NotNegative && self.is_active[i] && force <= IDLE_FORCE * self.least_stiffness() {
                self.is_active[i] = false;
                has_changed = true;
            }
            if !self.is_active[i] {
                self.multipliers[i] = T::zero();
            }
        }
        let is_active = self.is_active.clone();
        let is_convex = self.shift == 0.0 && (!has_changed || self.subproblem().impose(&is_active));
        if is_convex { Stop::Minimum } else { Stop::Critical }
    }

    /// Whether even its own model leaves much of the violation unmended.
    pub(super) fn is_elastic(&self, step: &ModelStep<T>) -> bool {
        let natural = |group: usize| self.natural[group];
        self.violation(|i| step.rows[i], natural) > 0.5 * self.violation(|i| self.here.rows.values[i].to_f64(), natural)
    }

    /// Whether the steps so far show that more are of no use.
    pub(super) fn review(&mut self, step: &ModelStep<T>, gain: f64) -> Option<Stop> {
        let violation = self.violation(|i| self.here.rows.values[i].to_f64(), |group| self.natural[group]);
        let is_elastic = self.is_elastic(step);
        let scale = telling_scale(self.options.value_scale, self.here.quadratic.value.to_f64());
        let history = &mut self.history;
        let is_futile = is_elastic && violation > (1.0 - FUTILE_GAIN) * history.least_violation;
        history.futile = if is_futile { history.futile + 1 } else { 0 };
        history.least_violation = if is_elastic { history.least_violation.min(violation) } else { f64::INFINITY };
        history.idle = if gain <= self.options.idle_gain * scale && !is_elastic { history.idle + 1 } else { 0 };

        let reach = self.x.iter().zip(self.scales).map(|(x, scale)| x.to_f64().abs() / scale).fold(0.0, f64::max);
        if history.futile >= FUTILE_STEPS {
            Some(Stop::Infeasible)
        } else if history.idle > self.options.patience {
            Some(Stop::Critical)
        } else {
            (self.radius > RAN_AWAY && reach > RAN_AWAY).then_some(Stop::RanAway)
        }
    }

    pub(super) fn last_iterate(mut self, stop: Stop) -> LastIterate<T> {
        let working: Vec<usize> = (0..self.is_active.len()).filter(|&i| self.is_active[i]).collect();
        let is_held = |j| self.kkt.is_held(j);
        let residual = residual(&self.here, &self.x, self.scales, &self.multipliers, working.iter().copied(), is_held);
        let approach = match self.history {
            History { steps: 1, .. } => Approach::AtOnce,
            History { slow: 2.., .. } => Approach::Slow,
            _ => Approach::Fast,
        };
        let stiffness = if stop == Stop::Minimum {
            self.kkt.stiffness(self.scales)
        } else {
            Stiffness { least: 0.0, typical: 0.0 }
        };
        let q = &self.here.quadratic;
        let holding_force =
            self.options.held.iter().map(|&j| q.gradient[j].to_f64().abs() * self.scales[j]).fold(0.0, f64::max);
        let mut value = q.value.to_f64();
        if let Some(step) = self.last.take() {
            value += self.slope(&step);
            self.x.iter_mut().zip(step.change).for_each(|(x, part)| *x = *x + part);
            working.iter().for_each(|&i| self.multipliers[i] = step.multipliers[i]);
        }
        LastIterate {
            stop,
            x: self.x,
            multipliers: self.multipliers,
            working,
            residual,
            approach,
            stiffness,
            value,
            holding_force,
        }
    }
}
