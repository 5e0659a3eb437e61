//! Finding what lies near a place. Trees are built on the drawing's two widest axes, and tests are made in space.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};
use rustc_hash::FxHashSet;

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
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Piece {
    pub item: usize,
    pub first: usize,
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
    /// Items that are no longer found.
    pub ignored: FxHashSet<usize>,
}

impl<'a> PieceIndex<'a> {
    pub fn new(items: &'a [Item], members: &[usize], whole: &Bounds) -> Self {
        let pieces = members.iter().flat_map(|&item| {
            let curve = &items[item].curve;
            curve.piece_starts().map(move |first| (curve.piece_bounds(first), Piece { item, first }))
        });
        Self { items, pieces: BoxIndex::new(whole, pieces), ignored: FxHashSet::default() }
    }

    /// Those whose boxes meet a window.
    pub fn pieces(&self, window: &Bounds) -> Result<Vec<Piece>, Crowded> {
        let pieces = self.pieces.meeting(window).filter(|piece| !self.ignored.contains(&piece.item));
        Some(pieces.take(limits::CROWD + 1).collect::<Vec<_>>()).filter(|own| own.len() <= limits::CROWD).ok_or(Crowded)
    }

    /// Chords within the tolerance of all that is drawn in a window.
    pub fn chords(&self, window: &Bounds, tolerance: f64) -> Result<Vec<NearChord>, Crowded> {
        let pieces = self.pieces(window)?;
        let mut near = Vec::new();
        let mut chords = Vec::new();
        for Piece { item, first } in pieces {
            self.items[item].curve.bezier(first).flatten(tolerance, window, &mut chords);
            near.extend(chords.drain(..).map(|chord| NearChord { item, chord }));
        }
        Ok(near)
    }
}
