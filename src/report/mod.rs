//! Outcomes, checks, healings and smoothed curves as text for people, and as JSON for programs.

mod digits;
mod healing;
mod json;
mod smoothing;
mod text;

pub(crate) use digits::significant;
pub(crate) use json::{BRIEF_KEYS, Json, OTHER_KEYS};
