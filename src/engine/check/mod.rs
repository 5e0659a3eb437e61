//! `check`: equations against unknowns, by rank, and whether L is unchanged by rigid motions.

mod counted;
mod remedies;
mod report;

pub use report::Check;
