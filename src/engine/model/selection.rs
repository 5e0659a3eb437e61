//! Which square system stands for a constrained problem near one curve.

use super::SlidingRow;
use crate::base::geometry::Site;
use crate::calculus::formulation::Formulation;

/// An unknown that is kept at a value, since a symmetry would leave it free.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Held {
    pub unknown: usize,
    pub value: f64,
}

/// The system's unknowns are those of the formulation, and then the multipliers of the working rows.
#[derive(Clone, Debug, Default)]
pub(crate) struct Selection {
    /// For each family of rows, its sites. One that runs over indices has none.
    pub sites: Vec<Vec<Site>>,
    /// The rows whose sites are at the bottom of a valley.
    pub sliding: Vec<SlidingRow>,
    /// Those that lie just beside a corner of their formula, and stand for one side of it. They rise.
    pub corners: Vec<usize>,
    /// For each waypoint, the piece on which it is met.
    pub pieces: Vec<usize>,
    /// The rows that are imposed as equations, rising. The others are slack, or follow from these.
    pub working: Vec<usize>,
    pub held: Vec<Held>,
    /// The conditions that are the same on all curves nearby, so that their rows are never imposed.
    pub invariants: Vec<usize>,
    /// The weight of the gauge.
    pub gauge: f64,
}

impl Selection {
    /// Whether the parameters of the waypoints are among the unknowns that are held.
    pub fn holds_passages(&self, formulation: &Formulation) -> bool {
        self.held.iter().any(|held| formulation.unknowns.passages().contains(&held.unknown))
    }
}
