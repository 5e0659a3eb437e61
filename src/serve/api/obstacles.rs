//! The outlines of the regions that a plane curve must keep out of.

use crate::api::outcome::Outcome;
use crate::base::geometry::{Bounds, Point, SampledField, Vec3};
use crate::engine::gap::KeepOut;

/// The side of the square that is searched, in diagonals of the picture. It covers a fitted view of any usual shape.
const REACH: f64 = 3.0;
/// Cells along that side: a cell is a fiftieth of the picture.
const CELLS: usize = 150;
/// Each takes a millisecond or so, and more than these would slow a drag.
const MOST_OBSTACLES: usize = 16;

/// A closed polyline.
pub(super) type ObstacleOutline = Vec<[f64; 3]>;

/// The outlines of each obstacle, around the neighbours and these points.
pub(super) fn obstacles(outcome: &Outcome, drawn: impl Iterator<Item = Point>) -> Vec<Vec<ObstacleOutline>> {
    let Some(extras) = outcome.extras.as_ref().filter(|_| outcome.header.dim.count() == 2) else { return Vec::new() };
    let bounds = Bounds::of(drawn.chain(outcome.neighbours.iter().flatten().flat_map(|curve| curve.points())));
    let side = REACH * bounds.diagonal();
    if !side.is_normal() {
        return Vec::new();
    }
    let corner = bounds.low + (bounds.extent() - Vec3::new(side, side, 0.0)) / 2.0;
    let place = |[column, row]: [f64; 2]| corner + Vec3::new(column, row, 0.0) * (side / CELLS as f64);
    let outlines = |keep_out: &KeepOut| {
        let mut clearance = keep_out.clearance();
        let outlines = SampledField::new(CELLS, CELLS, &mut |node| clearance(place(node))).outlines();
        outlines.iter().map(|outline| outline.iter().map(|&at| place(at).into()).collect()).collect()
    };
    extras.scenery.obstacles.iter().take(MOST_OBSTACLES).map(outlines).collect()
}
