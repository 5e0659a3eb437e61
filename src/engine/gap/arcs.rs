//! Paths of three arcs or lines between two headings, in the plane of the frame. By Dubins' theorem the
//! shortest path with a least radius is one of these six, so they make starts under a bound on curvature.

use std::f64::consts::{FRAC_PI_2, TAU};

use nalgebra::Vector2;

use crate::base::geometry::Vec3;

type Vec2 = Vector2<f64>;

/// An arc within this angle of a whole turn is none at all, but for rounding.
const NO_TURN: f64 = 1e-9;

/// A point with the angle of its heading.
#[derive(Clone, Copy)]
pub(super) struct Pose {
    pub point: Vec2,
    pub heading: f64,
}

/// How each of the three parts turns: 1 to the left, -1 to the right, and 0 for a line.
#[derive(Clone, Copy)]
pub(super) struct Word([f64; 3]);

impl Word {
    pub const ALL: [Self; 6] = [
        Self([1.0, 0.0, 1.0]),
        Self([-1.0, 0.0, -1.0]),
        Self([1.0, 0.0, -1.0]),
        Self([-1.0, 0.0, 1.0]),
        Self([1.0, -1.0, 1.0]),
        Self([-1.0, 1.0, -1.0]),
    ];

    /// `steps + 1` points at even steps along it. `None` if the ends are too near or too far for this radius.
    pub fn path(self, from: Pose, to: Pose, radius: f64, steps: usize) -> Option<Vec<Vec3>> {
        let lengths = self.lengths(from, to, radius)?;
        let total: f64 = lengths.iter().sum();
        let point = |step: usize| {
            let mut left = total * step as f64 / steps as f64;
            let mut pose = from;
            for (turn, length) in self.0.into_iter().zip(lengths) {
                pose = pose.driven(turn, radius, left.min(length));
                left = (left - length).max(0.0);
            }
            pose.point.push(0.0)
        };
        Some((0..=steps).map(point).collect())
    }

    fn lengths(self, from: Pose, to: Pose, radius: f64) -> Option<[f64; 3]> {
        let [first, middle, last] = self.0;
        let between = to.centre(last, radius) - from.centre(first, radius);
        let distance = between.norm();
        let bearing = between.y.atan2(between.x);
        let arc = |turn: f64, from: f64, to: f64| radius * ((turn * (to - from) + NO_TURN).rem_euclid(TAU));

        let lengths = if middle == 0.0 {
            // The line is tangent to both circles.
            let across = (first - last) * radius;
            let heading = bearing + (across / distance).asin();
            let line = (distance.powi(2) - across.powi(2)).sqrt();
            [arc(first, from.heading, heading), line, arc(last, heading, to.heading)]
        } else {
            // The middle circle touches both, on the side that makes its arc the longer.
            let spread = (distance / (4.0 * radius)).acos() + FRAC_PI_2;
            let [entering, leaving] = [bearing + first * spread, bearing - first * spread];
            [arc(first, from.heading, entering), arc(middle, entering, leaving), arc(last, leaving, to.heading)]
        };
        lengths.iter().all(|length| length.is_finite()).then_some(lengths)
    }
}

impl Pose {
    /// Of the circle on which it would turn this way.
    fn centre(self, turn: f64, radius: f64) -> Vec2 {
        self.point + Vec2::new(-self.heading.sin(), self.heading.cos()) * (turn * radius)
    }

    fn driven(self, turn: f64, radius: f64, length: f64) -> Self {
        if turn == 0.0 {
            return Self { point: self.point + Vec2::new(self.heading.cos(), self.heading.sin()) * length, ..self };
        }
        let heading = self.heading + turn * length / radius;
        let centre = self.centre(turn, radius);
        Self { point: Self { point: centre, heading }.centre(-turn, radius), heading }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_path_arrives_with_its_heading() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut counts = [0; 6];
        for _ in 0..100 {
            let from = Pose { point: Vec2::zeros(), heading: TAU * random.f64() };
            let to = Pose { point: Vec2::new(4.0 * random.f64(), 0.0), heading: TAU * random.f64() };
            for (word, count) in Word::ALL.into_iter().zip(&mut counts) {
                let Some(path) = word.path(from, to, 1.0, 2000) else { continue };
                let minimum = (path[2000] - path[1999]).normalize().xy();
                assert!((path[2000].xy() - to.point).norm() < 1e-6);
                assert!((minimum - Vec2::new(to.heading.cos(), to.heading.sin())).norm() < 0.01);
                *count += 1;
            }
        }
        assert!(counts.iter().all(|&count| count > 30), "{counts:?}");
    }
}
