//! Arcs of circles and ellipses, as found in the pieces of a curve.

use std::f64::consts::TAU;

use super::bezier::Bezier;
use super::{Point, Vec3};

/// Relative to the radius: pieces whose centres and axes agree this well are of one ellipse.
const SAME_ELLIPSE: f64 = 1e-9;

/// The points centre + cos θ · major + sin θ · minor, for θ from `from` over `sweep`, which is positive.
/// The axes are at right angles.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Conic {
    pub centre: Point,
    pub major: Vec3,
    pub minor: Vec3,
    pub from: f64,
    pub sweep: f64,
    pub is_circle: bool,
}

impl Conic {
    /// The arc that a piece is, if it is a rational quadratic with a middle weight below 1.
    pub fn of(piece: &Bezier) -> Option<Self> {
        let [first, corner, last] = piece.controls[..] else { return None };
        let weight = corner.weight / (first.weight * last.weight).sqrt();
        let along = (last.point - first.point) * 0.5;
        let middle = first.point + along;
        let out = corner.point - middle;

        // The legs of a circular arc give its angle to more digits than the weight does.
        let skew = out.dot(&along) / along.norm();
        let square_out = out - along.normalize() * skew;
        let angle = square_out.norm().atan2(along.norm());
        let is_circle = skew.abs() <= piece.noise() && (angle.cos() - weight).abs() * along.norm() <= piece.noise();
        if is_circle && angle > 0.0 {
            let minor = along / angle.sin();
            let major = square_out.normalize() * minor.norm();
            return Some(Self {
                centre: middle - major * angle.cos(),
                major,
                minor,
                from: -angle,
                sweep: 2.0 * angle,
                is_circle,
            });
        }
        if weight >= 1.0 || piece.is_polynomial() || piece.is_straight() || along.norm() == 0.0 {
            return None;
        }

        // Conjugate axes, turned to the principal ones.
        let angle = weight.acos();
        let u = out * weight / angle.sin().powi(2);
        let v = along / angle.sin();
        let turn = 0.5 * (2.0 * u.dot(&v)).atan2(u.norm_squared() - v.norm_squared());
        let (sin, cos) = turn.sin_cos();
        let (major, minor) = (u * cos + v * sin, v * cos - u * sin);
        Some(Self {
            centre: middle - u * weight,
            major,
            minor,
            from: -angle - turn,
            sweep: 2.0 * angle,
            is_circle: false,
        })
    }

    /// Whether a piece of the lowest degree is a line or a circular arc, which is all that a machine follows.
    pub fn is_line_or_circle(piece: &Bezier) -> bool {
        piece.degree() == 1 || Self::of(piece).is_some_and(|conic| conic.is_circle)
    }

    /// The one arc that all these pieces make, in order.
    pub fn of_all<'a>(pieces: impl IntoIterator<Item = &'a Bezier>) -> Option<Self> {
        let mut arcs = pieces.into_iter().map(Self::of);
        let first = arcs.next()??;
        arcs.try_fold(first, |whole, next| whole.continued(&next?))
    }

    /// This arc and the next as one, if they lie on one ellipse and make at most a turn.
    pub fn continued(&self, next: &Self) -> Option<Self> {
        let sweep = self.sweep + next.sweep;
        let slack = SAME_ELLIPSE * self.radius();
        let agrees = |share: f64| {
            (self.at(self.from + self.sweep + share * next.sweep) - next.at(next.from + share * next.sweep)).norm()
                <= slack
        };
        let is_same = (self.centre - next.centre).norm() <= slack && [0.0, 0.5, 1.0].into_iter().all(agrees);
        (is_same && sweep <= TAU * (1.0 + SAME_ELLIPSE)).then_some(Self { sweep, ..*self })
    }

    pub fn at(&self, angle: f64) -> Point {
        self.centre + self.major * angle.cos() + self.minor * angle.sin()
    }

    /// The angle by which a circular arc must go on to reach the spoke through a point, from 0 to a turn.
    pub fn sweep_on_to(&self, point: Point) -> f64 {
        let spoke = point - self.centre;
        (spoke.dot(&self.minor).atan2(spoke.dot(&self.major)) - self.from - self.sweep).rem_euclid(TAU)
    }

    pub fn radius(&self) -> f64 {
        self.major.norm()
    }

    /// The unit vector about which it runs anticlockwise.
    pub fn normal(&self) -> Vec3 {
        self.major.normalize().cross(&self.minor.normalize())
    }

    pub fn is_whole(&self) -> bool {
        self.sweep >= TAU * (1.0 - SAME_ELLIPSE)
    }

    pub fn reversed(&self) -> Self {
        Self { minor: -self.minor, from: -(self.from + self.sweep), ..*self }
    }
}
