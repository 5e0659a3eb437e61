//! Boxes along the axes.

use super::{Point, Vec3};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Bounds {
    pub low: Point,
    pub high: Point,
}

impl Bounds {
    pub const EVERYTHING: Self =
        Self { low: Point::new(f64::MIN, f64::MIN, f64::MIN), high: Point::new(f64::MAX, f64::MAX, f64::MAX) };

    /// Of no points, it is the origin.
    pub fn of(points: impl IntoIterator<Item = Point>) -> Self {
        let mut points = points.into_iter();
        let first = points.next().unwrap_or_default();
        points.fold(Self { low: first, high: first }, |Self { low, high }, point| Self {
            low: low.inf(&point),
            high: high.sup(&point),
        })
    }

    pub fn extent(&self) -> Vec3 {
        self.high - self.low
    }

    pub fn diagonal(&self) -> f64 {
        self.extent().norm()
    }

    /// The largest coordinate, by which floats in it are rounded.
    pub fn magnitude(&self) -> f64 {
        self.low.coords.amax().max(self.high.coords.amax())
    }

    pub fn grown(&self, margin: f64) -> Self {
        Self { low: self.low - Vec3::repeat(margin), high: self.high + Vec3::repeat(margin) }
    }

    pub fn meets(&self, other: &Self) -> bool {
        (0..3).all(|axis| self.low[axis] <= other.high[axis] && other.low[axis] <= self.high[axis])
    }

    /// The two axes along which it is longest, in order.
    pub fn widest_axes(&self) -> [usize; 2] {
        let extent = self.extent();
        match extent.imin() {
            _ if extent.z <= extent.min() => [0, 1],
            0 => [1, 2],
            _ => [0, 2],
        }
    }
}
