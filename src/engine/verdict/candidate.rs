//! A root with all that may be said of it.

use std::sync::Arc;

use super::accuracy::{SLIGHT, SLIGHT_SHIFT};
use super::{Accuracy, Breach, Compliance, Grade, Regularity};
use crate::engine::shape::Shape;
use crate::engine::status::{Flaw, Kind, Severity};

/// Mirror images differ by less than this share of L.
const TIED: f64 = 1e-7;
/// The shares of L above which the gauge has had a say in the shape, and has made it.
const FELT_GAUGE: f64 = 5e-4;
const HOLDING_GAUGE: f64 = 0.03;
/// Few pieces need much of it to follow a bound.
const HOLDING_BESIDE_BOUNDS: f64 = 0.3;

pub(crate) fn is_clearly_lower(value: f64, other: f64) -> bool {
    value < other - TIED * other.abs()
}

#[derive(Clone, Debug)]
pub(crate) struct Candidate {
    /// In the formulation's order, before reflection, and then the multipliers of any working rows.
    pub x: Vec<f64>,
    /// The numbers of the unknowns whose sign was changed to make the shape.
    pub reflected: Vec<usize>,
    pub residual: f64,
    pub kind: Kind,
    pub regularity: Regularity,
    /// Whether L is smooth there, so that the Hessian alone gave the kind.
    pub is_smooth: bool,
    /// Whether some small move was seen to lower L.
    pub can_fall: bool,
    pub is_certified: bool,
    pub value: f64,
    /// `None` if L has no integral.
    pub accuracy: Option<Accuracy>,
    pub shape: Arc<dyn Shape>,
    /// `None` if there are no constraints, and nothing else was added to the equations of L.
    pub compliance: Option<Box<Compliance>>,
}

impl Candidate {
    pub fn is_regular(&self) -> bool {
        self.regularity == Regularity::Regular
    }

    pub fn grade(&self) -> Grade {
        let of_constraints = if self.breach() == Some(Breach::Quadrature) { Grade::Unusable } else { Grade::Resolved };
        self.accuracy.map_or(Grade::Resolved, |accuracy| accuracy.grade).max(of_constraints)
    }

    pub fn breach(&self) -> Option<Breach> {
        self.compliance.as_ref()?.breach()
    }

    /// Whether the gauge has had a say in its shape.
    pub fn feels_gauge(&self) -> bool {
        self.compliance.as_ref().is_some_and(|own| own.gauge_share > FELT_GAUGE)
    }

    /// Whether it is the gauge that keeps L from falling much further.
    pub fn is_held_by_gauge(&self) -> bool {
        self.compliance.as_ref().is_some_and(|own| {
            own.gauge_share > if own.contacts.is_empty() { HOLDING_GAUGE } else { HOLDING_BESIDE_BOUNDS }
        })
    }

    /// Why it is no answer.
    pub fn flaw(&self) -> Option<Flaw> {
        let strays = (self.breach() == Some(Breach::BetweenSites)).then_some(Flaw::STRAYS);
        let is_held = self.is_held_by_gauge().then_some(Flaw::HELD_BY_GAUGE);
        self.shape.flaw().or(strays).or(is_held).or((self.grade() == Grade::Unusable).then_some(Flaw::MISINTEGRATED))
    }

    pub fn severity(&self) -> Option<Severity> {
        self.flaw().map(|flaw| flaw.severity)
    }

    /// Whether it is a minimum with a sound shape. Its quadrature may still need to be refined.
    pub fn is_smooth_minimum(&self) -> bool {
        self.kind == Kind::Minimum && self.shape.flaw().is_none()
    }

    /// Of two minima, the one with no flaw is better, and then the clearly lower one.
    pub fn is_better_minimum(&self, other: &Self) -> bool {
        self.severity() < other.severity() || (self.flaw() == other.flaw() && is_clearly_lower(self.value, other.value))
    }

    /// The estimated error of `value`, if L has an integral. It is not finite if none could be made.
    pub fn quadrature_error(&self) -> Option<f64> {
        self.accuracy.map(|accuracy| accuracy.reference.map_or(f64::NAN, |reference| (reference - self.value).abs()))
    }

    /// Lets the root stand, if the same one by a finer rule, which is this far away, is sound and
    /// hardly differs. Returns whether it does.
    pub fn is_borne_out_by(&mut self, finer: &Self, distance: f64) -> bool {
        let is_same_value = (finer.value - self.value).abs() <= SLIGHT.of_value * self.value.abs();
        let is_borne_out = finer.grade() <= Grade::Slight && is_same_value && distance <= SLIGHT_SHIFT;
        if let Some(accuracy) = self.accuracy.as_mut().filter(|_| is_borne_out) {
            accuracy.excuse(self.value);
        }
        is_borne_out
    }
}
