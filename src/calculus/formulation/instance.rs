//! The numbers that make a formulation one particular problem.

use crate::algebra::expr::{Arena, Scalar, Symbol};
use crate::algebra::language::Parameters;
use crate::base::error::Result;
use crate::base::geometry::Vec3;

/// The exact values of a formulation's inputs, which its builder knows.
pub(crate) trait Inputs: Sync {
    fn parameters(&self) -> &Parameters;

    /// The value of each symbol, or `None` for one that stays a symbol.
    fn exact(&self, arena: &mut Arena, symbols: &[Symbol]) -> Result<Vec<Option<Scalar>>>;
}

/// In floats. Lists that run over the unknowns are in their order.
#[derive(Clone, Debug, Default)]
pub(crate) struct Instance {
    /// In the order in which the compiled model asks for them.
    pub inputs: Vec<f64>,
    pub start: Vec<f64>,
    /// The unit of length.
    pub length: f64,
    /// For each unknown, the change that moves a point by the unit of length.
    pub scales: Vec<f64>,
    /// A place near the control points that moves with the input. Turns and growth are taken about it.
    pub centre: Vec3,
    /// How far rounding may move a control point on its way into the answer.
    pub grain: f64,
    /// Points within obstacles in the plane, which a descent must keep on their side of the curve.
    pub posts: Vec<Vec3>,
    /// The unknowns on which a mirror symmetry leaves no pull while they are zero.
    pub mirrored: Vec<usize>,
}

impl Instance {
    /// The size of a change in the unknowns, in units of length.
    pub fn size(&self, change: impl IntoIterator<Item = f64>) -> f64 {
        let scaled = change.into_iter().zip(&self.scales).map(|(change, scale)| (change / scale).abs());
        scaled.fold(0.0, |size, part| if part.is_nan() { f64::INFINITY } else { size.max(part) })
    }

    /// How far apart two values of the unknowns are, relative to the first one's size plus the unit.
    pub fn distance(&self, a: &[f64], b: &[f64]) -> f64 {
        self.size(a.iter().zip(b).map(|(a, b)| a - b)) / (1.0 + self.size(a.iter().copied()))
    }
}
