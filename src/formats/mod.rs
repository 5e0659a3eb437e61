//! Curves from and to files: SVG, DXF, IGES, STEP, JSON and lists of points.

mod arc_fit;
mod binary_dxf;
mod contents;
mod drawing;
mod dxf;
mod export;
mod failure;
mod gaps;
mod iges;
mod item;
mod json;
mod keep;
mod matrix;
mod network;
mod number;
mod path;
mod pick;
mod read;
mod render;
mod revision;
mod samples;
pub(crate) mod save;
mod source;
mod step;
mod svg;
mod table;
pub(crate) mod text;
mod units;
mod write;

pub use contents::FileCurve;
pub(crate) use drawing::{Drawing, Format};
pub use dxf::DxfVersion;
pub(crate) use gaps::GapLine;
pub use item::Tip;
pub(crate) use item::{Item, ItemEnd, Primitive, Trace, Usage};
#[cfg(feature = "cli")]
pub(crate) use matrix::respelt_flag;
pub(crate) use network::Network;
pub(crate) use number::tidy;
pub(crate) use pick::{Joint, Picked};
pub use read::CurveFile;
pub use render::Rendering;
pub(crate) use revision::{EndMove, Splice};
pub(crate) use units::{Units, Upright};
pub(crate) use write::Output;
pub use write::{OutputFormat, WriteOptions, Written};
