//! Outcomes, checks, healings and smoothed curves as text.

mod healing;
mod smoothing;
mod text;
