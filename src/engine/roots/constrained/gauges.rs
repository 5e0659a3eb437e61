//! The weights that the gauge is given in turn, as shares of L's scale.

use crate::engine::model::Model;

/// The first finds the curve, and each later one lets the points settle more freely.
const USUAL: f64 = 1.0;
const WEAKER: [f64; 2] = [1e-2, 1e-4];
const STRONGER: [f64; 2] = [1e2, 1e4];
/// On up to this many pieces, the last try is with no gauge at all. On more, the points would bunch
/// to gain from the error of the spline, which then would not fall evenly as pieces grow.
const UNGAUGED_PIECES: usize = 3;
/// The force of a bound on curvature acts at single places, which makes sliding pay. On more pieces than
/// the first number no weaker gauge holds against it, and from the second on the gauge must grow with them.
const WEAKER_UNDER_CURVATURE: usize = 12;
const USUAL_UNDER_CURVATURE: f64 = 48.0;

#[derive(Default)]
pub(super) struct GaugeSchedule {
    pub first: f64,
    /// For when a constraint fails between its sites.
    pub stronger: Vec<f64>,
    /// The answer is that of the last of these at which there is a sound minimum.
    pub weaker: Vec<f64>,
}

impl GaugeSchedule {
    pub fn of(model: &Model) -> Self {
        let formulation = &model.formulation;
        if formulation.gauge.is_none() {
            return Self::default();
        }

        // Sliding makes an equation along the curve fail between its sites, which L would gain from.
        if formulation.conditions.has_collocation() {
            return Self { first: USUAL, stronger: STRONGER.to_vec(), weaker: Vec::new() };
        }
        let pieces = formulation.space.pieces;
        let is_on_curvature = |k: usize| model.is_on_curvature(k);
        if pieces > WEAKER_UNDER_CURVATURE && (0..formulation.conditions.imposed.len()).any(is_on_curvature) {
            return Self { first: USUAL * (pieces as f64 / USUAL_UNDER_CURVATURE).max(1.0), ..Self::default() };
        }

        let ungauged = (pieces <= UNGAUGED_PIECES).then_some(0.0);
        let count = if formulation.has_many_passages() { 1 } else { WEAKER.len() };
        let weaker = WEAKER.into_iter().take(count).filter(|&share| model.resolves(share)).chain(ungauged);
        Self { first: USUAL, stronger: Vec::new(), weaker: weaker.collect() }
    }
}
