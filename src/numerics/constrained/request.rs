//! What the minimiser is asked, and what it answers.

use crate::numerics::{Approach, Stiffness, Stop};

#[derive(Clone, Debug)]
pub(crate) struct MinimiserOptions {
    pub first_radius: f64,
    pub steps: usize,
    /// A step that promises less than this share of f's scale is idle.
    pub idle_gain: f64,
    /// So many idle steps in a row end it.
    pub patience: usize,
    /// A Newton step below this size changes nothing of interest.
    pub negligible: f64,
    /// The rounding in f and the rows that matters, as a share of that of floats.
    pub rounding: f64,
    /// About how much f changes over a smooth move of one scale.
    pub value_scale: f64,
    /// For each group of rows, how much more they feel the move of one unknown than a smooth move.
    pub stiffenings: Vec<f64>,
    /// The unknowns that must stay positive, and those that do not move.
    pub positive: Vec<usize>,
    pub held: Vec<usize>,
}

/// Where the iteration ended.
#[derive(Clone, Debug)]
pub(crate) struct LastIterate<T> {
    pub stop: Stop,
    pub x: Vec<T>,
    pub multipliers: Vec<T>,
    /// The rows that bind and are independent, rising.
    pub working: Vec<usize>,
    pub residual: f64,
    pub approach: Approach,
    pub stiffness: Stiffness,
    /// Of f.
    pub value: f64,
    /// The largest derivative by a held unknown, over one scale.
    pub holding_force: f64,
}
