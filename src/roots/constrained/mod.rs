//! Looking for a minimum under constraints, or one that needs a gauge or has a symmetry.

mod attempt;
mod gauges;
mod program;
mod refusal;
mod sites;
mod symmetry;
mod system;

pub(crate) use attempt::{Attempt, Depth, Warmth, attempt};
pub(crate) use refusal::constrained_choice;
pub(crate) use system::{Selected, generic_selection};
