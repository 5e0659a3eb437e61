//! One view of one root: the neighbours, the gap by pieces, its control polygon and a curvature comb.

use std::fmt::Write;

use super::pen::Pen;
use super::regions::shade;
use super::teeth::{CombScale, Tooth, runs, teeth};
use super::view::{Spot, View};
use crate::geometry::{Bounds, Curve, Dim, Point, Vec3};
use crate::model::KeepOut;
use crate::outcome::{Outcome, Root};
use crate::report::significant;
use crate::sampled::SampleReport;
use crate::smoothing::Smoothed;
use crate::verdict::Contact;

/// A rejected curve may have shrunk to a point. Below this size, it is drawn as one.
const SMALLEST: f64 = 1e-100;
/// Colours that stay apart for most kinds of colour blindness (Okabe and Ito).
const PIECES: [&str; 2] = ["#0072b2", "#d55e00"];
const CONTACT: &str = "#cc0066";
const MARGIN: f64 = 44.0;

/// In pixels: points this close give no direction.
const SAME_SPOT: f64 = 1e-9;

/// The marks of more control points than this would hide the curve.
const MOST_MARKED_POINTS: usize = 200;
const MOST_POINTS_AMONG_MARKS: usize = 16;
/// More places where a bound is active are thinned out.
const MOST_CONTACTS: usize = 400;
/// So are more samples. Past the lower number their dots are small.
const MOST_SAMPLES: usize = 20_000;
const MANY_SAMPLES: usize = 300;
const SAMPLE: &str = "#e69f00";
/// Of all smoothed curves together, by their lengths.
const TEETH_IN_ALL: f64 = 500.0;
/// Of their size: they are followed to well within a pixel.
const FLATNESS: f64 = 5e-5;

/// A piece of the curve, or a whole curve of a family.
struct Stroke {
    line: Vec<Spot>,
    class: &'static str,
    style: String,
}

/// Everything is projected, and measured from p_1 so that a far origin costs no digits.
pub(super) struct Panel {
    view: View,
    title: String,
    origin: Spot,
    neighbours: Vec<Vec<Spot>>,
    strokes: Vec<Stroke>,
    /// A closed one ends on its first point.
    polygon: Vec<Spot>,
    is_closed: bool,
    waypoints: Vec<Spot>,
    samples: Vec<Spot>,
    corners: Vec<Spot>,
    /// Where an inequality binds.
    contacts: Vec<Spot>,
    keep_outs: Vec<KeepOut>,
    /// p_1, and if the curve is in space, its size.
    start: Point,
    depth: Option<f64>,
    /// The foot and the tip of each tooth, for the neighbours and for the gap.
    combs: [Vec<Vec<[Spot; 2]>>; 3],
    low: Spot,
    high: Spot,
}

fn thinned(samples: Vec<Spot>) -> Vec<Spot> {
    samples.iter().step_by(samples.len().div_ceil(MOST_SAMPLES).max(1)).copied().collect()
}

