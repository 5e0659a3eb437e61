//! Continuing a motif across a gap by copies of its own segments, so that lines stay lines and corners stay sharp.

use std::f64::consts::TAU;

use nalgebra::Isometry3;

use super::motif::Motif;
use super::search::Confidence;
use super::segment::Segment;
use crate::base::geometry::{Bezier, Chord, Curve, Parametric, Point, Side, Vec3};
use crate::base::monitor::checkpoint;

/// On each side, and in the gap: some dozens of periods of a tooth that has a dozen.
const MOST_SEGMENTS: usize = 600;
/// In radians: pieces that meet at a smaller angle were meant to be tangent, and have had their handles rounded.
const LEAST_CORNER: f64 = 0.1;
/// The error of a motion adds up with each period. A piece that is shorter than this many times that sum is none.
const SLIVER: f64 = 4.0;
/// The same for a motion with no error, relative to its tolerance.
const ROUNDING: f64 = 1e-6;

pub(crate) struct Repetition {
    /// From the left end to the right.
    pieces: Vec<Bezier>,
    /// The most by which a visible segment differs from the copy that stands for it.
    pub error: f64,
    /// How many visible segments, on both sides, are such copies.
    copies: usize,
}

impl Repetition {
    /// The pieces of the left and the right contour run from the gap outwards. `None` unless a motif of one leads to the end of the other.
    pub fn across(contours: [impl Iterator<Item = Bezier>; 2], confidence: Confidence) -> Option<Self> {
        let sides = contours.map(|pieces| Segment::along(pieces, MOST_SEGMENTS));
        let mut best: Option<Self> = None;
        for lead in Side::BOTH {
            let [own, other] = [lead as usize, 1 - lead as usize].map(|k| &sides[k][..]);
            // The gap may have cut the first segment short.
            let (cut, whole) = own.split_first()?;
            for motif in motifs(whole) {
                let Some(mut found) = Self::by(&motif, cut, other) else { continue };
                let is_plain = found.copies >= confidence.fewest_copies() * motif.segments.len();
                if is_plain && best.as_ref().is_none_or(|best| found.copies > best.copies) {
                    if lead == Side::Right {
                        found.pieces = found.pieces.into_iter().rev().map(Bezier::reversed).collect();
                    }
                    best = Some(found);
                }
            }
        }
        best
    }

    /// From the start of `cut` to the start of the other side.
    fn by(motif: &Motif, cut: &Segment, other: &[Segment]) -> Option<Self> {
        // A smooth pattern of splines is better continued by a spline, with G2 joins.
        if !motif.swings() || (motif.segments.iter().all(Segment::is_free) && !has_corners(motif)) {
            return None;
        }
        let (from, to) = (cut.start(), other.first()?.start());
        let ahead = copies_ahead(motif);
        let tolerance = 2.0 * motif.tolerance;

        // The cut segment must be a part of the first copy, and the other side must go on along some copy.
        let first = &ahead[..ahead.iter().position(|copy| copy.ends_segment)? + 1];
        cut.marks.iter().try_for_each(|&mark| Landing::on(first, 0, mark, tolerance).map(drop))?;
        let start = Landing::on(first, 0, from, tolerance)?;
        let end = Landing::on(&ahead, start.piece, to, tolerance)?;
        let mut vertices =
            ahead[end.piece..].iter().filter(|copy| copy.ends_segment).map(|copy| copy.piece.end()).peekable();
        let is_at = |a: Point, b: Point| (a - b).norm() <= tolerance;
        let is_at_vertex = vertices.next_if(|&vertex| is_at(vertex, to)).is_some()
            || (end.piece > 0 && ahead[end.piece - 1].ends_segment && is_at(ahead[end.piece].piece.start(), to));
        if !is_at_vertex && end.heading.angle(&heading(&other[0].pieces[0])) > LEAST_CORNER {
            return None;
        }
        let visible = other.iter().map(Segment::end).skip_while(|&vertex| is_at(vertex, to));
        let confirmed = visible.zip(vertices).take_while(|&(seen, copy)| is_at(seen, copy)).count();

        // A ring has room for its periods only once. Those at the gap may be counted twice.
        let period = motif.segments.len();
        let crossed = ahead[..end.piece].iter().filter(|copy| copy.ends_segment).count();
        if (motif.copies + crossed).saturating_sub(period) as f64 / period as f64 * motif.motion.rotation.angle() > TAU
        {
            return None;
        }

        let drift = motif.error * (1 + crossed / period) as f64;
        let shortest = (SLIVER * drift + ROUNDING * motif.tolerance).min(motif.tolerance);
        let part = |k: usize| {
            let [low, high] =
                [(&start, 0.0), (&end, 1.0)].map(|(own, whole)| if own.piece == k { own.t } else { whole });
            let part = Curve::of_pieces([ahead[k].piece.clone()]).ok()?.part(low, high)?.beziers().next()?.lowered();
            (part.chord().step().norm() > shortest).then_some(part)
        };
        let mut pieces = joined((start.piece..=end.piece).filter_map(part).collect(), from, to)?;
        if from.z == to.z && motif.segments.iter().flat_map(|segment| segment.marks).all(|mark| mark.z == from.z) {
            pieces.iter_mut().flat_map(|piece| &mut piece.controls).for_each(|control| control.point.z = from.z);
        }
        let error = motif.error.max(start.distance).max(end.distance);
        Some(Self { pieces, error, copies: motif.copies + confirmed })
    }

