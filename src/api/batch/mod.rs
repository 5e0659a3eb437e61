//! Many gaps from one compiled problem: one at a time, several in the lanes of one thread, or on many threads, from
//! lines of JSON to lines of JSON and from arrays to arrays.

mod answer;
mod arrays;
mod chunks;
mod keys;
mod lanes;
mod lines;
mod options;
mod replies;
mod solver;
mod variant;

pub use arrays::{CurveArray, Fills};
pub use options::{BatchCounts, BatchOptions};
pub use solver::Solver;
