//! Giving each sample a time, and the gap a duration.

use std::ops::Range;

use super::regression::Regression;
use crate::base::geometry::{Dim, Vec3};
use crate::fit::quintic::QuinticSpace;
use crate::fit::scatter::{CLEAR_OF_NOISE, UnitBall, distances_along, scatter};

/// Few samples seem to scatter by their bends. At first no more than this share of their radius is taken for noise.
const NOISE_OF_RADIUS: f64 = 0.02;
/// In radians: a first guess takes the gap for an arc, whose ends turn no more than this from its chord.
const WIDEST_ARC: f64 = 2.0;
/// A digitiser's step lasts for this power of its length, and the gap as long as so many steps that add up to it.
const DIGITISER_POWER: f64 = 0.75;
const DIGITISER_STEPS: f64 = 2.0;
/// The longest tenth of such steps are at least so many times the shortest tenth.
const UNEVEN: f64 = 1.8;
/// The speed into the gap is taken over this share of a side.
const NEAR_SHARE: usize = 8;
/// The logarithm of the gap's duration is so many times as uncertain as that of the speed is uneven, within these
/// bounds. A digitiser's steps say little of it, and are not left to.
const DOUBT_OF_UNEVENNESS: f64 = 1.5;
const LEAST_DOUBT: f64 = 0.003;
const MOST_DOUBT: f64 = 0.4;
const DIGITISER_DOUBT: f64 = 0.15;
/// In strides: no piece is shorter.
const SHORTEST_PIECE: f64 = 0.15;
/// The gap has two pieces to a stride, within these numbers.
const GAP_PIECES: [f64; 2] = [3.0, 10.0];

/// The samples of one side or of both, in a unit ball.
pub(super) struct SampleRuns {
    pub dim: Dim,
    pub points: Vec<Vec3>,
    /// Each has at least two samples.
    pub sides: Vec<Range<usize>>,
}

impl SampleRuns {
    /// The samples that have a next one on their side.
    fn steps(&self) -> impl Iterator<Item = usize> {
        self.sides.iter().flat_map(|side| side.start..side.end - 1)
    }
}

/// How samples come about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Parametrisation {
    /// At even steps of time or of a formula's parameter, so that their spacing tells of the curve.
    Uniform,
    /// Closer where the curve bends, as people and flatteners set them.
    Digitiser,
    /// Anywhere along the curve.
    ArcLength,
}

impl Parametrisation {
    /// A digitiser's steps are uneven, and not by noise.
    pub fn plausible(runs: &SampleRuns, geometry: &LocalGeometry) -> impl Iterator<Item = Self> + use<> {
        let noise =
            runs.sides.iter().map(|side| scatter(&runs.points[side.clone()], runs.dim)).fold(f64::INFINITY, f64::min);
        let mut steps: Vec<f64> = runs.steps().map(|k| geometry.distances[k + 1] - geometry.distances[k]).collect();
        steps.sort_by(f64::total_cmp);
        let [short, long] = [steps.len() / 10, steps.len() - 1 - steps.len() / 10].map(|k| steps[k]);
        let is_uneven = long > UNEVEN * short && long > CLEAR_OF_NOISE * noise;
        [Self::Uniform, Self::Digitiser, Self::ArcLength]
            .into_iter()
            .filter(move |&parametrisation| parametrisation != Self::Digitiser || is_uneven)
    }
}

/// What is known so far of the curve at each sample.
#[derive(Clone)]
pub(super) struct LocalGeometry {
    /// Along the curve, across the gap too. They never decrease.
    pub distances: Vec<f64>,
    pub directions: Vec<Vec3>,
    /// The logarithm of the weight of the energy there.
    pub firmness: Vec<f64>,
}

