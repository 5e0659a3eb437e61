//! Curves that hang together at their ends, and how long they are together.

use crate::base::geometry::{Components, Curve, Point};
use crate::formats::{Item, ItemEnd, Network, Tip};

/// That of its control polygon, which is near enough for a scale.
pub(super) fn rough_length(curve: &Curve) -> f64 {
    curve.points().zip(curve.points().skip(1)).map(|(from, to): (Point, Point)| (to - from).norm()).sum()
}

/// By the places of a network.
#[derive(Clone)]
pub(super) struct Chains {
    components: Components,
    /// By the root of each.
    lengths: Vec<f64>,
}

impl Chains {
    pub fn of(items: &[Item], network: &Network) -> Self {
        let components = network.components();
        let mut lengths = vec![0.0; components.count()];
        for &item in &network.open {
            let start = network.place(ItemEnd { item, tip: Tip::Start });
            lengths[components.root(start)] += rough_length(&items[item].curve);
        }
        Self { components, lengths }
    }

    /// A number for all the curves that hang together with those at a place.
    pub fn number(&self, place: usize) -> usize {
        self.components.root(place)
    }

    pub fn length(&self, place: usize) -> f64 {
        self.lengths[self.number(place)]
    }

    pub fn longest(&self) -> f64 {
        self.lengths.iter().copied().fold(0.0, f64::max)
    }

    /// As if a gap were closed.
    pub fn link(&mut self, [first, second]: [usize; 2]) {
        if self.number(first) != self.number(second) {
            let length = self.length(first) + self.length(second);
            self.components.join(first, second);
            self.lengths[self.components.root(first)] = length;
        }
    }
}
