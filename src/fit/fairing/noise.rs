//! How much of an outline's turning is noise, or the steps of pixels.

use crate::base::geometry::{Dim, Vec3};
use crate::fit::scatter::{median, scatter, zigzags};

/// In radians: a smaller turn is the rounding of points on a line. Those of a staircase are 45° or 90°.
const LEAST_TURN: f64 = 0.1;
/// In tolerances: no smooth curve passes a higher step without following it.
const HIGHEST_STEP: f64 = 2.0;
/// A staircase has at least so many steps, and one for every so many turns. The outline of a disc of pixels has
/// only eight turns that are not beside a step.
const FEWEST_STEPS: usize = 4;
const TURNS_OF_STEP: usize = 4;

/// The standard deviation of the points across their course, as far as this tolerance can smooth it away.
pub(super) fn noise_within(points: &[Vec3], dim: Dim, tolerance: f64) -> f64 {
    let random = if zigzags(points) { scatter(points, dim) } else { 0.0 };
    // Rounding to a grid leaves errors that are spread evenly over one step.
    let rounding = stair_height(points, tolerance).unwrap_or(0.0) / 12.0_f64.sqrt();
    random.max(rounding).min(tolerance / 2.0)
}

/// The usual height of the steps, if the points form a staircase. Its treads are exactly straight, so the differences
/// of successive points do not show them.
fn stair_height(points: &[Vec3], tolerance: f64) -> Option<f64> {
    let mut legs: Vec<Vec3> = Vec::new();
    for step in points.windows(2).map(|pair| pair[1] - pair[0]) {
        match legs.last_mut() {
            Some(leg) if leg.angle(&step) < LEAST_TURN => *leg += step,
            _ => legs.push(step),
        }
    }
    // A step is a turn and a turn back. The shortest leg at them is its riser.
    let height = |legs: &[Vec3]| {
        let [first, second] = [0, 1].map(|k| legs[k].normalize().cross(&legs[k + 1].normalize()));
        let riser = legs.iter().map(Vec3::norm).fold(f64::MAX, f64::min);
        (first.dot(&second) < 0.0).then(|| riser * first.norm().min(second.norm()))
    };
    let heights: Vec<f64> = legs.windows(3).filter_map(height).filter(|&own| own < HIGHEST_STEP * tolerance).collect();
    (heights.len() >= FEWEST_STEPS.max(legs.len() / TURNS_OF_STEP)).then(|| median(heights))
}
