//! Telling a round nose from a corner, where the samples are too sparse to go round it.
//!
//! The sides of a nose bend ever more towards its tip, as those of a parabola do. Those of a corner come to it with
//! the curvature that they had before.

use std::f64::consts::PI;

use crate::base::geometry::Vec3;

/// Each side of a nose turns by at least this share of what a parabola would. Camber takes from one what it gives the other.
const SHARE_OF_PARABOLA: f64 = 0.5;
/// In radians: a side that turns as much as a hexagon has a corner of its own.
const SHARPEST_SIDE: f64 = 0.3 * PI;
/// A leg across the tip is at most so many times as long as the next. A longer one is a side of its own.
const WIDEST_TIP: f64 = 2.0;

/// Whether this sample is at a round nose: on its tip, or at one end of a leg that steps over it. The samples may be
/// off by `unsure`.
pub(super) fn is_at_nose(points: &[Vec3], sample: usize, unsure: f64) -> bool {
    let around = |first: usize, last: usize| points.get(first.checked_sub(3)?..=last + 3);
    let tips = [around(sample, sample), around(sample, sample + 1), around(sample.saturating_sub(1), sample)];
    tips.into_iter().flatten().any(|points| is_nose(points, unsure))
}

/// The points are those of the tip, with three more on each side.
fn is_nose(points: &[Vec3], unsure: f64) -> bool {
    let last = points.len() - 4;
    let going = [0, 1, 2].map(|k| points[last + k + 1] - points[last + k]);
    let coming = [0, 1, 2].map(|k| points[2 - k] - points[3 - k]);
    let half_width = (points[last] - points[3]).norm() / 2.0;
    let half_opening = going[0].angle(&coming[0]) / 2.0;
    let is_round = |legs: [Vec3; 3], other: Vec3| {
        let inwards = legs[0].cross(&other).normalize();
        let [near, far] = [0, 1].map(|k| legs[k].cross(&legs[k + 1]).dot(&inwards).atan2(legs[k].dot(&legs[k + 1])));
        let [first, second, third] = legs.map(|leg| leg.norm());
        let excess = near - far.max(0.0) * (first + second) / (second + third);
        // The slope of a chord of a parabola is inversely as the sum of the widths at its ends.
        let middle = half_width + first * half_opening.sin();
        let outer = (middle.powi(2) + (middle + half_width) * half_opening.tan() * second).sqrt();
        let of_parabola = half_opening - (half_opening.tan() * (half_width + middle) / (middle + outer)).atan();
        2.0 * half_width < WIDEST_TIP * first
            && near < SHARPEST_SIDE
            && excess > SHARE_OF_PARABOLA * of_parabola
            && excess * first > unsure
    };
    is_round(going, coming[0]) && is_round(coming, going[0])
}
