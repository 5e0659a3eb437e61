//! The marks on control points and on special places, thinned out so that they never hide the curve.

use std::fmt::Write;

use super::axes::round_up;
use super::inks::{self, Marker};
use super::panel::Panel;
use super::pen::Pen;
use super::view::Spot;

/// In pixels: points this close give no direction.
const SAME_SPOT: f64 = 1e-9;
/// So many control points are always all marked.
const FEW_POINTS: usize = 12;
/// In pixels: the mean distance between marked control points, by themselves and among other marks.
const POINT_SPACING: f64 = 36.0;
const POINT_SPACING_AMONG_MARKS: f64 = 72.0;
/// In pixels: the least distance between two markers of one kind, and between two labels.
const MARKER_SPACING: f64 = 13.0;
const LABEL_SPACING: f64 = 20.0;

/// Every first, second, fifth or tenth point is marked, and so on, whichever leaves room. So are the ends.
fn stride(pen: &Pen, panel: &Panel) -> usize {
    let legs = panel.polygon.windows(2).map(|leg| (leg[1] - leg[0]).norm() * pen.scale);
    let mean_leg = legs.sum::<f64>() / (panel.polygon.len() - 1) as f64;
    let spacing = if panel.markers.is_empty() { POINT_SPACING } else { POINT_SPACING_AMONG_MARKS };
    if panel.polygon.len() <= FEW_POINTS { 1 } else { (round_up(spacing / mean_leg).round() as usize).max(1) }
}

/// Each label goes on the outside of its corner, unless another is already there.
pub(super) fn draw_control_points(pen: &mut Pen, panel: &Panel, has_labels: bool) {
    let polygon = &panel.polygon;
    if polygon.len() < 2 {
        return;
    }
    let last = polygon.len() - 1;
    let stride = stride(pen, panel);
    let is_marked = |&k: &usize| k % last == 0 || ((k + 1).is_multiple_of(stride) && last - k >= stride / 2);
    let mut taken: Vec<Spot> = Vec::new();
    for k in (0..=last - usize::from(panel.is_closed)).filter(is_marked) {
        let at = pen.place(polygon[k]);
        let _ = writeln!(pen.svg, "<circle cx=\"{:.2}\" cy=\"{:.2}\" r=\"3\" {}/>", at.x, at.y, inks::CONTROL_POINT);

        let away = |other: usize| (at - pen.place(polygon[other])).try_normalize(SAME_SPOT).unwrap_or_default();
        let before = away(k.saturating_sub(1));
        let after = away((k + 1).min(last));
        let leg = if k == 0 { after } else { before };
        let across = Spot::new(leg.y, -leg.x).try_normalize(SAME_SPOT).unwrap_or(-Spot::y());
        let outwards = (before + after).try_normalize(0.3).filter(|_| k % last != 0).unwrap_or(across);
        let mut places = [outwards, -outwards].into_iter().map(|direction| at + direction * 15.0 + Spot::new(0.0, 3.0));
        if let Some(place) = places.find(|&place| has_labels && is_clear(place, &taken, LABEL_SPACING)) {
            pen.text(place, "middle", inks::TEXT, &format!("p<tspan dy=\"3\" font-size=\"9\">{}</tspan>", k + 1));
            taken.push(place);
        }
    }
}

pub(super) fn draw_markers(pen: &mut Pen, panel: &Panel) {
    for marker in Marker::ALL {
        let mut taken: Vec<Spot> = Vec::new();
        for &(_, spot) in panel.markers.iter().filter(|(own, _)| *own == marker) {
            let at = pen.place(spot);
            if is_clear(at, &taken, MARKER_SPACING) {
                let _ = writeln!(pen.svg, "{}", marker.element(marker.class(), at));
                taken.push(at);
            }
        }
    }
}

/// The latest are looked at first, since they are the likeliest to be near.
fn is_clear(place: Spot, taken: &[Spot], spacing: f64) -> bool {
    taken.iter().rev().all(|other| (place - other).norm() > spacing)
}
