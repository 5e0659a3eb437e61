//! Which ends of a drawing's curves meet.

use rustc_hash::FxHashMap;

use super::item::{Item, ItemEnd, Tip};
use crate::base::geometry::{Bounds, Components, Curve, Point, Vec3};

/// Ends meet if they are within this share of the drawing's size, and this share of their coordinates.
/// That is what floats and 15 written digits leave, and far below the rounding to fewer digits.
const SHARE_OF_SIZE: f64 = 1e-10;
const SHARE_OF_COORDINATES: f64 = 2e-14;

/// A place where ends lie.
struct Junction {
    /// The first and the last of them.
    ends: [ItemEnd; 2],
    count: usize,
}

/// An item that has the very points of an earlier one.
#[derive(Clone, Copy)]
pub(crate) struct Duplicate {
    pub item: usize,
    pub original: usize,
}

pub(crate) struct Network {
    /// The open curves among those given. Of curves that lie on top of each other, only the first counts.
    pub open: Vec<usize>,
    /// Those that are closed by themselves.
    pub closed: Vec<usize>,
    pub duplicates: Vec<Duplicate>,
    /// The distance within which ends meet.
    pub tolerance: f64,
    pub bounds: Bounds,
    junctions: Vec<Junction>,
    /// By the index of an end.
    junction_of: Vec<usize>,
}

/// Numbers the places that are given to it, with one number for those within a tolerance.
struct PlaceTable {
    tolerance: f64,
    origin: Point,
    cells: FxHashMap<[i64; 3], usize>,
    points: Vec<Point>,
}

impl PlaceTable {
    fn number(&mut self, point: Point) -> usize {
        // A cell is four times the tolerance, so that a point is near to only one wall on each axis.
        let scaled = (point - self.origin) / (4.0 * self.tolerance);
        let cell: [i64; 3] = scaled.map(|x| x.round() as i64).into();
        let beyond: [i64; 3] = scaled.map(|x| (2.0 * (x - x.round())).round() as i64).into();
        let corners = (0..8).filter(|corner| (0..3).all(|axis| corner >> axis & 1 == 0 || beyond[axis] != 0));
        let mut near = corners.filter_map(|corner: i64| {
            let number = *self.cells.get(&[0, 1, 2].map(|axis| cell[axis] + beyond[axis] * (corner >> axis & 1)))?;
            (corner == 0 || (self.points[number] - point).amax() <= self.tolerance).then_some(number)
        });
        near.next().unwrap_or_else(|| {
            self.cells.insert(cell, self.points.len());
            self.points.push(point);
            self.points.len() - 1
        })
    }
}

/// In either direction.
fn are_same(first: &Curve, second: &Curve, tolerance: f64) -> bool {
    let is_near = |(ours, theirs): (Point, Point)| (ours - theirs).amax() <= 8.0 * tolerance;
    first.points().len() == second.points().len()
        && (first.points().zip(second.points()).all(is_near) || first.points().zip(second.points().rev()).all(is_near))
}

impl Network {
    /// Of the items with these places.
    pub fn new(items: &[Item], members: &[usize]) -> Self {
        let bounds = Bounds::of(members.iter().flat_map(|&item| items[item].curve.points()));
        let tolerance =
            (SHARE_OF_SIZE * bounds.diagonal() + SHARE_OF_COORDINATES * bounds.magnitude()).max(f64::MIN_POSITIVE);
        let table = || PlaceTable { tolerance, origin: bounds.low, cells: FxHashMap::default(), points: Vec::new() };
        let (mut places, mut middles) = (table(), table());
        let mut network = Self {
            open: Vec::new(),
            closed: Vec::new(),
            duplicates: Vec::new(),
            tolerance,
            bounds,
            junctions: Vec::new(),
            junction_of: vec![usize::MAX; 2 * items.len()],
        };

        let mut seen = FxHashMap::default();
        for &item in members {
            let curve = &items[item].curve;
            let [start, end] = Tip::BOTH.map(|tip| places.number(tip.of(curve)));
            let mean = curve.points().map(|point| point - curve.start()).sum::<Vec3>() / curve.points().len() as f64;
            let original =
                *seen.entry([start.min(end), start.max(end), middles.number(curve.start() + mean)]).or_insert(item);
            if original != item && are_same(&items[original].curve, curve, tolerance) {
                network.duplicates.push(Duplicate { item, original });
            } else if start == end {
                let has_size = Bounds::of(curve.points()).diagonal() > 8.0 * tolerance;
                network.closed.extend(has_size.then_some(item));
            } else {
                network.open.push(item);
                network.junction_of[2 * item..2 * item + 2].copy_from_slice(&[start, end]);
            }
        }

        let nowhere = [ItemEnd { item: 0, tip: Tip::Start }; 2];
        network.junctions = places.points.iter().map(|_| Junction { ends: nowhere, count: 0 }).collect();
        for end in network.open.iter().flat_map(|&item| ItemEnd::both(item)) {
            let junction = &mut network.junctions[network.junction_of[end.index()]];
            junction.ends[junction.count.min(1)] = end;
            junction.count += 1;
        }
        network
    }

    /// The other end at this end's place, if there is just one.
    pub fn partner(&self, end: ItemEnd) -> Option<ItemEnd> {
        let junction = self.junctions.get(self.junction_of[end.index()]).filter(|junction| junction.count == 2)?;
        junction.ends.into_iter().find(|&other| other != end)
    }

    /// How many ends lie at this one's place. It is zero unless its curve is an open one of the network.
    pub fn degree(&self, end: ItemEnd) -> usize {
        self.junctions.get(self.junction_of[end.index()]).map_or(0, |junction| junction.count)
    }

    /// Every [`place`](Self::place) is below this number.
    pub fn places(&self) -> usize {
        self.junctions.len()
    }

    /// Whether this is the end of an open curve, and meets no other.
    pub fn is_loose(&self, end: ItemEnd) -> bool {
        self.degree(end) == 1
    }

    /// The ends that meet no other, in the order of the items.
    pub fn loose_ends(&self) -> impl Iterator<Item = ItemEnd> {
        self.junctions.iter().filter(|junction| junction.count == 1).map(|junction| junction.ends[0])
    }

    /// The number of closed contours: closed curves, and independent cycles of open ones.
    pub fn contours(&self) -> usize {
        self.closed.len() + self.components().cycles
    }

    /// Which open items hang together.
    pub fn components(&self) -> Components {
        let mut components = Components::new(self.junctions.len());
        self.open.iter().for_each(|item| components.join(self.junction_of[2 * item], self.junction_of[2 * item + 1]));
        components
    }

    /// The number of an end's place, by which [`components`](Self::components) knows it.
    pub fn place(&self, end: ItemEnd) -> usize {
        self.junction_of[end.index()]
    }
}
