//! A whole line, and the one of least squares.

use crate::base::geometry::Vec3;

#[derive(Clone, Copy)]
pub(super) struct Line {
    pub point: Vec3,
    /// Of length 1.
    pub direction: Vec3,
}

impl Line {
    /// Along points that lie in a row, and through the pivot if there is one. `None` if they go nowhere.
    pub fn fitted(points: &[Vec3], pivot: Option<Vec3>) -> Option<Self> {
        let chord = points[points.len() - 1] - points[0];
        let centre = pivot.unwrap_or_else(|| points.iter().sum::<Vec3>() / points.len() as f64);
        let moment: Vec3 = points.iter().map(|point| (point - centre) * (point - centre).dot(&chord)).sum();
        Some(Self { point: centre, direction: moment.try_normalize(0.0)? })
    }

    /// How far along it the foot of a point is.
    pub fn advance(self, point: Vec3) -> f64 {
        (point - self.point).dot(&self.direction)
    }

    pub fn at(self, advance: f64) -> Vec3 {
        self.point + self.direction * advance
    }

    pub fn foot(self, point: Vec3) -> Vec3 {
        self.at(self.advance(point))
    }

    /// From the foot of a point to the point.
    pub fn offset(self, point: Vec3) -> Vec3 {
        point - self.foot(point)
    }
}
