//! The meaning of a `.lag` file: from syntax trees to settings, curves and typed expressions.

mod checker;
mod indices;
mod instance;
mod names;
mod problem;
mod settings;

pub(crate) use instance::{Constraint, Instance};
pub use problem::Problem;
pub(crate) use settings::Scheme;
pub(crate) use settings::{Continuity, Count, FrameKind};
