//! `pieces = auto`, the paper's second algorithm: a builder that adds control points and
//! constraints to a one-piece curve until it has as many inflections as its neighbours suggest.
//!
//! The paper constrains one added point: in Case 1 it is centred between its neighbours, and in Case 2 it is put on
//! the other side of the chord. For more points we extend Case 2, and fix the height of each, and under `stationary`
//! the handles too, so that L decides only the x of each point. The heights are plain numbers. If they were tied to α
//! through y_2, as in the paper's rule, an energy could flatten the whole wave by shrinking α.
//!
//! [`wave`] draws a sine wave with the neighbours' amplitude and slopes, and [`steer`] finds the heights that bring the
//! root nearest to it. [`grower`] adds points until the curve is near that wave, or 2 × goal + 8 have been added.

mod deflation;
mod grower;
mod steer;
mod wave;

pub(crate) use grower::{AutoReport, Grown, grow, settle};
