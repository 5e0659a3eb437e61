//! A cubic B-spline near a curve. It is C2 wherever the curve is, and has the curve's first two
//! derivatives at its ends, so that G2 joins stay G2.

use super::stretches::{SAMPLED_SHARE, SmoothStretch, too_fine};
use crate::base::error::Result;
use crate::base::geometry::{Basis, Blend, Curve, Point, Shape, Vec3};
use crate::base::limits;

/// The two derivatives at each end fix six control points, which three pieces have.
const FEWEST_PIECES: usize = 3;
/// Where the error is measured on each piece. It peaks in the middle, or beside an end piece's free knot.
const SAMPLES: [f64; 5] = [0.0, 0.2, 0.4, 0.6, 0.8];
/// Pieces are cut for an error this far below what is allowed, so that one round is usually enough.
const AIM: f64 = 0.7;
/// An error that has not fallen after so many rounds is rounding.
const MOST_ROUNDS: usize = 10;

pub(super) fn cubic_spline(curve: &Curve, tolerance: f64) -> Result<Curve> {
    let mut points = vec![curve.start()];
    let mut knots = vec![curve.knots()[0]; 4];
    for stretch in SmoothStretch::all(curve, 2) {
        let is_polynomial = curve.degree() <= 3 && curve.weights().is_none();
        let spline = if is_polynomial && stretch.breaks.len() == 2 {
            Interpolant::hermite(&stretch)
        } else {
            Interpolant::within(&stretch, tolerance).ok_or_else(|| too_fine(tolerance))?
        };
        points.extend(spline.offsets[1..spline.offsets.len() - 1].iter().map(|offset| spline.origin + offset));
        points.push(stretch.jet(stretch.last()).point);
        knots.extend(&spline.breaks[1..]);
        knots.extend([stretch.last(); 2]);
    }
    knots.push(knots[knots.len() - 1]);
    let shape = Shape { degree: Some(3), knots: Some(knots), weights: None };
    Curve::from_points(curve.dim(), points.into_iter().map(Into::into).collect(), shape)
}

/// A clamped cubic with simple knots. Its control points are taken from its start, which saves digits.
struct Interpolant {
    breaks: Vec<f64>,
    origin: Point,
    offsets: Vec<Vec3>,
}

impl Interpolant {
    fn hermite(stretch: &SmoothStretch) -> Self {
        let [first, last] = [stretch.first(), stretch.last()].map(|t| stretch.jet(t));
        let third = (stretch.last() - stretch.first()) / 3.0;
        let chord = last.point - first.point;
        let offsets = vec![Vec3::zeros(), first.velocity * third, chord - last.velocity * third, chord];
        Self { breaks: stretch.breaks.clone(), origin: first.point, offsets }
    }

    fn within(stretch: &SmoothStretch, tolerance: f64) -> Option<Self> {
        let allowed = SAMPLED_SHARE * tolerance;
        let parts = FEWEST_PIECES.div_ceil(stretch.breaks.len() - 1);
        let mut breaks = divided(&stretch.breaks, |_| parts);
        for _ in 0..MOST_ROUNDS {
            let spline = Self::through(stretch, breaks);
            let errors: Vec<f64> = (0..spline.breaks.len() - 1).map(|piece| spline.error(stretch, piece)).collect();
            if errors.iter().all(|&error| error <= allowed) {
                return Some(spline);
            }

            // The error falls as the fourth power of a piece's length.
            let parts = |piece: usize| (errors[piece] / (AIM * allowed)).powf(0.25).ceil().max(1.0);
            if (0..errors.len()).map(parts).sum::<f64>() > limits::POINTS as f64 {
                return None;
            }
            breaks = divided(&spline.breaks, |piece| parts(piece) as usize);
        }
        None
    }

    /// It meets the curve at every knot but the second and the last but one.
    fn through(stretch: &SmoothStretch, breaks: Vec<f64>) -> Self {
        let n = breaks.len() - 1;
        let origin = stretch.jet(breaks[0]).point;
        let mut offsets = vec![Vec3::zeros(); n + 3];
        for (knots, places) in [([0, 1, 2], [0, 1, 2]), ([n, n - 1, n - 2], [n + 2, n + 1, n])] {
            let jet = stretch.jet(breaks[knots[0]]);
            let [near, far] = [1, 2].map(|k| breaks[knots[k]] - breaks[knots[0]]);
            offsets[places[0]] = jet.point - origin;
            offsets[places[1]] = offsets[places[0]] + jet.velocity * (near / 3.0);
            offsets[places[2]] = offsets[places[1]] + (jet.velocity / 3.0 + jet.acceleration * (near / 6.0)) * far;
        }

        // Thomas's algorithm. At knot i the curve is a blend of the control points i, i + 1 and i + 2.
        let mut ratios = vec![0.0; n];
        for i in 2..n - 1 {
            let span = |from: usize, to: usize| breaks[to] - breaks[from];
            let before = span(i, i + 1).powi(2) / (span(i - 2, i + 1) * span(i - 1, i + 1));
            let after = span(i - 1, i).powi(2) / (span(i - 1, i + 2) * span(i - 1, i + 1));
            let pivot = 1.0 - before - after - before * ratios[i];
            ratios[i + 1] = after / pivot;
            offsets[i + 1] = (stretch.jet(breaks[i]).point - origin - offsets[i] * before) / pivot;
        }
        for k in (3..n).rev() {
            offsets[k] = offsets[k] - offsets[k + 1] * ratios[k];
        }
        Self { breaks, origin, offsets }
    }

    /// The distance between points at the same parameter, which is no less than that between the curves.
    fn error(&self, stretch: &SmoothStretch, piece: usize) -> f64 {
        let knots: [f64; 8] =
            std::array::from_fn(|k| self.breaks[(piece + k).saturating_sub(3).min(self.breaks.len() - 1)]);
        let span = Basis::new(&knots, 3).span(0);
        let distance = |share: f64| {
            let t = span.start() + span.width() * share;
            let mut points: [Vec3; 4] = std::array::from_fn(|k| self.offsets[piece + k]);
            span.de_boor(
                |_| t,
                |Blend { j, offset, width }| points[j] = points[j].lerp(&points[j + 1], offset / width),
            );
            (stretch.jet(t).point - self.origin - points[0]).norm()
        };
        SAMPLES
            .map(distance)
            .into_iter()
            .fold(0.0, |worst, error| if error.is_nan() { f64::MAX } else { error.max(worst) })
    }
}

/// The breaks, with each piece cut into a number of equal parts.
fn divided(breaks: &[f64], parts: impl Fn(usize) -> usize) -> Vec<f64> {
    let cuts = breaks.windows(2).enumerate().flat_map(|(piece, ends)| {
        let count = parts(piece);
        (0..count).map(move |k| ends[0] + (ends[1] - ends[0]) * k as f64 / count as f64)
    });
    cuts.chain(breaks.last().copied()).collect()
}
