//! Incumbent among the ways to learn, by their tests.

use std::f64::consts::TAU;
use std::ops::Range;

use super::comb::Comb;
use super::trail::{Pace, Rhythm};
use super::trial::{FEWEST_STEPS, MOST_STEPS, Recipe, Trails, Trial};
use crate::base::monitor::checkpoint;

/// A curve that winds round so far repeats, even if it never swings.
const LEAST_WINDING: f64 = 2.0 * TAU;
/// In chords of the gap: swings are not looked for in shorter steps than this, where noise would pass for them.
const FINEST_STEP: f64 = 1.0 / 100.0;
/// Steps to a period, and the orders that are tried with each.
const RESOLUTIONS: [f64; 3] = [10.0, 16.0, 26.0];
const ORDERS: [usize; 4] = [4, 8, 16, 28];
/// A pace is tried if the two curves' mean speeds in it are within this factor. Their own parameters may be unrelated.
const ALIKE_SPEEDS: f64 = 4.0;
/// The gap is sought up to so many times the length that the pattern's drift would give it, and so many periods more.
const SLOWEST_DRIFT: f64 = 1.6;
const SPARE_PERIODS: f64 = 1.0;
/// In chords: a smaller error is not worth a longer Lagrangian. Nor is one that is smaller by less than this factor.
const GOOD_ENOUGH: f64 = 2e-4;
const CLEARLY_BETTER: f64 = 0.8;

/// In chords: a trial with less error has found the gap's length to within so many periods.
const TELLS_LENGTH: f64 = 0.02;
const LENGTH_SLACK: f64 = 0.1;
/// In chords: with less error there is no corner that a comb could sharpen.
const WITHOUT_CORNERS: f64 = 2e-3;
/// A pace whose best trial of an order has this many times the error of another's is given up.
const FAR_BEHIND: f64 = 2.5;

/// Steps to a period of a comb.
const COARSE_COMB: f64 = 24.0;
const FINE_COMB: f64 = 64.0;
/// In periods: how far a comb may move the gap's length from the first estimate.
const COMB_SLACK: f64 = 0.025;

/// Correlations of a side's swinging with itself. Beats have the lower, and letters hardly ever the higher.
const SOME_LIKENESS: f64 = 0.3;
const PLAIN_LIKENESS: f64 = 0.75;
/// In radians: the corners of a flattened arc repeat too, but swing less than this.
const FLATTENED_TURN: f64 = 0.4;

/// How plain a pattern has to be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Confidence {
    /// The user has asked for one.
    Asked,
    /// It is to be used or suggested without that.
    Unasked,
}

impl Confidence {
    /// How many periods must be seen as copies of a motif.
    pub(super) fn fewest_copies(self) -> usize {
        match self {
            Self::Asked => 1,
            Self::Unasked => 2,
        }
    }

    /// Whether a side with this rhythm is worth the search. Three swings are nearly two periods.
    fn is_met_by(self, rhythm: Rhythm) -> bool {
        match self {
            Self::Asked => rhythm.swings >= 3 && rhythm.likeness >= SOME_LIKENESS,
            Self::Unasked => rhythm.swings >= 5 && rhythm.likeness >= PLAIN_LIKENESS && rhythm.width >= FLATTENED_TURN,
        }
    }
}

/// What the search needs to know of a gap's surroundings, all in arc length.
pub(super) struct Scales {
    pub chord: f64,
    pub period: f64,
}

impl Scales {
    /// `None` if nothing repeats.
    pub fn of(trails: &Trails, chord: f64, confidence: Confidence) -> Option<Self> {
        let rhythm = trails.both[0].rhythm(FINEST_STEP * chord);
        let length = trails.both[0].extent(Pace::ArcLength);
        let period = match confidence.is_met_by(rhythm) {
            true => 2.0 * length / (rhythm.swings as f64 + 0.5),
            false if confidence == Confidence::Asked && rhythm.turning >= LEAST_WINDING => {
                TAU * length / rhythm.turning
            }
            false => return None,
        };
        Some(Self { chord, period })
    }

    /// The arc lengths that the gap may have.
    fn lengths(&self, trails: &Trails) -> Range<f64> {
        let stretch = (self.chord + self.period).min(trails.both[0].extent(Pace::ArcLength));
        let ends = trails.both[0].samples(Pace::ArcLength, 0.0, stretch, 2);
        let drift = (ends[ends.len() - 1] - ends[0]).norm() / stretch;
        0.8 * self.chord..SLOWEST_DRIFT * self.chord / drift + SPARE_PERIODS * self.period
    }
}

