//! What a search hands to the judge.

use crate::base::geometry::Vec3;
use crate::numerics::{Approach, Stiffness};

/// A point that may be a root.
#[derive(Clone, Debug)]
pub(crate) struct Estimate {
    pub x: Vec<f64>,
    /// Relative, in floats.
    pub residual: f64,
    pub support: Support,
}

/// What the search has already shown.
#[derive(Clone, Debug)]
pub(crate) enum Support {
    /// A descent has converged on it, with a positive definite Hessian.
    Descent(LocalMinimum),
    /// Newton's method in more digits, or an interval test, has shown a regular root.
    Regular,
    /// Nothing but that the residual is small.
    Doubtful,
}

/// What a descent knows at its end. It spares the judge an evaluation.
#[derive(Clone, Debug)]
pub(crate) struct LocalMinimum {
    pub value: f64,
    /// The control points, in the formulation's own coordinates.
    pub polygon: Vec<Vec3>,
    pub stiffness: Stiffness,
    pub approach: Approach,
}

impl Estimate {
    pub fn is_doubtful(&self) -> bool {
        matches!(self.support, Support::Doubtful)
    }
}
