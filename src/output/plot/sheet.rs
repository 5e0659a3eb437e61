//! Panels laid out on a page at one scale, between a title and a legend.

use std::fmt::Write;

use super::inks;
use super::legend::Legend;
use super::options::PlotOptions;
use super::panel::Panel;
use super::view::{Spot, View};
use crate::base::geometry::Dim;
use crate::formats::Upright;

/// In pixels: the height of the title's band.
const TITLE: f64 = 30.0;

/// Panels of one size, in rows.
pub(super) struct Sheet {
    pub title: String,
    pub panels: Vec<Panel>,
    pub columns: usize,
    /// The width and height of a panel, in pixels.
    pub size: Spot,
}

impl Sheet {
    /// One view of the plane, or four of space.
    pub fn of_views(dim: Dim, upright: Upright, title: String, panel: &dyn Fn(View) -> Option<Panel>) -> Option<Self> {
        if dim == Dim::Two {
            let panel = panel(View::top(upright))?;
            let width = 900.0;
            let height = panel.window.height_for(width).clamp(260.0, 720.0);
            return Some(Self { title, panels: vec![panel], columns: 1, size: Spot::new(width, height) });
        }
        let named = |view, name: &str| Some(Panel { caption: vec![name.into()], ..panel(view)? });
        let panels = vec![
            named(View::top(upright), "from above")?,
            named(View::oblique(), "oblique")?,
            named(View::front(), "from the front")?,
            named(View::side(), "from the side")?,
        ];
        Some(Self { title, panels, columns: 2, size: Spot::new(560.0, 440.0) })
    }

    pub fn svg(self, options: &PlotOptions) -> String {
        let Self { title, panels, columns, size } = self;
        let headroom = panels.iter().map(Panel::headroom).fold(Spot::zeros(), |most, own| most.sup(&own));
        let scale = panels.iter().map(|panel| panel.window.scale_for(size - headroom)).fold(f64::INFINITY, f64::min);
        let columns = columns.min(panels.len());
        let width = size.x * columns as f64;
        let top = if options.title { TITLE } else { 0.0 };
        let bottom = top + size.y * panels.len().div_ceil(columns) as f64;
        let legend = options.legend.then(|| Legend::of(&panels, scale, width));
        let height = bottom + legend.as_ref().map_or(0.0, |legend| legend.height);

        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width:.0}\" height=\"{height:.0}\" viewBox=\"0 0 {width:.0} {height:.0}\" \
             font-family=\"sans-serif\" font-size=\"12\" fill=\"none\" stroke-linecap=\"round\" stroke-linejoin=\"round\">\n\
             <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n"
        );
        if options.title {
            let _ = writeln!(
                svg,
                "<text class=\"title\" x=\"12\" y=\"20\" font-size=\"13\" fill=\"{}\">{title}</text>",
                inks::TEXT
            );
        }
        for (k, panel) in panels.iter().enumerate() {
            let (x, y) = (size.x * (k % columns) as f64, top + size.y * (k / columns) as f64);
            let _ = writeln!(svg, "<svg x=\"{x:.0}\" y=\"{y:.0}\" width=\"{:.0}\" height=\"{:.0}\">", size.x, size.y);
            panel.paint(&mut svg, size, headroom, scale, options);
            if panels.len() > 1 {
                svg += "<rect width=\"100%\" height=\"100%\" stroke=\"#ccc\"/>";
            }
            svg += "</svg>\n";
        }
        if let Some(legend) = legend {
            let _ = writeln!(svg, "<g class=\"legend\" transform=\"translate(0 {bottom:.0})\">\n{}</g>", legend.svg);
        }
        svg + "</svg>\n"
    }
}
