//! The weights that the gauge is given in turn, as shares of L's scale.

use crate::engine::model::Model;
use crate::engine::verdict::Candidate;

/// A gauge that adds less than this share of L's scale has no need to matter less.
const IDLE_GAUGE: f64 = 1e-11;

/// One whose weight is this many times L is heavy, however little it adds.
const HEAVY: f64 = 10.0;

/// The first finds the curve, and each later one lets the points settle more freely.
const USUAL: f64 = 1.0;
const WEAKER: [f64; 5] = [1e-2, 1e-4, 1e-6, 1e-8, 1e-10];
/// So many of those are taken as a rule. The others are for a gauge that still has a say in the shape.
const USUALLY_WEAKER: usize = 2;
const STRONGER: [f64; 2] = [1e2, 1e4];
/// On up to this many pieces, the last try is with no gauge at all. On more, the points would bunch
/// to gain from the error of the spline, which then would not fall evenly as pieces grow.
const UNGAUGED_PIECES: usize = 3;
/// The force of a bound on curvature acts at single places, which makes sliding pay. On more pieces than
/// the first number no weaker gauge holds against it, and from the second on the gauge must grow with them.
const WEAKER_UNDER_CURVATURE: usize = 12;
const USUAL_UNDER_CURVATURE: f64 = 48.0;

/// When a minimum is sought again with another gauge.
#[derive(Clone, Copy)]
enum Occasion {
    Always,
    GaugeCounts,
    GaugeIsFelt,
    GaugeIsFeltOrHeavy,
    ConstraintFails,
}

pub(super) struct LaterGauge {
    pub share: f64,
    occasion: Occasion,
}

impl LaterGauge {
    /// Whether the answer is the worse without it, so that it is worth some effort.
    pub fn is_needed(&self) -> bool {
        !matches!(self.occasion, Occasion::Always | Occasion::GaugeCounts)
    }

    /// `scale` is that of L.
    pub fn is_called_for(&self, root: &Candidate, scale: f64) -> bool {
        let counts = root.compliance.as_ref().is_some_and(|own| own.gauge_term >= IDLE_GAUGE * scale);
        let weight = root.compliance.iter().flat_map(|own| &own.selection).map(|own| own.gauge).sum::<f64>();
        match self.occasion {
            Occasion::Always => true,
            Occasion::GaugeCounts => counts,
            Occasion::GaugeIsFelt => root.feels_gauge(),
            Occasion::GaugeIsFeltOrHeavy => root.feels_gauge() || (counts && weight > HEAVY * root.value.abs()),
            Occasion::ConstraintFails => root.breach().is_some(),
        }
    }
}

#[derive(Default)]
pub(super) struct GaugeSchedule {
    pub first: f64,
    /// The answer is that of the last of these at which there is a sound minimum.
    pub later: Vec<LaterGauge>,
}

impl GaugeSchedule {
    pub fn of(model: &Model) -> Self {
        let formulation = &model.formulation;
        if formulation.gauge.is_none() {
            return Self::default();
        }

        // Sliding makes an equation along the curve fail between its sites, which L would gain from.
        if formulation.conditions.has_collocation() {
            let stronger = STRONGER.map(|share| LaterGauge { share, occasion: Occasion::ConstraintFails });
            return Self { first: USUAL, later: stronger.into() };
        }
        let pieces = formulation.space.pieces;
        let slides = pieces > WEAKER_UNDER_CURVATURE && model.constrains_curvature();
        let usually = if formulation.has_many_passages() { 1 } else { USUALLY_WEAKER };
        let weaker = WEAKER.into_iter().enumerate().map(|(k, share)| match k < usually && model.resolves(share) {
            _ if slides => LaterGauge { share, occasion: Occasion::GaugeIsFelt },
            true => LaterGauge { share, occasion: Occasion::GaugeCounts },
            false => LaterGauge { share, occasion: Occasion::GaugeIsFeltOrHeavy },
        });
        let ungauged = (pieces <= UNGAUGED_PIECES).then_some(LaterGauge { share: 0.0, occasion: Occasion::Always });
        Self {
            first: if slides { USUAL * (pieces as f64 / USUAL_UNDER_CURVATURE).max(1.0) } else { USUAL },
            later: weaker.chain(ungauged).collect(),
        }
    }
}
