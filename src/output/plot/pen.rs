//! Writing lines and words at their places on a page.

use std::fmt::Write;

use super::view::Spot;

/// In pixels: far off any page, yet within what viewers draw correctly.
const FARTHEST_SPOT: f64 = 1e6;

pub(super) struct Pen<'a> {
    pub svg: &'a mut String,
    /// Where the spot (0, 0) lies on the page, and the pixels to a unit.
    pub corner: Spot,
    pub scale: f64,
}

impl Pen<'_> {
    /// A point very far off the page is drawn nearer, in the same direction.
    pub fn place(&self, spot: Spot) -> Spot {
        self.corner + (spot * self.scale).cap_magnitude(FARTHEST_SPOT)
    }

    pub fn lines(&mut self, class: &str, lines: impl IntoIterator<Item = Vec<Spot>>, style: &str) {
        let _ = write!(self.svg, "<path class=\"{class}\" {style} d=\"");
        for (k, spot) in lines.into_iter().flat_map(|line| line.into_iter().enumerate()) {
            let at = self.place(spot);
            let _ = write!(self.svg, "{}{:.2} {:.2}", if k == 0 { 'M' } else { 'L' }, at.x, at.y);
        }
        self.svg.push_str("\"/>\n");
    }

    pub fn text(&mut self, at: Spot, anchor: &str, colour: &str, text: &str) {
        let _ = writeln!(
            self.svg,
            "<text x=\"{:.1}\" y=\"{:.1}\" text-anchor=\"{anchor}\" fill=\"{colour}\">{text}</text>",
            at.x, at.y
        );
    }
}
