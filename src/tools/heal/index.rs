//! Finding what lies near a place. Trees are built on the drawing's two widest axes, and tests are made in space.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use crate::base::geometry::{Bounds, Chord, Point};
use crate::base::limits;
use crate::formats::Item;

/// Boxes, each with a value.
pub(super) struct BoxIndex<T> {
    axes: [usize; 2],
    tree: RTree<GeomWithData<Rectangle<[f64; 2]>, T>>,
}

impl<T: Copy> BoxIndex<T> {
    /// `whole` is around the drawing.
    pub fn new(whole: &Bounds, boxes: impl Iterator<Item = (Bounds, T)>) -> Self {
        let axes = whole.widest_axes();
        let flat = |point: Point| axes.map(|axis| point[axis]);
        let entries = boxes.map(|(bounds, value)| {
            GeomWithData::new(Rectangle::from_corners(flat(bounds.low), flat(bounds.high)), value)
        });
        Self { axes, tree: RTree::bulk_load(entries.collect()) }
    }

    fn flat(&self, point: Point) -> [f64; 2] {
        self.axes.map(|axis| point[axis])
    }

    pub fn meeting(&self, window: &Bounds) -> impl Iterator<Item = T> {
        let window = AABB::from_corners(self.flat(window.low), self.flat(window.high));
        self.tree.locate_in_envelope_intersecting(window).map(|entry| entry.data)
    }

    /// The nearest first, up to this distance.
    pub fn nearest(&self, point: Point, distance: f64) -> impl Iterator<Item = T> {
        let all = self.tree.nearest_neighbor_iter_with_distance_2(self.flat(point));
        all.take_while(move |(_, square)| *square <= distance * distance).map(|(entry, _)| entry.data)
    }
}

/// A piece of an item, by its first control point.
#[derive(Clone, Copy)]
struct Piece {
    item: usize,
    first: usize,
}

/// A chord of an item.
pub(super) struct NearChord {
    pub item: usize,
    pub chord: Chord,
}

/// More pieces meet a window than [`limits::CROWD`].
pub(super) struct Crowded;

pub(super) struct PieceIndex<'a> {
    items: &'a [Item],
    pieces: BoxIndex<Piece>,
}

impl<'a> PieceIndex<'a> {
    pub fn new(items: &'a [Item], members: &[usize], whole: &Bounds) -> Self {
        let pieces = members.iter().flat_map(|&item| {
            let curve = &items[item].curve;
            curve.piece_starts().map(move |first| (curve.piece_bounds(first), Piece { item, first }))
        });
        Self { items, pieces: BoxIndex::new(whole, pieces) }
    }

    /// Chords within the tolerance of all that is drawn in a window.
    pub fn chords(&self, window: &Bounds, tolerance: f64) -> Result<Vec<NearChord>, Crowded> {
        let pieces: Vec<_> = self.pieces.meeting(window).take(limits::CROWD + 1).collect();
        if pieces.len() > limits::CROWD {
            return Err(Crowded);
        }
        let mut near = Vec::new();
        let mut chords = Vec::new();
        for Piece { item, first } in pieces {
            self.items[item].curve.bezier(first).flatten(tolerance, window, &mut chords);
            near.extend(chords.drain(..).map(|chord| NearChord { item, chord }));
        }
        Ok(near)
    }
}
