//! From lists of samples to the visible curves.

use super::estimate::{Estimate, estimate};
use super::report::{SampleReport, SideFit};
use super::timing::SampleRuns;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::geometry::{Curve, Dim, Ends, Parametric, Point, Projection, Side, Vec3};
use crate::fit::quintic::QuinticSpace;
use crate::fit::scatter::{UnitBall, distinct_points, without_strays};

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
    /// The distinct samples of each side, with stray ones put back among their neighbours.
    mended: Vec<Vec<Vec3>>,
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
fn without_slivers(space: &QuinticSpace, [from, to]: [f64; 2]) -> [f64; 2] {
    let [first, last] = [from, to].map(|t| space.piece_at(t));
    if last <= first {
        return [from, to];
    }
    let breaks = space.breaks();
    let is_sliver = |width: f64, beside: usize| width < SLIVER * space.pieces[beside].width;
    let start = if is_sliver(breaks[first + 1] - from, first + 1) { breaks[first + 1] } else { from };
    let end = if start < breaks[last] && is_sliver(to - breaks[last], last - 1) { breaks[last] } else { to };
    [start, end]
}

impl FittedLists {
    fn new(dim: Dim, lists: &[Vec<Point>]) -> Result<Self> {
        let ball = UnitBall::around(&lists.concat());
        let mut runs = SampleRuns { dim, points: Vec::new(), sides: Vec::new() };
        let mut mended = Vec::new();
        for list in lists {
            let list = without_strays(list.iter().map(|&point| ball.local(point)).collect(), dim);
            let (start, count) = (runs.points.len(), list.len().min(MOST_SAMPLES));
            let run = |k: usize| &list[k * list.len() / count..(k + 1) * list.len() / count];
            runs.points.extend((0..count).map(run).map(|run| run.iter().sum::<Vec3>() / run.len() as f64));
            runs.sides.push(start..runs.points.len());
            mended.push(list);
        }
        let estimate = estimate(&runs).ok_or_else(no_fit)?;
        Ok(Self { ball, mended, runs, estimate })
    }

    fn side(&self, number: usize, list: &Curve) -> Result<FittedSide> {
        let Self { ball, runs, estimate, .. } = self;
        let (whole, mended) = (&estimate.fit.curve, &self.mended[number]);
        let guesses = &estimate.times[runs.sides[number].clone()];
        let projection = |k: usize| whole.project(mended[k].into(), guesses[k * guesses.len() / mended.len()]);

        // The outermost sample may lie a little beyond the whole curve.
        let end = |k: usize| {
            let Projection { place, jet } = projection(k);
            let reach = whole.width(place.piece) / 2.0;
            let beyond = (mended[k] - jet.point.coords).dot(&jet.velocity) / jet.velocity.norm_squared();
            place.t + beyond.clamp(-reach, reach)
        };
        let times = Some([end(0), end(mended.len() - 1)]).filter(|[from, to]| from < to);
        let times = times.unwrap_or([guesses[0], guesses[guesses.len() - 1]]);
        let [from, to] = without_slivers(&whole.space, times);
        let local = whole.curve(runs.dim, Point::from)?.part(from, to);
        let local = local.and_then(|part| part.over(times[0], times[1])).ok_or_else(no_fit)?;

        // A repeated sample counts each time, and a stray one where it was given.
        let samples: Vec<Point> = list.points().collect();
        let mut distinct = 0;
        let distance = |k: usize| {
            distinct += usize::from(k > 0 && samples[k] != samples[k - 1]);
            let sample = Point::from(ball.local(samples[k]));
            (local.project(sample, projection(distinct).place.t).jet.point - sample).norm() * ball.radius
        };
        let distances: Vec<f64> = (0..samples.len()).map(distance).collect();
        let noise = estimate.fit.noise * ball.radius * (mended.len() as f64 / guesses.len() as f64).sqrt();
        Ok(FittedSide {
            curve: local.mapped(|point| ball.world(point.coords))?,
            fit: SideFit::new(samples, &distances, noise),
        })
    }
}
