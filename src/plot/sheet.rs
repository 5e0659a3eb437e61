//! Panels laid out on a page: one curve, all the roots, or the family of a sweep.

use std::fmt::Write;

use super::panel::Panel;
use super::view::View;
use crate::geometry::Dim;
use crate::outcome::{Outcome, Root};
use crate::report::significant;
use crate::smoothing::Smoothed;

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

/// Red, green and blue along a family: from indigo through teal to amber, ever lighter.
const RAMP: [[f64; 3]; 3] = [[58.0, 24.0, 112.0], [24.0, 140.0, 141.0], [232.0, 170.0, 20.0]];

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
    // Under constraints or without joins, the first unknowns say less than L does.
    if root.candidate.compliance.as_ref().is_some_and(|compliance| compliance.selection.is_some()) {
        let state = root.candidate.flaw().map_or(String::new(), |flaw| format!(", {}", flaw.describe()));
        return format!(
            "L = {}, length {}; {}{state}",
            significant(root.value(), 6),
            significant(root.length(), 6),
            root.kind().name()
        );
    }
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
        let lists_roots =
            self.roots().next().is_some() && self.extras.as_ref().is_some_and(|extras| extras.draws_roots);
        if lists_roots {
            return Some(Sheet::of_roots(self, upright).svg());
        }
        let root = self.solution()?;
        let panel = |view, title| Some(Panel::new(root, self, view, title, SURROUNDINGS));
        Sheet::of_views(self.header.dim, upright, caption(root), panel).map(Sheet::svg)
    }
}

/// One solved step of a sweep.
pub(crate) struct FamilyMember {
    pub value: f64,
    pub outcome: Outcome,
}

/// The curves of a sweep over the parameter of this name, from dark to light. `None` if there are none.
pub(crate) fn plot_family(name: &str, members: &[FamilyMember], upright: Upright) -> Option<String> {
    let [first, last] = [members.first()?, members.last()?];
    let panel = |view, title: String| {
        let member = |member: &FamilyMember| {
            let panel =
                Panel::new(member.outcome.solution()?, &member.outcome, view, title.clone(), SURROUNDINGS_IN_LIST);
            Some((panel, shade_of((member.value - first.value) / (last.value - first.value))))
        };
        Panel::of_family(members.iter().filter_map(member).collect())
    };
    let end = |member: &FamilyMember, share| {
        format!("<tspan fill=\"{}\" font-weight=\"bold\">{}</tspan>", shade_of(share), significant(member.value, 6))
    };
    let title = format!("{name} from {} to {}: {} curves", end(first, 0.0), end(last, 1.0), members.len());
    Sheet::of_views(first.outcome.header.dim, upright, title, panel).map(Sheet::svg)
}

/// Smoothed curves with the points that they were made from.
pub(crate) fn plot_smoothed(results: &[Smoothed], upright: Upright) -> Option<String> {
    let deviations = results.iter().filter_map(|result| Some(result.fair.as_ref()?.figures.deviation));
    let title = deviations
        .reduce(f64::max)
        .map_or("no curve".into(), |most| format!("within {} of the points", significant(most, 3)));
    let dim = results.iter().map(|result| result.outline.dim).max()?;
    Sheet::of_views(dim, upright, title, |view, title| Panel::of_smoothed(results, view, title)).map(Sheet::svg)
}

/// The colour at this share of the way along a family.
fn shade_of(share: f64) -> String {
    let along = if share.is_finite() { share.clamp(0.0, 1.0) } else { 0.0 } * (RAMP.len() - 1) as f64;
    let k = (along as usize).min(RAMP.len() - 2);
    let [red, green, blue] =
        [0, 1, 2].map(|part| (RAMP[k][part] + (RAMP[k + 1][part] - RAMP[k][part]) * (along - k as f64)) as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn top(upright: Upright) -> View {
    View::top(if upright == Upright::YUp { -1.0 } else { 1.0 })
}

impl Sheet {
    fn of_roots(outcome: &Outcome, upright: Upright) -> Self {
        let view = if outcome.header.dim == Dim::Two { top(upright) } else { View::oblique() };
        let numbered = |(k, root)| {
            let title = format!("{}: {}", k + 1, caption(root));
            Panel::new(root, outcome, view, title, SURROUNDINGS_IN_LIST)
        };
        let panels = outcome.roots().take(MOST_PANELS).enumerate().map(numbered).collect();
        Self { panels, columns: 3, size: [440.0, 360.0], shares_scale: false }
    }

    /// One view of the plane, or four of space. `panel` makes each from its view and its title.
    fn of_views(
        dim: Dim,
        upright: Upright,
        title: String,
        panel: impl Fn(View, String) -> Option<Panel>,
    ) -> Option<Self> {
        if dim == Dim::Two {
            let panel = panel(top(upright), title)?;
            let width = 900.0;
            let height = panel.height_for(width).clamp(300.0, 760.0);
            return Some(Self { panels: vec![panel], columns: 1, size: [width, height], shares_scale: true });
        }
        let panels = vec![
            panel(top(upright), format!("from above; {title}"))?,
            panel(View::oblique(), "oblique".into())?,
            panel(View::front(), "from the front".into())?,
            panel(View::side(), "from the side".into())?,
        ];
        Some(Self { panels, columns: 2, size: [560.0, 440.0], shares_scale: true })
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
