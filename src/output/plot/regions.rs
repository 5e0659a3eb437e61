//! Shading the region that a curve must keep out of.

use super::inks::{OBSTACLE, OBSTACLE_EDGE};
use super::pen::Pen;
use super::view::{Spot, View};
use crate::base::geometry::{Point, SampledField};
use crate::engine::gap::KeepOut;

/// The side of a square, in pixels.
const CELL: f64 = 5.0;
/// So many squares lie beyond each side of the panel. An outline closes there, out of sight.
const MARGIN: usize = 2;
/// In space the outline is that of the region's shadow, which is looked for at so many depths.
const DEPTHS: usize = 41;

/// `start` is the point at the spot (0, 0). For a curve in space, the region is followed `depth` before and behind it.
pub(super) fn shade(pen: &mut Pen, size: [f64; 2], view: View, start: Point, depth: Option<f64>, keep_out: &KeepOut) {
    let Pen { corner, scale, .. } = *pen;
    let spot = |place: [f64; 2]| (Spot::from(place).add_scalar(-(MARGIN as f64)) * CELL - corner) / scale;
    let mut clearance = keep_out.clearance();
    let depths: Vec<f64> = depth
        .map_or(vec![0.0], |depth| (0..DEPTHS).map(|k| depth * (2.0 * k as f64 / (DEPTHS - 1) as f64 - 1.0)).collect());
    let mut least_clearance = |place| {
        let point = start + view.projection.transpose() * spot(place);
        depths.iter().map(|&depth| clearance(point + view.depth() * depth)).fold(f64::MAX, f64::min)
    };
    let [columns, rows] = size.map(|side| (side / CELL).ceil() as usize + 2 * MARGIN);
    let field = SampledField::new(columns, rows, &mut least_clearance);

    // A shadow that covers the page, as that of a floor does from above, shows nothing.
    if !field.is_covered() {
        let outlines = field.outlines().into_iter().map(|outline| outline.into_iter().map(spot).collect());
        pen.lines("obstacle", outlines, &format!("fill=\"{OBSTACLE}\" stroke=\"{OBSTACLE_EDGE}\""));
    }
}
