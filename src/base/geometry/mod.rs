//! Curves, the normalised frame, and measurements. Nothing here knows of Lagrangians.

mod bezier;
mod bounds;
mod components;
mod conic;
mod contour;
mod curve;
mod ends;
mod frame;
mod gauss;
mod inflection;
mod layout;
mod measure;
mod pieces;
mod ripple;
mod space;
pub(crate) mod spline;

pub(crate) use bezier::{Bezier, Chord, ControlPoint};
pub(crate) use bounds::Bounds;
pub(crate) use components::Components;
pub(crate) use conic::Conic;
pub(crate) use contour::SampledField;
pub use curve::Curve;
pub(crate) use curve::{Jet, Shape, rhino_degree};
pub(crate) use ends::{Datum, Ends};
pub(crate) use frame::{Frame, frame_directions};
pub(crate) use gauss::{GaussNode, gauss_rule, precise_gauss_rule, rough_gauss_rule};
pub(crate) use inflection::Stretch;
pub(crate) use layout::{Layout, Site};
pub(crate) use measure::{Measurer, Measures, Scratch};
pub(crate) use space::{Axis, Dim, Point, Side, Vec3};
