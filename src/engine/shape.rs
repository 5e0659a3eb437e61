//! What a builder asks of a root besides its equations. The searches and the verdict know no more of shapes than this.

use std::any::Any;
use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use super::model::Model;
use super::status::Flaw;
use crate::base::geometry::Vec3;
use crate::calculus::formulation::Instance;

/// A builder's rule for the shapes of one instance.
pub(crate) trait ShapeRule: Sync {
    /// From the control points, in the formulation's own coordinates.
    fn shape(&self, model: &Model, instance: &Instance, points: Vec<Vec3>) -> Arc<dyn Shape>;

    /// What to tell the user if L keeps falling as an unknown that must be positive goes to zero.
    fn at_bound(&self) -> &'static str;
}

/// What a builder has made of a root. Only the builder knows its type.
pub(crate) trait Shape: Any + Debug + Send + Sync + RefUnwindSafe {
    /// The most serious one.
    fn flaw(&self) -> Option<Flaw>;

    /// Of two roots that are otherwise as good, the one with less of this is the answer.
    fn unfairness(&self) -> f64;

    /// A size that no rigid motion changes.
    fn size(&self) -> f64;

    /// A place that hardly moves if the same shape is parametrised in another way.
    fn middle(&self) -> Vec3;
}