impl Panel {
    /// The neighbours are shown out to `surroundings` times the size of the gap's curve.
    pub fn new(root: Root, outcome: &Outcome, view: View, title: String, surroundings: f64) -> Self {
        let neighbours = &outcome.neighbours;
        let layout = outcome.header.layout;

        // The gap's curve and its polygon.
        let curve = root.curve();
        let start = curve.start();
        let project = |p: Point| view.projection * (p - start);
        let trace =
            |curve: &Curve, run: &Vec<f64>| run.iter().map(|&t| project(curve.jet(t).point)).collect::<Vec<_>>();
        let pieces: Vec<_> = runs(curve, 400, 800).iter().map(|run| trace(curve, run)).collect();
        let corners: Vec<Point> =
            root.polygon().map(|own| Point::from(Vec3::from_fn(|k, _| own.get(k).copied().unwrap_or(0.0)))).collect();
        let corners = &corners[..layout.points() + usize::from(layout.is_closed)];
        let polygon: Vec<_> = corners.iter().step_by(corners.len().div_ceil(2000)).copied().map(project).collect();
        let size = (0..=50).map(|k| (curve.jet(f64::from(k) / 50.0).point - start).norm()).fold(0.0, f64::max);
        let size = if size < SMALLEST { 1.0 } else { size };
        let is_near = |p: Point| (p - start).norm().min((p - curve.end()).norm()) <= surroundings * size;

        // The curvature combs.
        let sampled = |curve: &Curve, samples| runs(curve, 150, samples).iter().map(|run| teeth(curve, run)).collect();
        let teeth: [Vec<Vec<Tooth>>; 3] = [
            neighbours[0].as_ref().map_or(Vec::new(), |own| sampled(own, 100)),
            neighbours[1].as_ref().map_or(Vec::new(), |own| sampled(own, 100)),
            sampled(curve, 130),
        ];
        let scale = CombScale::of(teeth[2].iter().flatten(), size);
        let drawn = |run: &Vec<Tooth>| {
            run.iter().filter(|tooth| is_near(tooth.foot)).map(|&tooth| scale.ends(tooth).map(project)).collect()
        };
        let combs = teeth.map(|runs| runs.iter().map(drawn).collect::<Vec<Vec<_>>>());

        // The neighbours, and the box around all that must show.
        let mut shown: Vec<Spot> =
            pieces.iter().flatten().copied().chain(combs[2].iter().flatten().map(|tooth| tooth[1])).collect();
        // The polygon of a high degree can be far larger than its curve, and is then cut off.
        shown.extend(polygon.iter().filter(|p| p.norm() <= 4.0 * size));
        let mut lines = Vec::new();
        for neighbour in neighbours.iter().flatten() {
            let points: Vec<Point> =
                runs(neighbour, 2000, 600).concat().into_iter().map(|t| neighbour.jet(t).point).collect();
            shown.extend(points.iter().copied().filter(|&p| is_near(p)).map(project));
            lines.push(points.into_iter().map(project).collect());
        }
        let (low, high) = shown.iter().fold((Spot::zeros(), Spot::zeros()), |(low, high), p| (low.inf(p), high.sup(p)));
        let pad = Spot::repeat(0.01 * size);
        let origin = view.projection * start.coords;

        let contact = |contact: &Contact| match *contact {
            Contact::OnCurve(site) => Some(curve.jet(layout.parameter(site)).point),
            Contact::AtPoint(m) => corners.get(usize::try_from(layout.wrapped(m) - 1).ok()?).copied(),
        };
        let contacts: Vec<_> =
            root.candidate.compliance.iter().flat_map(|own| &own.contacts).filter_map(contact).map(project).collect();
        let stroke = |(line, colour)| Stroke {
            line,
            class: "piece",
            style: format!("stroke=\"{colour}\" stroke-width=\"2.8\""),
        };
        let fit = outcome.extras.as_ref().and_then(|extras| extras.fit.as_ref());
        let samples: Vec<Point> = fit.into_iter().flat_map(SampleReport::samples).collect();
        let scenery = outcome.extras.as_ref().map(|extras| &extras.scenery);
        Self {
            view,
            title,
            origin,
            neighbours: lines,
            strokes: pieces.into_iter().zip(PIECES.iter().cycle()).map(stroke).collect(),
            polygon,
            is_closed: layout.is_closed,
            waypoints: scenery.iter().flat_map(|own| &own.waypoints).copied().map(project).collect(),
            samples: thinned(samples.iter().copied().map(project).collect()),
            corners: Vec::new(),
            contacts: contacts.iter().step_by(contacts.len().div_ceil(MOST_CONTACTS).max(1)).copied().collect(),
            keep_outs: scenery.map_or(Vec::new(), |own| own.obstacles.clone()),
            start,
            depth: (curve.dim() == Dim::Three).then_some(size),
            combs,
            low: low - pad,
            high: high + pad,
        }
    }

    /// Fair curves among the points that they were made from. `None` if there are none of those.
    pub fn of_smoothed(results: &[Smoothed], view: View, title: String) -> Option<Self> {
        let given = || results.iter().flat_map(|result| result.outline.points.iter().copied());
        let fair = || results.iter().filter_map(|result| result.fair.as_ref());
        let (start, size) = (given().next()?, Bounds::of(given()).diagonal());
        let project = |p: Point| view.projection * (p - start);

        let length: f64 = fair().map(|own| own.figures.length).sum();
        let mut comb = Vec::new();
        let mut strokes = Vec::new();
        for own in fair() {
            let count = (TEETH_IN_ALL * own.figures.length / length).ceil();
            let evenly: Vec<f64> = (0..count as usize).map(|k| (k as f64 + 0.5) / count).collect();
            comb.push(teeth(&own.curve, &evenly));
            let line = own.curve.vertices(FLATNESS * size).map(project).collect();
            strokes.push(Stroke {
                line,
                class: "piece",
                style: format!("stroke=\"{}\" stroke-width=\"1.8\"", PIECES[0]),
            });
        }
        let scale = CombScale::of(comb.iter().flatten(), size / 2.0);
        let comb: Vec<Vec<_>> =
            comb.iter().map(|run| run.iter().map(|&tooth| scale.ends(tooth).map(project)).collect()).collect();

        let shown = given().map(project).chain(comb.iter().flatten().map(|tooth| tooth[1]));
        let (low, high) = shown.fold((Spot::zeros(), Spot::zeros()), |(low, high), p| (low.inf(&p), high.sup(&p)));
        Some(Self {
            view,
            title,
            origin: view.projection * start.coords,
            neighbours: Vec::new(),
            strokes,
            polygon: Vec::new(),
            is_closed: false,
            waypoints: Vec::new(),
            samples: thinned(given().map(project).collect()),
            corners: fair().flat_map(|own| &own.corners).copied().map(project).collect(),
            contacts: Vec::new(),
            keep_outs: Vec::new(),
            start,
            depth: None,
            combs: [Vec::new(), Vec::new(), comb],
            low: low - Spot::repeat(0.01 * size),
            high: high + Spot::repeat(0.01 * size),
        })
    }

