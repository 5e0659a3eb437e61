//! The step for a guess of the active rows, and the exchange of rows that mends a near miss.

use super::step::{ModelStep, Subproblem};
use super::{Precise, Sense};

/// An equation that fails by this share of how much the step changes it was dropped, and does not follow from the others.
const UNMET: f64 = 1e-6;
/// Up to this many rows that pull are dropped one at a time, which cannot cycle. More are dropped at once.
const FEW: usize = 4;

impl<T: Precise> Subproblem<'_, '_, T> {
    /// Whether the model is convex with these rows as equations.
    pub fn impose(&mut self, is_active: &[bool]) -> bool {
        let compliances: Vec<f64> = is_active.iter().map(|&is| if is { 0.0 } else { f64::INFINITY }).collect();
        self.kkt.factor(self.at, self.survey, &compliances, self.shift)
    }

    /// The step with the rows that were last imposed. It takes this `share` off each.
    pub fn imposed_step(&mut self, is_active: &[bool], share: f64) -> ModelStep<T> {
        let mut is_kept = is_active.to_vec();
        self.kkt.dependent().for_each(|i| is_kept[i] = false);
        let kept = |i: usize| if is_kept[i] { self.multipliers[i] } else { T::zero() };
        let mut change = self.force(kept);
        let mut multipliers: Vec<T> = self.at.rows.values.iter().map(|&value| value * T::from_f64(-share)).collect();
        self.kkt.solve(self.at, &mut change, &mut multipliers);
        for (i, multiplier) in multipliers.iter_mut().enumerate() {
            *multiplier = if is_kept[i] { *multiplier + self.multipliers[i] } else { T::zero() };
        }
        ModelStep {
            rows: self.linearised(&change),
            size: self.size(&change),
            change,
            multipliers,
            is_active: is_kept,
            is_exact: true,
        }
    }

    /// From the step of a guess to the solution, by a dual active set method. `None` if that takes more than this effort.
    pub fn exchange(&mut self, mut step: ModelStep<T>, mut effort: usize) -> Option<ModelStep<T>> {
        // Multipliers that none pulls. They only ever move so that the dual function rises.
        let mut pushes: Vec<f64> = self.multipliers.iter().map(|force| force.to_f64().max(0.0)).collect();
        loop {
            let pulling: Vec<usize> =
                (0..pushes.len()).filter(|&i| self.is_inequality(i) && step.multipliers[i].to_f64() < 0.0).collect();
            let mut is_active = step.is_active.clone();
            let changes = if pulling.len() > FEW {
                pulling.iter().for_each(|&i| is_active[i] = false);
                pushes.iter_mut().zip(&step.multipliers).for_each(|(push, force)| *push = force.to_f64().max(0.0));
                pulling.len() + self.take_up_failing(&step, &mut is_active)
            } else if let Some(first) = move_until_one_is_spent(&mut pushes, &step.multipliers, &pulling) {
                is_active[first] = false;
                1
            } else {
                self.take_up_failing(&step, &mut is_active)
            };
            if changes == 0 {
                return self.meets_equations(&step).then_some(step);
            }

            effort = effort.checked_sub(changes.min(FEW + 1))?;
            (0..is_active.len()).for_each(|i| is_active[i] |= self.kinds[i].sense == Sense::Zero);
            if !self.impose(&is_active) {
                return None;
            }
            let next = self.imposed_step(&is_active, 1.0);
            if next.is_active == step.is_active {
                return None;
            }
            step = next;
        }
    }

    pub fn is_inequality(&self, row: usize) -> bool {
        self.kinds[row].sense == Sense::NotNegative
    }

    /// Marks the worst of each run of inequalities that fail, and counts those.
    fn take_up_failing(&self, step: &ModelStep<T>, is_active: &mut [bool]) -> usize {
        let count = step.rows.len();
        let failure =
            |i: usize| if self.is_inequality(i) && !step.is_active[i] { self.failure(i, step.rows[i]) } else { 0.0 };
        let beside = |i: usize, other: usize| {
            if other < count && self.kinds[other].group == self.kinds[i].group { failure(other) } else { 0.0 }
        };
        let is_worst = |&i: &usize| {
            step.rows[i] < 0.0 && failure(i) > beside(i, i.wrapping_sub(1)) && failure(i) >= beside(i, i + 1)
        };
        (0..count).filter(is_worst).map(|i| is_active[i] = true).count()
    }

    /// Whether it is finite, and the equations that it has dropped follow from the others.
    fn meets_equations(&self, step: &ModelStep<T>) -> bool {
        let is_met = |i: usize| {
            let change = self.survey.groups[self.kinds[i].group].largest_rate * step.size;
            self.failure(i, step.rows[i]) <= UNMET * (change + self.at.rows.values[i].to_f64().abs())
        };
        let mut dropped = (0..step.rows.len()).filter(|&i| self.kinds[i].sense == Sense::Zero && !step.is_active[i]);
        step.size.is_finite() && dropped.all(is_met)
    }
}

/// Moves the `pushes` towards the `goals`, until one of those that are `pulling` there comes to zero. Returns that one.
fn move_until_one_is_spent<T: Precise>(pushes: &mut [f64], goals: &[T], pulling: &[usize]) -> Option<usize> {
    let share = |i: usize| pushes[i] / (pushes[i] - goals[i].to_f64());
    let first = pulling.iter().copied().min_by(|&a, &b| share(a).total_cmp(&share(b)));
    let share = first.map_or(1.0, share);
    pushes.iter_mut().zip(goals).for_each(|(push, goal)| *push = (*push + share * (goal.to_f64() - *push)).max(0.0));
    first
}
