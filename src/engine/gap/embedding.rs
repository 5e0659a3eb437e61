//! Where a gap's curve stands in the world, and what holds its ends.

use super::setting::Setting;
use crate::algebra::language::{Continuity, FrameKind};
use crate::base::geometry::{Datum, Dim, Ends, Point, Side, Vec3};
use crate::engine::case::Symmetry;

/// A curvature below this, in 1/gaps, bends the curve by less than its digits show.
const STRAIGHT: f64 = 1e-9;

#[derive(Clone, Copy)]
pub(super) struct Embedding<'a> {
    pub setting: &'a Setting,
    pub ends: &'a Ends,
}

impl Embedding<'_> {
    /// A point in the formulation's own coordinates, in the frame of the ends.
    #[inline(always)]
    pub fn in_frame(self, point: Vec3) -> Vec3 {
        match self.setting.coordinates {
            FrameKind::Normalised => point,
            FrameKind::World => self.ends.frame.local_point(point.into()),
        }
    }

    /// The reverse of that.
    pub fn out_of_frame(self, point: Vec3) -> Vec3 {
        match self.setting.coordinates {
            FrameKind::Normalised => point,
            FrameKind::World => self.ends.frame.world_point(point).coords,
        }
    }

    /// A point in the formulation's own coordinates, in the world.
    #[inline(always)]
    fn in_world(self, point: Vec3) -> Point {
        match self.setting.coordinates {
            FrameKind::Normalised => self.ends.frame.world_point(point),
            FrameKind::World => point.into(),
        }
    }

    /// The origin of the frame, in the formulation's own coordinates.
    pub fn origin(self) -> Vec3 {
        match self.setting.coordinates {
            FrameKind::Normalised => Vec3::zeros(),
            FrameKind::World => self.ends.frame.origin.coords,
        }
    }

    /// How far rounding may move a control point on its way into the world, if the curve is of this size.
    pub fn grain(self, size: f64) -> f64 {
        match self.setting.coordinates {
            FrameKind::Normalised => f64::EPSILON * (self.ends.frame.origin.coords.amax() + 4.0 * size),
            FrameKind::World => 0.0,
        }
    }

    /// In the world. `None` for an end that is free, and for a closed curve.
    pub fn fixed_end(self, side: Side) -> Option<[f64; 3]> {
        let curve = &self.ends.curves[side as usize];
        (self.setting.continuity[side as usize] != Continuity::Free).then(|| *curve.spline().outward(side, 0))
    }

    /// In the frame: the way that the curve must leave this end, if it has to follow one.
    pub fn heading(self, side: Side) -> Option<Vec3> {
        (self.setting.continuity[side as usize] > Continuity::G0).then(|| self.ends.tangents[side as usize])
    }

    /// Replaces `world` by the control points in the world, with each fixed end exactly in its place.
    pub fn write_in_world(self, polygon: &[Vec3], world: &mut Vec<[f64; 3]>) {
        world.resize(polygon.len(), [0.0; 3]);
        for (own, &point) in world.iter_mut().zip(polygon) {
            *own = self.in_world(point).into();
        }
        for (side, end) in Side::BOTH.into_iter().zip([0, polygon.len() - 1]) {
            world[end] = self.fixed_end(side).unwrap_or(world[end]);
        }
    }

    /// Whether both joins lie along the chord, so that the points of a line may slide.
    pub fn is_collinear(self) -> bool {
        self.is_bare() && Side::BOTH.into_iter().all(|side| self.is_flat(side))
    }

    /// Besides sliding along a line, a curve in space may be free to turn about its chord, and a loop about its end.
    pub fn symmetry(self) -> Symmetry {
        let may_turn = |side: Side| self.heading(side).is_none() || self.is_flat(side);
        let turns_about_chord = self.is_bare() && self.ends.dim() == Dim::Three && Side::BOTH.into_iter().all(may_turn);
        let turns_about_end = self.setting.is_loop() && self.setting.waypoints.is_none();
        if self.is_collinear() {
            Symmetry::InFloats
        } else if turns_about_chord || turns_about_end {
            Symmetry::Exact
        } else {
            Symmetry::Absent
        }
    }

    /// Whether the two ends of a chord are all that holds the curve.
    fn is_bare(self) -> bool {
        self.setting.has_chord && self.setting.waypoints.is_none()
    }

    /// Whether the visible curve heads straight for the other, and the join makes the gap follow it.
    fn is_flat(self, side: Side) -> bool {
        let ends = self.ends;
        let is_small = |datum| ends.world(datum).norm() * ends.gap < STRAIGHT;
        let continuity = self.setting.continuity[side as usize];
        continuity >= Continuity::G1
            && ends.is_flat(side)
            && (continuity < Continuity::G2 || is_small(Datum::Curvature(side)))
            && (continuity < Continuity::G3 || is_small(Datum::CurvatureRate(side)))
    }
}
