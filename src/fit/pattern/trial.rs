//! One way to learn: a pace, a step and the lags of a filter. It finds how long the gap is, and is tested.

use std::ops::Range;

use super::bridge::{Bridge, Bridger};
use super::filter::Filter;
use super::joins::{JoinLegs, VisibleEnd};
use super::polygon::UniformPolygon;
use super::trail::{Pace, Trail};
use crate::base::geometry::Vec3;

/// Steps of each side that a filter is learnt from, besides its own span.
const MOST_PLACES: usize = 120;
/// Two ends take three control points each, and L needs some between.
pub(super) const FEWEST_STEPS: usize = 6;
pub(super) const MOST_STEPS: usize = 320;
/// Of two legs, in all the terms of L. With more the problem would pass the limit of a compiled system.
const MOST_PRODUCTS: usize = 130_000;
/// The likeliest whole numbers of steps, around which the length is sought more finely.
const LENGTHS_REFINED: usize = 2;
/// In steps: how far to each side the misfit is looked at, in each round of that.
const REFINEMENTS: [f64; 2] = [0.3, 0.03];
/// A side with fewer points than this, from two steps out, cannot spare those two.
const FEWEST_SHIFTED: usize = 3;
/// The stretch that is hidden for the test is this share of the gap, or a period if that is more: over less,
/// any smooth curve can be guessed. It is at most the other share of its side.
const TESTED_OF_GAP: f64 = 0.6;
const TESTED_OF_SIDE: f64 = 0.3;
/// A side that could spare less than this share of the other's stretch is not tested.
const LEAST_TESTED: f64 = 0.5;
/// A point that has slid along the curve changes no shape, but shows that the pattern is out of step.
const SLIDING: f64 = 0.25;
/// Interpolation halfway between the middle two of six points, which is about as exact as a cubic spline.
const HALFWAY: [f64; 6] = [3.0 / 256.0, -25.0 / 256.0, 150.0 / 256.0, 150.0 / 256.0, -25.0 / 256.0, 3.0 / 256.0];

/// The longer visible curve, which leads, and the other.
pub(super) struct Trails {
    pub both: [Trail; 2],
    pub tips: [VisibleEnd; 2],
    pub dim: usize,
}

#[derive(Clone)]
pub(super) struct Recipe {
    pub pace: Pace,
    pub step: f64,
    pub lags: Vec<usize>,
    /// A guess at the pattern's period, in the units of the step.
    pub period: f64,
}

/// A recipe whose step divides the gap.
pub(super) struct Trial {
    pub recipe: Recipe,
    pub steps: usize,
    pub filter: Filter,
    pub polygon: UniformPolygon,
    /// At the leading side, and at the other.
    pub handles: [JoinLegs; 2],
    /// How far its curve strays from a visible stretch that it was not learnt from, and how far the best plain one does.
    pub error: f64,
    pub plain_error: f64,
}

impl Recipe {
    /// Each runs outwards.
    pub fn polygons(&self, trails: &Trails) -> [Vec<Vec3>; 2] {
        let span = self.lags.last().copied().unwrap_or(0);
        trails.both.each_ref().map(|trail| trail.samples(self.pace, 0.0, self.step, MOST_PLACES + 2 * span))
    }

    pub fn filter(&self, trails: &Trails) -> Option<Filter> {
        Filter::learn(self.polygons(trails).each_ref().map(Vec::as_slice), &self.lags)
    }

