//! Curves, the normalised frame, and measurements. Nothing here knows of Lagrangians.

mod curve;
pub(crate) mod decimal;
mod ends;
mod frame;
mod gauss;
mod inflection;
mod layout;
mod measure;
mod space;
pub(crate) mod spline;

pub use curve::Curve;
pub(crate) use curve::Shape;
pub(crate) use ends::{Datum, Ends};
pub(crate) use frame::{Frame, frame_directions};
pub(crate) use gauss::{GaussNode, gauss_rule, precise_gauss_rule, rough_gauss_rule};
pub(crate) use inflection::Stretch;
pub(crate) use layout::{Layout, Site};
pub(crate) use measure::{Measurer, Measures, Scratch};
pub(crate) use space::{Axis, Dim, Point, Side, Vec3};
