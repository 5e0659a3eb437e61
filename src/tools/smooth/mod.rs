//! `smooth`: from the curves of a file to their fair ones.

mod contours;
mod cubics;
mod file;
mod json;
mod options;
mod outliers;
mod smoothed;

pub use file::Smoothing;
pub use options::SmoothOptions;
pub use smoothed::Smoothed;
