//! The step by Mehrotra's interior point method, for when the active rows are not known.
//!
//! The rows are elastic: each may fail, at the price of its group's penalty ν. So there always is a
//! step, and each multiplier lies in a box, from -ν or 0 up to ν. A row's c + J d is its slack less
//! its shortfall. The slack must vanish unless the multiplier is at the bottom of its box, and the
//! shortfall unless it is at the top.
//!
//! The Hessian need only be positive on the moves that the active rows allow, but this method must
//! have it so on all. So each row that was active gets a spring, which adds ½ ρ (J d)² to the model.

use super::step::{ModelStep, Subproblem};
use super::{Precise, Sense};

const MOST_ITERATIONS: usize = 60;
/// A step goes at most this share of the way to a bound.
const TOWARDS_BOUND: f64 = 0.995;
/// The share of the first gap at which the active rows are guessed, how much further it must fall before
/// the next guess, and the share at which the iterate is taken as it is.
const FIRST_GUESS: f64 = 1e-6;
const NEXT_GUESS: f64 = 1e-3;
const CLOSED: f64 = 1e-16;
/// A multiplier within this share of its box from the end is at that end.
const AT_PENALTY: f64 = 1e-3;
/// The exchanges that may mend such a guess.
const EXCHANGES: usize = 12;
/// The springs that are tried, as multiples of each row's own stiffness.
const SPRINGS: [f64; 7] = [0.0, 1e-6, 1e-4, 1e-2, 1.0, 1e2, 1e4];

/// A value that must stay positive, with its partner. Their product is driven to zero.
#[derive(Clone, Copy, Default)]
struct Complements {
    /// A slack or a shortfall.
    excess: f64,
    /// The distance of the multiplier from that end of its box.
    room: f64,
}

impl Complements {
    fn product(self) -> f64 {
        self.excess * self.room
    }

    fn moved(self, by: Self, fraction: f64) -> Self {
        Self { excess: self.excess + fraction * by.excess, room: self.room + fraction * by.room }
    }

    /// The change that brings the product to `goal`, to first order, if the room changes by this much.
    fn change(self, goal: f64, room: f64) -> Self {
        Self { excess: (goal - self.product() - self.excess * room) / self.room, room }
    }

    /// The inverse of the fraction of a change at which one of the two reaches zero.
    fn crowding(self, by: Self) -> f64 {
        (-by.excess / self.excess).max(-by.room / self.room)
    }
}

/// A row that takes part.
#[derive(Clone, Copy)]
struct Elastic {
    row: usize,
    is_equation: bool,
    spring: f64,
    /// At the bottom and at the top of the box.
    ends: [Complements; 2],
    changes: [Complements; 2],
}

impl Elastic {
    /// Whether its multiplier has come up to the penalty, so that it fails.
    fn is_at_penalty(&self) -> bool {
        let [bottom, top] = self.ends.map(|end| end.room);
        top < AT_PENALTY * bottom || (self.is_equation && bottom < AT_PENALTY * top)
    }

    /// How far its value gives way to a force, without the spring.
    fn compliance(&self) -> f64 {
        self.ends.iter().map(|end| end.excess / end.room).sum()
    }

    /// The share of that which the spring leaves.
    fn give(&self) -> f64 {
        (1.0 + self.spring * self.compliance()).recip()
    }
}

