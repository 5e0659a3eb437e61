//! What every layer uses: errors, limits, progress, the kinds of number, and geometry.

pub(crate) mod decimal;
pub(crate) mod error;
pub(crate) mod geometry;
pub(crate) mod limits;
pub(crate) mod lists;
pub(crate) mod monitor;
pub(crate) mod number;
pub(crate) mod parallel;
