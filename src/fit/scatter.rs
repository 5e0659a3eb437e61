//! What can be told of samples before any curve is fitted.

use crate::base::error::{Error, ErrorKind, Result};
use crate::base::geometry::{Chord, Curve, Dim, Point, Vec3};

/// In deviations of the noise: a chord this long has about the direction and the length of its curve.
pub(super) const CLEAR_OF_NOISE: f64 = 12.0;
/// The squares of the coefficients of a fourth difference add up to this.
const DIFFERENCE_GAIN: f64 = 70.0;
/// Where noise outweighs the curve, 73% of turns go against the one before. Under this share, what looks like scatter is bends.
const ZIGZAG_SHARE: f64 = 0.4;
/// In radians: a smaller turn is rounding.
const STRAIGHT: f64 = 1e-9;
/// A polygon with fewer turns may zigzag by design.
const FEWEST_TURNS: usize = 30;
/// Without a stray sample the jitter around it is so many times less. Rounding off a corner gains 6 times.
const STRAY: f64 = 9.0;
const FEWEST_AROUND_STRAY: usize = 8;
/// The median of the size of a normal number, in its standard deviations.
const MEDIAN_SIZE: f64 = 0.6745;

/// The lengths of the fourth differences across the course of the samples, in which a smooth curve leaves little.
/// They are scaled to be those of the noise.
fn jitters(samples: &[Vec3]) -> impl ExactSizeIterator<Item = f64> {
    samples.windows(5).map(|w| {
        let difference = (w[0] + w[4] - (w[1] + w[3]) * 4.0 + w[2] * 6.0) / DIFFERENCE_GAIN.sqrt();
        (w[4] - w[0]).try_normalize(0.0).map_or(difference, |course| difference.cross(&course)).norm()
    })
}

/// The standard deviation of the noise in one coordinate, by a median, which corners do not move.
pub(super) fn scatter(samples: &[Vec3], dim: Dim) -> f64 {
    // In space there are two directions across, and the median of a length in the plane is √(2 ln 2).
    let size = if dim == Dim::Two { MEDIAN_SIZE } else { (2.0 * std::f64::consts::LN_2).sqrt() };
    median(jitters(samples).collect()) / size
}

/// The rms distance from their curve that the jitter of the samples explains, even if it comes in bursts or steps.
pub(super) fn roughness(samples: &[Vec3]) -> f64 {
    (jitters(samples).map(|jitter| jitter * jitter).sum::<f64>() / jitters(samples).len().max(1) as f64).sqrt()
}

/// A sample that is far off, among others that run smoothly, is replaced by the cubic through the four around it.
pub(super) fn without_strays(mut samples: Vec<Vec3>, dim: Dim) -> Vec<Vec3> {
    let noise = scatter(&samples, dim);
    for k in 2..samples.len().saturating_sub(2) {
        let around = k.saturating_sub(4)..(k + 5).min(samples.len());
        let worst = |samples: &[Vec3]| jitters(&samples[around.clone()]).fold(0.0, f64::max);
        let (given, before) = (samples[k], worst(&samples));
        samples[k] = ((samples[k - 1] + samples[k + 1]) * 4.0 - samples[k - 2] - samples[k + 2]) / 6.0;
        if around.len() < FEWEST_AROUND_STRAY || before <= STRAY * worst(&samples).max(noise) + STRAIGHT {
            samples[k] = given;
        }
    }
    samples
}

/// Whether the samples turn to and fro as noise makes them, or are so dense that it makes them go back.
pub(super) fn zigzags(points: &[Vec3]) -> bool {
    let legs = || points.windows(3).map(|w| [w[1] - w[0], w[2] - w[1]]);
    let turn = |[a, b]: [Vec3; 2]| Some(a.cross(&b)).filter(|turn| turn.norm() > STRAIGHT * a.norm() * b.norm());
    let turns: Vec<Vec3> = legs().filter_map(turn).collect();
    let swings = turns.windows(2).filter(|pair| pair[0].dot(&pair[1]) < 0.0).count();
    let reversals = legs().filter(|[a, b]| a.dot(b) < 0.0).count();
    swings.max(reversals) as f64 > ZIGZAG_SHARE * turns.len().max(FEWEST_TURNS) as f64
}

/// Zero if there are none.
pub(super) fn median(mut numbers: Vec<f64>) -> f64 {
    let middle = numbers.len() / 2;
    if numbers.is_empty() { 0.0 } else { *numbers.select_nth_unstable_by(middle, f64::total_cmp).1 }
}

pub(super) fn median_step(samples: &[Vec3]) -> f64 {
    median(samples.windows(2).map(|pair| (pair[1] - pair[0]).norm()).collect())
}

/// The distance along the samples to each of them, which never decreases. Noise would swamp a short step, so it is
/// measured along chords that are clear of the noise.
pub(super) fn distances_along(samples: &[Vec3], noise: f64) -> Vec<f64> {
    let last = samples.len() - 1;
    let mut distances = vec![0.0];
    while distances.len() <= last {
        let from = distances.len() - 1;
        let to =
            (from + 1..last).find(|&k| (samples[k] - samples[from]).norm() >= CLEAR_OF_NOISE * noise).unwrap_or(last);
        let (start, chord) = (distances[from], Chord::between(samples[from].into(), samples[to].into()));
        let length = chord.step().norm();
        distances.extend(samples[from + 1..=to].iter().map(|&sample| start + length * chord.project(sample.into())));
        distances[from + 1..].sort_by(f64::total_cmp);
    }
    distances
}

/// The control points of a curve as samples, without those that repeat the one before.
pub(super) fn distinct_points(list: &Curve) -> Result<Vec<Point>> {
    let mut points: Vec<Point> = list.points().collect();
    points.dedup();
    if points.len() < 2 {
        return Err(Error::new(ErrorKind::Curve, "a fit needs at least two distinct samples"));
    }
    Ok(points)
}

/// Coordinates in which some points lie about the origin, within a distance of 1.
#[derive(Clone, Copy, Debug)]
pub(super) struct UnitBall {
    centre: Point,
    pub radius: f64,
}

impl UnitBall {
    /// The points are not all the same.
    pub fn around(points: &[Point]) -> Self {
        let centre = points[0] + points.iter().map(|point| point - points[0]).sum::<Vec3>() / points.len() as f64;
        Self { centre, radius: points.iter().map(|point| (point - centre).norm()).fold(0.0, f64::max) }
    }

    pub fn local(self, point: Point) -> Vec3 {
        (point - self.centre) / self.radius
    }

    pub fn world(self, local: Vec3) -> Point {
        self.centre + local * self.radius
    }
}

/// Unit vectors at right angles to a direction and to each other: one in the plane, and two in space.
pub(super) fn normals(direction: Vec3, dim: Dim) -> impl Iterator<Item = Vec3> {
    let axis = if dim == Dim::Two { 2 } else { direction.iamin() };
    let first = Vec3::ith(axis, 1.0).cross(&direction).normalize();
    [first, direction.cross(&first)].into_iter().take(dim.count() - 1)
}
