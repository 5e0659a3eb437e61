//! The control points of one uniform cubic spline through both visible curves and the gap.

use super::bridge::Bridger;
use super::filter::Filter;
use crate::base::geometry::Vec3;

/// c = q - δ²q/6 + δ⁴q/36: the control points of the uniform cubic that passes through the points q, to the sixth order.
const CONTROL: [f64; 5] = [1.0 / 36.0, -10.0 / 36.0, 54.0 / 36.0, -10.0 / 36.0, 1.0 / 36.0];

pub(super) struct UniformPolygon {
    /// From the leading side to the other, as far as a term of L reaches.
    pub points: Vec<Vec3>,
    /// The places in that list of the points at the two joins.
    pub joints: [usize; 2],
}

impl UniformPolygon {
    /// The two sides run outwards from a gap of so many steps.
    pub fn of([lead, other]: &[Vec<Vec3>; 2], steps: usize, filter: &Filter) -> Option<Self> {
        let mut bridger = Bridger::new(filter);
        let band = bridger.band();
        let margin = CONTROL.len() / 2;
        let bridge = bridger.across(lead, steps, other)?;
        let mut points: Vec<Vec3> =
            lead.get(band..band + margin)?.iter().rev().chain(&bridge.points).copied().collect();

        // A short side is continued by the filter, as far as its control points at the join need.
        let known = other.len().min(band);
        let taps = filter.on_points();
        for k in known..known.max(2) + margin {
            let predicted = || -taps[1..].iter().map(|tap| points[points.len() - tap.lag] * tap.weight).sum::<Vec3>();
            points.push(other.get(k).copied().unwrap_or_else(predicted));
        }

        let control = |five: &[Vec3]| five.iter().zip(CONTROL).map(|(point, weight)| point * weight).sum();
        Some(Self {
            points: points.windows(CONTROL.len()).map(control).collect(),
            joints: [band - 1, band - 1 + steps],
        })
    }

    /// The point at a join, and the next one into the gap.
    pub fn at_join(&self, side: usize) -> [Vec3; 2] {
        let joint = self.joints[side];
        [self.points[joint], self.points[if side == 0 { joint + 1 } else { joint - 1 }]]
    }
}
