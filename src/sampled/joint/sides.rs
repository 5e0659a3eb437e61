//! From lists of samples to the visible curves.

use super::estimate::{Estimate, estimate};
use super::report::{SampleReport, SideFit};
use super::timing::SampleRuns;
use crate::error::{Error, ErrorKind, Result};
use crate::geometry::{Curve, Dim, Ends, Point, Side, Vec3};
use crate::sampled::quintic::Quintics;
use crate::sampled::scatter::{UnitBall, distinct_points};

/// Longer lists are fitted by the means of runs of samples.
const MOST_SAMPLES: usize = 4000;
/// A piece at an end that is under this share of the next is left to that.
const SLIVER: f64 = 0.1;

/// Puts a fitted curve in the place of each whose control points are samples. The left one ends at the gap, and the
/// right one starts there.
pub(crate) fn fit_samples(curves: [Option<&mut Curve>; 2], is_sampled: [bool; 2]) -> Result<SampleReport> {
    if let [Some(left), Some(right)] = &curves {
        Ends::new([left, right].map(|curve| Curve::clone(curve)))?;
    }
    let sampled = Side::BOTH.into_iter().zip(curves).filter(|(side, _)| is_sampled[*side as usize]);
    let lists: Vec<(Side, &mut Curve)> = sampled.filter_map(|(side, list)| Some((side, list?))).collect();
    let mut report = SampleReport::default();
    let Some(dim) = lists.first().map(|(_, list)| list.dim()) else { return Ok(report) };
    let distinct = lists.iter().map(|(side, list)| distinct_points(list).map_err(|error| error.about(side.name())));
    let fitted = FittedLists::new(dim, &distinct.collect::<Result<Vec<_>>>()?)?;
    for (number, (side, list)) in lists.into_iter().enumerate() {
        let FittedSide { curve, fit } = fitted.side(number, list)?;
        report.set(side, fit);
        *list = curve;
    }
    Ok(report)
}

struct FittedLists {
    ball: UnitBall,
    runs: SampleRuns,
    estimate: Estimate,
}

/// A side's share of the fitted curve.
struct FittedSide {
    curve: Curve,
    fit: SideFit,
}

fn no_fit() -> Error {
    Error::new(ErrorKind::Curve, "no curve fits these samples").with_hint("they must be in their order along the curve")
}

/// A cut just past a break would leave a piece too short to tell its curvature. It moves to that break.
fn without_slivers(space: &Quintics, [from, to]: [f64; 2]) -> [f64; 2] {
    let [first, last] = [from, to].map(|t| space.piece_at(t));
    let breaks = space.breaks();
    let is_sliver = |width: f64, beside: usize| last > first && width < SLIVER * space.pieces[beside].width;
    let start = if is_sliver(breaks[first + 1] - from, first + 1) { breaks[first + 1] } else { from };
    let end = if start < breaks[last] && is_sliver(to - breaks[last], last - 1) { breaks[last] } else { to };
    [start, end]
}

impl FittedLists {
    fn new(dim: Dim, lists: &[Vec<Point>]) -> Result<Self> {
        let ball = UnitBall::around(&lists.concat());
        let mut runs = SampleRuns { dim, points: Vec::new(), sides: Vec::new() };
        for list in lists {
            let (start, count) = (runs.points.len(), list.len().min(MOST_SAMPLES));
            let run = |k: usize| &list[k * list.len() / count..(k + 1) * list.len() / count];
            let mean = |run: &[Point]| run.iter().map(|&point| ball.local(point)).sum::<Vec3>() / run.len() as f64;
            runs.points.extend((0..count).map(run).map(mean));
            runs.sides.push(start..runs.points.len());
        }
        let estimate = estimate(&runs).ok_or_else(no_fit)?;
        Ok(Self { ball, runs, estimate })
    }

    fn side(&self, number: usize, list: &Curve) -> Result<FittedSide> {
        let Self { ball, runs, estimate } = self;
        let whole = &estimate.fit.curve;
        let guesses = &estimate.times[runs.sides[number].clone()];
        let distinct: Vec<Vec3> = distinct_points(list)?.into_iter().map(|point| ball.local(point)).collect();
        let foot = |k: usize| whole.foot_near(distinct[k], guesses[k * guesses.len() / distinct.len()]);
        let mut times = [foot(0), foot(distinct.len() - 1)];
        if times[0] >= times[1] {
            times = [guesses[0], guesses[guesses.len() - 1]];
        }
        let [from, to] = without_slivers(&whole.space, times);
        let local = whole.curve(runs.dim, Point::from)?.part(from, to);
        let local = local.and_then(|part| part.over(times[0], times[1])).ok_or_else(no_fit)?;
        let curve = local.mapped(|point| ball.world(point.coords))?;

        // A repeated sample counts each time.
        let samples: Vec<Point> = list.points().collect();
        let mut number_of_distinct = 0;
        let distance = |k: usize| {
            number_of_distinct += usize::from(k > 0 && samples[k] != samples[k - 1]);
            let nearest = local.jet(foot(number_of_distinct)).point;
            (nearest.coords - distinct[number_of_distinct]).norm() * ball.radius
        };
        let distances: Vec<f64> = (0..samples.len()).map(distance).collect();
        let noise = estimate.fit.noise * ball.radius * (distinct.len() as f64 / guesses.len() as f64).sqrt();
        let fit = SideFit::new(samples, &distances, noise);
        Ok(FittedSide { curve, fit })
    }
}
