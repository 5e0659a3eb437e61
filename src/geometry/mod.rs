//! Curves, the normalised frame, and measurements. Nothing here knows of Lagrangians.

mod curve;
pub(crate) mod decimal;
mod layout;
mod space;
pub(crate) mod spline;

pub use curve::Curve;
pub(crate) use curve::Shape;
pub(crate) use space::{Axis, Dim, Point, Side, Vec3};
pub(crate) use layout::Layout;
