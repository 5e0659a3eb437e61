//! A line segment, and its nearest points.

use super::{Point, Vec3};

/// As a part of a flattened curve it has the curve's parameters at its ends.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Chord {
    pub ends: [Point; 2],
    pub parameters: [f64; 2],
}

impl Chord {
    pub fn between(from: Point, to: Point) -> Self {
        Self { ends: [from, to], parameters: [0.0, 1.0] }
    }

    pub fn step(&self) -> Vec3 {
        self.ends[1] - self.ends[0]
    }

    pub fn at(&self, share: f64) -> Point {
        self.ends[0] + self.step() * share
    }

    pub fn parameter(&self, share: f64) -> f64 {
        self.parameters[0] + (self.parameters[1] - self.parameters[0]) * share
    }

    /// The share of the way at which it is nearest to the point.
    pub fn project(&self, point: Point) -> f64 {
        let share = (point - self.ends[0]).dot(&self.step()) / self.step().norm_squared();
        if share > 0.0 { share.min(1.0) } else { 0.0 }
    }

    pub fn distance(&self, point: Point) -> f64 {
        (self.at(self.project(point)) - point).norm()
    }

    /// The first of some chords that is nearest to the point.
    pub fn nearest(chords: impl IntoIterator<Item = Self>, point: Point) -> Option<Self> {
        let measured = chords.into_iter().map(|chord| (chord.distance(point), chord));
        measured.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, chord)| chord)
    }

    /// The share of the way at which its line comes nearest to that of another. It is not finite if they are parallel.
    pub fn crossing(&self, other: &Self) -> f64 {
        let normal = self.step().cross(&other.step());
        (other.ends[0] - self.ends[0]).cross(&other.step()).dot(&normal) / normal.norm_squared()
    }

    /// The shares of the way at which two chords come nearest to each other.
    pub fn approach(&self, other: &Self) -> [f64; 2] {
        let on_line = self.crossing(other);
        let theirs = other.project(self.at(if on_line > 0.0 { on_line.min(1.0) } else { 0.0 }));
        [self.project(other.at(theirs)), theirs]
    }
}
