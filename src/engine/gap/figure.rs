//! The curve of a root, with its measures.

use std::any::Any;

use crate::base::geometry::{Curve, Measures, Vec3};
use crate::engine::shape::Shape;
use crate::engine::status::{Flaw, Severity, Status};
use crate::engine::verdict::Candidate;

pub(super) const HIDDEN_BEND: Flaw = Flaw {
    severity: Severity::Unresolved,
    status: Status::Unresolved,
    description: "bends sharply between the Gauss nodes",
    advice: None,
};
pub(super) const RUNAWAY: Flaw = Flaw {
    severity: Severity::Unbounded,
    status: Status::Runaway,
    description: "runs away",
    advice: Some("A term in `length` would hold it back, and `max_length` allows longer curves."),
};
pub(super) const CUSP: Flaw =
    Flaw { severity: Severity::Singular, status: Status::Cusp, description: "has a cusp", advice: None };
pub(super) const CUSPED_JOIN: Flaw =
    Flaw { severity: Severity::SingularAtBoundary, description: "has a cusp at a join", ..CUSP };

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
    /// For a root of a gap's case.
    pub fn of(root: &Candidate) -> &Self {
        (&*root.shape as &dyn Any).downcast_ref().expect("the shape rule of a gap makes figures")
    }

    /// Whether it stands still or turns back where the problem does not allow that.
    pub fn has_cusp(&self) -> bool {
        self.flaw.is_some_and(|flaw| flaw.status == Status::Cusp)
    }
}

impl Shape for Figure {
    fn flaw(&self) -> Option<Flaw> {
        self.flaw
    }

    /// Length × ∫κ² ds, which does not depend on scale.
    fn unfairness(&self) -> f64 {
        self.measures.length * self.measures.bending
    }

    fn size(&self) -> f64 {
        self.measures.length
    }

    fn middle(&self) -> Vec3 {
        self.curve.point_at(0.5).into()
    }
}