    pub fn is_one_line(&self) -> bool {
        matches!(&self.pieces[..], [only] if only.degree() == 1)
    }

    /// `None` if it is out of range.
    pub fn curve(&self) -> Option<Curve> {
        Curve::of_pieces(self.pieces.iter().cloned()).ok()
    }
}

/// Those that these segments start with, the shortest first. Several periods make another only if it reaches further.
fn motifs(outwards: &[Segment]) -> Vec<Motif<'_>> {
    let mut found: Vec<Motif> = Vec::new();
    for period in 1..outwards.len() {
        checkpoint();
        let divisors = found.iter().filter(|motif| period.is_multiple_of(motif.segments.len()));
        let reach = divisors.map(|motif| motif.segments.len() + motif.copies).max().unwrap_or(0);
        // The last segment may be cut short too.
        if reach + 1 < outwards.len() {
            found.extend(Motif::of(outwards, period).filter(|motif| period + motif.copies > reach));
        }
    }
    found
}

fn has_corners(motif: &Motif) -> bool {
    let period = [Isometry3::identity(), motif.motion].into_iter();
    let pieces: Vec<_> = period
        .flat_map(|motion| motif.segments.iter().rev().flat_map(move |own| own.backwards(&motion).collect::<Vec<_>>()))
        .collect();
    pieces.windows(2).any(|pair| (-heading(&pair[0].clone().reversed())).angle(&heading(&pair[1])) > LEAST_CORNER)
}

/// The direction in which a piece starts.
fn heading(piece: &Bezier) -> Vec3 {
    piece.points().find_map(|point| (point - piece.start()).try_normalize(piece.noise())).unwrap_or_default()
}

/// A piece of the pattern as it would go on.
struct CopiedPiece {
    piece: Bezier,
    ends_segment: bool,
}

/// From the start of the segment that the gap has cut.
fn copies_ahead(motif: &Motif) -> Vec<CopiedPiece> {
    let motions = std::iter::successors(Some(motif.motion), |motion| Some(motif.motion * motion));
    let segments = motions.flat_map(|motion| motif.segments.iter().rev().map(move |segment| (segment, motion)));
    let mut ahead = Vec::new();
    for (segment, motion) in segments.take(MOST_SEGMENTS) {
        let numbered = (1..).zip(segment.backwards(&motion));
        ahead.extend(numbered.map(|(count, piece)| CopiedPiece { piece, ends_segment: count == segment.pieces.len() }));
    }
    ahead
}

/// Where the copies pass a point.
struct Landing {
    piece: usize,
    /// From 0 to 1.
    t: f64,
    distance: f64,
    heading: Vec3,
}

impl Landing {
    /// The first time that they come within the tolerance, from the piece `first` on.
    fn on(copies: &[CopiedPiece], first: usize, point: Point, tolerance: f64) -> Option<Self> {
        let nearest = |k: usize| {
            let piece = &copies[k].piece;
            if piece.chord().distance(point) > piece.sag() + tolerance {
                return None;
            }
            let curve = Curve::of_pieces([piece.clone()]).ok()?;
            let chord = Chord::nearest(curve.flattened(tolerance), point)?;
            let found = curve.project(point, chord.parameter(chord.project(point)));
            let distance = (found.jet.point - point).norm();
            (distance <= tolerance).then_some(Self {
                piece: k,
                t: found.place.t,
                distance,
                heading: found.jet.velocity,
            })
        };
        let near = (first..copies.len()).map(nearest).skip_while(Option::is_none).map_while(|landing| landing);
        near.min_by(|a, b| a.distance.total_cmp(&b.distance))
    }
}

/// With no gaps between them or at the ends. Each is turned and scaled as a whole, so that an arc stays one.
fn joined(mut pieces: Vec<Bezier>, from: Point, to: Point) -> Option<Vec<Bezier>> {
    let last = pieces.len().checked_sub(1)?;
    let mut start = from;
    for (k, piece) in pieces.iter_mut().enumerate() {
        let (origin, end) = (piece.start(), if k == last { to } else { piece.end() });
        let [old, new] = [piece.chord().step(), end - start];
        let (axis, cos) = (old.normalize().cross(&new.normalize()), old.normalize().dot(&new.normalize()));
        for control in &mut piece.controls {
            // Rodrigues' formula, for an axis whose length is the sine.
            let arm = control.point - origin;
            let turned = arm * cos + axis.cross(&arm) + axis * (axis.dot(&arm) / (1.0 + cos));
            control.point = start + turned * (new.norm() / old.norm());
        }
        piece.controls.first_mut()?.point = start;
        piece.controls.last_mut()?.point = end;
        start = end;
    }
    Some(pieces)
}