impl<T: Precise> Subproblem<'_, '_, T> {
    /// `expected` is about the size that the step will have. `None` if no springs on the rows that
    /// `were_active` make the model convex.
    pub fn interior(&mut self, penalties: &[f64], expected: f64, were_active: &[bool]) -> Option<ModelStep<T>> {
        let springs = self.weakest_springs(were_active)?;
        let (mut elastic, mut multipliers) = self.centred(penalties, expected, &springs);
        let mut change = vec![T::zero(); self.scales.len()];
        let mut force = self.force(|i| multipliers[i]);
        let mut compliances = vec![f64::INFINITY; multipliers.len()];
        let first_gap = gap(&elastic, 0.0);
        let mut unbalanced = 1.0;
        let mut next_guess = FIRST_GUESS;

        for _ in 0..MOST_ITERATIONS {
            for own in &elastic {
                compliances[own.row] = own.compliance() * own.give();
            }
            if !self.kkt.factor(self.at, self.survey, &compliances, self.shift) {
                break;
            }

            // A step straight for the solution shows how far to aim, and what its linearisation misses.
            self.newton(&mut elastic, force.clone(), |_| 0.0);
            let now = gap(&elastic, 0.0);
            let goal = now * (gap(&elastic, longest(&elastic).min(1.0)) / now).powi(3);
            let (moves, pushes) = self.newton(&mut elastic, force.clone(), |change| goal - change.product());

            let fraction = (TOWARDS_BOUND * longest(&elastic)).min(1.0);
            let [taken, left] = [fraction, 1.0 - fraction].map(T::from_f64);
            change.iter_mut().zip(moves).for_each(|(sum, part)| *sum = *sum + part * taken);
            multipliers.iter_mut().zip(pushes).for_each(|(sum, part)| *sum = *sum + part * taken);
            force.iter_mut().for_each(|part| *part = *part * left);
            unbalanced *= 1.0 - fraction;
            for own in &mut elastic {
                own.ends = [0, 1].map(|k| own.ends[k].moved(own.changes[k], fraction));
            }

            let progress = (gap(&elastic, 0.0) / first_gap).max(unbalanced);
            if progress.is_nan() || progress < CLOSED {
                break;
            }
            if progress < next_guess {
                next_guess = progress * NEXT_GUESS;
                if elastic.iter().any(Elastic::is_at_penalty) {
                    if progress < FIRST_GUESS * NEXT_GUESS {
                        break;
                    }
                } else if let Some(step) = self.cross_over(&elastic, fraction) {
                    return Some(step);
                }
            }
        }
        let is_factored = self.kkt.factor(self.at, self.survey, &compliances, self.shift);
        (is_factored || unbalanced < FIRST_GUESS).then(|| self.iterate(&elastic, change, multipliers))
    }

    /// For each row.
    fn weakest_springs(&mut self, were_active: &[bool]) -> Option<Vec<f64>> {
        let survey = self.survey;
        let springs = |share: f64| {
            let spring = |(&is, stiffness): (&bool, &f64)| if is { share * stiffness } else { 0.0 };
            were_active.iter().zip(&survey.row_stiffness).map(spring).collect::<Vec<f64>>()
        };
        SPRINGS.into_iter().map(springs).find(|springs| {
            let compliances: Vec<f64> = springs.iter().map(|spring| spring.recip()).collect();
            self.kkt.factor(self.at, survey, &compliances, self.shift)
        })
    }

    /// The point of the central path that has no step.
    fn centred(&self, penalties: &[f64], expected: f64, springs: &[f64]) -> (Vec<Elastic>, Vec<T>) {
        let rows = (0..self.kinds.len()).filter(|&i| self.kinds[i].sense != Sense::Constant);
        let value = |i: usize| self.at.rows.values[i].to_f64();
        let stake = |i: usize| {
            let group = self.kinds[i].group;
            penalties[group]
                * (self.kinds[i].sense.violation(value(i)) + expected * self.survey.groups[group].largest_rate)
        };
        let gap = (rows.clone().map(stake).sum::<f64>() / rows.clone().count() as f64).max(f64::MIN_POSITIVE.sqrt());

        let mut multipliers = vec![T::zero(); self.kinds.len()];
        let centre = |row: usize| {
            // Solve gap/a - gap/b = c for the rooms a and b, which fill the box.
            let top = penalties[self.kinds[row].group];
            let width = if self.kinds[row].sense == Sense::Zero { 2.0 * top } else { top };
            let tilt = value(row).abs() * width / gap;
            let near = 2.0 * width / (2.0 + tilt + tilt.hypot(2.0));
            let rooms = if value(row) >= 0.0 { [near, width - near] } else { [width - near, near] };
            multipliers[row] = T::from_f64(top - width + rooms[0]);
            Elastic {
                row,
                is_equation: self.kinds[row].sense == Sense::Zero,
                spring: springs[row],
                ends: rooms.map(|room| Complements { excess: gap / room, room }),
                changes: Default::default(),
            }
        };
        (rows.map(centre).collect(), multipliers)
    }

