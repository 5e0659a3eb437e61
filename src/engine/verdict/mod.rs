//! What may be claimed of a point that a search has found.
//!
//! A [`Judge`] gathers the evidence: whether L has a value there and is smooth, whether the point is
//! a root, the sign of the Hessian, what small moves do, and how well the quadrature holds
//! up. The shape is its builder's to judge. `Evidence::kind` is the one place that draws the conclusion.

mod accuracy;
mod candidate;
mod compliance;
mod constrained;
mod estimate;
mod evidence;
mod judge;
mod moves;
mod remarks;
mod sharpen;
mod tolerance;

pub(crate) use accuracy::{Accuracy, Grade};
pub(crate) use candidate::{Candidate, is_clearly_lower};
pub(crate) use compliance::{Breach, Compliance, ConstraintState, Contact};
pub(crate) use constrained::is_plainly_regular;
pub(crate) use estimate::{Estimate, LocalMinimum, Support};
pub(crate) use evidence::{Objection, Regularity};
pub(crate) use judge::{Judge, Verdict};
pub(crate) use remarks::remarks;
pub(crate) use tolerance::{row_kinds, sense, tolerance};
