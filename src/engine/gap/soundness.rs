//! What is asked of a gap's curve: that it follows its joins and has not run away, and if the problem is about shape, that
//! it has no cusp and no hidden bend.

use std::cell::RefCell;
use std::sync::Arc;

use super::embedding::Embedding;
use super::figure::{CUSP, CUSPED_JOIN, Figure, HIDDEN_BEND, RUNAWAY};
use super::setting::Setting;
use super::subject::Subject;
use crate::algebra::language::FrameKind;
use crate::base::geometry::{Curve, Measurer, Measures, Scratch, Side, Vec3};
use crate::calculus::formulation::{Formulation, Instance};
use crate::engine::model::Model;
use crate::engine::shape::{Shape, ShapeRule};
use crate::engine::status::Flaw;

/// Unless `max_length` says otherwise, a curve longer than this many gaps has run away.
const MAX_LENGTH: f64 = 100.0;
/// A first leg that goes less than this share of an even leg along its tangent makes a cusp.
const SHORTEST_LEG: f64 = 1e-7;
/// A curve that is shorter than this share of its start's size has shrunk to a point.
const SHRUNK: f64 = 1e-9;
/// A bend whose radius is this many times shorter than a piece's share of the curve is a cusp to any user.
const SHARPEST: f64 = 1e6;
/// If the Gauss rule gets ∫κ² ds wrong by this share, the curve has hidden a bend between the nodes.
const HIDDEN_BENDING: f64 = 0.05;

/// If each leg advances by this share of the longest, measuring finds no cusp: at any degree its parts are tame within its halvings.
const LEAST_ADVANCE: f64 = 0.1;
/// A bound must clear its limit by this factor, which is far more than measuring can be off by.
const ROOM: f64 = 1.01;

thread_local! {
    /// A batch measures one small curve after another.
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

/// The part of the rule that all gaps of one formulation share.
pub(super) struct Demands {
    measurer: Measurer,
    subject: Subject,
    /// In an instance's unit of length.
    max_length: f64,
}

impl Demands {
    pub fn new(formulation: &Formulation, setting: &Setting) -> Self {
        let subject = Subject::of(formulation, setting);
        // The distance between its ends says nothing of how far a motion goes, unless that sets its frame.
        let is_unbounded =
            subject == Subject::Motion && setting.has_fixed_ends() && setting.coordinates == FrameKind::World;
        let usual_length = if is_unbounded { f64::INFINITY } else { MAX_LENGTH };
        Self { measurer: Measurer::new(setting.space), subject, max_length: setting.max_length.unwrap_or(usual_length) }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Soundness<'a> {
    pub demands: &'a Demands,
    pub embedding: Embedding<'a>,
}

impl ShapeRule for Soundness<'_> {
    fn shape(&self, model: &Model, instance: &Instance, mut polygon: Vec<Vec3>) -> Arc<dyn Shape> {
        let space = self.embedding.setting.space;
        let mut world = Vec::new();
        self.embedding.write_in_world(&polygon, &mut world);
        let ring = space.is_closed.then(|| world.clone());
        let curve = Curve::filling(model.formulation.dim(), space, world);

        polygon.iter_mut().for_each(|point| *point = self.embedding.in_frame(*point));
        let measures = SCRATCH.with_borrow_mut(|scratch| self.measure(model, instance.length, &polygon, scratch));
        Arc::new(Figure { curve, ring, measures, flaw: self.flaw(instance.length, &polygon, &measures) })
    }

    fn at_bound(&self) -> &'static str {
        "L keeps falling towards a cusp at a join."
    }
}

impl Soundness<'_> {
    fn measure(&self, model: &Model, unit: f64, polygon: &[Vec3], scratch: &mut Scratch) -> Measures {
        let Demands { measurer, subject, .. } = self.demands;
        let measures = measurer.measure(polygon, &model.nodes, scratch);
        if *subject == Subject::Shape {
            return measures;
        }
        match if measures.comes_to_rest { measurer.measure_past_rests(polygon) } else { measures } {
            // All that it has of a shape is rounding.
            Measures { length, .. } if length < SHRUNK * unit => {
                Measures { comes_to_rest: true, ..Measures::default() }
            }
            measures => measures,
        }
    }

    /// The most serious one. The polygon is in the frame.
    fn flaw(&self, unit: f64, polygon: &[Vec3], measures: &Measures) -> Option<Flaw> {
        let space = self.embedding.setting.space;
        let n = polygon.len();
        let is_too_long = measures.length > self.demands.max_length * unit;
        let is_too_sharp = measures.peak_curvature * measures.length.min(unit) > SHARPEST * space.pieces as f64;
        if self.demands.subject == Subject::Motion {
            // Between fixed ends it may stay where it is. Elsewhere that is a collapse.
            let has_collapsed = measures.length == 0.0 && !self.embedding.setting.has_fixed_ends();
            has_collapsed.then_some(CUSP).or(is_too_long.then_some(RUNAWAY))
        } else if self.turns_back(unit, [polygon[1] - polygon[0], polygon[n - 2] - polygon[n - 1]], n) {
            Some(CUSPED_JOIN)
        } else if measures.comes_to_rest || measures.length < SHRUNK * unit {
            Some(CUSP)
        } else if is_too_long {
            Some(RUNAWAY)
        } else if is_too_sharp && space.degree > 1 {
            Some(CUSP)
        } else if measures.unresolved > HIDDEN_BENDING * (measures.bending + 1.0 / measures.length) {
            Some(HIDDEN_BEND)
        } else {
            None
        }
    }

    /// Whether the polygon alone shows that an open curve with no integral has no flaw: all its legs lead on along the x axis
    /// of the frame, and that bounds its speed, its length and its curvature.
    pub fn is_plain(&self, unit: f64, polygon: &[Vec3]) -> bool {
        let space = self.embedding.setting.space;
        let n = polygon.len();
        let leg =
            |from: usize, to: usize| self.embedding.in_frame(polygon[to]) - self.embedding.in_frame(polygon[from]);
        let mut least_advance = f64::INFINITY;
        let mut longest: f64 = 0.0;
        let mut total = 0.0;
        for own in (1..n).map(|k| leg(k - 1, k)) {
            // The sum of the coordinates' sizes bounds a leg's length.
            let size = own.abs().sum();
            least_advance = if own.x < least_advance { own.x } else { least_advance };
            longest = if size > longest { size } else { longest };
            total += size;
        }

        // By a parameter that gains 1 on each piece, the velocity is a mean of legs, each stretched by 1 to d.
        let most_acceleration = 2.0 * (space.degree as f64).powi(2) * longest;
        let most_curvature = most_acceleration / (least_advance * least_advance);
        !space.is_closed
            && least_advance > LEAST_ADVANCE * longest
            && least_advance > ROOM * SHRUNK * unit
            && ROOM * total < self.demands.max_length * unit
            && ROOM * most_curvature * unit < SHARPEST * space.pieces as f64
            && !self.turns_back(unit, [leg(0, 1), leg(n - 1, n - 2)], n)
    }

    /// Whether the leg from either end of a polygon of `n` points fails to follow the direction of its join.
    fn turns_back(&self, unit: f64, legs: [Vec3; 2], n: usize) -> bool {
        let shortest = SHORTEST_LEG * unit / n as f64;
        Side::BOTH.into_iter().zip(legs).any(|(side, leg)| {
            self.embedding.heading(side).is_some_and(|heading| leg.dot(&heading) <= shortest * heading.norm())
        })
    }
}
