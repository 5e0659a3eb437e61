//! `pieces = auto`, the paper's second algorithm: a builder that adds control points and
//! constraints to a one-piece curve until it has as many inflections as its neighbours suggest.

mod deflation;
mod grower;
mod steer;
mod wave;

pub(crate) use grower::{AutoReport, Grown, grow, settle};
