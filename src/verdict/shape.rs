//! The curve of a root, measured, and what is wrong with it as a curve.

use super::Flaw;
use crate::geometry::{Curve, Measures, Scratch, Vec3};
use crate::model::Case;

/// A first leg that goes less than this share of an even leg along its tangent makes a cusp.
const SHORTEST_LEG: f64 = 1e-7;
/// A curve that is shorter than this share of its start's size has shrunk to a point.
const SHRUNK: f64 = 1e-9;
/// A bend whose radius is this many times shorter than a piece's share of the curve is a cusp to any user.
const SHARPEST: f64 = 1e6;
/// If the Gauss rule gets ∫κ² ds wrong by this share, the curve has hidden a bend between the nodes.
const HIDDEN_BENDING: f64 = 0.05;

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
        let mut world: Vec<[f64; 3]> = polygon.iter().map(|&point| case.in_world(point).into()).collect();
        let last = world.len() - 1;
        for (end, anchor) in [0, last].into_iter().zip(case.instance.anchors) {
            world[end] = anchor.map_or(world[end], |anchor| anchor.point.into());
        }
        let ring = formulation.space.is_closed.then(|| world.clone());

        polygon.iter_mut().for_each(|point| *point = case.in_frame(*point));
        let measures = case.model.measurer.measure(&polygon, scratch);
        let curve = Curve::filling(formulation.dim(), formulation.space, world);
        Self { curve, ring, measures, flaw: flaw(case, &polygon, &measures) }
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
    let legs = [polygon[1] - polygon[0], polygon[n - 2] - polygon[n - 1]];
    let turns_back = |k: usize| {
        let direction = case.instance.anchors[k].and_then(|anchor| anchor.direction);
        direction.is_some_and(|direction| legs[k].dot(&direction) <= SHORTEST_LEG * unit / n as f64 * direction.norm())
    };

    if turns_back(0) || turns_back(1) {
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
