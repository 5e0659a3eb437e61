//! The price of a row that fails. It must exceed the row's multiplier, or steps would not mend it.

use super::step::ModelStep;
use super::{Minimiser, Precise, Program, RowKind};

/// A penalty is this many times the largest multiplier of its group, and falls by at most this factor in a step.
const PENALTY_MARGIN: f64 = 1.5;
const PENALTY_DECAY: f64 = 3.0;
/// One that is too low to make its rows hold grows by this factor, up to this many times its natural size.
pub(super) const PENALTY_GROWTH: f64 = 10.0;
const GREATEST_PENALTY: f64 = 1e12;

impl<'a, T: Precise, P: Program<'a, T>> Minimiser<'_, 'a, T, P> {
    /// The penalty at which failing by a scale's worth costs as much as f changes over a scale.
    pub(super) fn natural_penalty(&self, group: usize) -> f64 {
        let natural = self.options.value_scale * self.options.stiffenings[group] / self.survey.groups[group].total_rate;
        if natural.is_normal() { natural } else { self.options.value_scale.max(f64::MIN_POSITIVE.sqrt()) }
    }

    /// Makes the penalties exceed these multipliers.
    pub(super) fn cover(&mut self, multipliers: &[T]) {
        for (kind, multiplier) in self.program.kinds().iter().zip(multipliers) {
            self.penalties[kind.group] = self.penalties[kind.group].max(PENALTY_MARGIN * multiplier.to_f64().abs());
        }
    }

    /// The weighted sum of what rows with these values fail by.
    pub(super) fn violation(&self, value: impl Fn(usize) -> f64, weight: impl Fn(usize) -> f64) -> f64 {
        let failure = |(i, kind): (usize, &RowKind)| {
            (kind.sense.violation(value(i)) - self.survey.groups[kind.group].rounding).max(0.0) * weight(kind.group)
        };
        self.program.kinds().iter().enumerate().map(failure).sum()
    }

    pub(super) fn penalised(&self, value: impl Fn(usize) -> f64) -> f64 {
        self.violation(value, |group| self.penalties[group])
    }

    /// Raises those that a failing row's multiplier has come up to. Returns whether there were any.
    pub(super) fn raise_penalties(&mut self, step: &ModelStep<T>) -> bool {
        let mut is_low = vec![false; self.penalties.len()];
        for (kind, multiplier) in self.program.kinds().iter().zip(&step.multipliers) {
            let penalty = self.penalties[kind.group];
            is_low[kind.group] |= PENALTY_MARGIN * multiplier.to_f64().abs() > penalty
                && penalty < GREATEST_PENALTY * self.natural_penalty(kind.group);
        }
        self.penalties
            .iter_mut()
            .zip(&is_low)
            .filter(|(_, is)| **is)
            .for_each(|(penalty, _)| *penalty *= PENALTY_GROWTH);
        is_low.contains(&true)
    }

    /// Lets them fall towards what these multipliers need.
    pub(super) fn ease_penalties(&mut self, multipliers: &[T]) {
        for group in 0..self.penalties.len() {
            self.penalties[group] = (self.penalties[group] / PENALTY_DECAY).max(self.natural_penalty(group));
        }
        self.cover(multipliers);
    }
}
