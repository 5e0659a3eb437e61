//! The ways of looking at a curve.

use nalgebra::{Matrix2x3, Vector2};

use crate::base::geometry::Vec3;
use crate::formats::Upright;

/// A projected point or vector.
pub(super) type Spot = Vector2<f64>;

/// A parallel projection with rows of length 1, so both directions on the page have one scale.
#[derive(Clone, Copy)]
pub(super) struct View {
    pub projection: Matrix2x3<f64>,
    /// The names of the axes across and down, if the view is along the third.
    pub axes: Option<[&'static str; 2]>,
}

impl View {
    pub fn top(upright: Upright) -> Self {
        let down = if upright == Upright::YDown { 1.0 } else { -1.0 };
        Self { projection: Matrix2x3::new(1.0, 0.0, 0.0, 0.0, down, 0.0), axes: Some(["x", "y"]) }
    }

    pub fn front() -> Self {
        Self { projection: Matrix2x3::new(1.0, 0.0, 0.0, 0.0, 0.0, -1.0), axes: Some(["x", "z"]) }
    }

    pub fn side() -> Self {
        Self { projection: Matrix2x3::new(0.0, 1.0, 0.0, 0.0, 0.0, -1.0), axes: Some(["y", "z"]) }
    }

    pub fn oblique() -> Self {
        let turn = 35f64.to_radians();
        let tilt = 25f64.to_radians();
        let rows = [turn.cos(), turn.sin(), 0.0, turn.sin() * tilt.sin(), -turn.cos() * tilt.sin(), -tilt.cos()];
        Self { projection: Matrix2x3::from_row_slice(&rows), axes: None }
    }

    /// The direction in which it looks.
    pub fn depth(&self) -> Vec3 {
        self.projection.row(0).cross(&self.projection.row(1)).transpose()
    }
}
