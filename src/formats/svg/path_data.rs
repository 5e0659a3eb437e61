//! Curves as SVG path data.

use std::f64::consts::PI;
use std::fmt::Write;

use nalgebra::Matrix4;

use crate::base::error::Result;
use crate::base::geometry::{Bezier, Conic, Curve, Point};
use crate::formats::failure::unreadable;
use crate::formats::number::tidy;
use crate::formats::render::hermite_cubics;

/// Relative to the coordinates: what reading a piece and taking it out of its curve can lose.
const NOISE: f64 = 4.0 * f64::EPSILON;
/// The same for a radius, which is found from the pieces.
const RADIUS_NOISE: f64 = 1e-13;
/// SVG finds an arc's centre from its ends, which is ill-conditioned near a half turn. Pieces are joined up to this.
const LONGEST_ARC: f64 = 0.9 * PI;

fn has_command(piece: &Bezier) -> bool {
    (piece.is_polynomial() && piece.degree() <= 3) || Conic::of(piece).is_some()
}

/// Whether path data can hold the curve with no approximation.
pub(in crate::formats) fn is_exact(curve: &Curve) -> bool {
    curve.beziers().all(|piece| has_command(&piece.lowered()))
}

/// The curve in lines, quadratics, cubics and arcs. Any other piece becomes cubics within the tolerance.
pub(super) fn commands(curve: &Curve, tolerance: f64) -> Result<Vec<Bezier>> {
    let mut pieces = Vec::new();
    for piece in curve.beziers().map(Bezier::lowered) {
        if has_command(&piece) {
            pieces.push(piece);
        } else {
            pieces.extend(hermite_cubics(curve, piece.parameters, tolerance)?);
        }
    }
    if let Some(last) = pieces.last_mut().and_then(|piece| piece.controls.last_mut()) {
        last.point = curve.end();
    }
    Ok(pieces)
}

/// From the drawing's coordinates to those of an element, which has this map.
pub(super) fn in_coordinates(pieces: Vec<Bezier>, map: &Matrix4<f64>) -> Result<Vec<Bezier>> {
    let back = map.try_inverse().ok_or_else(|| unreadable("a transform flattens its element"))?;
    Ok(pieces.into_iter().map(|piece| piece.mapped(&back)).collect())
}

/// One subpath of such pieces.
pub(super) fn path_data(pieces: &[Bezier], is_closed: bool) -> String {
    let mut data = String::new();
    let mut rest = pieces;
    while let [piece, later @ ..] = rest {
        let noise = NOISE * piece.points().map(|point| point.coords.amax()).fold(0.0, f64::max);
        let pair = |point: Point| format!("{} {}", tidy(point.x, noise), tidy(point.y, noise));
        if data.is_empty() {
            data = format!("M{}", pair(piece.start()));
        }
        rest = later;

        if let Some(mut arc) = Conic::of(piece) {
            let mut end = piece.end();
            while let [next, later @ ..] = rest
                && let Some(longer) =
                    Conic::of(next).and_then(|next| arc.continued(&next)).filter(|arc| arc.sweep < LONGEST_ARC)
            {
                (arc, end, rest) = (longer, next.end(), later);
            }
            let [major, minor] = [arc.major, if arc.is_circle { arc.major } else { arc.minor }]
                .map(|axis| tidy(axis.norm(), RADIUS_NOISE * axis.norm() + noise));
            let angle = if arc.is_circle {
                0.0
            } else {
                tidy(arc.major.y.atan2(arc.major.x).to_degrees(), 360.0 * RADIUS_NOISE)
            };
            let _ = write!(data, " A{major} {minor} {angle} 0 {} {}", u8::from(arc.normal().z > 0.0), pair(end));
        } else if !(is_closed && rest.is_empty() && piece.degree() == 1) {
            let points: Vec<_> = piece.points().skip(1).map(pair).collect();
            let _ = write!(data, " {}{}", ["L", "Q", "C"][piece.degree().min(3) - 1], points.join(" "));
        }
    }
    data + if is_closed { " Z" } else { "" }
}
