//! Meeting a visible curve's tangent and curvature with a spline that is to follow a pattern.

use crate::base::geometry::{Datum, Ends, Side, Vec3};

/// Shares of the pattern's own first leg. A shorter one keeps a stray tangent or curvature at an end from spreading.
const HANDLES: [f64; 5] = [1.0, 0.7, 0.5, 0.3, 0.15];
/// In squares of that leg: what shortening it altogether costs, beside the squares of the misses that it saves.
const SHORTENING: f64 = 0.05;
/// The most that the curve moves with one control point, for a cubic near its end.
const PULL: f64 = 0.6;

/// An end of a visible curve, in the directions of the world.
#[derive(Clone, Copy)]
pub(super) struct VisibleEnd {
    /// A unit vector into the gap.
    direction: Vec3,
    curvature: Vec3,
}

/// The first two legs along the tangent, and about how far the curve is then off the pattern.
pub(super) struct JoinLegs {
    pub legs: [f64; 2],
    pub miss: f64,
}

impl VisibleEnd {
    pub fn of(ends: &Ends, side: Side) -> Self {
        Self { direction: ends.world(Datum::Tangent(side)).normalize(), curvature: ends.world(Datum::Curvature(side)) }
    }

    /// The control points of the pattern's uniform spline at the join and one step into the gap are given from the end.
    pub fn handles(&self, joint: Vec3, third: Vec3) -> JoinLegs {
        let second = (joint * 2.0 + third) / 3.0;
        let own = second.norm();
        let across = |v: Vec3| (v - self.direction * v.dot(&self.direction)).norm_squared();
        let misses =
            |share: f64| across(third - self.curvature * (3.0 * (own * share).powi(2))) + across(second) * share;
        let cost = |share: f64| misses(share) + SHORTENING * (own * (1.0 - share)).powi(2);
        let share = HANDLES.into_iter().min_by(|&a, &b| cost(a).total_cmp(&cost(b))).unwrap_or(1.0);
        let leg = own * share;
        JoinLegs { legs: [leg, (third.dot(&self.direction) - leg).max(leg)], miss: PULL * misses(share).sqrt() }
    }
}
