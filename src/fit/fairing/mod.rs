//! The curve with the least change of curvature that stays within a tolerance of an outline, between its corners.
//!
//! Its [`straights`] stay lines. For each bend between them, [`start`] finds a first curve by least squares, [`descent`]
//! lowers its energy without leaving the tolerance, and [`fidelity`] takes back the moves that gained little.
//! The curve of least energy would swing outwards before each bend, so [`lobes`] fixes the side to which the control
//! polygon turns at each point. Every linear system on the way is banded.

mod barrier;
mod bending;
mod corners;
mod corridor;
mod descent;
mod fidelity;
mod figures;
mod kink;
mod line;
mod lobes;
mod noise;
mod nose;
mod outline;
mod parts;
mod start;
mod step;
mod straights;
mod stretch;

pub(crate) use corridor::Provenance;
pub use figures::FairFigures;
pub(crate) use outline::{FairCurve, FairingOptions, Outline};