    /// With the likeliest length of the gap among these.
    pub fn tried(&self, trails: &Trails, lengths: Range<f64>) -> Option<Trial> {
        let filter = self.filter(trails)?;
        let length = self.step
            * LengthSearch::new(trails, self, &filter).likeliest(lengths.start / self.step..lengths.end / self.step)?;
        let steps = (length / self.step).round() as usize;
        if (steps + filter.span()) * filter.taps.len().pow(2) > MOST_PRODUCTS {
            return None;
        }
        let recipe = Self { step: length / steps as f64, ..self.clone() };

        let polygons = recipe.polygons(trails);
        let spared = polygons.each_ref().map(|own| {
            ((TESTED_OF_GAP * length).max(self.period) / recipe.step).min(TESTED_OF_SIDE * own.len() as f64) as usize
        });
        let filter = recipe.filter(trails)?;
        let polygon = UniformPolygon::of(&polygons, steps, &filter)?;
        let handles = [0, 1].map(|side| {
            let [joint, third] = polygon.at_join(side).map(|point| point - trails.both[side].near_end());
            trails.tips[side].handles(joint, third)
        });
        let mut trial = Trial { recipe, steps, filter, polygon, handles, error: 0.0, plain_error: 0.0 };
        for side in [0, 1].into_iter().filter(|&side| spared[side] as f64 >= LEAST_TESTED * spared[0] as f64) {
            trial.test(trails, &polygons, side, spared[side])?;
        }
        Some(trial)
    }
}

impl Trial {
    /// What its curve is likely to be off by, at a join or between them.
    pub fn cost(&self) -> f64 {
        self.error.hypot(self.handles[0].miss.max(self.handles[1].miss))
    }

    /// Widens the gap by so many steps into one side, learns without those, and fills it.
    fn test(&mut self, trails: &Trails, polygons: &[Vec<Vec3>; 2], side: usize, spared: usize) -> Option<()> {
        let Recipe { pace, step, ref lags, .. } = self.recipe;
        let mut seen = polygons.each_ref().map(Vec::as_slice);
        seen[side] = &seen[side][spared..];
        let truth = trails.both[side].samples(pace, 0.0, step / 2.0, 2 * spared + 1);

        let error_of = |filter: Filter| {
            let mut bridger = Bridger::new(&filter);
            let Bridge { mut points, .. } = bridger.across(seen[0], self.steps + spared, seen[1])?;
            // Both lists are to run outwards on the tested side, and the true end of the gap is at `joint`.
            let mut joint = bridger.band() - 1 + if side == 0 { spared } else { self.steps };
            if side == 0 {
                points.reverse();
                joint = points.len() - 1 - joint;
            }
            Some(straying(&points, joint, &truth))
        };
        self.error = self.error.max(error_of(Filter::learn(seen, lags)?).filter(|_| spared > 1)?);
        let plain_error = Filter::plain().into_iter().filter_map(error_of).reduce(f64::min)?;
        self.plain_error = self.plain_error.max(plain_error);
        Some(())
    }
}

/// The largest distance of the points from `joint` on, and of the curve between them, from the truth at half steps.
fn straying(points: &[Vec3], joint: usize, truth: &[Vec3]) -> f64 {
    let at = |half_steps: usize| {
        let before = joint + half_steps / 2;
        if half_steps.is_multiple_of(2) {
            return points.get(before).copied();
        }
        let six = points.get(before.checked_sub(2)?..before + 4)?;
        Some(six.iter().zip(HALFWAY).map(|(point, weight)| point * weight).sum())
    };
    let distance = |(k, three): (usize, &[Vec3])| {
        let miss = at(k + 1)? - three[1];
        let tangent = (three[2] - three[0]).try_normalize(0.0).unwrap_or_default();
        Some((miss - tangent * (miss.dot(&tangent) * (1.0 - SLIDING))).norm())
    };
    truth
        .windows(3)
        .enumerate()
        .filter_map(distance)
        .fold(0.0, |worst, own| if own.is_nan() { f64::INFINITY } else { worst.max(own) })
}

/// Finds how many steps the gap takes.
struct LengthSearch<'a> {
    trails: &'a Trails,
    recipe: &'a Recipe,
    filter: &'a Filter,
    bridger: Bridger,
    lead: Vec<Vec3>,
    /// How many points of the other side are used.
    after: usize,
    /// Whether that has no room to start its points further out.
    is_short: bool,
}

