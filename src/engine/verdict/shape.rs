//! The curve of a root, measured, and what is wrong with it as a curve.

use super::Flaw;
use crate::base::geometry::{Curve, Measures, Scratch, Vec3};
use crate::engine::model::Case;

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

#[derive(Clone, Debug)]
pub(crate) struct Figure {
    /// In the world.
    pub curve: Curve,
    /// If the curve is closed, its periodic control polygon. That of `curve` is clamped.
    pub ring: Option<Vec<[f64; 3]>>,
    pub measures: Measures,
    pub flaw: Option<Flaw>,
}

impl Figure {
    /// From the control points in the formulation's own coordinates.
    pub(super) fn new(case: Case, mut polygon: Vec<Vec3>, scratch: &mut Scratch) -> Self {
        let formulation = &case.model.formulation;
        let mut world = Vec::new();
        Self::write_in_world(case, &polygon, &mut world);
        let ring = formulation.space.is_closed.then(|| world.clone());

        polygon.iter_mut().for_each(|point| *point = case.in_frame(*point));
        let measures = case.model.measurer.measure(&polygon, scratch);
        let curve = Curve::filling(formulation.dim(), formulation.space, world);
        Self { curve, ring, measures, flaw: flaw(case, &polygon, &measures) }
    }

    /// The control points in the world, with each end exactly on its anchor.
    pub(super) fn write_in_world(case: Case, polygon: &[Vec3], world: &mut Vec<[f64; 3]>) {
        world.resize(polygon.len(), [0.0; 3]);
        for (own, &point) in world.iter_mut().zip(polygon) {
            *own = case.in_world(point).into();
        }
        for (end, anchor) in [0, polygon.len() - 1].into_iter().zip(&case.instance.anchors) {
            world[end] = anchor.map_or(world[end], |anchor| anchor.point.into());
        }
    }

    /// Whether the polygon alone shows that an open curve with no integral has no flaw: all its legs lead on along the x axis
    /// of the frame, and that bounds its speed, its length and its curvature.
    pub(super) fn is_plainly_sound(case: Case, polygon: &[Vec3]) -> bool {
        let formulation = &case.model.formulation;
        let n = polygon.len();
        let leg = |from: usize, to: usize| case.in_frame(polygon[to]) - case.in_frame(polygon[from]);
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
        let most_acceleration = 2.0 * (formulation.space.degree as f64).powi(2) * longest;
        let most_curvature = most_acceleration / (least_advance * least_advance);
        let unit = case.instance.length;
        !formulation.space.is_closed
            && least_advance > LEAST_ADVANCE * longest
            && least_advance > ROOM * SHRUNK * unit
            && ROOM * total < formulation.max_length * unit
            && ROOM * most_curvature * unit < SHARPEST * formulation.space.pieces as f64
            && !turns_back(case, [leg(0, 1), leg(n - 1, n - 2)], n)
    }

    /// Length × ∫κ² ds, which does not depend on scale. Less is fairer.
    pub fn unfairness(&self) -> f64 {
        self.measures.length * self.measures.bending
    }
}

/// The most serious one. The polygon is in the instance's frame.
fn flaw(case: Case, polygon: &[Vec3], measures: &Measures) -> Option<Flaw> {
    let formulation = &case.model.formulation;
    let unit = case.instance.length;
    let n = polygon.len();
    if turns_back(case, [polygon[1] - polygon[0], polygon[n - 2] - polygon[n - 1]], n) {
        Some(Flaw::CuspedJoin)
    } else if measures.has_cusp || measures.length < SHRUNK * unit {
        Some(Flaw::Cusp)
    } else if measures.length > formulation.max_length * unit {
        Some(Flaw::Runaway)
    } else if measures.peak_curvature * measures.length.min(unit) > SHARPEST * formulation.space.pieces as f64 {
        Some(Flaw::Cusp)
    } else if measures.unresolved > HIDDEN_BENDING * (measures.bending + 1.0 / measures.length) {
        Some(Flaw::HiddenBend)
    } else {
        None
    }
}

/// Whether the leg from either end of a polygon of `n` points fails to follow the direction of its join.
fn turns_back(case: Case, legs: [Vec3; 2], n: usize) -> bool {
    let shortest = SHORTEST_LEG * case.instance.length / n as f64;
    case.instance.anchors.iter().zip(legs).any(|(anchor, leg)| {
        let direction = anchor.and_then(|anchor| anchor.direction);
        direction.is_some_and(|direction| leg.dot(&direction) <= shortest * direction.norm())
    })
}
