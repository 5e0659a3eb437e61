//! Lines, Béziers and arcs joined into one NURBS curve, without approximation.

use std::f64::consts::FRAC_PI_2;

use nalgebra::{Matrix4, Vector4};

use super::failure::unreadable;
use crate::base::error::Result;
use crate::base::geometry::{Bezier, ControlPoint, Curve, Dim, Point, Shape, Vec3, chained};

/// Relative to the coordinates: what a few operations on floats can leave of a zero.
const ROUNDING: f64 = 1e-14;

/// In quarter turns: a sweep that is this little over a whole number of them gets no further segment.
const SWEEP_SLACK: f64 = 1e-9;

/// The curve with these points after an affine map. It is in 2D if every z is then zero.
pub(super) fn placed(points: impl Iterator<Item = Point>, shape: Shape<f64>, map: &Matrix4<f64>) -> Result<Curve> {
    let mut points: Vec<[f64; 3]> = points.map(|p| (map * p.to_homogeneous()).xyz().into()).collect();
    let is_flat = points.iter().all(|p| p[2].abs() <= ROUNDING * (p[0].abs() + p[1].abs()));
    points.iter_mut().filter(|_| is_flat).for_each(|p| p[2] = 0.0);
    if points.windows(2).all(|pair| pair[0] == pair[1]) {
        return Err(unreadable("it has no length"));
    }
    Curve::from_points(if is_flat { Dim::Two } else { Dim::Three }, points, shape)
}

/// A chain of rational Bézier segments whose end weights are 1.
pub(super) struct Path {
    at: Point,
    segments: Vec<Bezier>,
}

impl Path {
    pub fn new(start: Point) -> Self {
        Self { at: start, segments: Vec::new() }
    }

    pub fn at(&self) -> Point {
        self.at
    }

    pub fn is_empty(&self) -> bool {
        self.segments.is_empty()
    }

    pub fn is_closed(&self) -> bool {
        self.segments.first().is_some_and(|first| (first.start() - self.at).amax() <= ROUNDING * self.at.coords.amax())
    }

    /// Whether it all lies on one line, and so bounds no area.
    pub fn is_straight(&self) -> bool {
        let points = || self.segments.iter().flat_map(Bezier::points).map(|point| point - self.at);
        let longest = points().max_by(|a, b| a.norm_squared().total_cmp(&b.norm_squared())).unwrap_or_default();
        let noise = ROUNDING * (longest.norm() + self.at.coords.amax());
        points().all(|step| step.cross(&longest).norm() <= noise * longest.norm())
    }

    /// A segment that goes nowhere, up to the rounding of relative coordinates, would hide the tangent.
    fn push(&mut self, rest: impl Iterator<Item = ControlPoint>) {
        let segment = Bezier::new([self.at.into()].into_iter().chain(rest));
        if !segment.points().all(|p| (p - self.at).amax() <= ROUNDING * self.at.coords.amax()) {
            self.at = segment.end();
            self.segments.push(segment);
        }
    }

    /// A line, or a quadratic or cubic Bézier, by its points after the current one.
    pub fn bezier(&mut self, points: &[Point]) {
        self.push(points.iter().copied().map(ControlPoint::from));
    }

    /// A rational quadratic.
    pub fn conic(&mut self, corner: ControlPoint, end: Point) {
        self.push([corner, end.into()].into_iter());
    }

    /// The arc centre + cos θ · u + sin θ · v over `sweep` radians from `from`, which is the current
    /// point. `end` is its end as the file gives it.
    pub fn arc(&mut self, [u, v]: [Vec3; 2], from: f64, sweep: f64, end: Option<Point>) {
        let parts = (sweep.abs() / FRAC_PI_2 - SWEEP_SLACK).ceil().clamp(1.0, 4.0);
        let half = 0.5 * sweep / parts;
        for k in 0..parts as usize {
            // Steps from the current point lose no digits to a far centre.
            let heading = |halves: usize| {
                let (sin, cos) = (from + half * halves as f64).sin_cos();
                v * cos - u * sin
            };
            let (corner, next) =
                (self.at + heading(2 * k) * half.tan(), self.at + heading(2 * k + 1) * 2.0 * half.sin());
            let is_last = k + 1 == parts as usize;
            self.conic(ControlPoint { point: corner, weight: half.cos() }, end.filter(|_| is_last).unwrap_or(next));
        }
    }

    /// The curve of the highest degree among the segments, with one piece for each.
    pub fn finish(self, map: &Matrix4<f64>) -> Result<Curve> {
        if self.is_empty() {
            return Err(unreadable("it has no length"));
        }
        let (points, shape) = chained(self.segments);
        placed(points.into_iter(), shape, map)
    }
}

/// The affine map with these columns and this translation.
pub(super) fn affine(columns: [Vec3; 3], translation: Vec3) -> Matrix4<f64> {
    let [x, y, z]: [Vector4<f64>; 3] = columns.map(|column| column.push(0.0));
    Matrix4::from_columns(&[x, y, z, translation.push(1.0)])
}
