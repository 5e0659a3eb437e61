//! One view of one root: the neighbours, the gap by pieces, its control polygon and a curvature comb.

use std::fmt::Write;

use nalgebra::{Matrix2x3, Vector2};

use crate::geometry::{Curve, Point, Vec3};
use crate::outcome::Root;
use crate::report::significant;

type Spot = Vector2<f64>;

/// Colours that stay apart for most kinds of colour blindness (Okabe and Ito).
const PIECES: [&str; 2] = ["#0072b2", "#d55e00"];
const MARGIN: f64 = 44.0;

/// A run is sampled only this far along, since at its last knot the next piece takes over.
const JUST_BEFORE_END: f64 = 1.0 - 1e-9;

/// In pixels: points this close give no direction.
const SAME_SPOT: f64 = 1e-9;

/// In pixels: far off any page, yet within what viewers draw correctly.
const FARTHEST_SPOT: f64 = 1e6;

/// Curvature times the size of the curve: a flatter curve gets shorter teeth, so that rounding does not show.
const FAINT_CURVATURE: f64 = 0.05;

/// The marks of more control points than this would hide the curve.
const MOST_MARKED_POINTS: usize = 200;

/// A parallel projection with rows of length 1, so both directions on the page have one scale.
#[derive(Clone, Copy)]
pub(super) struct View {
    pub projection: Matrix2x3<f64>,
    /// The names of the axes across and down, if the view is along the third.
    pub axes: Option<[&'static str; 2]>,
}

impl View {
    /// `down` is 1 if y runs down the page, and -1 if it runs up.
    pub fn top(down: f64) -> Self {
        Self { projection: Matrix2x3::new(1.0, 0.0, 0.0, 0.0, down, 0.0), axes: Some(["x", "y"]) }
    }

    pub fn front() -> Self {
        Self { projection: Matrix2x3::new(1.0, 0.0, 0.0, 0.0, 0.0, -1.0), axes: Some(["x", "z"]) }
    }

    pub fn side() -> Self {
        Self { projection: Matrix2x3::new(0.0, 1.0, 0.0, 0.0, 0.0, -1.0), axes: Some(["y", "z"]) }
    }

    pub fn oblique() -> Self {
        let turn = 35f64.to_radians();
        let tilt = 25f64.to_radians();
        let rows = [turn.cos(), turn.sin(), 0.0, turn.sin() * tilt.sin(), -turn.cos() * tilt.sin(), -tilt.cos()];
        Self { projection: Matrix2x3::from_row_slice(&rows), axes: None }
    }
}

/// Everything is projected, and measured from p_1 so that a far origin costs no digits.
pub(super) struct Panel {
    view: View,
    title: String,
    origin: Spot,
    neighbours: Vec<Vec<Spot>>,
    pieces: Vec<Vec<Spot>>,
    polygon: Vec<Spot>,
    /// The foot and the tip of each tooth, for the neighbours and for the gap.
    combs: [Vec<Vec<[Spot; 2]>>; 3],
    low: Spot,
    high: Spot,
}

/// The pieces of a curve, or at most `most` runs of them, each as parameters to sample at.
fn runs(curve: &Curve, most: usize, samples: usize) -> Vec<Vec<f64>> {
    let pieces: Vec<_> = curve.pieces().collect();
    let runs = pieces.chunks(pieces.len().div_ceil(most).max(1));
    let steps = (samples / runs.len().max(1)).max(2);
    let sample = |run: &[(f64, f64)]| {
        let (from, to) = (run[0].0, run[run.len() - 1].1);
        (0..=steps).map(|k| from + (to - from) * (k as f64 / steps as f64).min(JUST_BEFORE_END)).collect()
    };
    runs.map(sample).collect()
}

impl Panel {
    /// The neighbours are shown out to `surroundings` times the size of the gap's curve.
    pub fn new(root: Root, neighbours: &[Curve; 2], view: View, title: String, surroundings: f64) -> Self {
        // The gap's curve and its polygon.
        let curve = root.curve();
        let start = curve.start();
        let project = |p: Point| view.projection * (p - start);
        let trace =
            |curve: &Curve, run: &Vec<f64>| run.iter().map(|&t| project(curve.jet(t).point)).collect::<Vec<_>>();
        let pieces: Vec<_> = runs(curve, 400, 800).iter().map(|run| trace(curve, run)).collect();
        let polygon: Vec<_> = curve.points().step_by(curve.points().len().div_ceil(2000)).map(project).collect();
        let size = (0..=50).map(|k| (curve.jet(f64::from(k) / 50.0).point - start).norm()).fold(0.0, f64::max);
        let is_near = |p: Point| (p - start).norm().min((p - curve.end()).norm()) <= surroundings * size;

        // The curvature combs.
        let sampled = |curve: &Curve, samples| -> Vec<Vec<(Point, Vec3)>> {
            let tooth = |&t: &f64| {
                Some(curve.jet(t)).map(|jet| (jet.point, jet.curvature())).filter(|(_, k)| k.norm().is_finite())
            };
            runs(curve, 150, samples).iter().map(|run| run.iter().filter_map(tooth).collect()).collect()
        };
        let teeth = [sampled(&neighbours[0], 100), sampled(&neighbours[1], 100), sampled(curve, 130)];
        // Teeth are in proportion to the curvature, but a spike is cut short so that the rest shows.
        let mut curvatures: Vec<f64> = teeth[2].iter().flatten().map(|(_, k)| k.norm()).collect();
        curvatures.sort_by(f64::total_cmp);
        let typical = curvatures.get(curvatures.len() * 19 / 20).map_or(0.0, |&k| k).max(FAINT_CURVATURE / size);
        let reach = (0.14 * size).min(1.2 / typical).max(0.07 * size);
        let tooth =
            |&(p, k): &(Point, Vec3)| [project(p), project(p - (k * (reach / typical)).cap_magnitude(1.6 * reach))];
        let combs = teeth.map(|runs| {
            runs.iter().map(|run| run.iter().filter(|t| is_near(t.0)).map(tooth).collect()).collect::<Vec<Vec<_>>>()
        });

        // The neighbours, and the box around all that must show.
        let mut shown: Vec<Spot> =
            pieces.iter().flatten().copied().chain(combs[2].iter().flatten().map(|tooth| tooth[1])).collect();
        // The polygon of a high degree can be far larger than its curve, and is then cut off.
        shown.extend(polygon.iter().filter(|p| p.norm() <= 4.0 * size));
        let mut lines = Vec::new();
        for neighbour in neighbours {
            let points: Vec<Point> =
                runs(neighbour, 2000, 600).concat().into_iter().map(|t| neighbour.jet(t).point).collect();
            shown.extend(points.iter().copied().filter(|&p| is_near(p)).map(project));
            lines.push(points.into_iter().map(project).collect());
        }
        let (low, high) = shown.iter().fold((Spot::zeros(), Spot::zeros()), |(low, high), p| (low.inf(p), high.sup(p)));
        let pad = Spot::repeat(0.01 * size);
        let origin = view.projection * start.coords;
        Self { view, title, origin, neighbours: lines, pieces, polygon, combs, low: low - pad, high: high + pad }
    }

