//! Telling real corners from noise, lumps and tight bends.

use std::f64::consts::PI;

use super::corridor::Provenance;
use super::figures::FairFigures;
use super::kink::Kink;
use super::nose::is_at_nose;
use crate::base::geometry::{Chord, Dim, Vec3};
use crate::fit::scatter::{CLEAR_OF_NOISE, distances_along, median_step, scatter};

/// A corner is sharp at the least scale that is clear of the noise. It is still there, with this share of the least
/// angle, at the scale of so many tolerances, as a lump is not.
const COARSE_SCALE: f64 = 8.0;
const COARSE_SHARE: f64 = 0.7;
/// In deviations of the noise: the turns of shorter steps are too unsure, and are taken over at least so many steps.
const SPARSE_STEP: f64 = 25.0;
const STEPS_IN_NOISE: f64 = 2.5;
/// Among dense samples, the turn of a corner at the first of these many least scales is this share of that at the
/// second. An arc's is in proportion.
const WIDER: [f64; 2] = [2.0, 5.0];
const SHARE_OF_WIDER: f64 = 0.6;
/// Sparse samples of a tight bend turn much alike. Beside a corner they turn by less than this share of it, or by
/// as much as a hexagon's. Past the last angle it is a corner, if it is no round nose.
const SHARE_BESIDE: f64 = 0.12;
const POLYGON_TURN: f64 = 0.3 * PI;
const SURE_TURN: f64 = 0.55 * PI;
/// A kink in noisy samples counts if it is so many times its standard error, over one of these many least scales at
/// which it fits them to so many deviations of the noise.
const SURE_KINK: f64 = 3.0;
const KINK_SCALES: [f64; 5] = [2.0, 3.0, 4.5, 7.0, 10.0];
const WORST_MISFIT: f64 = 2.0;
/// Sides that turn by more nearly fold back, and have no heights over a chord.
const FOLD: f64 = 0.7 * PI;
/// Nothing is known of the turn at an end, so a corner beside one must turn by this much.
const TURN_BESIDE_END: f64 = 0.4 * PI;
/// Noise turns a step by about this many deviations to its length.
const TURN_OF_NOISE: f64 = 4.0;
/// A corner lies between two samples only if the steps beside them are even to this factor, and the way round it is no
/// longer. If that way is under this share of them, it is a chamfer.
const EVEN_STEPS: f64 = 1.3;
const SHORTEST_STEP: f64 = 0.3;
/// In tolerances: how far a noisy corner may go from its sample to where its sides meet.
const FARTHEST_SHIFT: f64 = 0.9;

/// The samples with the corners among them.
pub(super) struct CutOutline {
    pub points: Vec<Vec3>,
    pub corners: Vec<usize>,
    /// How far the corners are from the samples that they replace, and from the polyline.
    pub shift: FairFigures,
}

/// Where a corner is, beside a sample.
#[derive(Clone, Copy)]
enum Corner {
    Instead(Vec3),
    After(Vec3),
}

pub(super) struct CornerSearch<'a> {
    pub dim: Dim,
    /// A closed outline does not repeat its first.
    pub points: &'a [Vec3],
    pub is_closed: bool,
    pub provenance: Provenance,
    pub tolerance: f64,
    /// The standard deviation of the points across their course.
    pub noise: f64,
    /// In radians.
    pub least_angle: f64,
}

/// Samples with their running sums, by which the mean of any run is at hand.
struct RunningSums<'a> {
    points: &'a [Vec3],
    sums: Vec<Vec3>,
    distances: Vec<f64>,
}

/// The lines that come to a sample and leave it, and the farthest samples that they are taken from.
struct Arms {
    lines: [Chord; 2],
    ends: [usize; 2],
}

impl Arms {
    fn turn(&self) -> f64 {
        self.lines[0].step().angle(&self.lines[1].step())
    }
}

