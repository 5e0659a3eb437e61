//! Looking for a minimum under constraints, or one that needs a gauge or has a symmetry.

mod attempt;
mod constants;
mod gauges;
mod invariants;
mod program;
mod sites;
mod symmetry;
mod system;
mod winding;

pub(crate) use attempt::{Attempt, Depth, Start, attempt};
pub(crate) use system::{Selected, generic_selection, selection_in_phase};