    /// Several curves as plain lines, each in its colour, among what surrounds the first. There must be one.
    pub fn of_family(panels: Vec<(Self, String)>) -> Option<Self> {
        let mut family: Option<Self> = None;
        for (mut panel, colour) in panels {
            let shift = family.as_ref().map_or(Spot::zeros(), |family| panel.origin - family.origin);
            let line: Vec<Spot> =
                panel.strokes.drain(..).flat_map(|stroke| stroke.line).map(|spot| spot + shift).collect();
            let contacts: Vec<Spot> = panel.contacts.drain(..).map(|spot| spot + shift).collect();
            let [low, high] = [panel.low + shift, panel.high + shift];
            let family = family.get_or_insert(Self { polygon: Vec::new(), combs: Default::default(), ..panel });
            family.strokes.push(Stroke {
                line,
                class: "member",
                style: format!("stroke=\"{colour}\" stroke-width=\"1.8\""),
            });
            family.contacts.extend(contacts);
            family.low = family.low.inf(&low);
            family.high = family.high.sup(&high);
        }
        family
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
        for keep_out in &self.keep_outs {
            shade(&mut pen, size, self.view, self.start, self.depth, keep_out);
        }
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
        if !self.samples.is_empty() {
            let width = if self.samples.len() > MANY_SAMPLES { 3 } else { 6 };
            let dots = self.samples.iter().map(|&spot| vec![spot, spot]);
            pen.lines("samples", dots, &format!("stroke=\"{SAMPLE}\" stroke-width=\"{width}\""));
        }
        pen.lines("neighbour", self.neighbours.clone(), "stroke=\"#222\" stroke-width=\"2.2\"");
        for Stroke { line, class, style } in &self.strokes {
            pen.lines(class, [line.clone()], style);
        }
        self.draw_points(&mut pen);
        self.draw_marks(&mut pen, size);
        pen.text(Spot::new(12.0, 20.0), "start", "#222", &self.title);
    }

    /// The points to pass through, the places where a bound is active and the corners, with a key to those that there are.
    fn draw_marks(&self, pen: &mut Pen, size: [f64; 2]) {
        let diamond = |at: Spot| {
            format!("<path class=\"through\" d=\"M{:.2} {:.2}l5 5l-5 5l-5 -5z\" fill=\"#222\"/>", at.x, at.y - 5.0)
        };
        let dot = |at: Spot| {
            format!("<circle class=\"active\" cx=\"{:.2}\" cy=\"{:.2}\" r=\"3.5\" fill=\"{CONTACT}\"/>", at.x, at.y)
        };
        let square = |at: Spot| {
            format!("<path class=\"corner\" d=\"M{:.2} {:.2}h8v8h-8z\" stroke=\"#222\"/>", at.x - 4.0, at.y - 4.0)
        };
        let kinds = [
            (&self.waypoints, &diamond as &dyn Fn(Spot) -> String, "passes through"),
            (&self.contacts, &dot, "a bound is active"),
            (&self.corners, &square, "a corner is kept"),
        ];

        let mut key = Spot::new(size[0] - 150.0, 16.0);
        for (spots, mark, words) in kinds.into_iter().filter(|kind| !kind.0.is_empty()) {
            for &spot in spots {
                let _ = writeln!(pen.svg, "{}", mark(pen.place(spot)));
            }
            let _ = writeln!(pen.svg, "{}", mark(key).replace("class=\"", "class=\"key-"));
            pen.text(key + Spot::new(10.0, 4.0), "start", "#555", words);
            key.y += 16.0;
        }
    }

    /// Each label goes on the outside of its corner, unless another is already there.
    fn draw_points(&self, pen: &mut Pen) {
        // Among other marks, fewer of them already hide what matters.
        let is_plain = self.waypoints.is_empty() && self.contacts.is_empty();
        if !(1..=if is_plain { MOST_MARKED_POINTS } else { MOST_POINTS_AMONG_MARKS }).contains(&self.polygon.len()) {
            return;
        }
        let last = self.polygon.len() - 1;
        let mut taken: Vec<Spot> = Vec::new();
        for k in 0..=last - usize::from(self.is_closed) {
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