    /// Newton's step towards products that are the `goal` of their last changes. It gives the changes of the
    /// unknowns and of the multipliers with their springs' forces, and leaves the others in the rows.
    fn newton(
        &mut self,
        elastic: &mut [Elastic],
        mut force: Vec<T>,
        goal: impl Fn(Complements) -> f64,
    ) -> (Vec<T>, Vec<T>) {
        let mut pushes = vec![T::zero(); self.kinds.len()];
        for own in elastic.iter() {
            let [bottom, top] = [0, 1].map(|k| own.ends[k].change(goal(own.changes[k]), 0.0).excess);
            pushes[own.row] = T::from_f64((bottom - top) * own.give());
        }
        self.kkt.solve(self.at, &mut force, &mut pushes);
        for own in elastic {
            let stretch = if own.spring > 0.0 { self.at.rows.dot(own.row, &force).to_f64() } else { 0.0 };
            let push = pushes[own.row].to_f64() + own.spring * stretch;
            own.changes = [(0, push), (1, -push)].map(|(k, room)| own.ends[k].change(goal(own.changes[k]), room));
        }
        (force, pushes)
    }

    /// The exact step, if the iterate already shows its active rows.
    fn cross_over(&mut self, elastic: &[Elastic], fraction: f64) -> Option<ModelStep<T>> {
        let mut is_active = vec![false; self.kinds.len()];
        for own in elastic {
            is_active[own.row] = own.is_equation || !is_releasing(own, fraction);
        }
        if !self.impose(&is_active) {
            return None;
        }
        let guess = self.imposed_step(&is_active, 1.0);
        self.exchange(guess, EXCHANGES)
    }

    /// The iterate as a step.
    fn iterate(&self, elastic: &[Elastic], change: Vec<T>, mut multipliers: Vec<T>) -> ModelStep<T> {
        let mut is_active = vec![false; self.kinds.len()];
        for &Elastic { row, ends: [bottom, _], .. } in elastic {
            let presses = bottom.room > bottom.excess * self.survey.row_stiffness[row];
            is_active[row] = self.kinds[row].sense == Sense::Zero || presses;
            if !is_active[row] || (self.is_inequality(row) && multipliers[row].to_f64() < 0.0) {
                multipliers[row] = T::zero();
            }
        }
        ModelStep {
            rows: self.linearised(&change),
            size: self.size(&change),
            change,
            multipliers,
            is_active,
            is_exact: false,
        }
    }
}

/// Whether the multiplier is heading for the bottom of its box: in the last step it fell by a larger share than the slack.
fn is_releasing(own: &Elastic, fraction: f64) -> bool {
    let now = own.ends[0];
    let before = now.moved(own.changes[0], -fraction);
    now.room * before.excess.abs() < now.excess * before.room.abs()
}

/// The mean product after this fraction of the changes.
fn gap(elastic: &[Elastic], fraction: f64) -> f64 {
    let products = |own: &Elastic| (0..2).map(|k| own.ends[k].moved(own.changes[k], fraction).product()).sum::<f64>();
    elastic.iter().map(products).sum::<f64>() / (2 * elastic.len()) as f64
}

/// The fraction of the changes at which something reaches zero.
fn longest(elastic: &[Elastic]) -> f64 {
    let crowding = |own: &Elastic| own.ends[0].crowding(own.changes[0]).max(own.ends[1].crowding(own.changes[1]));
    elastic.iter().map(crowding).fold(0.0, f64::max).recip()
}
