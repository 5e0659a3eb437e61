//! Many gaps on many threads: from lines of JSON to lines of JSON, and from arrays to arrays.

mod answers;
mod arrays;
mod chunks;
mod keys;
mod lines;
mod options;

pub use arrays::{CurveArray, Fills};
pub use options::{BatchCounts, BatchOptions};
