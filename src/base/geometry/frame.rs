//! The normalised frame: p_1 at the origin, and p_n on the positive x axis.

use nalgebra::Matrix3;

use super::field::Field;
use super::spline::rejection;
use super::{Dim, Point, Vec3};

/// The directions of the frame's x and y axes, not of unit length. In space `up` lies in the xy
/// plane with y > 0. This is the one definition, for floats and for exact numbers.
pub(crate) fn frame_directions<T: Field>(dim: Dim, chord: &[T; 3], up: &[T; 3]) -> [[T; 3]; 2] {
    let y = match dim {
        Dim::Two => [T::from(0) - chord[1].clone(), chord[0].clone(), T::from(0)],
        // The second rejection takes out what rounding left of the chord in the first.
        Dim::Three => rejection(&rejection(up, chord), chord),
    };
    [chord.clone(), y]
}

/// A rotation and a translation.
#[derive(Clone, Debug)]
pub(crate) struct Frame {
    pub origin: Point,
    /// Its rows are the axes.
    rotation: Matrix3<f64>,
}

impl Default for Frame {
    fn default() -> Self {
        Self { origin: Point::origin(), rotation: Matrix3::identity() }
    }
}

impl Frame {
    #[inline]
    pub fn new(dim: Dim, origin: Point, chord: Vec3, up: Vec3) -> Self {
        let [x, y] = frame_directions(dim, &chord.into(), &up.into());
        let (x, y) = (Vec3::from(x).normalize(), Vec3::from(y).normalize());
        Self { origin, rotation: Matrix3::from_rows(&[x.transpose(), y.transpose(), x.cross(&y).transpose()]) }
    }

    /// Whether it is the world's own.
    pub fn is_identity(&self) -> bool {
        self.origin == Point::origin() && self.rotation == Matrix3::identity()
    }

    /// The x axis, in the world.
    #[inline]
    pub fn direction(&self) -> Vec3 {
        self.rotation.row(0).transpose()
    }

    /// The z axis, in the world.
    pub fn normal(&self) -> Vec3 {
        self.rotation.row(2).transpose()
    }

    #[inline]
    pub fn local_vector(&self, world: Vec3) -> Vec3 {
        self.rotation * world
    }

    #[inline]
    pub fn local_point(&self, world: Point) -> Vec3 {
        self.rotation * (world - self.origin)
    }

    #[inline(always)]
    pub fn world_point(&self, local: Vec3) -> Point {
        let axis = |k: usize| Vec3::new(self.rotation[(k, 0)], self.rotation[(k, 1)], self.rotation[(k, 2)]);
        self.origin + (axis(0) * local.x + axis(1) * local.y + axis(2) * local.z)
    }
}
