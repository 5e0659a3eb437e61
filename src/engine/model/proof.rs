//! By how much a constraint along the curve fails at most, and where. Each piece is enclosed, and halved until that settles it.

use std::array::from_fn;

use super::pointwise::{Encloser, Stretch};
use crate::base::geometry::Site;
use crate::base::number::{Enclosure, TERMS};
use crate::numerics::Sense;

/// The operations on enclosures that one proof may take, besides so many stretches for each piece.
const BUDGET: usize = 2_000_000;
const STRETCHES_OF_A_PIECE: usize = 32;
/// A stretch of this radius has hardly a float within it.
const LEAST_RADIUS: f64 = 1e-14;
/// A remainder that halving leaves this share of is rounding.
const STAGNANT: f64 = 0.8;
/// The height of a peak is known well enough to this share.
const SHARE_OF_HEIGHT: f64 = 0.05;
/// The same for the polynomial of an enclosure, which is cheap to halve.
const SHARE_IN_POLYNOMIAL: f64 = 0.02;
const HALVINGS_OF_POLYNOMIAL: usize = 24;

/// A place where a constraint fails more than beside it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Peak {
    pub site: Site,
    /// By how much it fails. It is infinite where the constraint has no value.
    pub height: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Proof {
    /// The constraint fails nowhere by more than this. It is infinite if some stretch could not be enclosed.
    pub bound: f64,
    /// Those above the floor that was asked for, in order.
    pub peaks: Vec<Peak>,
}

impl Proof {
    /// The most by which the constraint is known to fail, if that is above the floor.
    pub fn highest(&self) -> f64 {
        self.peaks.iter().fold(0.0, |highest, peak| peak.height.max(highest))
    }
}

/// How closely a proof looks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Precision {
    /// A failure by less than this is of no interest.
    pub floor: f64,
    /// It matters on which side of this a failure is, however near.
    pub limit: f64,
}

impl Precision {
    /// Whether enough is known of a failure by at least `low` and at most `high`.
    fn settles(self, low: f64, high: f64, share: f64) -> bool {
        high <= self.floor || (high - low <= share * low && (high <= self.limit || low > self.limit))
    }
}

/// A stretch that is still to be settled.
struct Open {
    stretch: Stretch,
    /// The remainder on the one that it is a half of.
    before: f64,
}

pub(super) struct Prover<'a> {
    encloser: Encloser<'a>,
    sense: Sense,
    precision: Precision,
    bound: f64,
    /// One for each part that is settled.
    samples: Vec<Peak>,
}

impl<'a> Prover<'a> {
    pub fn new(encloser: Encloser<'a>, sense: Sense, precision: Precision) -> Self {
        Self { encloser, sense, precision, bound: 0.0, samples: Vec::new() }
    }

    /// All stretches are halved in step, so the budget is not spent on one place.
    pub fn prove(mut self) -> Proof {
        let pieces = self.encloser.pieces();
        let mut budget = BUDGET / self.encloser.cost().max(1) + STRETCHES_OF_A_PIECE * pieces;
        let mut open: Vec<Open> =
            (0..pieces).map(|piece| Open { stretch: Stretch::whole(piece), before: f64::INFINITY }).collect();
        while !open.is_empty() {
            budget = budget.saturating_sub(open.len());
            let is_last = 2 * open.len() > budget || open[0].stretch.radius < LEAST_RADIUS;
            open = open.into_iter().filter_map(|own| self.settle(own, is_last)).flatten().collect();
        }

        self.samples.sort_by(|a, b| a.site.piece.cmp(&b.site.piece).then(a.site.fraction.total_cmp(&b.site.fraction)));
        let height = |k: usize| self.samples.get(k).map_or(f64::NEG_INFINITY, |sample| sample.height);
        let is_peak = |&k: &usize| {
            height(k) > self.precision.floor && height(k) > height(k.wrapping_sub(1)) && height(k) >= height(k + 1)
        };
        Proof { bound: self.bound, peaks: (0..self.samples.len()).filter(is_peak).map(|k| self.samples[k]).collect() }
    }

