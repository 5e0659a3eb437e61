//! A curve as places along it with their curvature, from which the page draws it, its comb and its plot.

use serde::Serialize;

use crate::base::geometry::{Curve, Point, Polyline, Vec3};

/// With this many, chords stray by a fifth of a pixel from a half circle that fills the screen.
const STEPS: usize = 128;
/// A piece can hold a bend and its way back.
const STEPS_ON_A_PIECE: usize = 8;
/// More than a screen has pixels across.
const MOST_STEPS: usize = 4000;

#[derive(Clone, Copy, Serialize)]
pub(super) struct Station {
    pub at: [f64; 3],
    /// The curvature vector.
    bend: [f64; 3],
    /// It has a sign in the plane.
    curvature: f64,
    /// The length of the chords from the start.
    along: f64,
}

/// A place on a curve, the way on from it, and the curvature vector there.
struct Sample {
    point: Point,
    direction: Vec3,
    bend: Vec3,
}

pub(super) fn stations(curve: &Curve) -> Vec<Station> {
    let samples = if curve.degree() > 1 { on_spline(curve) } else { on_polyline(curve) };
    let chords = Polyline::through(samples.iter().map(|sample| sample.point));
    let station = |(Sample { point, direction, bend }, &along)| {
        // Where the curve stands still it has no curvature.
        let bend = if bend.norm().is_finite() { bend } else { Vec3::zeros() };
        let side = if curve.dimension() == 2 { direction.cross(&bend).z } else { 1.0 };
        Station { at: point.into(), bend: bend.into(), curvature: bend.norm().copysign(side), along }
    };
    samples.into_iter().zip(chords.distances()).map(station).collect()
}

fn on_spline(curve: &Curve) -> Vec<Sample> {
    let pieces: Vec<_> = curve.pieces().collect();
    let steps = STEPS.div_ceil(pieces.len().max(1)).max(STEPS_ON_A_PIECE);
    let within = |&(from, to): &(f64, f64)| (0..steps).map(move |k| from + (to - from) * k as f64 / steps as f64);
    let parameters = pieces.iter().flat_map(within).step_by(stride(steps * pieces.len()));
    let sample = |t| {
        let jet = curve.jet(t);
        Sample { point: jet.point, direction: jet.velocity, bend: jet.curvature() }
    };
    parameters.chain([*curve.domain().end()]).map(sample).collect()
}

/// A vertex has the change of the unit tangent over the mean of its two edges. An end has that of the next vertex.
fn on_polyline(curve: &Curve) -> Vec<Sample> {
    let points: Vec<Point> = curve.points().collect();
    let last = points.len() - 1;
    let sample = |k: usize| {
        if last < 2 {
            return Sample { point: points[k], direction: Vec3::zeros(), bend: Vec3::zeros() };
        }
        let vertex = k.clamp(1, last - 1);
        let before = points[vertex] - points[vertex - 1];
        let after = points[vertex + 1] - points[vertex];
        let bend = (after.normalize() - before.normalize()) * 2.0 / (before.norm() + after.norm());
        Sample { point: points[k], direction: before + after, bend }
    };
    (0..last).step_by(stride(last)).chain([last]).map(sample).collect()
}

fn stride(steps: usize) -> usize {
    steps.div_ceil(MOST_STEPS).max(1)
}
