//! Discrete variational calculus for B-splines.

mod error;
mod expr;
mod geometry;
mod language;
mod limits;
mod syntax;

pub use error::{Error, ErrorKind};
pub use geometry::Curve;