impl RunningSums<'_> {
    /// Each arm takes the samples within this distance, and at least one step. `None` at an end.
    fn arms(&self, k: usize, reach: f64) -> Option<Arms> {
        let here = self.distances[k];
        let first = self.distances.partition_point(|&own| own < here - reach).min(k.checked_sub(1)?);
        let last = (self.distances.partition_point(|&own| own <= here + reach) - 1).max(k + 1);
        let line = |from: usize, to: usize| {
            let half = (to - from).div_ceil(2);
            let mean = |start: usize| ((self.sums[start + half] - self.sums[start]) / half as f64).into();
            Chord::between(mean(from), mean(to + 1 - half))
        };
        (last < self.distances.len()).then(|| Arms { lines: [line(first, k), line(k, last)], ends: [first, last] })
    }
}

/// Where two lines come nearest to each other.
fn meeting([first, second]: [Chord; 2]) -> Vec3 {
    (first.at(first.crossing(&second)).coords + second.at(second.crossing(&first)).coords) / 2.0
}

impl CornerSearch<'_> {
    pub fn cut(&self) -> CutOutline {
        // A closed outline is looked at in the middle of three turns.
        let count = self.points.len();
        let (points, start) = if self.is_closed { (self.points.repeat(3), count) } else { (self.points.to_vec(), 0) };
        let noise = self.noise;
        let mut sums = vec![Vec3::zeros()];
        points.iter().enumerate().for_each(|(k, point)| sums.push(sums[k] + point));
        let runs = RunningSums { points: &points, sums, distances: distances_along(&points, noise) };
        let step = median_step(self.points);
        let scale = (CLEAR_OF_NOISE * noise).max(if step < SPARSE_STEP * noise { STEPS_IN_NOISE * step } else { 0.0 });
        let turn = |k: usize| runs.arms(k, scale).map_or(0.0, |arms| arms.turn());
        let unsure = (TURN_OF_NOISE * scatter(self.points, self.dim)).min(self.tolerance);
        let turns = Turns { search: self, turns: (0..points.len()).map(turn).collect(), runs, noise, unsure, scale };

        let mut cut = CutOutline { points: Vec::new(), corners: Vec::new(), shift: FairFigures::default() };
        for (k, &sample) in points.iter().enumerate().skip(start).take(count) {
            match turns.corner_at(k) {
                None => cut.points.push(sample),
                Some(Corner::Instead(corner)) => {
                    cut.shift.deviation = cut.shift.deviation.max((corner - sample).norm());
                    cut.corners.push(cut.points.len());
                    cut.points.push(corner);
                }
                Some(Corner::After(corner)) => {
                    let leg = Chord::between(sample.into(), points[k + 1].into());
                    cut.shift.stray = cut.shift.stray.max(leg.distance(corner.into()));
                    cut.corners.push(cut.points.len() + 1);
                    cut.points.extend([sample, corner]);
                }
            }
        }
        cut
    }
}

/// The turn at each sample, at the least scale that is clear of the noise.
struct Turns<'a> {
    search: &'a CornerSearch<'a>,
    runs: RunningSums<'a>,
    turns: Vec<f64>,
    noise: f64,
    /// How far a sample may be off, even if they do not zigzag, as rounded ones may not.
    unsure: f64,
    scale: f64,
}

