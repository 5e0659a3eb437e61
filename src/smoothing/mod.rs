//! `smooth`: from the curves of a file to their fair ones.

mod contours;
mod smoothed;

pub(crate) use smoothed::{SmoothOptions, Smoothed, smooth};
