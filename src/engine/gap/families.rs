//! Families of courses, each with an amount that can be fitted to the constraints.

use std::f64::consts::TAU;

use super::course::{Course, SAMPLES_OF_ARCS};
use crate::base::geometry::Vec3;

impl Course {
    /// A closed one of about unit size, whose tangent goes round so many times: a figure of eight, or a circle with inner loops.
    pub fn ring(turns: i32) -> Self {
        let point = |k: usize| {
            let angle = TAU * k as f64 / SAMPLES_OF_ARCS as f64;
            let wheel = |rate: i32| Vec3::new((f64::from(rate) * angle).cos(), (f64::from(rate) * angle).sin(), 0.0);
            match turns {
                0 => Vec3::new(wheel(1).x, 0.4 * wheel(2).y, 0.0) * 0.5,
                _ => wheel(turns) * 0.4 + wheel(turns.signum()) * 0.1,
            }
        };
        Self::smooth((0..=SAMPLES_OF_ARCS).map(point).collect())
    }

    /// Bowed out by `height` to either side in turn, in so many arches. With `keeps_tangents` it leaves its ends as before.
    pub fn waved(&self, height: Vec3, arches: usize, keeps_tangents: bool) -> Self {
        let last = self.polyline().leg_count() as f64;
        self.moved(|k, point| {
            let along = arches as f64 * k as f64 / last;
            let arch = 4.0 * along.fract() * (1.0 - along.fract());
            let is_outer = along.min(arches as f64 - along) < 0.5;
            let side = if (along as usize).is_multiple_of(2) { 1.0 } else { -1.0 };
            point + height * side * if keeps_tangents && is_outer { arch * arch } else { arch }
        })
    }

    /// With so many loops of about this radius, to the left if that is positive. It leaves its ends as before.
    pub fn looped(&self, radius: f64, turns: i32) -> Self {
        let last = self.polyline().leg_count() as f64;
        self.moved(|k, point| {
            let share = k as f64 / last;
            let angle = TAU * f64::from(turns.abs()) * share * share * (3.0 - 2.0 * share);
            point
                + Vec3::new(angle.sin(), 1.0 - angle.cos(), 0.0).component_mul(&Vec3::new(
                    1.0,
                    f64::from(turns.signum()),
                    0.0,
                )) * radius
        })
    }

    /// With its distance from the chord multiplied by this.
    pub fn flattened(&self, factor: f64) -> Self {
        self.moved(|_, point| Vec3::new(point.x, factor * point.y, factor * point.z))
    }

    pub fn scaled(&self, factor: f64, centre: Vec3) -> Self {
        self.moved(|_, point| centre + (point - centre) * factor)
    }

    /// A line from the origin, or to it, bent through this angle to the left.
    pub fn curled(&self, angle: f64) -> Self {
        let length = self.polyline().length();
        let outwards = (self.polyline().start() + self.polyline().end()) / length;
        let left = Vec3::z().cross(&outwards).try_normalize(0.0).unwrap_or_else(Vec3::x);
        self.moved(|_, point| {
            let (sine, cosine) = (angle * point.norm() / length).sin_cos();
            (outwards * sine + left * (1.0 - cosine)) * (length / angle)
        })
    }

    pub fn shifted(&self, by: Vec3) -> Self {
        self.moved(|_, point| point + by)
    }
}