    /// Takes down what is known of a stretch, if that is enough or if there will be no more. Otherwise it gives its halves.
    fn settle(&mut self, Open { stretch, before }: Open, is_last: bool) -> Option<[Open; 2]> {
        let value = self.encloser.on(stretch);
        let is_above = self.sense == Sense::Zero && value.middle > 0.0;
        let (failure, other_side) = if is_above { (value, value.negated()) } else { (value.negated(), value) };
        let sides = [failure, other_side];
        let sides = &sides[..if self.sense == Sense::Zero { 2 } else { 1 }];
        let middle =
            Peak { site: stretch.middle, height: if value.middle.is_nan() { f64::INFINITY } else { failure.middle } };

        let by_range = sides.iter().map(|side| side.range.high).fold(0.0, f64::max);
        let by_range = if value.range.is_defined() { by_range } else { f64::INFINITY };
        let first = self.samples.len();
        let mut high = by_range;
        let is_sharp = high.is_finite() && value.remainder <= SHARE_OF_HEIGHT * high.max(self.precision.limit);
        if high > self.precision.floor && is_sharp {
            let of_side = |side: &Enclosure| self.climb(Bernstein::of(side), stretch, side.remainder, 0);
            high = sides.iter().map(of_side).fold(0.0, f64::max).min(by_range);
        }
        let low = self.samples[first..].iter().fold(middle.height, |low, sample| low.max(sample.height));
        let is_decided = high <= self.precision.limit || value.remainder <= SHARE_IN_POLYNOMIAL * self.precision.limit;
        let is_rounding = is_decided && value.remainder > STAGNANT * before;
        if !(is_last || is_rounding || low == f64::INFINITY || self.precision.settles(low, high, SHARE_OF_HEIGHT)) {
            self.samples.truncate(first);
            return Some(stretch.halves().map(|stretch| Open { stretch, before: value.remainder }));
        }
        self.bound = self.bound.max(high);
        if self.samples.len() == first {
            self.samples.push(middle);
        }
        None
    }

    /// A bound on a function that is within `remainder` of this polynomial. It takes samples that hold its peaks.
    fn climb(&mut self, polynomial: Bernstein, stretch: Stretch, remainder: f64, halvings: usize) -> f64 {
        let remainder = remainder + polynomial.rounding();
        let top = polynomial.0.into_iter().fold(f64::NEG_INFINITY, f64::max);
        let [start, end] = [polynomial.0[0], polynomial.0[TERMS - 1]];
        let (u, attained) = if start > end { (-1.0, start) } else { (1.0, end) };
        let is_settled = self.precision.settles(attained - remainder, top + remainder, SHARE_IN_POLYNOMIAL);
        if is_settled || top - attained <= 0.25 * remainder || halvings == HALVINGS_OF_POLYNOMIAL {
            self.samples.push(Peak { site: stretch.site(u), height: attained - remainder });
            return top + remainder;
        }
        let halves = polynomial.halves().into_iter().zip(stretch.halves());
        halves.map(|(half, own)| self.climb(half, own, remainder, halvings + 1)).fold(f64::NEG_INFINITY, f64::max)
    }
}

/// The coefficients of a polynomial on a stretch, between which it stays. The first and the last are its values at the ends.
#[derive(Clone, Copy)]
struct Bernstein([f64; TERMS]);

impl Bernstein {
    /// By Horner's rule. Multiplying by u, which runs from -1 to 1, raises the degree by one.
    fn of(enclosure: &Enclosure) -> Self {
        let mut coefficients = [0.0; TERMS];
        for (degree, term) in enclosure.terms.into_iter().rev().enumerate() {
            let lower = coefficients;
            for k in 0..=degree {
                let share = k as f64 / degree.max(1) as f64;
                coefficients[k] = term + share * lower[k.saturating_sub(1)] - (1.0 - share) * lower[k];
            }
        }
        Self(coefficients)
    }

    /// More than what making it has rounded.
    fn rounding(&self) -> f64 {
        (8 * TERMS * TERMS) as f64 * f64::EPSILON * self.0.into_iter().map(f64::abs).sum::<f64>()
    }

    fn halves(self) -> [Self; 2] {
        let mut second = self.0;
        let first = from_fn(|round| {
            let own = second[0];
            (0..TERMS - 1 - round).for_each(|k| second[k] = 0.5 * (second[k] + second[k + 1]));
            own
        });
        [Self(first), Self(second)]
    }
}