    pub fn scale_for(&self, size: [f64; 2]) -> f64 {
        (Spot::from(size) - Spot::repeat(2.0 * MARGIN)).component_div(&(self.high - self.low)).min()
    }

    pub fn height_for(&self, width: f64) -> f64 {
        ((self.high.y - self.low.y) * (width - 2.0 * MARGIN) / (self.high.x - self.low.x) + 2.0 * MARGIN).ceil()
    }

    pub fn draw(&self, svg: &mut String, size: [f64; 2], scale: f64) {
        let corner = Spot::from(size) * 0.5 - (self.low + self.high) * 0.5 * scale;
        let mut pen = Pen { svg, corner, scale };
        match self.view.axes {
            Some(names) => self.draw_grid(&mut pen, size, names),
            None => self.draw_triad(&mut pen, size),
        }
        for (comb, colour) in self.combs.iter().zip(["#dcdcdc", "#dcdcdc", "#8fd0b5"]) {
            let tips = comb.iter().map(|run| run.iter().map(|tooth| tooth[1]).collect::<Vec<_>>());
            pen.lines(
                "comb",
                comb.iter().flatten().map(|tooth| tooth.to_vec()).chain(tips),
                &format!("stroke=\"{colour}\" stroke-width=\"0.7\""),
            );
        }
        pen.lines("polygon", [self.polygon.clone()], "stroke=\"#777\" stroke-dasharray=\"4 4\"");
        pen.lines("neighbour", self.neighbours.clone(), "stroke=\"#222\" stroke-width=\"2.2\"");
        for (piece, colour) in self.pieces.iter().zip(PIECES.iter().cycle()) {
            pen.lines("piece", [piece.clone()], &format!("stroke=\"{colour}\" stroke-width=\"2.8\""));
        }
        self.draw_points(&mut pen);
        pen.text(Spot::new(12.0, 20.0), "start", "#222", &self.title);
    }

