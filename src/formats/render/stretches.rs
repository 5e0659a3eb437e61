//! What the ways of approximating a curve share.

use crate::base::error::Error;
use crate::base::geometry::{Curve, Jet};
use crate::formats::failure::unreadable;

/// Errors are found by sampling smooth bumps, which misses far less than the rest of the tolerance.
pub(super) const SAMPLED_SHARE: f64 = 0.85;

pub(super) fn too_fine(tolerance: f64) -> Error {
    unreadable(format!("a tolerance of {tolerance:e} is finer than the coordinates or the limit on points allow"))
        .with_hint("raise --tolerance")
}

/// A part of a curve inside which it has some continuous derivatives.
pub(super) struct SmoothStretch<'a> {
    curve: &'a Curve,
    /// The distinct knots, both ends included.
    pub breaks: Vec<f64>,
}

impl<'a> SmoothStretch<'a> {
    /// The curve, cut at each knot where it may have fewer than this many derivatives.
    pub fn all(curve: &'a Curve, derivatives: usize) -> Vec<Self> {
        let mut stretches = Vec::new();
        let mut breaks = Vec::new();
        for same in curve.knots().chunk_by(|a, b| a == b) {
            breaks.push(same[0]);
            if breaks.len() > 1 && same.len() + derivatives > curve.degree() {
                stretches.push(Self { curve, breaks: std::mem::replace(&mut breaks, vec![same[0]]) });
            }
        }
        stretches
    }

    pub fn first(&self) -> f64 {
        self.breaks[0]
    }

    pub fn last(&self) -> f64 {
        self.breaks[self.breaks.len() - 1]
    }

    /// At its ends the derivatives are its own, and not those of the stretch beyond.
    pub fn jet(&self, t: f64) -> Jet {
        let mut jet = self.curve.jet_on_piece(t.min(self.breaks[self.breaks.len() - 2]), t);
        if t == *self.curve.domain().end() {
            jet.point = self.curve.end();
        }
        jet
    }
}
