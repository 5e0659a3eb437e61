//! How far a plane curve winds round a post. That changes by a whole turn when the curve jumps over it, and else only with its ends.

use crate::base::geometry::{Layout, Site, Vec3};

/// A stretch that is halved so often all but meets the post.
const HALVINGS: usize = 20;

/// In radians. `points` are the coefficients of the spline.
pub(super) fn winding(space: Layout, points: &[Vec3], post: Vec3) -> f64 {
    let of_piece = |(piece, window): (usize, &[Vec3])| {
        let offset = |fraction: f64| space.point(Site { piece, fraction }, |k| points[k] - post);
        let longest_leg = window.windows(2).map(|leg| (leg[1] - leg[0]).norm()).fold(0.0, f64::max);
        let ends = [0.0, 1.0].map(|fraction| Sighting { fraction, offset: offset(fraction) });
        angle_between(ends, &offset, space.degree as f64 * longest_leg, HALVINGS)
    };
    points.windows(space.degree + 1).take(space.pieces).enumerate().map(of_piece).sum()
}

/// A place on a piece, as seen from the post.
#[derive(Clone, Copy)]
struct Sighting {
    fraction: f64,
    offset: Vec3,
}

/// `speed` bounds that of the curve. A stretch that is too short to reach round the post turns as its chord does.
fn angle_between([from, to]: [Sighting; 2], offset: &impl Fn(f64) -> Vec3, speed: f64, halvings: usize) -> f64 {
    let may_reach_round = speed * (to.fraction - from.fraction) > from.offset.norm() + to.offset.norm();
    if !may_reach_round || halvings == 0 {
        return from.offset.cross(&to.offset).z.atan2(from.offset.dot(&to.offset));
    }
    let fraction = 0.5 * (from.fraction + to.fraction);
    let middle = Sighting { fraction, offset: offset(fraction) };
    [[from, middle], [middle, to]].into_iter().map(|half| angle_between(half, offset, speed, halvings - 1)).sum()
}