    /// Each label goes on the outside of its corner, unless another is already there.
    fn draw_points(&self, pen: &mut Pen) {
        if self.polygon.len() > MOST_MARKED_POINTS {
            return;
        }
        let last = self.polygon.len() - 1;
        let mut taken: Vec<Spot> = Vec::new();
        for k in 0..=last {
            let at = pen.place(self.polygon[k]);
            let _ = writeln!(
                pen.svg,
                "<circle cx=\"{:.2}\" cy=\"{:.2}\" r=\"3\" fill=\"white\" stroke=\"#333\"/>",
                at.x, at.y
            );

            let away =
                |other: usize| (at - pen.place(self.polygon[other])).try_normalize(SAME_SPOT).unwrap_or_default();
            let before = away(k.saturating_sub(1));
            let after = away((k + 1).min(last));
            let leg = if k == 0 { after } else { before };
            let across = Spot::new(leg.y, -leg.x).try_normalize(SAME_SPOT).unwrap_or(-Spot::y());
            let outwards = (before + after).try_normalize(0.3).filter(|_| k % last != 0).unwrap_or(across);
            let mut places =
                [outwards, -outwards].into_iter().map(|direction| at + direction * 15.0 + Spot::new(0.0, 3.0));
            if let Some(place) = places.find(|place| taken.iter().all(|other| (place - other).norm() > 20.0)) {
                pen.text(place, "middle", "#222", &format!("p<tspan dy=\"3\" font-size=\"9\">{}</tspan>", k + 1));
                taken.push(place);
            }
        }
    }

    fn draw_grid(&self, pen: &mut Pen, size: [f64; 2], names: [&str; 2]) {
        let rough = 70.0 / pen.scale;
        let decade = 10f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0].into_iter().map(|m| m * decade).find(|&step| step >= rough).unwrap_or(10.0 * decade);
        for axis in 0..2 {
            let start = self.origin[axis] - pen.corner[axis] / pen.scale;
            let sign = self.view.projection.row(axis).sum();
            let digits = ((start.abs() / step).log10().max(0.0) as usize + 3).min(17);
            for k in 0..20 {
                let value = ((start / step).ceil() + f64::from(k)) * step;
                let at = (value - start) * pen.scale;
                if !(30.0..size[axis] - 30.0).contains(&at) {
                    continue;
                }
                let (path, label, anchor) = match axis {
                    0 => (format!("M{at:.1} 30V{}", size[1] - 20.0), Spot::new(at, size[1] - 6.0), "middle"),
                    _ => (format!("M8 {at:.1}H{}", size[0] - 8.0), Spot::new(8.0, at - 3.0), "start"),
                };
                let _ = writeln!(pen.svg, "<path class=\"grid\" d=\"{path}\" stroke=\"#eee\"/>");
                if axis == 1 || digits < 9 || k % 2 == 0 {
                    pen.text(label, anchor, "#888", &significant(sign * value, digits));
                }
            }
        }
        pen.text(Spot::new(size[0] - 8.0, size[1] - 6.0), "end", "#555", names[0]);
        pen.text(Spot::new(size[0] - 8.0, 40.0), "end", "#555", names[1]);
    }

    fn draw_triad(&self, pen: &mut Pen, size: [f64; 2]) {
        let centre = Spot::new(36.0, size[1] - 40.0);
        for (column, name) in self.view.projection.column_iter().zip(["x", "y", "z"]) {
            let _ = writeln!(
                pen.svg,
                "<path d=\"M{} {}l{:.1} {:.1}\" stroke=\"#888\"/>",
                centre.x,
                centre.y,
                30.0 * column.x,
                30.0 * column.y
            );
            pen.text(centre + column * 30.0 + column.normalize() * 9.0 + Spot::new(0.0, 4.0), "middle", "#555", name);
        }
    }
}

struct Pen<'a> {
    svg: &'a mut String,
    corner: Spot,
    scale: f64,
}

impl Pen<'_> {
    /// A point very far off the page is drawn nearer, in the same direction.
    fn place(&self, spot: Spot) -> Spot {
        self.corner + (spot * self.scale).cap_magnitude(FARTHEST_SPOT)
    }

    fn lines(&mut self, class: &str, lines: impl IntoIterator<Item = Vec<Spot>>, style: &str) {
        let _ = write!(self.svg, "<path class=\"{class}\" {style} d=\"");
        for (k, spot) in lines.into_iter().flat_map(|line| line.into_iter().enumerate()) {
            let at = self.place(spot);
            let _ = write!(self.svg, "{}{:.2} {:.2}", if k == 0 { 'M' } else { 'L' }, at.x, at.y);
        }
        self.svg.push_str("\"/>\n");
    }

    fn text(&mut self, at: Spot, anchor: &str, colour: &str, text: &str) {
        let _ = writeln!(
            self.svg,
            "<text x=\"{:.1}\" y=\"{:.1}\" text-anchor=\"{anchor}\" fill=\"{colour}\">{text}</text>",
            at.x, at.y
        );
    }
}