/// The trial with the least error, or a cheaper one that is about as good.
pub(super) fn best_trial(trails: &Trails, scales: &Scales) -> Option<Trial> {
    let mut choice = Incumbent { best: None, good_enough: GOOD_ENOUGH * scales.chord };
    let lengths = scales.lengths(trails);
    // The arc length for each unit of a pace.
    let speeds = |pace: Pace| trails.both.each_ref().map(|trail| trail.extent(Pace::ArcLength) / trail.extent(pace));
    let is_kept = |&pace: &Pace| {
        let [lead, other] = speeds(pace);
        lead.max(other) < ALIKE_SPEEDS * lead.min(other)
    };
    let mut paces: Vec<Pace> = [Pace::Parameter, Pace::Advance, Pace::ArcLength].into_iter().filter(is_kept).collect();

    for order in ORDERS {
        let mut costs = vec![f64::INFINITY; paces.len()];
        for resolution in RESOLUTIONS {
            checkpoint();
            for (&pace, cost) in paces.iter().zip(&mut costs) {
                let [speed, _] = speeds(pace);
                let step = (scales.period / resolution).min(scales.chord / FEWEST_STEPS as f64) / speed;
                let recipe = Recipe { pace, step, lags: (1..=order).collect(), period: scales.period / speed };
                let lengths =
                    choice.lengths_at(pace, scales, speed).unwrap_or(lengths.start / speed..lengths.end / speed);
                *cost = cost.min(choice.offer(|| recipe.tried(trails, lengths)));
            }
        }
        // The long filters are dear, and are not tried at a pace that has fallen far behind.
        let least = costs.iter().copied().fold(f64::INFINITY, f64::min);
        let mut costs = costs.into_iter();
        paces.retain(|_| costs.next().is_some_and(|cost| order < ORDERS[1] || cost <= FAR_BEHIND * least));
    }

    // A coarse comb may find the gap's length where the others have not. A fine one only refines it.
    choice.good_enough = WITHOUT_CORNERS * scales.chord;
    let pace = choice.best.as_ref().map_or(Pace::ArcLength, |best| best.recipe.pace);
    let [speed, _] = speeds(pace);
    for periods in [1, 2] {
        let Some(comb) =
            choice.is_wanting().then(|| Comb::fitting(trails, pace, scales.period / speed, periods)).flatten()
        else {
            continue;
        };
        if choice.lengths_at(pace, scales, speed).is_none() {
            choice
                .offer(|| comb.recipe(trails, COARSE_COMB)?.tried(trails, lengths.start / speed..lengths.end / speed));
        }
        let Some(best) = choice.best.as_ref().filter(|best| best.recipe.pace == pace) else { continue };
        let length = best.recipe.step * best.steps as f64;
        let slack = COMB_SLACK * comb.period;
        let resolution = FINE_COMB.min(comb.period * MOST_STEPS as f64 / (length + slack));
        choice.offer(|| comb.recipe(trails, resolution)?.tried(trails, length - slack..length + slack));
    }
    choice.best
}

struct Incumbent {
    best: Option<Trial>,
    good_enough: f64,
}

impl Incumbent {
    fn cost(&self) -> f64 {
        self.best.as_ref().map_or(f64::INFINITY, Trial::cost)
    }

    /// The lengths that the gap may still have, if a trial at this pace has been good enough to tell.
    fn lengths_at(&self, pace: Pace, scales: &Scales, speed: f64) -> Option<Range<f64>> {
        let best =
            self.best.as_ref().filter(|best| best.recipe.pace == pace && best.error < TELLS_LENGTH * scales.chord)?;
        let length = best.recipe.step * best.steps as f64;
        let slack = LENGTH_SLACK * scales.period / speed;
        Some(length - slack..length + slack)
    }

    fn is_wanting(&self) -> bool {
        self.cost() > self.good_enough
    }

    /// Trials come from the cheapest on. Gives the cost of this one, if it was made.
    fn offer(&mut self, attempt: impl FnOnce() -> Option<Trial>) -> f64 {
        let Some(trial) = self.is_wanting().then(attempt).flatten() else { return f64::INFINITY };
        let cost = trial.cost();
        if cost < CLEARLY_BETTER * self.cost() {
            self.best = Some(trial);
        }
        cost
    }
}
