//! A picture of a healed drawing, with each change and each open end marked. It holds none of the user's text.

use std::fmt::Write;

use super::pen::Pen;
use super::view::Spot;
use crate::base::geometry::{Bounds, Curve, Point};
use crate::formats::{Format, Upright, Usage};
use crate::tools::heal::{Healing, MendKind, OpenReason};

/// In pixels: the most that the drawing takes either way, the least width, and the room around and above it.
const CANVAS: f64 = 1100.0;
const LEAST_WIDTH: f64 = 740.0;
const MARGIN: f64 = 24.0;
const HEADING: f64 = 48.0;
/// In pixels. Curves are followed closely enough to be zoomed into.
const FLATNESS: f64 = 0.02;
/// In pixels: marks shrink from the first radius to the second as they grow many.
const MARK_RADII: [f64; 2] = [9.0, 1.5];

/// By the kind of change, from the colours of Okabe and Ito.
const COLOURS: [&str; 5] = ["#009e73", "#0072b2", "#e69f00", "#cc79a7", "#d55e00"];
const OPEN: &str = "#cc0022";
const SUGGESTED: &str = "#7b3fb8";
const REMOVED: &str = "#56b4e9";

impl Healing {
    /// The healed drawing as SVG, with every change and every open end marked.
    pub fn plot(&self) -> String {
        let upright = if self.result.drawing.format == Format::Svg { Upright::YDown } else { Upright::YUp };
        let drawn = || self.result.drawing.items.iter().filter(|item| item.is_drawn());
        let suggested = || self.suggestions.iter().map(|suggestion| &suggestion.mend);
        let curves =
            drawn().map(|item| &item.curve).chain(self.mends.iter().chain(suggested()).map(|mend| &mend.curve));
        let bounds = Bounds::of(curves.flat_map(Curve::points));
        let [across, down] = bounds.widest_axes();
        let spot = |point: Point| {
            let below_top = if upright == Upright::YDown {
                point[down] - bounds.low[down]
            } else {
                bounds.high[down] - point[down]
            };
            Spot::new(point[across] - bounds.low[across], below_top)
        };
        let scale = CANVAS / bounds.extent().max().max(f64::MIN_POSITIVE.sqrt());
        let [width, height] = [across, down].map(|axis| bounds.extent()[axis] * scale + 2.0 * MARGIN);
        let lines = |curve: &Curve| curve.vertices(FLATNESS / scale).map(spot).collect::<Vec<_>>();

        let size = format!(
            "width=\"{0:.0}\" height=\"{1:.0}\" viewBox=\"0 0 {0:.0} {1:.0}\"",
            width.max(LEAST_WIDTH),
            height + HEADING
        );
        let mut svg =
            format!("<svg xmlns=\"http://www.w3.org/2000/svg\" {size} font-family=\"sans-serif\" font-size=\"13\">\n");
        svg += "<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n";
        let mut pen = Pen { svg: &mut svg, corner: Spot::new(MARGIN, HEADING + MARGIN), scale };
        let marks = (self.mends.len() + self.open_ends.len()) as f64;
        let radius = (0.08 * CANVAS / marks.sqrt()).clamp(MARK_RADII[1], MARK_RADII[0]);
        let stroke = |colour: &str, share: f64| {
            format!("fill=\"none\" stroke=\"{colour}\" stroke-width=\"{:.2}\"", share * radius)
        };

        pen.lines(
            "guide",
            drawn().filter(|item| item.usage() == Usage::Guide).map(|item| lines(&item.curve)),
            &stroke("#ccc", 0.1),
        );
        pen.lines(
            "outline",
            drawn().filter(|item| item.usage() != Usage::Guide).map(|item| lines(&item.curve)),
            &stroke("#444", 0.12),
        );
        if !self.removed.is_empty() {
            pen.lines("removed", self.removed.iter().map(|own| lines(&own.curve)), &stroke(REMOVED, 0.28));
        }
        let dashes = format!(" stroke-dasharray=\"{0:.1} {0:.1}\"", 0.4 * radius);
        let made = self.mends.iter().map(|mend| (mend, mend.kind.name(), COLOURS[mend.kind as usize], ""));
        for (mend, class, colour, dashes) in
            made.chain(suggested().map(|mend| (mend, "suggestion", SUGGESTED, dashes.as_str())))
        {
            pen.lines(class, [lines(&mend.curve)], &(stroke(colour, 0.28) + dashes));
            // A change that is too small to be seen gets a ring.
            if Bounds::of(mend.curve.points()).diagonal() * scale < 0.5 * radius {
                let at = pen.place(spot(mend.curve.start()).lerp(&spot(mend.curve.end()), 0.5));
                let _ = writeln!(
                    pen.svg,
                    "<circle cx=\"{:.2}\" cy=\"{:.2}\" r=\"{radius:.1}\" {}/>",
                    at.x,
                    at.y,
                    stroke(colour, 0.18) + dashes
                );
            }
        }
        for end in self.open_ends.iter().filter(|end| !matches!(end.reason, OpenReason::Doubtful(_))) {
            let arm = |x: f64| {
                [-1.0, 1.0].map(|side| spot(end.point) + Spot::new(x, 1.0) * (side * 0.6 * radius / scale)).into()
            };
            pen.lines("open", [arm(1.0), arm(-1.0)], &stroke(OPEN, 0.22));
        }
        self.write_heading(&mut pen);
        svg + "</svg>\n"
    }

    fn write_heading(&self, pen: &mut Pen) {
        const LEGEND_STEP: f64 = 84.0;
        pen.text(Spot::new(MARGIN, 22.0), "start", "#222", &self.summary());
        let kinds = MendKind::ALL.into_iter().filter(|&kind| self.mends.iter().any(|mend| mend.kind == kind));
        let entries = kinds.map(|kind| (COLOURS[kind as usize], format!("━ {}", kind.name())));
        let open = (!self.open_ends.is_empty()).then(|| (OPEN, "✕ open end".into()));
        let removed = (!self.removed.is_empty()).then(|| (REMOVED, "━ removed".into()));
        let suggested = (!self.suggestions.is_empty()).then(|| (SUGGESTED, "┅ suggested".into()));
        for (k, (colour, label)) in entries.chain(removed).chain(open).chain(suggested).enumerate() {
            pen.text(Spot::new(MARGIN + LEGEND_STEP * k as f64, 42.0), "start", colour, &label);
        }
    }
}