impl LocalGeometry {
    /// From the polyline.
    pub fn rough(runs: &SampleRuns) -> Self {
        let (mut distances, mut directions) = (Vec::<f64>::new(), Vec::<Vec3>::new());
        for side in &runs.sides {
            let points = &runs.points[side.clone()];
            let noise = scatter(points, runs.dim)
                .min(NOISE_OF_RADIUS * UnitBall::around(&points.iter().map(|&p| p.into()).collect::<Vec<_>>()).radius);
            let along = distances_from_gap(points, noise, side.start == 0);
            directions.extend((0..points.len()).map(|k| direction_at(points, &along, k, CLEAR_OF_NOISE * noise / 2.0)));
            let start = side.start.checked_sub(1).map_or(0.0, |before| {
                let chord = points[0] - runs.points[before];
                let turns = [before, side.start].map(|k| directions[k].angle(&chord));
                let turn = ((turns[0] + turns[1]) / 2.0).clamp(f64::EPSILON, WIDEST_ARC);
                distances[before] + chord.norm() * turn / turn.sin()
            });
            distances.extend(along.into_iter().map(|distance| start + distance));
        }
        Self { distances, directions, firmness: vec![0.0; runs.points.len()] }
    }
}

/// From the first sample. They are measured from the gap outwards, so that swapping the sides changes nothing.
fn distances_from_gap(points: &[Vec3], noise: f64, ends_at_gap: bool) -> Vec<f64> {
    if !ends_at_gap {
        return distances_along(points, noise);
    }
    let backwards = distances_along(&points.iter().rev().copied().collect::<Vec<_>>(), noise);
    backwards.iter().rev().map(|distance| backwards[points.len() - 1] - distance).collect()
}

/// That of the parabola through a sample and the first on either side that is beyond `reach`.
fn direction_at(points: &[Vec3], distances: &[f64], k: usize, reach: f64) -> Vec3 {
    let behind = distances.partition_point(|&own| own < distances[k] - reach).saturating_sub(1);
    let ahead = distances.partition_point(|&own| own <= distances[k] + reach).min(points.len() - 1);
    let (before, after) = (points[k] - points[behind], points[ahead] - points[k]);
    let blend = before * after.norm_squared() + after * before.norm_squared();
    [blend, before, after].into_iter().find_map(|own| own.try_normalize(0.0)).unwrap_or(Vec3::x())
}

/// Times by one parametrisation, in which the mean step is 1. Each side starts at zero.
pub(super) struct Timing<'a> {
    runs: &'a SampleRuns,
    geometry: &'a LocalGeometry,
    times: Vec<f64>,
    /// For each side, the samples at which pieces meet.
    breaks: Vec<Vec<usize>>,
    /// As the speed of the sides suggests it.
    pub duration: f64,
    /// The standard deviation of its logarithm.
    pub doubt: f64,
    gap_pieces: usize,
}

impl<'a> Timing<'a> {
    /// A piece spans `stride` samples.
    pub fn new(
        runs: &'a SampleRuns,
        geometry: &'a LocalGeometry,
        parametrisation: Parametrisation,
        stride: usize,
    ) -> Self {
        let length = |k: usize| (geometry.distances[k + 1] - geometry.distances[k]).max(f64::EPSILON);
        let power = match parametrisation {
            Parametrisation::Uniform => 0.0,
            Parametrisation::Digitiser => DIGITISER_POWER,
            Parametrisation::ArcLength => 1.0,
        };
        let steps = || runs.steps();
        let count = steps().count() as f64;
        let unit = steps().map(|k| length(k).powf(power)).sum::<f64>() / count;
        let mut times = vec![0.0; runs.points.len()];
        steps().for_each(|k| times[k + 1] = times[k] + length(k).powf(power) / unit);

        let duration = match &runs.sides[..] {
            [left, _] if parametrisation == Parametrisation::Digitiser => {
                DIGITISER_STEPS * (length(left.end - 1) / DIGITISER_STEPS).powf(power) / unit
            }
            [left, right] => {
                let near = |side: &Range<usize>| (side.len() / NEAR_SHARE).max(2).min(side.len() - 1);
                let ends = [[left.end - 1 - near(left), left.end - 1], [right.start, right.start + near(right)]];
                let over = |marks: &[f64]| ends.iter().map(|&[from, to]| marks[to] - marks[from]).sum::<f64>();
                length(left.end - 1) * over(&times) / over(&geometry.distances).max(f64::EPSILON)
            }
            _ => 0.0,
        };
        let log_speed = |k: usize| (1.0 - power) * length(k).ln();
        let mean = steps().map(log_speed).sum::<f64>() / count;
        let unevenness = (steps().map(|k| (log_speed(k) - mean).powi(2)).sum::<f64>() / count).sqrt();

        let from_gap = |(number, side): (usize, &Range<usize>)| breaks_of(&times, side, number == 0, stride);
        Self {
            runs,
            geometry,
            breaks: runs.sides.iter().enumerate().map(from_gap).collect(),
            times,
            duration,
            doubt: (LEAST_DOUBT + DOUBT_OF_UNEVENNESS * unevenness)
                .min(if parametrisation == Parametrisation::Uniform { MOST_DOUBT } else { DIGITISER_DOUBT }),
            gap_pieces: (2.0 * duration / stride as f64).clamp(GAP_PIECES[0], GAP_PIECES[1]) as usize,
        }
    }

