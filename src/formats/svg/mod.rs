//! SVG: reading it, writing new files, and changing a user's file in places.

mod conditions;
mod contours;
mod coordinates;
mod css;
mod edit;
mod element;
mod look;
mod painting;
mod path_data;
mod read;
mod shapes;
mod style;
mod write;
mod xml;

pub(super) use edit::{replacements, splices};
pub(super) use path_data::is_exact;
pub(super) use read::read;
pub(super) use write::write;
