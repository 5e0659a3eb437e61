//! One view of some curves, before it has a scale.

use super::inks::{self, Marker};
use super::teeth::CombScale;
use super::view::{Spot, View};
use crate::base::geometry::Point;
use crate::engine::gap::KeepOut;

/// In pixels: the room around what must show.
const MARGIN: f64 = 44.0;
/// Of a curve's size: more room, so that a straight one has a height.
const PADDING: f64 = 0.01;
/// More samples are thinned out.
const MOST_SAMPLES: usize = 20_000;

/// A piece of the curve, or a whole curve of a family.
pub(super) struct Stroke {
    pub line: Vec<Spot>,
    pub class: &'static str,
    pub colour: String,
    pub width: f64,
}

/// The foot and the tip of each tooth, in runs whose tips are joined.
pub(super) struct Comb {
    pub runs: Vec<Vec<[Spot; 2]>>,
    pub colour: &'static str,
}

/// A box of spots.
#[derive(Clone, Copy, Default)]
pub(super) struct Window {
    pub low: Spot,
    pub high: Spot,
}

impl Window {
    /// Around the spot (0, 0) and these, for a curve of this size.
    pub fn around(spots: impl Iterator<Item = Spot>, size: f64) -> Self {
        let tight = spots.fold(Self::default(), |window, spot| window.and(Self { low: spot, high: spot }));
        let padding = Spot::repeat(PADDING * size);
        Self { low: tight.low - padding, high: tight.high + padding }
    }

    pub fn and(self, other: Self) -> Self {
        Self { low: self.low.inf(&other.low), high: self.high.sup(&other.high) }
    }

    pub fn shifted(self, by: Spot) -> Self {
        Self { low: self.low + by, high: self.high + by }
    }

    /// The most pixels to a unit at which it fits a panel of this size.
    pub fn scale_for(self, size: Spot) -> f64 {
        (size - Spot::repeat(2.0 * MARGIN)).component_div(&(self.high - self.low)).min()
    }

    pub fn height_for(self, width: f64) -> f64 {
        ((self.high.y - self.low.y) * (width - 2.0 * MARGIN) / (self.high.x - self.low.x) + 2.0 * MARGIN).ceil()
    }
}

/// Everything is projected, and measured from a point on the curve, so that a far origin costs no digits.
pub(super) struct Panel {
    pub view: View,
    /// The point at the spot (0, 0).
    pub start: Point,
    /// If the curve is in space, its size.
    pub depth: Option<f64>,
    /// What must show.
    pub window: Window,
    /// The lines of text in its corner.
    pub caption: Vec<String>,
    pub neighbours: Vec<Vec<Spot>>,
    pub strokes: Vec<Stroke>,
    /// A closed one ends on its first point.
    pub polygon: Vec<Spot>,
    pub is_closed: bool,
    pub samples: Vec<Spot>,
    pub markers: Vec<(Marker, Spot)>,
    pub keep_outs: Vec<KeepOut>,
    pub combs: Vec<Comb>,
    pub comb_scale: Option<CombScale>,
    /// Whether a tooth of the curve's own comb was cut short.
    pub has_cut_teeth: bool,
}

impl Panel {
    pub fn empty(view: View, start: Point) -> Self {
        Self {
            view,
            start,
            depth: None,
            window: Window::default(),
            caption: Vec::new(),
            neighbours: Vec::new(),
            strokes: Vec::new(),
            polygon: Vec::new(),
            is_closed: false,
            samples: Vec::new(),
            markers: Vec::new(),
            keep_outs: Vec::new(),
            combs: Vec::new(),
            comb_scale: None,
            has_cut_teeth: false,
        }
    }

    pub fn project(&self, point: Point) -> Spot {
        self.view.projection * (point - self.start)
    }

    pub fn set_samples(&mut self, samples: &[Point]) {
        let every = samples.len().div_ceil(MOST_SAMPLES).max(1);
        self.samples = samples.iter().step_by(every).map(|&sample| self.project(sample)).collect();
    }

    pub fn mark(&mut self, marker: Marker, points: impl IntoIterator<Item = Point>) {
        for point in points {
            self.markers.push((marker, self.project(point)));
        }
    }

    /// The tips of the last comb, which is the curve's own.
    pub fn tips(&self) -> impl Iterator<Item = Spot> {
        self.combs.last().into_iter().flat_map(|comb| comb.runs.iter().flatten().map(|tooth| tooth[1]))
    }

    /// Several curves as plain lines, each at its share of the way along the family, among what surrounds the first.
    pub fn of_family(members: Vec<(Self, f64)>) -> Option<Self> {
        let mut family: Option<Self> = None;
        for (mut panel, share) in members {
            let shift = family.as_ref().map_or(Spot::zeros(), |family| family.project(panel.start));
            let line = panel.strokes.drain(..).flat_map(|stroke| stroke.line).map(|spot| spot + shift).collect();
            let contacts: Vec<_> = panel.markers.extract_if(.., |(marker, _)| *marker == Marker::Contact).collect();
            let window = panel.window.shifted(shift);
            let family = family.get_or_insert(panel);
            family.strokes.push(Stroke { line, class: "member", colour: inks::shade_of(share), width: 1.8 });
            family.markers.extend(contacts.into_iter().map(|(marker, spot)| (marker, spot + shift)));
            family.window = family.window.and(window);
        }
        family
    }
}
