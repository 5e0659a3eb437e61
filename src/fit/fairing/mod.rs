//! The curve with the least change of curvature that stays within a tolerance of an outline, between its corners.

mod barrier;
mod bending;
mod corners;
mod corridor;
mod descent;
mod figures;
mod lobes;
mod outline;
mod start;
mod step;
mod stretch;

pub(crate) use corridor::Provenance;
pub use figures::FairFigures;
pub(crate) use outline::{FairCurve, FairingOptions, Outline};
