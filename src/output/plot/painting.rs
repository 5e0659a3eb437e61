//! A panel on the page, layer by layer.

use super::axes::{draw_grid, draw_triad};
use super::inks;
use super::marks::{draw_control_points, draw_markers};
use super::options::PlotOptions;
use super::panel::{Comb, Panel, Stroke};
use super::pen::Pen;
use super::regions::shade;
use super::view::Spot;

/// Past so many samples, their dots are small.
const MANY_SAMPLES: usize = 300;
/// A polygon is drawn through no more corners than a page can tell apart.
const MOST_CORNERS: usize = 2000;
/// In pixels: from one line of a caption to the next.
const LEADING: f64 = 15.0;

impl Panel {
    /// What the lines of its caption after the first take from its size.
    pub fn headroom(&self) -> Spot {
        Spot::new(0.0, LEADING * self.caption.len().saturating_sub(1) as f64)
    }

    pub fn paint(&self, svg: &mut String, size: Spot, headroom: Spot, scale: f64, options: &PlotOptions) {
        let corner = (size + headroom - (self.window.low + self.window.high) * scale) * 0.5;
        let mut pen = Pen { svg, corner, scale };
        for keep_out in &self.keep_outs {
            shade(&mut pen, size.into(), self.view, self.start, self.depth, keep_out);
        }
        let below_caption = 10.0 + LEADING * self.caption.len() as f64;
        match self.view.axes {
            _ if !options.grid => {}
            Some(names) => draw_grid(&mut pen, size, below_caption, self, names),
            None => draw_triad(&mut pen, size, self.view),
        }

        for Comb { runs, colour } in &self.combs {
            let tips = runs.iter().map(|run| run.iter().map(|tooth| tooth[1]).collect::<Vec<_>>());
            pen.lines("comb", runs.iter().flatten().map(|tooth| tooth.to_vec()).chain(tips), &inks::line(colour, 0.7));
        }
        if let [corners @ .., last] = &self.polygon[..] {
            let kept = corners.iter().step_by(corners.len().div_ceil(MOST_CORNERS).max(1));
            pen.lines("polygon", [kept.chain([last]).copied().collect()], inks::POLYGON);
        }
        if !self.samples.is_empty() {
            let width = if self.samples.len() > MANY_SAMPLES { 3.0 } else { 6.0 };
            pen.lines("samples", self.samples.iter().map(|&spot| vec![spot, spot]), &inks::line(inks::SAMPLE, width));
        }
        pen.lines("neighbour", self.neighbours.clone(), inks::NEIGHBOUR);
        for Stroke { line, class, colour, width } in &self.strokes {
            pen.lines(class, [line.clone()], &inks::line(colour, *width));
        }

        draw_control_points(&mut pen, self, options.labels);
        draw_markers(&mut pen, self);
        for (k, line) in self.caption.iter().enumerate() {
            let colour = if k == 0 { inks::TEXT } else { inks::FAINT_TEXT };
            pen.text(Spot::new(12.0, 20.0 + LEADING * k as f64), "start", colour, line);
        }
    }
}
