//! The stretches along which one curve of a drawing lies on another.
//!
//! Two pieces that are the same curve along a stretch part only where one of them ends. So each such stretch runs
//! between two ends that lie on the other piece, and only the ends of pieces need to be looked up.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::index::{Piece, PieceIndex};
use crate::base::geometry::{Bezier, Bounds, Chord, Curve, Parametric, Point};
use crate::base::lists::distinct;
use crate::base::parallel;
use crate::formats::Item;

/// Two pieces are the same only within this share of the smaller one's size. The sides of a sharp tip part faster.
const SHARE_OF_SIZE: f64 = 0.02;
/// The shares of a stretch at which it is tested, beside its ends. With those they fix a conic.
const PROBES: [f64; 3] = [0.5, 0.2, 0.8];

/// From one parameter of a curve to a greater one.
pub(super) type Span = [f64; 2];

/// A stretch of one piece that lies on another piece.
#[derive(Clone, Copy)]
pub(super) struct Overlay {
    pub piece: Piece,
    pub span: Span,
    pub under: Piece,
    /// How far it strays from that.
    pub offset: f64,
}

/// Each is there from both sides, in the order of the pieces.
pub(super) struct Overlays(Vec<Overlay>);

/// A piece with its shape.
#[derive(Clone)]
struct Stretch<'a> {
    piece: Piece,
    curve: &'a Curve,
    bezier: Bezier,
    bounds: Bounds,
}

/// Where a point lies on a piece.
#[derive(Clone, Copy)]
struct Foot {
    parameter: f64,
    distance: f64,
}

impl<'a> Stretch<'a> {
    fn of(items: &'a [Item], piece: Piece) -> Self {
        let curve = &items[piece.item].curve;
        let bezier = curve.bezier(piece.first);
        Self { piece, curve, bounds: Bounds::of(bezier.points()), bezier }
    }

    fn ends(&self) -> [Point; 2] {
        self.bezier.chord().ends
    }

    fn foot(&self, point: Point, tolerance: f64) -> Option<Foot> {
        let window = Bounds::of([point]).grown(tolerance);
        if !self.bounds.meets(&window) {
            return None;
        } else if let Some(end) = self.ends().iter().position(|end| (end - point).amax() <= self.bezier.noise()) {
            return Some(Foot { parameter: self.bezier.parameters[end], distance: 0.0 });
        }
        let mut chords = Vec::new();
        self.bezier.flatten(0.25 * tolerance, &window, &mut chords);
        let chord = Chord::nearest(chords, point).filter(|chord| chord.distance(point) <= 1.25 * tolerance)?;
        let [from, to] = self.bezier.parameters;
        let parameter = self.curve.project(point, chord.parameter(chord.project(point))).place.t.clamp(from, to);
        let distance = (self.curve.jet(parameter).point - point).norm();
        (distance <= tolerance).then_some(Foot { parameter, distance })
    }

    /// False if it only follows the other, or is nowhere near it. An overlay that is missed so is found from the other's end.
    fn may_end_on(&self, other: &Self, snap: f64) -> bool {
        let near = self.ends().map(|end| other.bounds.meets(&Bounds::of([end]).grown(snap)));
        let is_joint = |end: Point| other.ends().iter().any(|own| (own - end).amax() <= self.bezier.noise());
        near == [true; 2] || self.ends().into_iter().zip(near).any(|(end, is_near)| is_near && !is_joint(end))
    }

    /// The stretch of this piece that lies on the other.
    fn overlay(&self, under: &Self, snap: f64) -> Option<Overlay> {
        let tolerance = snap.min(SHARE_OF_SIZE * self.bounds.diagonal().min(under.bounds.diagonal()));
        let own_ends = self.ends().into_iter().zip(self.bezier.parameters);
        let mut limits: SmallVec<[Foot; 4]> =
            own_ends.filter_map(|(end, parameter)| Some(Foot { parameter, ..under.foot(end, tolerance)? })).collect();
        limits.extend(under.ends().into_iter().filter_map(|end| self.foot(end, tolerance)));
        limits.sort_by(|a, b| a.parameter.total_cmp(&b.parameter));
        let [first, .., last] = limits[..] else { return None };

        let span = [first.parameter, last.parameter];
        if span[0] == span[1] || span_size(self.curve, span) <= 2.0 * tolerance {
            return None;
        }
        let mut offset = first.distance.max(last.distance);
        for share in PROBES {
            let probe = self.curve.jet(span[0] + share * (span[1] - span[0])).point;
            offset = offset.max(under.foot(probe, tolerance)?.distance);
        }
        Some(Overlay { piece: self.piece, span, under: under.piece, offset })
    }
}

