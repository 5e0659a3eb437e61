//! Curves from and to files: SVG, DXF, JSON and lists of points.

mod drawing;
mod dxf;
mod dxf_entities;
mod dxf_record;
mod failure;
mod fit;
mod gaps;
mod json;
mod path;
mod pick;
mod points;
mod read;
mod save;
mod svg;
pub(crate) mod text;
mod write;

pub(crate) use drawing::{Drawing, Format, Item, Rows, Units};
pub(crate) use gaps::GapLine;
pub(crate) use pick::{Joint, Tip};
pub(crate) use save::save_all;
pub(crate) use write::{Output, OutputFormat};
