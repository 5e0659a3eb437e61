//! Curves that are known by samples: lists of points, and polylines.

use super::arc_fit::{FittedArc, fit_arc};
use super::drawing::Drawing;
use super::item::{Item, Primitive};
use crate::base::geometry::{Curve, Dim, Point, Polyline, Vec3};

/// Nobody draws with this many control points.
const MANY_POINTS: usize = 50;
/// From this many on, points that zigzag are noisy samples. White noise changes the turn's side at
/// over half of them, and a drawn polygon at few.
const SOME_POINTS: usize = 12;
const ZIGZAG_SHARE: f64 = 0.3;
/// In radians: a polyline that turns by less at each of its last corners is a flattened curve.
const GENTLE_TURN: f64 = 0.35;
const FLATTENED_POINTS: usize = 6;

impl Item {
    /// Whether its points could be samples.
    pub fn is_list(&self) -> bool {
        self.about.primitive == Primitive::List || (self.curve.degree() == 1 && self.curve.points().len() > 2)
    }

    fn is_plainly_sampled(&self) -> bool {
        let polyline = Polyline::through(self.curve.points());
        let points = polyline.points();
        let legs: Vec<Vec3> = polyline.steps().collect();
        let turns: Vec<Vec3> = legs.windows(2).map(|pair| pair[0].cross(&pair[1])).collect();
        let changes = turns.windows(2).filter(|pair| pair[0].dot(&pair[1]) < 0.0).count();
        let zigzags = points.len() >= SOME_POINTS && changes as f64 > ZIGZAG_SHARE * points.len() as f64;
        let is_gentle = polyline.turning_angles().all(|angle| angle < GENTLE_TURN);
        match self.about.primitive {
            Primitive::List => zigzags || points.len() >= MANY_POINTS,
            _ => self.is_list() && points.len() >= FLATTENED_POINTS && is_gentle,
        }
    }
}

impl Drawing {
    /// The arc that an item was flattened from, if it is such a polyline. A note says how well it fits.
    pub fn flattened_arc(&mut self, item: usize) -> Option<Curve> {
        let Item { curve, about } = &self.items[item];
        if about.primitive == Primitive::List || curve.dim() != Dim::Two {
            return None;
        }
        let points: Vec<Point> = curve.points().collect();
        let FittedArc { curve, distance } = fit_arc(&points)?;
        let (name, count) = (&self.name, points.len());
        self.notes.push(format!(
            "{name}: fitted a circular arc to {count} samples, which lie {distance:.2e} from the curve (rms)."
        ));
        Some(curve)
    }

    /// Notes it if these items, which are taken as they stand, are plainly samples.
    pub fn note_samples(&mut self, items: &[usize]) {
        let Some(item) = items.iter().map(|&k| &self.items[k]).find(|item| item.is_plainly_sampled()) else { return };
        let taken =
            if item.about.primitive == Primitive::List { "control points" } else { "the corners of a polyline" };
        let count = item.curve.points().len();
        self.notes.push(format!(
            "{}: its {count} points look like samples of a curve, but are taken as {taken}. Try --fit.",
            self.name
        ));
    }
}
