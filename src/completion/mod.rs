//! Filling a gap: where to start, which root to take, and what can be said of the curve.

mod auto;
mod census;
mod check;
mod choose;
mod digits;
mod exact;
mod outcome;
mod plan;
mod search;
mod solver;
mod start;
mod steer;
mod wave;

pub(crate) use auto::AutoReport;
pub(crate) use census::{Census, Method};
pub use check::{Check, Verdict};
pub use outcome::{Kind, Outcome, Root, Status};
pub(crate) use plan::pose;
pub use solver::{SolveOptions, Solver};

/// Told what a long search is doing, and how many of how many parts are done.
pub(crate) type Progress<'a> = &'a (dyn Fn(&'static str, usize, usize) + Sync);
