//! Whether a fill crosses something.

use super::index::{Crowded, PieceIndex};
use crate::base::geometry::{Bounds, Chord, Curve, Point};

/// Relative to the size of a fill: how closely it is followed, how near counts as touching, and how far
/// from its ends a touch is that of its own neighbours.
const FLATNESS: f64 = 1e-3;
const TOUCH: f64 = 1e-6;
const CLEARANCE: f64 = 4e-3;

/// A fill as a polyline.
pub(super) struct Track {
    vertices: Box<[Point]>,
    ends: [Point; 2],
    pub bounds: Bounds,
    size: f64,
}

impl Track {
    pub fn of(curve: &Curve) -> Self {
        let size = Bounds::of(curve.points()).diagonal();
        let vertices: Box<[Point]> = curve.vertices(FLATNESS * size).collect();
        let bounds = Bounds::of(vertices.iter().copied()).grown(TOUCH * size);
        Self { vertices, ends: [curve.start(), curve.end()], bounds, size }
    }

    pub fn straight(from: Point, to: Point) -> Self {
        let size = (to - from).norm();
        Self { vertices: [from, to].into(), ends: [from, to], bounds: Bounds::of([from, to]).grown(TOUCH * size), size }
    }

    fn chords(&self) -> impl Iterator<Item = Chord> {
        self.vertices.windows(2).map(|pair| Chord::between(pair[0], pair[1]))
    }

    /// Whether the straight lines between these ends cross.
    pub fn chords_cross(first: [Point; 2], second: [Point; 2]) -> bool {
        Bounds::of(first).meets(&Bounds::of(second))
            && Self::straight(first[0], first[1]).meets(&Chord::between(second[0], second[1]))
    }

    /// Its length over the distance between its ends.
    pub fn detour(&self) -> f64 {
        self.chords().map(|chord| chord.step().norm()).sum::<f64>() / (self.ends[1] - self.ends[0]).norm()
    }

    fn touches(&self, own: &Chord, other: &Chord) -> bool {
        if !Bounds::of(own.ends).grown(TOUCH * self.size).meets(&Bounds::of(other.ends)) {
            return false;
        }
        // Where the two run along each other, the nearest points may be at an end, and the middle tells.
        let [nearest, _] = own.approach(other);
        [own.at(nearest), own.at(0.5)].into_iter().any(|point| {
            other.distance(point) <= TOUCH * self.size
                && self.ends.iter().all(|end| (point - end).norm() > CLEARANCE * self.size)
        })
    }

    fn meets(&self, other: &Chord) -> bool {
        self.chords().any(|own| self.touches(&own, other))
    }

    pub fn crosses(&self, other: &Self) -> bool {
        self.bounds.meets(&other.bounds) && other.chords().any(|chord| self.meets(&chord))
    }

    pub fn crosses_itself(&self) -> bool {
        let later = |k: usize| self.chords().skip(k + 2);
        self.chords().enumerate().any(|(k, own)| later(k).any(|other| self.touches(&own, &other)))
    }

    pub fn crosses_drawing(&self, index: &PieceIndex) -> Result<bool, Crowded> {
        Ok(index.chords(&self.bounds, FLATNESS * self.size)?.iter().any(|near| self.meets(&near.chord)))
    }
}