    /// The mean rate at which the direction turns.
    pub fn turning_rate(&self) -> f64 {
        let turning: f64 = self.geometry.directions.windows(2).map(|pair| pair[0].angle(&pair[1])).sum();
        turning / (self.times.len() as f64 + self.duration)
    }

    pub fn pieces(&self) -> usize {
        self.breaks.iter().map(Vec::len).sum()
    }

    /// The pieces that lie in the gap.
    pub fn gap(&self) -> Range<usize> {
        let first = self.breaks[0].len() - 1;
        first..first + if self.breaks.len() > 1 { self.gap_pieces } else { 0 }
    }

    /// The problem in which the gap lasts for this long.
    pub fn regression(&self, duration: f64) -> Regression<'a> {
        let firmness = &self.geometry.firmness;
        let mut times = self.times.clone();
        let (mut breaks, mut weights) = (Vec::new(), Vec::new());
        for (side, own) in self.runs.sides.iter().zip(&self.breaks) {
            if let Some(before) = side.start.checked_sub(1) {
                let start = times[before];
                times[side.clone()].iter_mut().for_each(|time| *time += start + duration);
                let share = |piece: f64| piece / self.gap_pieces as f64;
                let between = |share: f64| firmness[before] + (firmness[side.start] - firmness[before]) * share;
                breaks.extend((1..self.gap_pieces).map(|piece| start + duration * share(piece as f64)));
                weights.extend((0..self.gap_pieces).map(|piece| between(share(piece as f64 + 0.5)).exp()));
            }
            breaks.extend(own.iter().map(|&k| times[k]));
            weights.extend(own.windows(2).map(|ends| ((firmness[ends[0]] + firmness[ends[1]]) / 2.0).exp()));
        }
        Regression {
            dim: self.runs.dim,
            points: &self.runs.points,
            directions: &self.geometry.directions,
            times,
            space: QuinticSpace::new(&breaks, false),
            weights,
        }
    }
}

/// They are counted from the gap, so that swapping the sides changes nothing.
fn breaks_of(times: &[f64], side: &Range<usize>, ends_at_gap: bool, stride: usize) -> Vec<usize> {
    let outwards = |k: usize| if ends_at_gap { side.end - 1 - k } else { side.start + k };
    let is_apart = |a: usize, b: usize| (times[a] - times[b]).abs() > SHORTEST_PIECE * stride as f64;
    let far = outwards(side.len() - 1);
    let mut breaks = vec![outwards(0)];
    for k in (stride..side.len() - 1).step_by(stride).map(outwards) {
        if is_apart(k, breaks[breaks.len() - 1]) && is_apart(k, far) {
            breaks.push(k);
        }
    }
    breaks.push(far);
    breaks.sort();
    breaks
}
