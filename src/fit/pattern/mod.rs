//! Learning a Lagrangian from the visible curves: a sum of squares of a combination of legs that
//! nearly vanishes along them. `docs/patterns.md` has the method.

mod bridge;
mod comb;
mod filter;
mod fit;
mod joins;
mod lagrangian;
mod polygon;
mod search;
mod trail;
mod trial;

pub(crate) use fit::{PatternFit, PatternReport, learnt};
pub(crate) use search::Confidence;
pub(crate) use trail::REACH;
