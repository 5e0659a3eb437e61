//! The grid of a view along an axis, and the directions of the axes in an oblique one.

use std::fmt::Write;

use super::inks;
use super::panel::Panel;
use super::pen::Pen;
use super::view::{Spot, View};
use crate::base::decimal::significant;

/// In pixels: the least distance between grid lines, and that of the outer ones from the edges.
const LEAST_STEP: f64 = 70.0;
const EDGE: f64 = 30.0;

/// The least number that is 1, 2 or 5 times a power of ten, and not under `rough`.
pub(super) fn round_up(rough: f64) -> f64 {
    let decade = 10f64.powf(rough.log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|m| m * decade).find(|&step| step >= rough).unwrap_or(10.0 * decade)
}

/// It starts `top` pixels down the panel.
pub(super) fn draw_grid(pen: &mut Pen, size: Spot, top: f64, panel: &Panel, names: [&str; 2]) {
    let origin = panel.view.projection * panel.start.coords;
    let step = round_up(LEAST_STEP / pen.scale);
    for (axis, first) in [EDGE, top + EDGE].into_iter().enumerate() {
        let start = origin[axis] - pen.corner[axis] / pen.scale;
        let sign = panel.view.projection.row(axis).sum();
        let digits = ((start.abs() / step).log10().max(0.0) as usize + 3).min(17);
        for k in 0..20 {
            let value = ((start / step).ceil() + f64::from(k)) * step;
            let at = (value - start) * pen.scale;
            if !(first..size[axis] - EDGE).contains(&at) {
                continue;
            }
            let (path, label, anchor) = match axis {
                0 => (format!("M{at:.1} {top}V{}", size.y - 20.0), Spot::new(at, size.y - 6.0), "middle"),
                _ => (format!("M8 {at:.1}H{}", size.x - 8.0), Spot::new(8.0, at - 3.0), "start"),
            };
            let _ = writeln!(pen.svg, "<path class=\"grid\" d=\"{path}\" stroke=\"#eee\"/>");
            if axis == 1 || digits < 9 || k % 2 == 0 {
                pen.text(label, anchor, "#777", &significant(sign * value, digits));
            }
        }
    }
    pen.text(size - Spot::new(8.0, 6.0), "end", inks::FAINT_TEXT, names[0]);
    pen.text(Spot::new(8.0, top + 10.0), "start", inks::FAINT_TEXT, names[1]);
}

pub(super) fn draw_triad(pen: &mut Pen, size: Spot, view: View) {
    const ARM: f64 = 30.0;
    let centre = Spot::new(36.0, size.y - 40.0);
    for (column, name) in view.projection.column_iter().zip(["x", "y", "z"]) {
        let arm = column * ARM;
        let _ = writeln!(pen.svg, "<path d=\"M{} {}l{:.1} {:.1}\" stroke=\"#888\"/>", centre.x, centre.y, arm.x, arm.y);
        pen.text(centre + arm + column.normalize() * 9.0 + Spot::new(0.0, 4.0), "middle", inks::FAINT_TEXT, name);
    }
}
