//! Choosing the shift and the penalties of a step, so that it is about as long as the model can be trusted.

use super::step::ModelStep;
use super::{Minimiser, Precise, Program, RowKind, Sense};

/// The shift of the Hessian starts here, as a share of its mean diagonal, and grows by `SHIFT_GROWTH`.
const LEAST_SHIFT: f64 = 1e-13;
const SHIFT_GROWTH: f64 = 4.0;
/// A Hessian that no shift up to this makes convex holds something that is not finite.
const GREATEST_SHIFT: f64 = 1e12;
/// A step that is this many radii long is still cut to the radius, and not worked out anew.
const OVERSHOOT: f64 = 4.0;
/// Exchanging this many rows costs about as much as the interior point method.
const EXCHANGES: usize = 24;
/// How often that method runs for one step, with other shifts or penalties.
const INTERIOR_RUNS: usize = 6;

/// An elastic step is good enough if it leaves less than the first share of the violation, or, where the
/// radius or higher penalties allow no better, the second.
const NEXT_TO_NONE: f64 = 0.01;
const SOME_PROGRESS: f64 = 0.9;

impl<'a, T: Precise, P: Program<'a, T>> Minimiser<'_, 'a, T, P> {
    fn grow_shift(&mut self, guess: f64) -> Option<()> {
        self.shift = (SHIFT_GROWTH * self.shift).max(guess);
        (self.shift <= GREATEST_SHIFT).then_some(())
    }

    /// `None` if no shift gives one.
    pub(super) fn propose(&mut self) -> Option<ModelStep<T>> {
        let guess = (self.shift / SHIFT_GROWTH.powi(2)).max(LEAST_SHIFT * T::ROUNDING);
        let binds = |(kind, &is): (&RowKind, &bool)| is || kind.sense == Sense::Zero;
        let is_active: Vec<bool> = self.program.kinds().iter().zip(&self.is_active).map(binds).collect();

        self.shift = 0.0;
        if !self.is_guess_rough {
            match self.imposing(&is_active, guess) {
                Some(guessed) => {
                    let exact = self.subproblem().exchange(guessed, EXCHANGES);
                    if let Some(step) = exact.filter(|step| step.size <= OVERSHOOT * self.radius) {
                        self.ease_penalties(&step.multipliers);
                        return Some(step);
                    }
                }
                None => self.shift = 0.0,
            }
        }
        self.propose_elastic(guess, &is_active)
    }

    /// The step with these rows, by the least shift that makes the model convex and keeps its move along them in the radius.
    fn imposing(&mut self, is_active: &[bool], guess: f64) -> Option<ModelStep<T>> {
        let radius = self.radius;
        loop {
            let mut subproblem = self.subproblem();
            if subproblem.impose(is_active) {
                let step = subproblem.imposed_step(is_active, 1.0);
                if step.size <= radius || subproblem.imposed_step(is_active, 0.0).size <= radius {
                    return Some(step);
                }
            }
            self.grow_shift(guess)?;
        }
    }

    /// A step whose rows may fail, with penalties that make it mend them as far as the radius allows.
    fn propose_elastic(&mut self, guess: f64, guessed: &[bool]) -> Option<ModelStep<T>> {
        let mut runs = 0;
        let mut last_left = f64::INFINITY;
        loop {
            let penalties = self.penalties.clone();
            let expected = self.history.last_size.min(self.radius);
            let Some(step) = self.subproblem().interior(&penalties, expected, guessed) else {
                self.grow_shift(guess)?;
                continue;
            };
            runs += 1;

            let natural = |group| self.natural_penalty(group);
            let left = self.violation(|i| step.rows[i], natural);
            let now = self.violation(|i| self.here.rows.values[i].to_f64(), natural);
            if !step.size.is_finite() || (step.size > OVERSHOOT * self.radius && runs < INTERIOR_RUNS) {
                let along = self.bend(&step) / self.length2(&step);
                let needed = along * (step.size / self.radius - 1.0);
                self.grow_shift(if needed.is_finite() { needed.max(guess) } else { guess })?;
                continue;
            }
            let is_mended = left <= NEXT_TO_NONE * now || (left <= SOME_PROGRESS * now && step.size >= self.radius);
            let is_at_best = left > SOME_PROGRESS * last_left && left <= SOME_PROGRESS * now;
            if is_mended || is_at_best || runs >= INTERIOR_RUNS || !self.raise_penalties(&step) {
                if left == 0.0 {
                    self.cover(&step.multipliers);
                }
                return Some(step);
            }
            last_left = left;
        }
    }
}
