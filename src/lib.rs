//! Discrete variational calculus for B-splines.

mod completion;
mod error;
mod expr;
mod geometry;
mod language;
mod limits;
mod model;
mod numeric;
mod print;
mod solve;
mod syntax;
mod tape;
mod variation;

pub use completion::{Check, Kind, Outcome, Root, SolveOptions, Solver, Status, Verdict};
pub use error::{Error, ErrorKind};
pub use geometry::Curve;
pub use language::{Problem, Scheme};
