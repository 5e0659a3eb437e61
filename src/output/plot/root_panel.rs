//! The panel of one root: its curve by pieces, the neighbours, the control polygon and the curvature combs.

use super::inks::{self, Marker};
use super::options::PlotOptions;
use super::panel::{Comb, Panel, Stroke, Window};
use super::teeth::{CombScale, Tooth, runs, teeth};
use super::view::View;
use crate::api::outcome::{Outcome, Root};
use crate::base::geometry::{Curve, Dim, Point, Vec3};
use crate::engine::verdict::Contact;
use crate::fit::SampleReport;

/// A rejected curve may have shrunk to a point. Below this size, it is drawn as one.
const SMALLEST: f64 = 1e-100;
/// More pieces than this have one colour, since two would look like a dashed line.
const MOST_COLOURED_PIECES: usize = 40;
/// Of the curve's size: the polygon of a high degree can be far larger, and is then cut off.
const FARTHEST_POLYGON: f64 = 4.0;
/// The teeth on the curve, and on each neighbour.
const TEETH: usize = 130;
const NEIGHBOUR_TEETH: usize = 100;

/// How a root is drawn.
#[derive(Clone, Copy)]
pub(super) struct RootStyle {
    pub options: PlotOptions,
    /// How far the neighbours are shown, in sizes of the curve.
    pub surroundings: f64,
    pub comb_scale: CombScale,
}

/// The farthest that a curve goes from its start.
pub(super) fn size_of(curve: &Curve) -> f64 {
    let size = curve.even_points(50).into_iter().map(|point| (point - curve.start()).norm()).fold(0.0, f64::max);
    if size < SMALLEST { 1.0 } else { size }
}

fn comb_of(curve: &Curve, count: usize) -> Vec<Vec<Tooth>> {
    runs(curve, count / 2, count).iter().map(|run| teeth(curve, run)).collect()
}

/// The scale that suits this curve by itself.
pub(super) fn comb_scale_of(curve: &Curve) -> CombScale {
    CombScale::of(comb_of(curve, TEETH).iter().flatten(), size_of(curve))
}

impl Panel {
    pub fn of_root(root: Root, outcome: &Outcome, view: View, style: RootStyle) -> Self {
        let curve = root.curve();
        let size = size_of(curve);
        let is_near = |p: Point| (p - curve.start()).norm().min((p - curve.end()).norm()) <= style.surroundings * size;
        let mut panel = Self::empty(view, curve.start());
        panel.depth = (curve.dim() == Dim::Three).then_some(size);
        panel.is_closed = outcome.header.layout.is_closed;
        panel.add_pieces(curve);
        panel.add_scenery(root, outcome);

        let mut shown: Vec<_> = panel.strokes.iter().flat_map(|stroke| stroke.line.iter().copied()).collect();
        if style.options.polygon {
            panel.polygon = control_points(root, outcome).into_iter().map(|point| panel.project(point)).collect();
            shown.extend(panel.polygon.iter().filter(|spot| spot.norm() <= FARTHEST_POLYGON * size));
        }
        if style.options.comb {
            for neighbour in &outcome.neighbours {
                let comb = neighbour.as_ref().map_or(Vec::new(), |own| comb_of(own, NEIGHBOUR_TEETH));
                panel.add_comb(&comb, inks::NEIGHBOUR_COMB, style.comb_scale, &is_near);
            }
            if root.peak_curvature().is_finite() || !root.is_smooth() {
                panel.add_comb(&comb_of(curve, TEETH), inks::COMB, style.comb_scale, &is_near);
            }
            shown.extend(panel.tips());
        }
        for neighbour in outcome.neighbours.iter().flatten() {
            let points: Vec<_> =
                runs(neighbour, 2000, 600).concat().into_iter().map(|t| neighbour.jet(t).point).collect();
            shown.extend(points.iter().filter(|&&point| is_near(point)).map(|&point| panel.project(point)));
            panel.neighbours.push(points.into_iter().map(|point| panel.project(point)).collect());
        }
        panel.window = Window::around(shown.into_iter(), size);
        panel
    }

    fn add_pieces(&mut self, curve: &Curve) {
        let colours = if curve.pieces().count() > MOST_COLOURED_PIECES { &inks::PIECES[..1] } else { &inks::PIECES };
        for (run, &colour) in runs(curve, 400, 800).iter().zip(colours.iter().cycle()) {
            let line = run.iter().map(|&t| self.project(curve.jet(t).point)).collect();
            self.strokes.push(Stroke { line, class: "piece", colour: colour.into(), width: 2.8 });
        }
    }

    /// Of those teeth that stand where the test says. The curve's own comb is added last.
    pub fn add_comb(
        &mut self,
        runs: &[Vec<Tooth>],
        colour: &'static str,
        scale: CombScale,
        shows: &dyn Fn(Point) -> bool,
    ) {
        let drawn = |run: &Vec<Tooth>| {
            let shown = run.iter().filter(|tooth| shows(tooth.foot));
            shown.map(|&tooth| scale.ends(tooth).map(|point| self.project(point))).collect()
        };
        let comb = Comb { runs: runs.iter().map(drawn).collect(), colour };
        self.combs.push(comb);
        self.comb_scale = Some(scale);
        self.has_cut_teeth = runs.iter().flatten().any(|&tooth| scale.cuts(tooth));
    }

    /// The samples, the obstacles, the points to pass through, and the places where a bound is active.
    fn add_scenery(&mut self, root: Root, outcome: &Outcome) {
        let layout = outcome.header.layout;
        let corners = control_points(root, outcome);
        let place = |contact: &Contact| match *contact {
            Contact::OnCurve(site) => Some(root.curve().jet(layout.parameter(site)).point),
            Contact::AtPoint(m) => corners.get(usize::try_from(layout.wrapped(m) - 1).ok()?).copied(),
        };
        self.mark(Marker::Contact, root.candidate.compliance.iter().flat_map(|own| &own.contacts).filter_map(place));
        let Some(extras) = &outcome.extras else { return };
        self.set_samples(&extras.fit.iter().flat_map(SampleReport::samples).collect::<Vec<_>>());
        self.mark(Marker::Waypoint, extras.scenery.waypoints.iter().copied());
        self.keep_outs.clone_from(&extras.scenery.obstacles);
    }
}

/// Those of a closed curve end on the first.
fn control_points(root: Root, outcome: &Outcome) -> Vec<Point> {
    let layout = outcome.header.layout;
    let point = |own: &[f64]| Point::from(Vec3::from_fn(|k, _| own.get(k).copied().unwrap_or(0.0)));
    root.polygon().take(layout.points() + usize::from(layout.is_closed)).map(point).collect()
}
