//! Changes to a drawing, as the editors of DXF and SVG take them.

use std::collections::BTreeMap;

use nalgebra::Matrix4;

use super::item::{ItemEnd, Primitive, Tip, Trace};
use super::path::Path;
use crate::base::geometry::{Conic, Curve, Point};

/// How an end gets to a new place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Travel {
    /// The end alone is moved, which extends a straight edge and bends any other a little.
    Moved,
    /// The curve is cut back to this parameter.
    Cut(f64),
    /// Its last arc goes on round its circle.
    Round,
}

/// A new place for an end.
#[derive(Clone, Copy, Debug)]
pub(crate) struct EndMove {
    pub to: Point,
    pub travel: Travel,
}

impl EndMove {
    /// What it takes from a curve at this tip, if it is a cut.
    pub fn cut_off(&self, curve: &Curve, tip: Tip) -> Option<Curve> {
        if tip == Tip::Start { curve.part(f64::MIN, self.cut()?) } else { curve.part(self.cut()?, f64::MAX) }
    }

    pub fn cut(&self) -> Option<f64> {
        if let Travel::Cut(parameter) = self.travel { Some(parameter) } else { None }
    }
}

/// What joins an end to another, or to a place on a curve that stays as it is.
#[derive(Clone, Debug)]
pub(crate) struct Splice {
    pub first: ItemEnd,
    pub second: Option<ItemEnd>,
    /// Only for items that are editable.
    pub moves: [Option<EndMove>; 2],
    /// From the first end onwards, after the moves. `None` if nothing is then missing.
    pub bridge: Option<Trace>,
}

impl Splice {
    pub fn bridging([first, second]: [ItemEnd; 2], bridge: Trace) -> Self {
        Self { first, second: Some(second), moves: [None; 2], bridge: Some(bridge) }
    }

    pub fn ends(&self) -> impl Iterator<Item = ItemEnd> + use<> {
        [self.first].into_iter().chain(self.second)
    }

    /// The ends that move.
    pub fn moved(&self) -> impl Iterator<Item = (ItemEnd, EndMove)> + use<> {
        self.ends().zip(self.moves).filter_map(|(end, moved)| Some((end, moved?)))
    }
}

/// Curves that follow one another without a break.
#[derive(Clone, Debug)]
pub(crate) struct Run {
    pub curves: Vec<Curve>,
    pub is_closed: bool,
}

/// Items leave the file, and other curves take the place and the look of the first of them.
#[derive(Clone, Debug)]
pub(crate) struct Replacement {
    pub items: Vec<usize>,
    pub runs: Vec<Run>,
    /// What each run is written as in DXF.
    pub primitive: Primitive,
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
    pub fn all<'a>(splices: impl IntoIterator<Item = &'a Splice>) -> BTreeMap<usize, Self> {
        let mut all = BTreeMap::<usize, Self>::new();
        for splice in splices {
            for (end, moved) in splice.moved() {
                let own = all.entry(end.item).or_default();
                own.moves[end.tip as usize] = Some(moved);
                own.closes |= splice.bridge.is_none() && splice.second == Some(splice.first.other());
            }
        }
        all
    }

    pub fn moved(&self) -> impl Iterator<Item = (Tip, EndMove)> {
        Tip::BOTH.into_iter().zip(self.moves).filter_map(|(tip, moved)| Some((tip, moved?)))
    }

    /// What the cuts leave of the curve. `None` if there are none.
    pub fn cut(&self, curve: &Curve) -> Option<Curve> {
        let [from, to] = self.moves.map(|moved| moved?.cut());
        from.or(to).and_then(|_| curve.part(from.unwrap_or(f64::MIN), to.unwrap_or(f64::MAX)))
    }
}

/// The circular arc in which a curve ends, running outwards, if it ends in one.
pub(crate) fn last_arc(curve: &Curve, tip: Tip) -> Option<Conic> {
    let last = if tip == Tip::Start { curve.beziers().next()?.reversed() } else { curve.beziers().next_back()? };
    Conic::of(&last.lowered()).filter(|conic| conic.is_circle)
}

/// What [`Travel::Round`] adds to a curve, from its tip to the point.
pub(crate) fn round_to(curve: &Curve, tip: Tip, to: Point) -> Option<Curve> {
    let arc = last_arc(curve, tip)?;
    let mut path = Path::new(tip.of(curve));
    path.arc([arc.major, arc.minor], arc.from + arc.sweep, arc.sweep_on_to(to), Some(to));
    path.finish(&Matrix4::identity()).ok()
}
