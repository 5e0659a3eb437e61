//! Many gaps on many threads: from lines of JSON to lines of JSON, and from arrays to arrays.

mod answers;
mod chunks;
mod lines;
mod options;

pub use options::{BatchCounts, BatchOptions};