impl<'a> LengthSearch<'a> {
    fn new(trails: &'a Trails, recipe: &'a Recipe, filter: &'a Filter) -> Self {
        let bridger = Bridger::new(filter);
        let lead = trails.both[0].samples(recipe.pace, 0.0, recipe.step, bridger.band());
        let count = |offset: f64, stretch: f64| {
            trails.both[1].samples(recipe.pace, offset * recipe.step, stretch * recipe.step, bridger.band()).len()
        };
        let is_short = count(2.0, 1.0) < FEWEST_SHIFTED;
        let after = if is_short { count(0.0, 1.0 + 1.0 / FEWEST_STEPS as f64) } else { count(2.0, 1.0) };
        Self { trails, recipe, filter, bridger, lead, after, is_short }
    }

    /// The gap is `length` steps long, and the first known point after it is at the whole number `steps`.
    /// So the other side starts a little way out. If it is too short for that, the steps are stretched.
    fn bridge(&mut self, length: f64, steps: usize) -> Option<Bridge> {
        let Recipe { pace, step, .. } = *self.recipe;
        if self.is_short && length != steps as f64 {
            let stretched = Recipe { step: step * length / steps as f64, ..self.recipe.clone() };
            let [lead, other] = stretched.polygons(self.trails);
            let filter = Filter::learn([&lead, &other], &stretched.lags)?;
            return Bridger::new(&filter).across(&lead, steps, &other[..self.after.min(other.len())]);
        }
        let other = self.trails.both[1].samples(pace, (steps as f64 - length) * step, step, self.after);
        self.bridger.across(&self.lead, steps, &other)
    }

    /// Minus twice the logarithm of the likelihood of the other side, with the noise that all the misfit shows.
    fn surprise(&self, misfit: f64, freedom: f64) -> f64 {
        let count = (self.filter.places + self.after) as f64;
        self.trails.dim as f64 * (count * (self.filter.misfit + misfit).ln() + freedom)
    }

    fn likeliest(&mut self, lengths: Range<f64>) -> Option<f64> {
        let first = (lengths.start.floor() as usize).max(FEWEST_STEPS);
        let last = (lengths.end.ceil() as usize).min(MOST_STEPS);
        let bridges: Vec<Bridge> = (first - 1..=last + 1).map_while(|steps| self.bridge(steps as f64, steps)).collect();

        let mut dips = Vec::new();
        for (steps, three) in (first..).zip(bridges.windows(3)) {
            let misfits = [0, 1, 2].map(|k| three[k].misfit);
            if misfits[1] <= misfits[0] && misfits[1] < misfits[2] {
                let ParabolaBottom { offset, value } = ParabolaBottom::of(misfits);
                dips.push((self.surprise(value.max(0.0), three[1].freedom), steps as f64 + offset));
            }
        }
        dips.sort_by(|a, b| a.0.total_cmp(&b.0));
        let refined = dips.into_iter().take(LENGTHS_REFINED).filter_map(|(_, length)| self.refined(length));
        refined.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, length)| length)
    }

    /// The surprise at the bottom of a dip, and the length there.
    fn refined(&mut self, mut length: f64) -> Option<(f64, f64)> {
        let steps = length.round() as usize + usize::from(!self.is_short);
        for reach in REFINEMENTS {
            let [before, own, after] =
                [-reach, 0.0, reach].map(|shift| self.bridge(length + shift, steps).map(|bridge| bridge.misfit));
            length += reach * ParabolaBottom::of([before?, own?, after?]).offset;
        }
        let bridge = self.bridge(length, steps)?;
        Some((self.surprise(bridge.misfit, bridge.freedom), length))
    }
}

/// The lowest point of the parabola through values at -1, 0 and 1, within those.
struct ParabolaBottom {
    offset: f64,
    value: f64,
}

impl ParabolaBottom {
    fn of([before, own, after]: [f64; 3]) -> Self {
        let slope = (after - before) / 2.0;
        let bend = before + after - 2.0 * own;
        let offset = if bend > 0.0 { (-slope / bend).clamp(-1.0, 1.0) } else { 0.0 };
        Self { offset, value: own + offset * (slope + offset * bend / 2.0) }
    }
}
