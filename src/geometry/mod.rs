//! Curves, the normalised frame, and measurements. Nothing here knows of Lagrangians.

mod curve;
pub(crate) mod decimal;
mod ends;
mod gauss;
mod inflection;
mod layout;
mod measure;
mod space;
pub(crate) mod spline;

pub use curve::Curve;
pub(crate) use curve::Shape;
pub(crate) use ends::{Datum, Ends};
pub(crate) use gauss::gauss_node;
pub(crate) use inflection::Stretch;
pub(crate) use layout::Layout;
pub(crate) use measure::{Gauge, Measures, Scratch};
pub(crate) use space::{Axis, Dim, Point, Side, Vec3};
