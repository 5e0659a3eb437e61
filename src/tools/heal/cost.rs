//! How unlikely it is that two ends belong together.
//!
//! The cost is a negative log-likelihood, so that the costs of a matching add up. It does not change with
//! the drawing's scale. The weights were fitted to scratched letters, by the method in `docs/quality.md`.
//!
//! ```text
//! WIDTH ln(d / max_gap) + MISS Σ ln(1 + (m / SLIGHT_MISS)²) + BENDING ln(1 + a² + ab + b²) + RETREAT Σ max(0, |angle| - π/2)
//! ```
//!
//! The sums are over the two ends. d is the chord, and m the angle by which an end would miss the other if it kept its
//! curvature. a and b are the angles between the tangents and the chord, and `angle` is an end's own one of them. A
//! pair that a line joins pays only the first term, and a corner or a trim little more.

use std::f64::consts::FRAC_PI_2;

use super::loose::LooseEnd;
use crate::base::geometry::Vec3;

const WIDTH: f64 = 1.2;
/// For each end: the angle by which the other is missed if it keeps its curvature. Below a third of a
/// radian, a miss says little.
const MISS: f64 = 0.46;
const SLIGHT_MISS: f64 = 0.316;
/// In radians over the gap: more curvature than this cannot be kept up.
const MOST_TURN: f64 = 3.0;
const BENDING: f64 = 0.5;
/// For each radian by which an end points away from the other.
const RETREAT: f64 = 1.6;

/// Another curve lies between the two.
pub(super) const BLOCKED: f64 = 3.0;
/// They differ in layer or look.
pub(super) const UNLIKE: f64 = 3.0;
/// The most that the shape of a corner or a trim costs, since drawings are full of them.
pub(super) const SHARP_CORNER: f64 = 1.5;
/// The same for a line with kinks across a narrow gap.
pub(super) const KINKS: f64 = 3.0;
/// The whole cost of curves that overlap, which is that of a line across a thousandth of the longest gap.
pub(super) const OVERLAP: f64 = -8.0;
/// Of a contour that is cut off from its neighbour.
pub(super) const ISLAND: f64 = 3.5;
/// Of leaving one end open.
pub(super) const OPEN: f64 = 4.0;

/// Two ends as seen from the chord between them.
pub(super) struct Facing {
    pub width: f64,
    /// The turns from the chord to the way in which a fill leaves the first end, and reaches the second.
    /// Each is an axis times an angle.
    turns: [Vec3; 2],
    /// The same for the curvature at each end, times the width.
    bends: [Vec3; 2],
}

impl Facing {
    pub fn new(first: &LooseEnd, second: &LooseEnd) -> Self {
        let chord = second.point - first.point;
        let width = chord.norm();
        let tangents = [first.heading, -second.heading];
        let turn =
            |tangent: Vec3| chord.cross(&tangent).try_normalize(0.0).unwrap_or_else(Vec3::z) * chord.angle(&tangent);
        let bend = |k: usize| {
            (tangents[k].cross(&[first, second][k].curvature.unwrap_or_default()) * width).cap_magnitude(MOST_TURN)
        };
        Self { width, turns: tangents.map(turn), bends: [0, 1].map(bend) }
    }

    /// In radians: the most by which an end heads past the other.
    pub fn widest_turn(&self) -> f64 {
        self.turns[0].norm().max(self.turns[1].norm())
    }

    /// A quarter of ∫κ² ds times the width, for a cubic with these end angles if they are small.
    pub fn bending(&self) -> f64 {
        let [a, b] = self.turns;
        a.norm_squared() + a.dot(&b) + b.norm_squared()
    }

    /// The part of the cost that does not depend on the width.
    pub fn shape_cost(&self) -> f64 {
        let misses = [self.turns[0] + self.bends[0] * 0.5, self.turns[1] - self.bends[1] * 0.5];
        let missing: f64 = misses.iter().map(|miss| (miss.norm() / SLIGHT_MISS).powi(2).ln_1p()).sum();
        let retreat: f64 = self.turns.iter().map(|turn| (turn.norm() - FRAC_PI_2).max(0.0)).sum();
        MISS * missing + BENDING * self.bending().ln_1p() + RETREAT * retreat
    }
}

/// It is zero for the longest gap.
pub(super) fn width_cost(width: f64, max_gap: f64) -> f64 {
    WIDTH * (width / max_gap).ln()
}
