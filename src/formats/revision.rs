//! Changes to a drawing, as the editors of DXF and SVG take them.

use std::collections::BTreeMap;

use super::item::{ItemEnd, Tip, Trace};
use crate::base::geometry::{Curve, Point};

/// A new place for an end.
#[derive(Clone, Copy, Debug)]
pub(crate) struct EndMove {
    pub to: Point,
    /// The curve's parameter there, if the curve is cut back to it. Else the end alone is moved.
    pub cut: Option<f64>,
}

/// What joins two ends.
#[derive(Clone, Debug)]
pub(crate) struct Splice {
    pub ends: [ItemEnd; 2],
    /// Only for items that are editable.
    pub moves: [Option<EndMove>; 2],
    /// From the first end to the second, after their moves. `None` if they then meet.
    pub bridge: Option<Trace>,
}

/// All that happens to one item.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Reshaping {
    /// Of its start and its end.
    pub moves: [Option<EndMove>; 2],
    /// Whether they meet each other.
    pub closes: bool,
}

impl Reshaping {
    /// By item.
    pub fn all(splices: &[Splice]) -> BTreeMap<usize, Self> {
        let mut all = BTreeMap::<usize, Self>::new();
        for splice in splices {
            for (end, moved) in splice.ends.into_iter().zip(splice.moves).filter(|(_, moved)| moved.is_some()) {
                let own = all.entry(end.item).or_default();
                own.moves[end.tip as usize] = moved;
                own.closes |= splice.bridge.is_none() && splice.ends[0].item == splice.ends[1].item;
            }
        }
        all
    }

    pub fn moved(&self) -> impl Iterator<Item = (Tip, EndMove)> {
        Tip::BOTH.into_iter().zip(self.moves).filter_map(|(tip, moved)| Some((tip, moved?)))
    }

    /// What the cuts leave of the curve. `None` if there are none.
    pub fn cut(&self, curve: &Curve) -> Option<Curve> {
        let [from, to] = self.moves.map(|moved| moved?.cut);
        from.or(to).and_then(|_| curve.part(from.unwrap_or(f64::MIN), to.unwrap_or(f64::MAX)))
    }
}
