//! Filling the gap between two curves: the builder that turns it into a formulation and its
//! instances, and the rules by which one root becomes the answer.

mod auto;
mod builder;
mod filler;
mod joins;
mod known;
mod rules;
mod setting;
mod start;
mod tie;

pub(crate) use auto::{AutoReport, Grown, grow, settle};
pub(crate) use builder::Posed;
pub(crate) use filler::{Filler, Filling, Gap};
pub(crate) use joins::{Join, attainable};
pub(crate) use setting::no_curves;
