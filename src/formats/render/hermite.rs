//! Cubic Béziers that share a piece's points and tangents at their ends.

use super::stretches::too_fine;
use crate::base::error::Result;
use crate::base::geometry::{Bezier, Curve, Vec3, cubic_bernstein};

/// The error is a smooth bump, so seven samples find all but a few percent of its height.
const SAMPLES: u8 = 7;
const SAMPLED_SHARE: f64 = 0.8;
/// Each halving divides the error by 16, so after this many it is all rounding.
const MOST_HALVINGS: usize = 14;

/// For the piece of the curve between these two knots.
pub(crate) fn hermite_cubics(curve: &Curve, [piece, end]: [f64; 2], tolerance: f64) -> Result<Vec<Bezier>> {
    let mut cubics = Vec::new();
    let mut pending = vec![(piece, end, 0)];
    while let Some((from, to, halvings)) = pending.pop() {
        let at = |s: f64| curve.jet_on_piece(piece, from + (to - from) * s);
        let [first, last] = [0.0, 1.0].map(at);
        let third = (to - from) / 3.0;
        let points =
            [first.point, first.point + first.velocity * third, last.point - last.velocity * third, last.point];
        let is_near = |s: f64| {
            let offset: Vec3 = points.iter().zip(cubic_bernstein(s)).map(|(p, share)| (p - first.point) * share).sum();
            (at(s).point - first.point - offset).norm() <= SAMPLED_SHARE * tolerance
        };
        if (1..=SAMPLES).all(|k| is_near(f64::from(k) / f64::from(SAMPLES + 1))) {
            cubics.push(Bezier::new(points));
        } else if halvings < MOST_HALVINGS {
            pending.extend([(0.5 * (from + to), to, halvings + 1), (from, 0.5 * (from + to), halvings + 1)]);
        } else {
            return Err(too_fine(tolerance));
        }
    }
    Ok(cubics)
}
