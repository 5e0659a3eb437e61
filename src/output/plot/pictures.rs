//! The pictures that can be asked for: one curve, all the roots, the family of a sweep, and smoothed curves.

use super::captions;
use super::inks::shade_of;
use super::options::PlotOptions;
use super::panel::{Panel, Window};
use super::root_panel::{RootStyle, comb_scale_of, size_of};
use super::sheet::Sheet;
use super::teeth::CombScale;
use super::view::{Spot, View};
use crate::api::outcome::{Outcome, Root};
use crate::api::sweep::{ParameterSweep, SweepStep};
use crate::base::decimal::significant;
use crate::base::geometry::Dim;
use crate::formats::Upright;
use crate::tools::smooth::Smoothing;

/// `--all` draws at most this many roots.
const MOST_PANELS: usize = 48;
/// A root that is so many times as large as the first does not set the scale, which would leave the others as specks.
const OUTSIZE: f64 = 4.0;
/// How far the neighbours are shown, in sizes of the gap's curve. A small panel has less room for them.
const SURROUNDINGS: f64 = 2.2;
const SURROUNDINGS_IN_LIST: f64 = 0.5;

impl Outcome {
    /// A picture of the solution as SVG, or of all the roots side by side if they were asked for. `None`
    /// if there is nothing to draw.
    pub fn plot(&self) -> Option<String> {
        self.plot_with(&PlotOptions::default())
    }

    /// The same with only some of its parts.
    pub fn plot_with(&self, options: &PlotOptions) -> Option<String> {
        if self.extras.as_ref().is_some_and(|extras| extras.draws_roots) && self.roots().next().is_some() {
            return Some(self.sheet_of_roots(options)?.svg(options));
        }
        let root = self.solution()?;
        let style =
            RootStyle { options: *options, surroundings: SURROUNDINGS, comb_scale: comb_scale_of(root.curve()) };
        let panel = |view| Some(Panel::of_root(root, self, view, style));
        Some(Sheet::of_views(self.header.dim, self.upright(), captions::of_root(root).join("; "), &panel)?.svg(options))
    }

    fn upright(&self) -> Upright {
        self.origin().map_or(Upright::YUp, |origin| origin.upright)
    }

    /// Every panel shows the same part of the plane, and every comb has the same scale.
    fn sheet_of_roots(&self, options: &PlotOptions) -> Option<Sheet> {
        let roots: Vec<Root> = self.roots().take(MOST_PANELS).collect();
        let largest = OUTSIZE * size_of(roots.first()?.curve());
        let is_modest = |root: &Root| size_of(root.curve()) <= largest;
        let scales = roots.iter().filter(|root| is_modest(root)).map(|root| comb_scale_of(root.curve()));
        let comb_scale = CombScale::median(scales.collect())?;
        let style = RootStyle { options: *options, surroundings: SURROUNDINGS_IN_LIST, comb_scale };
        let view = if self.header.dim == Dim::Two { View::top(self.upright()) } else { View::oblique() };
        let mut panels: Vec<Panel> = roots.iter().map(|&root| Panel::of_root(root, self, view, style)).collect();

        let shifts: Vec<Spot> = panels.iter().map(|panel| panels[0].project(panel.start)).collect();
        let modest = (0..roots.len()).filter(|&k| is_modest(&roots[k]));
        let shared = modest.map(|k| panels[k].window.shifted(shifts[k])).reduce(Window::and)?;
        for (k, panel) in panels.iter_mut().enumerate() {
            panel.window = shared.shifted(-shifts[k]);
            panel.caption = captions::of_root(roots[k]);
            panel.caption[0].insert_str(0, &format!("{}: ", k + 1));
            panel.caption.extend((!is_modest(&roots[k])).then(|| "too large for this scale".into()));
            if !options.title {
                panel.caption = vec![(k + 1).to_string()];
            }
        }
        let title = match self.roots().count() {
            1 => "1 root".into(),
            count if count > roots.len() => format!("the first {} of {count} roots, at one scale", roots.len()),
            count => format!("{count} roots, best first, at one scale"),
        };
        Some(Sheet { title, panels, columns: 3, size: Spot::new(440.0, 360.0) })
    }
}

impl ParameterSweep {
    /// The curves of these steps as SVG, from dark to light. `None` if none of them is solved.
    pub fn plot(&self, steps: &[SweepStep], options: &PlotOptions) -> Option<String> {
        let solved = || {
            steps.iter().filter_map(|step| {
                let outcome = step.outcome.as_ref().ok()?;
                Some((step.value, outcome, outcome.solution()?))
            })
        };
        let (first, outcome, root) = solved().next()?;
        let (last, ..) = solved().next_back()?;
        let style = RootStyle {
            options: PlotOptions { comb: false, polygon: false, ..*options },
            surroundings: SURROUNDINGS_IN_LIST,
            comb_scale: comb_scale_of(root.curve()),
        };
        let panel = |view| {
            let member =
                |(value, outcome, root)| (Panel::of_root(root, outcome, view, style), (value - first) / (last - first));
            Panel::of_family(solved().map(member).collect())
        };
        let end = |value, share| {
            format!("<tspan fill=\"{}\" font-weight=\"bold\">{}</tspan>", shade_of(share), significant(value, 6))
        };
        let name: String = self.name().chars().filter(|&c| c.is_alphanumeric() || c == '_').collect();
        let title = format!("{name} from {} to {}: {} curves", end(first, 0.0), end(last, 1.0), solved().count());
        Some(Sheet::of_views(outcome.header.dim, outcome.upright(), title, &panel)?.svg(options))
    }
}

impl Smoothing {
    /// The curves as SVG, with the points that they were made from.
    pub fn plot(&self, options: &PlotOptions) -> Option<String> {
        let results = self.outlines();
        let dim = results.iter().map(|result| result.outline.dim).max()?;
        let panel = |view| Panel::of_smoothed(results, view, options);
        Some(Sheet::of_views(dim, self.origin.upright, captions::of_smoothed(results), &panel)?.svg(options))
    }
}
