//! The panel of fair curves among the points that they were made from.

use super::inks::{self, Marker};
use super::options::PlotOptions;
use super::panel::{Panel, Stroke, Window};
use super::teeth::{CombScale, teeth};
use super::view::View;
use crate::base::geometry::{Bounds, Point};
use crate::tools::smooth::Smoothed;

/// Of all the curves together, by their lengths.
const TEETH_IN_ALL: f64 = 500.0;
/// Of their size: they are followed to well within a pixel.
const FLATNESS: f64 = 5e-5;

impl Panel {
    /// `None` if there are no points.
    pub fn of_smoothed(results: &[Smoothed], view: View, options: &PlotOptions) -> Option<Self> {
        let given: Vec<Point> = results.iter().flat_map(|result| result.outline.points.iter().copied()).collect();
        let fair = || results.iter().filter_map(|result| result.fair.as_ref());
        let size = Bounds::of(given.iter().copied()).diagonal();
        let mut panel = Self::empty(view, *given.first()?);
        panel.set_samples(&given);
        panel.mark(Marker::Corner, fair().flat_map(|own| &own.corners).copied());

        let length: f64 = fair().map(|own| own.figures.length).sum();
        let mut comb = Vec::new();
        for own in fair() {
            let count = (TEETH_IN_ALL * own.figures.length / length).ceil();
            let evenly: Vec<f64> = (0..count as usize).map(|k| (k as f64 + 0.5) / count).collect();
            comb.push(teeth(&own.curve, &evenly));
            let line = own.curve.vertices(FLATNESS * size).map(|point| panel.project(point)).collect();
            panel.strokes.push(Stroke { line, class: "piece", colour: inks::PIECES[0].into(), width: 1.8 });
        }
        if options.comb && !comb.is_empty() {
            panel.add_comb(&comb, inks::COMB, CombScale::of(comb.iter().flatten(), size / 2.0), &|_| true);
        }
        panel.window = Window::around(given.iter().map(|&point| panel.project(point)).chain(panel.tips()), size);
        Some(panel)
    }
}
