//! DXF: reading it, writing new files, and changing a user's file in places.

mod colours;
mod edit;
mod emit;
mod entities;
mod header;
mod layers;
mod look;
mod read;
mod record;
mod reshape;
mod write;

pub(super) use edit::{has_body, is_replaceable, replacements, splices};
pub use header::DxfVersion;
pub(super) use header::unit_code;
pub(super) use read::read;
pub(super) use write::write;
