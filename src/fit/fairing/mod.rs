//! The curve with the least change of curvature that stays within a tolerance of an outline, between its corners.
//!
//! [`start`] finds a first curve by least squares, and [`descent`] then lowers its energy without leaving the tolerance.
//! The curve of least energy would swing outwards before each bend, so [`lobes`] fixes the side to which the control
//! polygon turns at each point. Every linear system on the way is banded.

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
