//! Shading the region that a curve must keep out of, by marching squares.

use std::fmt::Write;

use super::inks::{OBSTACLE, OBSTACLE_EDGE};
use super::pen::Pen;
use super::view::{Spot, View};
use crate::geometry::Point;
use crate::model::KeepOut;

/// The side of a square, in pixels.
const CELL: f64 = 5.0;
/// In space the outline is that of the region's shadow, which is looked for at so many depths.
const DEPTHS: usize = 41;

/// `start` is the point at the spot (0, 0). For a curve in space, the region is followed `depth` before and behind it.
pub(super) fn shade(pen: &mut Pen, size: [f64; 2], view: View, start: Point, depth: Option<f64>, keep_out: &KeepOut) {
    let mut clearance = keep_out.clearance();
    let depths: Vec<f64> = depth
        .map_or(vec![0.0], |depth| (0..DEPTHS).map(|k| depth * (2.0 * k as f64 / (DEPTHS - 1) as f64 - 1.0)).collect());
    let mut at = |pixel: Spot| {
        let point = start + view.projection.transpose() * ((pixel - pen.corner) / pen.scale);
        depths.iter().map(|&depth| clearance(point + view.depth() * depth)).fold(f64::MAX, f64::min)
    };
    let [columns, rows] = size.map(|side| (side / CELL).ceil() as usize + 1);
    let pixel = |column: usize, row: usize| Spot::new(column as f64, row as f64) * CELL;
    let values: Vec<f64> = (0..rows * columns).map(|k| at(pixel(k % columns, k / columns))).collect();
    // A shadow that covers the page, as that of a floor does from above, shows nothing.
    if values.iter().all(|&value| value < 0.0) {
        return;
    }

    let mut area = String::new();
    let mut edge = String::new();
    for row in 0..rows - 1 {
        let mut full = 0.0;
        for column in 0..columns {
            let corner = |[right, down]: [usize; 2]| {
                (pixel(column + right, row + down), values[(row + down) * columns + column + right])
            };
            let corners = (column + 1 < columns).then(|| [[0, 0], [1, 0], [1, 1], [0, 1]].map(corner));
            if corners.is_some_and(|corners| corners.iter().all(|(_, value)| *value < 0.0)) {
                full += CELL;
                continue;
            }
            // A run of full squares is one rectangle.
            if full > 0.0 {
                let end = pixel(column, row);
                let _ = write!(area, "M{} {}v{CELL}h-{full}v-{CELL}z", end.x, end.y);
                full = 0.0;
            }
            corners.into_iter().for_each(|corners| cut(corners, &mut area, &mut edge));
        }
    }
    let _ = writeln!(
        pen.svg,
        "<path class=\"obstacle\" fill=\"{OBSTACLE}\" d=\"{area}\"/>\n<path stroke=\"{OBSTACLE_EDGE}\" d=\"{edge}\"/>"
    );
}

/// Adds the part of a square that is negative to the `area`, and its border to the `edge`.
fn cut(corners: [(Spot, f64); 4], area: &mut String, edge: &mut String) {
    let mut outline = Vec::new();
    let mut crossings = Vec::new();
    for (k, &(from, before)) in corners.iter().enumerate() {
        let (to, after) = corners[(k + 1) % 4];
        outline.extend((before < 0.0).then_some(from));
        if (before < 0.0) != (after < 0.0) {
            let share = Some(before / (before - after)).filter(|share| share.is_finite()).unwrap_or(0.5);
            crossings.push(from.lerp(&to, share));
            outline.extend(crossings.last());
        }
    }
    for (path, line) in [(area, &outline), (edge, &crossings)] {
        for (k, spot) in line.iter().enumerate() {
            let _ = write!(path, "{}{:.1} {:.1}", if k == 0 { 'M' } else { 'L' }, spot.x, spot.y);
        }
    }
}