impl Overlays {
    /// Among the members, which are in order. `snap` is how far apart two curves may be and still be the same.
    pub fn find(items: &[Item], members: &[usize], index: &PieceIndex, snap: f64) -> Self {
        let of_item = |&item: &usize| {
            let stretches: Vec<_> =
                items[item].curve.piece_starts().map(|first| Stretch::of(items, Piece { item, first })).collect();
            let shape = |piece: Piece| match stretches.binary_search_by_key(&piece, |own| own.piece) {
                Ok(known) => Cow::Borrowed(&stretches[known]),
                Err(_) => Cow::Owned(Stretch::of(items, piece)),
            };
            let around = |point: Point| index.pieces(&Bounds::of([point]).grown(snap)).unwrap_or_default();
            let mut found = Vec::new();
            let mut at_start = around(items[item].curve.start());
            for own in &stretches {
                let at_end = around(own.bezier.end());
                let near = distinct(at_start.iter().chain(&at_end).copied()).into_iter();
                for other in
                    near.filter(|other| *other != own.piece && members.binary_search(&other.item).is_ok()).map(shape)
                {
                    if let Some(overlay) = own.may_end_on(&other, snap).then(|| own.overlay(&other, snap)).flatten() {
                        // The other may reach beyond this one on both sides, and then does not find it.
                        found.extend([overlay].into_iter().chain(other.overlay(own, snap)));
                    }
                }
                at_start = at_end;
            }
            found
        };
        let mut all = parallel::map(members, of_item).concat();
        all.sort_by_key(|overlay| (overlay.piece, overlay.under));
        all.dedup_by_key(|overlay| (overlay.piece, overlay.under));
        Self(all)
    }

    /// Those of each item that has any.
    pub fn by_item(&self) -> impl Iterator<Item = (usize, &[Overlay])> {
        self.0.chunk_by(|a, b| a.piece.item == b.piece.item).map(|own| (own[0].piece.item, own))
    }

    pub fn of(&self, item: usize) -> &[Overlay] {
        let [from, to] = [item, item + 1].map(|limit| self.0.partition_point(|own| own.piece.item < limit));
        &self.0[from..to]
    }
}

/// The diagonal of a box around some of its points.
pub(super) fn span_size(curve: &Curve, [from, to]: Span) -> f64 {
    let shares = [0.0, 1.0].into_iter().chain(PROBES);
    Bounds::of(shares.map(|share| curve.jet(from + share * (to - from)).point)).diagonal()
}

/// The spans of a curve that lie in none of those given, in order. Any that is no larger than the slack is left out.
pub(super) fn rest_of(curve: &Curve, spans: impl IntoIterator<Item = Span>, slack: f64) -> Vec<Span> {
    let (mut reached, last) = curve.domain().into_inner();
    let mut spans: Vec<Span> = spans.into_iter().chain([[last, last]]).collect();
    spans.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let mut rest = Vec::new();
    for [from, to] in spans {
        rest.extend(Some([reached, from]).filter(|&span| from > reached && span_size(curve, span) > slack));
        reached = reached.max(to);
    }
    rest
}

/// Whether there are overlays, and they leave nothing of the curve.
pub(super) fn cover<'a>(overlays: impl Iterator<Item = &'a Overlay>, curve: &Curve, slack: f64) -> bool {
    let spans: Vec<Span> = overlays.map(|overlay| overlay.span).collect();
    !spans.is_empty() && rest_of(curve, spans, slack).is_empty()
}
