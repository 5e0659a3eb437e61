//! The nearest point of a parametric curve, by Newton's method on (point - r(t)) · r'(t) = 0.

use super::site::Parameter;
use super::{Point, Vec3};

/// From a near guess Newton's method settles in fewer.
const MOST_STEPS: usize = 12;
/// Of the width of a piece. Distance is stationary at the nearest point, so floats cannot tell if a shorter step gains.
const RESOLUTION: f64 = 1e-7;
/// Towards the centre of curvature the second derivative of the squared distance vanishes. It is kept above this share
/// of that for a line, so that a step is downhill and of bounded length.
const LEAST_CONVEXITY: f64 = 0.25;
/// A step that leads further away is tried again at this share of its length.
const BACKTRACKING: f64 = 0.25;

/// A point of a curve, with two derivatives.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Jet {
    pub point: Point,
    pub velocity: Vec3,
    pub acceleration: Vec3,
}

impl Jet {
    /// Points at the centre of curvature, with the curvature as its length. NaN where the curve stands still.
    pub fn curvature(&self) -> Vec3 {
        let speed2 = self.velocity.norm_squared();
        (self.acceleration - self.velocity * (self.acceleration.dot(&self.velocity) / speed2)) / speed2
    }
}

/// Where a curve is nearest to a point.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Projection {
    pub place: Parameter,
    pub jet: Jet,
}

/// A curve of smooth pieces.
pub(crate) trait Parametric {
    /// Of the width of a piece: how closely a projection is sought.
    const PRECISION: f64;

    /// The same place within the domain, or the nearest. It may well be on the piece `near`.
    fn locate(&self, t: f64, near: usize) -> Parameter;
    fn width(&self, piece: usize) -> f64;
    fn jet_at(&self, place: Parameter) -> Jet;

    /// The nearest point around the parameter `guess`.
    fn project(&self, point: Point, guess: f64) -> Projection {
        self.project_from(point, self.locate(guess, 0))
    }

    /// The same from a located guess. It is never farther from the point than the guess is.
    #[inline]
    fn project_from(&self, point: Point, guess: Parameter) -> Projection {
        let mut best = Projection { place: guess, jet: self.jet_at(guess) };
        let mut share = 1.0;
        for _ in 0..MOST_STEPS {
            let Jet { velocity, acceleration, .. } = best.jet;
            let offset = point - best.jet.point;
            let speed2 = velocity.norm_squared();
            let convexity = (speed2 - offset.dot(&acceleration)).max(LEAST_CONVEXITY * speed2);
            let width = self.width(best.place.piece);
            let step = share * (offset.dot(&velocity) / convexity).clamp(-width, width);
            if step.is_nan() || step.abs() < Self::PRECISION * width {
                break;
            }
            let place = self.locate(best.place.t + step, best.place.piece);
            if place.t == best.place.t {
                break;
            }
            let jet = self.jet_at(place);
            if (point - jet.point).norm_squared() <= offset.norm_squared() {
                best = Projection { place, jet };
            } else if step.abs() < RESOLUTION * width {
                break;
            } else {
                share *= BACKTRACKING;
            }
        }
        best
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::geometry::Curve;

    #[test]
    fn the_nearest_point_of_an_arc_is_on_the_ray_from_its_centre_or_at_an_end() {
        let (points, weights) = ([[2.0, 0.0], [2.0, 2.0], [0.0, 2.0]], [1.0, 0.5f64.sqrt(), 1.0]);
        let arc = Curve::with_knots(&points, &[0.0, 0.0, 0.0, 1.0, 1.0, 1.0], Some(&weights)).unwrap();
        let ray = Point::new(0.6, 0.8, 0.0);
        for (radius, error) in [(1.0, 1e-7), (2.0, 1e-14), (9.0, 1e-7)] {
            assert!((arc.project(ray * radius, 0.3).jet.point - ray * 2.0).norm() < error, "{radius}");
        }
        assert_eq!(arc.project(Point::new(3.0, -1.0, 0.0), 0.3).place.t, 0.0);
    }
}
