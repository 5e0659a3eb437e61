//! The legend under the panels, with the scale of the comb.

use std::fmt::Write;

use super::axes::round_up;
use super::inks::{self, Marker};
use super::panel::Panel;
use super::view::Spot;
use crate::base::decimal::significant;

/// In pixels: the width of a line's sample, the room after a sample and after its words, and the height of a row.
const SAMPLE_WIDTH: f64 = 28.0;
const AFTER_SAMPLE: f64 = 7.0;
const AFTER_WORDS: f64 = 18.0;
const ROW: f64 = 22.0;
/// In pixels: the width of a letter, with some to spare since the font is the viewer's choice.
const LETTER: f64 = 6.6;
const MARGIN: f64 = 12.0;
/// In pixels: the tooth that gives the scale is at least this long, if the comb has room for such teeth.
const SHORTEST_TOOTH: f64 = 24.0;
/// The largest ratio of a round number to the one before.
const WIDEST_STEP: f64 = 2.5;

struct Entry {
    /// Elements that start at x = 0, about y = 0.
    sample: String,
    width: f64,
    words: String,
}

impl Entry {
    fn new(sample: String, width: f64, words: impl Into<String>) -> Self {
        Self { sample, width, words: words.into() }
    }

    fn of_line(style: &str, words: &str) -> Self {
        Self::new(format!("<path d=\"M0 0h{SAMPLE_WIDTH}\" {style}/>"), SAMPLE_WIDTH, words)
    }
}

pub(super) struct Legend {
    /// From the top left corner.
    pub svg: String,
    pub height: f64,
}

impl Legend {
    /// For panels at this scale, on a sheet of this width.
    pub fn of(panels: &[Panel], scale: f64, width: f64) -> Self {
        let mut svg = String::new();
        let mut at = Spot::new(MARGIN, 0.7 * ROW);
        for Entry { sample, width: sample_width, words } in entries(panels, scale) {
            let words_start = sample_width + AFTER_SAMPLE;
            let extent = words_start + LETTER * words.chars().count() as f64;
            if at.x + extent > width - MARGIN && at.x > MARGIN {
                at = Spot::new(MARGIN, at.y + ROW);
            }
            let text = format!("<text x=\"{words_start:.1}\" y=\"4\" fill=\"{}\">{words}</text>", inks::FAINT_TEXT);
            let _ = writeln!(svg, "<g transform=\"translate({:.1} {:.1})\">{sample}{text}</g>", at.x, at.y);
            at.x += extent + AFTER_WORDS;
        }
        Self { svg, height: (at.y + 0.7 * ROW).ceil() }
    }
}

fn entries(panels: &[Panel], scale: f64) -> Vec<Entry> {
    let any = |test: &dyn Fn(&Panel) -> bool| panels.iter().any(test);
    let mut entries = Vec::new();
    if any(&|panel| panel.neighbours.iter().any(|line| line.iter().any(|spot| *spot != line[0]))) {
        entries.push(Entry::of_line(inks::NEIGHBOUR, "given curves"));
    }
    if any(&|panel| !panel.samples.is_empty()) {
        let dots = format!("<path d=\"M2 0h0M10 0h0M18 0h0\" {}/>", inks::line(inks::SAMPLE, 5.0));
        entries.push(Entry::new(dots, 20.0, "given points"));
    }
    entries.extend(panels.first().and_then(curve_entry));
    if any(&|panel| !panel.polygon.is_empty()) {
        let mut entry = Entry::of_line(inks::POLYGON, "control polygon");
        let _ = write!(entry.sample, "<path d=\"M11 0a3 3 0 0 0 6 0a3 3 0 0 0 -6 0\" {}/>", inks::CONTROL_POINT);
        entries.push(entry);
    }
    for marker in Marker::ALL.into_iter().filter(|&own| any(&|panel| panel.markers.iter().any(|mark| mark.0 == own))) {
        entries.push(Entry::new(marker.element("key", Spot::new(5.0, 0.0)), 10.0, marker.meaning()));
    }
    if any(&|panel| !panel.keep_outs.is_empty()) {
        let patch =
            format!("<path d=\"M0 -5h14v10h-14z\" fill=\"{}\" stroke=\"{}\"/>", inks::OBSTACLE, inks::OBSTACLE_EDGE);
        entries.push(Entry::new(patch, 14.0, "kept out of"));
    }
    entries.extend(comb_entry(panels, scale));
    entries
}

/// The curves of a family are told apart in the title.
fn curve_entry(panel: &Panel) -> Option<Entry> {
    let first = panel.strokes.first().filter(|stroke| stroke.class == "piece")?;
    let mut entry = Entry::of_line(&inks::line(&first.colour, first.width), "the curve");
    if let Some(second) = panel.strokes.get(1).filter(|second| second.colour != first.colour) {
        let half = SAMPLE_WIDTH / 2.0;
        let _ = write!(entry.sample, "<path d=\"M{half} 0h{half}\" {}/>", inks::line(&second.colour, second.width));
        entry.words += ", by pieces";
    }
    Some(entry)
}

/// A tooth that lies on its side, for a round curvature.
fn comb_entry(panels: &[Panel], scale: f64) -> Option<Entry> {
    let comb = panels.first()?.comb_scale?;
    let pixels_per_curvature = comb.length_per_curvature() * scale;
    let curvature = round_up((SHORTEST_TOOTH / pixels_per_curvature).min(comb.most_curvature() / WIDEST_STEP));
    let length = Some(curvature * pixels_per_curvature).filter(|length| length.is_finite())?;
    let style = inks::line(inks::COMB, 1.6);
    let sample = format!("<path class=\"comb-scale\" d=\"M0 0h{length:.2}m0 -4v8M0 -4v8\" {style}/>");
    let mut words = format!("comb tooth for κ = {}", significant(curvature, 2));
    if panels.iter().any(|panel| panel.has_cut_teeth) {
        let _ = write!(words, "; cut off at {}", significant(comb.most_curvature(), 2));
    }
    Some(Entry::new(sample, length, words))
}
