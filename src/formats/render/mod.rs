//! Rewriting a curve in the kinds of piece that a file or a machine can take.

mod arcs;
mod cubic;
mod hermite;
mod polyline;
mod rendering;
mod stretches;

pub(crate) use hermite::hermite_cubics;
pub use rendering::Rendering;
pub(crate) use rendering::Style;
