//! The outlines of the regions that a plane curve must keep out of.

use std::collections::BTreeMap;

use crate::geometry::{Bounds, Point, Vec3};
use crate::model::KeepOut;
use crate::outcome::Outcome;

/// The side of the square that is searched, in diagonals of the picture. It covers a fitted view of any usual shape.
const REACH: f64 = 3.0;
/// Cells along that side: a cell is a fiftieth of the picture.
const CELLS: usize = 150;
/// Each takes a millisecond or so, and more than these would slow a drag.
const MOST_OBSTACLES: usize = 16;

/// A closed polyline.
pub(super) type ObstacleOutline = Vec<[f64; 3]>;

/// A column and a row.
type GridNode = [usize; 2];

/// The edge of a cell that an outline crosses.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct CrossedEdge {
    inside: GridNode,
    outside: GridNode,
}

/// The outlines of each obstacle, around the neighbours and these points.
pub(super) fn obstacles(outcome: &Outcome, drawn: impl Iterator<Item = Point>) -> Vec<Vec<ObstacleOutline>> {
    let Some(extras) = outcome.extras.as_ref().filter(|_| outcome.header.dim.count() == 2) else { return Vec::new() };
    let bounds = Bounds::of(drawn.chain(outcome.neighbours.iter().flatten().flat_map(|curve| curve.points())));
    let side = REACH * bounds.diagonal();
    if !side.is_normal() {
        return Vec::new();
    }
    let corner = bounds.low + (bounds.extent() - Vec3::new(side, side, 0.0)) / 2.0;
    let place = |[column, row]: GridNode| corner + Vec3::new(column as f64, row as f64, 0.0) * (side / CELLS as f64);
    extras.scenery.obstacles.iter().take(MOST_OBSTACLES).map(|keep_out| outlines(keep_out, place)).collect()
}

fn outlines(keep_out: &KeepOut, place: impl Fn(GridNode) -> Point) -> Vec<ObstacleOutline> {
    // The border of the square counts as outside, so that every outline closes.
    let mut clearance = keep_out.clearance();
    let is_border = |node: GridNode| node.iter().any(|&k| k == 0 || k == CELLS);
    let nodes = (0..=CELLS).flat_map(|row| (0..=CELLS).map(move |column| [column, row]));
    let values: Vec<f64> = nodes.map(|node| if is_border(node) { 0.0 } else { clearance(place(node)) }).collect();
    let value = |[column, row]: GridNode| values[row * (CELLS + 1) + column];

    let crossing = |CrossedEdge { inside, outside }| {
        let share = value(inside) / (value(inside) - value(outside));
        place(inside).lerp(&place(outside), if share.is_finite() { share } else { 0.5 }).into()
    };
    let mut next = links(|node| value(node) < 0.0);
    let mut outlines = Vec::new();
    while let Some((&first, _)) = next.first_key_value() {
        outlines.push(std::iter::successors(Some(first), |edge| next.remove(edge)).map(crossing).collect());
    }
    outlines
}

/// Marching squares: in each cell the outline runs from an edge by which a walk round the cell leaves the region, to
/// the next by which it enters.
fn links(is_inside: impl Fn(GridNode) -> bool) -> BTreeMap<CrossedEdge, CrossedEdge> {
    let mut next = BTreeMap::new();
    for (column, row) in (0..CELLS).flat_map(|row| (0..CELLS).map(move |column| (column, row))) {
        let corners = [[column, row], [column + 1, row], [column + 1, row + 1], [column, row + 1]];
        let corner = |k: usize| corners[k % 4];
        for k in (0..4).filter(|&k| is_inside(corner(k)) && !is_inside(corner(k + 1))) {
            let entry = (k + 2..k + 4).find(|&j| is_inside(corner(j))).unwrap_or(k + 4);
            let from = CrossedEdge { inside: corner(k), outside: corner(k + 1) };
            next.insert(from, CrossedEdge { inside: corner(entry), outside: corner(entry - 1) });
        }
    }
    next
}
