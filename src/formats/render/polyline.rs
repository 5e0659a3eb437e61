//! A polyline whose vertices lie on a curve.

use nalgebra::Matrix4;

use super::stretches::too_fine;
use crate::base::error::Result;
use crate::base::geometry::{Chord, Curve};
use crate::base::limits;
use crate::formats::path::Path;

/// The curve is first flattened to this share of the tolerance, and chords are then joined within the rest.
const FIRST_SHARE: f64 = 0.1;
/// A chord takes in at most this many of the first ones, which keeps the work linear.
const MOST_JOINED: usize = 256;

pub(super) fn polyline(curve: &Curve, tolerance: f64) -> Result<Curve> {
    // A chord's sag falls as the square of its length.
    let needed: f64 = curve.beziers().map(|piece| (piece.sag() / tolerance).sqrt()).sum();
    if needed > limits::POINTS as f64 || curve.beziers().any(|piece| piece.noise() > tolerance) {
        return Err(too_fine(tolerance));
    }
    let fine = curve.flattened(FIRST_SHARE * tolerance);

    let mut path = Path::new(curve.start());
    let mut rest = &fine[..];
    while !rest.is_empty() {
        let fits = |count: &usize| {
            let chord = Chord::between(rest[0].ends[0], rest[count - 1].ends[1]);
            rest[..*count].iter().all(|part| chord.distance(part.ends[0]) <= (1.0 - FIRST_SHARE) * tolerance)
        };
        let count = (2..=rest.len().min(MOST_JOINED)).take_while(fits).last().unwrap_or(1);
        path.bezier(&[rest[count - 1].ends[1]]);
        rest = &rest[count..];
    }
    path.finish(&Matrix4::identity())
}