impl Turns<'_> {
    fn corner_at(&self, k: usize) -> Option<Corner> {
        let CornerSearch { least_angle, tolerance, .. } = *self.search;
        if self.turns[k] + self.turns.get(k + 1)? <= least_angle {
            return None;
        }
        let coarse = self.runs.arms(k, COARSE_SCALE * tolerance)?;
        let corner = match self.runs.arms(k, self.scale)?.ends {
            [first, last] if last - first > 2 => self.among_dense(k, [first, last], &coarse)?,
            _ if self.search.provenance == Provenance::Sampled && is_at_nose(self.runs.points, k, self.unsure) => {
                return None;
            }
            _ if self.is_alone(k) => Corner::Instead(self.runs.points[k]),
            _ => Corner::After(self.after(k)?),
        };
        let is_lasting = matches!(corner, Corner::After(_)) && coarse.ends == [k - 1, k + 1]
            || coarse.turn() >= COARSE_SHARE * least_angle;
        is_lasting.then_some(corner)
    }

    fn among_dense(&self, k: usize, [first, last]: [usize; 2], coarse: &Arms) -> Option<Corner> {
        let (turn, sample) = (self.turns[k], self.runs.points[k]);
        let is_peak =
            turn > self.search.least_angle && (first + 1..last).all(|other| (self.turns[other], k) <= (turn, other));
        let reaches = WIDER.map(|scales| scales * self.scale);
        let distances = &self.runs.distances;
        if !is_peak || distances[k].min(distances[distances.len() - 1] - distances[k]) < reaches[0] {
            return None;
        }
        let [near, far] = [self.runs.arms(k, reaches[0])?.turn(), self.runs.arms(k, reaches[1])?.turn()];
        let corner =
            Some(meeting(coarse.lines)).filter(|own| (own - sample).norm() < FARTHEST_SHIFT * self.search.tolerance);
        let least = COARSE_SHARE * self.search.least_angle;
        let is_sharp = near > SURE_TURN || near >= (SHARE_OF_WIDER * far).max(least);
        (is_sharp && self.has_kink(k)).then_some(Corner::Instead(corner.unwrap_or(sample)))
    }

    /// Whether a tight bend would not explain the samples around one. The gentler a corner, the more of them it takes.
    fn has_kink(&self, k: usize) -> bool {
        let kink = |scales: f64| {
            let Arms { lines, ends: [first, last] } = self.runs.arms(k, scales * self.scale)?;
            let directions = lines.map(|line| line.step().normalize());
            Kink::fitted(&self.runs.points[first..=last], meeting(lines), directions, self.noise)
        };
        let is_sure = |kink: Kink| {
            kink.significance > SURE_KINK
                && kink.turn > COARSE_SHARE * self.search.least_angle
                && kink.misfit < WORST_MISFIT * self.noise
        };
        self.turns[k] > FOLD || KINK_SCALES.into_iter().filter_map(kink).any(is_sure)
    }

    /// Whether the turn at a sample is little beside that of a corner.
    fn is_quiet(&self, k: usize, corner: f64) -> bool {
        if k == 0 || k == self.turns.len() - 1 {
            return corner > TURN_BESIDE_END;
        }
        let step = (self.runs.points[k + 1] - self.runs.points[k - 1]).norm() / 2.0;
        self.turns[k] < SHARE_BESIDE * corner + (TURN_OF_NOISE * self.noise / step).min(SHARE_BESIDE * corner)
    }

    /// Whether one of sparse samples is a corner by itself.
    fn is_alone(&self, k: usize) -> bool {
        let turn = self.turns[k];
        let is_apart = |beside: usize| self.is_quiet(beside, turn) || turn.min(self.turns[beside]) > POLYGON_TURN;
        turn > self.search.least_angle
            && (turn > SURE_TURN
                || self.search.provenance == Provenance::Drawn
                || [k - 1, k + 1].into_iter().all(is_apart))
    }

    /// The corner that evenly spaced samples have stepped over, from this one to the next.
    fn after(&self, k: usize) -> Option<Vec3> {
        let points = self.runs.points.get(k - 1..k + 3).filter(|_| self.search.provenance == Provenance::Sampled)?;
        let [before, after] = [0, 2].map(|leg| Chord::between(points[leg].into(), points[leg + 1].into()));
        let turn = before.step().angle(&after.step());
        let corner = meeting([before, after]);
        let around = (corner - points[1]).norm() + (points[2] - corner).norm();
        let is_ahead = (corner - points[1]).dot(&before.step()) > 0.0 && (points[2] - corner).dot(&after.step()) > 0.0;
        let [first, second] = [before, after].map(|leg| leg.step().norm());
        let is_even = first.max(second).max(around) < EVEN_STEPS * first.min(second) && around > SHORTEST_STEP * first;
        let is_sharp =
            turn > self.search.least_angle && [k - 1, k + 2].into_iter().all(|beside| self.is_quiet(beside, turn));
        (is_ahead && is_even && is_sharp && !self.is_alone(k + 1)).then_some(corner)
    }
}
