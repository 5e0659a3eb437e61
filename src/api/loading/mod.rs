//! A problem's curves from files: choosing them, turning them towards the gap, and fitting them if they are samples.

mod files;
mod neighbours;
mod origin;
mod polyline;
mod request;

pub(crate) use files::load;
pub(crate) use origin::{KeptDrawing, Origin, nothing_to_keep};
pub(crate) use polyline::straighten;
#[cfg(feature = "cli")]
pub(crate) use request::NamedEntry;
pub use request::{CurveFiles, JoinedEnds};
