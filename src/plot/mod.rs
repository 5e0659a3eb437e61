//! Pictures of an outcome, as SVG. No text of the user's goes into them.

mod panel;

use std::fmt::Write;

use panel::{Panel, View};

use crate::geometry::{Curve, Dim};
use crate::outcome::{Outcome, Root};
use crate::report::significant;

/// Which way the y axis of the input points on a page.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Upright {
    #[default]
    YUp,
    YDown,
}

/// `--all` draws at most this many roots.
const MOST_PANELS: usize = 48;

/// How far the neighbours are shown, in sizes of the gap's curve. A small panel has less room for them.
const SURROUNDINGS: f64 = 2.2;
const SURROUNDINGS_IN_LIST: f64 = 0.5;

/// Panels of one size, in rows.
struct Sheet {
    panels: Vec<Panel>,
    columns: usize,
    /// The width and height of a panel, in pixels.
    size: [f64; 2],
    /// The views of one curve share a scale, while different roots may differ too much in size.
    shares_scale: bool,
}

fn caption(root: Root) -> String {
    let greek = |name: &str| name.replace("alpha", "α").replace("beta", "β");
    let values: Vec<_> =
        root.unknowns().take(2).map(|(name, x)| format!("{} = {}", greek(name), significant(x, 4))).collect();
    let state = root.candidate.flaw().map_or(String::new(), |flaw| format!(", {}", flaw.describe()));
    let reflected = if root.reflected().next().is_some() { ", reflected" } else { "" };
    format!("{}{reflected}; {}{state}", values.join(", "), root.kind().name())
}

impl Outcome {
    /// A picture of the solution, or of all the roots side by side if they were asked for. `None`
    /// if there is nothing to draw.
    pub fn plot(&self) -> Option<String> {
        self.plot_upright(Upright::YUp)
    }

    pub(crate) fn plot_upright(&self, upright: Upright) -> Option<String> {
        let is_flat = self.header.dim == Dim::Two;
        let lists_roots =
            self.roots().next().is_some() && self.extras.as_ref().is_some_and(|extras| extras.draws_roots);
        let top = View::top(if upright == Upright::YUp { -1.0 } else { 1.0 });
        let sheet = if lists_roots {
            Sheet::of_roots(self.roots(), &self.neighbours, if is_flat { top } else { View::oblique() })
        } else if is_flat {
            Sheet::of_plane_curve(self.solution()?, &self.neighbours, top)
        } else {
            Sheet::of_space_curve(self.solution()?, &self.neighbours, top)
        };
        Some(sheet.svg())
    }
}

impl Sheet {
    fn of_roots<'a>(roots: impl Iterator<Item = Root<'a>>, neighbours: &[Curve; 2], view: View) -> Self {
        let numbered = |(k, root)| {
            let title = format!("{}: {}", k + 1, caption(root));
            Panel::new(root, neighbours, view, title, SURROUNDINGS_IN_LIST)
        };
        let panels = roots.take(MOST_PANELS).enumerate().map(numbered).collect();
        Self { panels, columns: 3, size: [440.0, 360.0], shares_scale: false }
    }

    fn of_plane_curve(root: Root, neighbours: &[Curve; 2], top: View) -> Self {
        let panel = Panel::new(root, neighbours, top, caption(root), SURROUNDINGS);
        let width = 900.0;
        let height = panel.height_for(width).clamp(300.0, 760.0);
        Self { panels: vec![panel], columns: 1, size: [width, height], shares_scale: true }
    }

    fn of_space_curve(root: Root, neighbours: &[Curve; 2], top: View) -> Self {
        let panel = |view, title| Panel::new(root, neighbours, view, title, SURROUNDINGS);
        let panels = vec![
            panel(top, format!("from above; {}", caption(root))),
            panel(View::oblique(), "oblique".into()),
            panel(View::front(), "from the front".into()),
            panel(View::side(), "from the side".into()),
        ];
        Self { panels, columns: 2, size: [560.0, 440.0], shares_scale: true }
    }

    fn svg(self) -> String {
        let Self { panels, columns, size, shares_scale } = self;
        let shared = panels.iter().map(|panel| panel.scale_for(size)).fold(f64::INFINITY, f64::min);
        let columns = columns.min(panels.len());
        let width = size[0] * columns as f64;
        let height = size[1] * panels.len().div_ceil(columns) as f64;

        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" viewBox=\"0 0 {width:.0} {height:.0}\" \
             font-family=\"sans-serif\" font-size=\"12\" fill=\"none\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n"
        );
        for (k, panel) in panels.iter().enumerate() {
            let (x, y) = (size[0] * (k % columns) as f64, size[1] * (k / columns) as f64);
            let _ = writeln!(svg, "<svg x=\"{x:.0}\" y=\"{y:.0}\" width=\"{:.0}\" height=\"{:.0}\">", size[0], size[1]);
            panel.draw(&mut svg, size, if shares_scale { shared } else { panel.scale_for(size) });
            svg += if panels.len() > 1 {
                "<rect width=\"100%\" height=\"100%\" stroke=\"#ccc\"/></svg>\n"
            } else {
                "</svg>\n"
            };
        }
        svg + "</svg>\n"
    }
}
