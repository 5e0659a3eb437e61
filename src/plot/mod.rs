//! Pictures of an outcome, as SVG. No text of the user's goes into them.

mod panel;

use std::fmt::Write;

use nalgebra::Matrix2x3;
use panel::{Panel, View};

use crate::completion::{Outcome, Root};
use crate::geometry::Dim;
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

fn caption(root: Root) -> String {
    let greek = |name: &str| name.replace("alpha", "α").replace("beta", "β");
    let values: Vec<_> =
        root.unknowns().take(2).map(|(name, x)| format!("{} = {}", greek(name), significant(x, 4))).collect();
    let state = root.candidate.flaw.map_or(String::new(), |flaw| format!(", {}", flaw.describe()));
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
        let flat = |rows: [f64; 6], axes| View { projection: Matrix2x3::from_row_slice(&rows), axes: Some(axes) };
        let down = if upright == Upright::YUp { -1.0 } else { 1.0 };
        let top = flat([1.0, 0.0, 0.0, 0.0, down, 0.0], ["x", "y"]);
        let (turn, tilt) = (35f64.to_radians(), 25f64.to_radians());
        let rows = [turn.cos(), turn.sin(), 0.0, turn.sin() * tilt.sin(), -turn.cos() * tilt.sin(), -tilt.cos()];
        let oblique = View { projection: Matrix2x3::from_row_slice(&rows), axes: None };

        let is_flat = self.header.dim == Dim::Two;
        let lists_roots =
            self.roots().next().is_some() && self.extras.as_ref().is_some_and(|extras| extras.draws_roots);
        let panel =
            |root, view, title| Panel::new(root, &self.neighbours, view, title, if lists_roots { 0.5 } else { 2.2 });
        let (panels, columns, size): (Vec<Panel>, _, _) = if lists_roots {
            let numbered =
                |(k, root)| panel(root, if is_flat { top } else { oblique }, format!("{}: {}", k + 1, caption(root)));
            (self.roots().take(MOST_PANELS).enumerate().map(numbered).collect(), 3, [440.0, 360.0])
        } else if is_flat {
            let panel = panel(self.solution()?, top, caption(self.solution()?));
            let height = panel.height_for(900.0).clamp(300.0, 760.0);
            (vec![panel], 1, [900.0, height])
        } else {
            let root = self.solution()?;
            let views = [
                (top, format!("from above; {}", caption(root))),
                (oblique, "oblique".into()),
                (flat([1.0, 0.0, 0.0, 0.0, 0.0, -1.0], ["x", "z"]), "from the front".into()),
                (flat([0.0, 1.0, 0.0, 0.0, 0.0, -1.0], ["y", "z"]), "from the side".into()),
            ];
            (views.into_iter().map(|(view, title)| panel(root, view, title)).collect(), 2, [560.0, 440.0])
        };
        // The views of one curve share a scale, while different roots may differ too much in size.
        let shared = panels.iter().map(|panel| panel.scale_for(size)).fold(f64::INFINITY, f64::min);
        let columns = columns.min(panels.len());
        let (width, height) = (size[0] * columns as f64, size[1] * panels.len().div_ceil(columns) as f64);
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" viewBox=\"0 0 {width:.0} {height:.0}\" \
             font-family=\"sans-serif\" font-size=\"12\" fill=\"none\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n"
        );
        for (k, panel) in panels.iter().enumerate() {
            let (x, y) = (size[0] * (k % columns) as f64, size[1] * (k / columns) as f64);
            let _ = writeln!(svg, "<svg x=\"{x:.0}\" y=\"{y:.0}\" width=\"{:.0}\" height=\"{:.0}\">", size[0], size[1]);
            panel.draw(&mut svg, size, if lists_roots { panel.scale_for(size) } else { shared });
            svg += if panels.len() > 1 {
                "<rect width=\"100%\" height=\"100%\" stroke=\"#ccc\"/></svg>\n"
            } else {
                "</svg>\n"
            };
        }
        Some(svg + "</svg>\n")
    }
}
