//! What healing does at a gap, or why it leaves an end open.

use crate::base::geometry::{Curve, Dim, Point, Shape};
use crate::base::limits;
use crate::formats::{EndMove, Item, ItemEnd, Primitive, Splice, Trace};

/// The way in which a gap is closed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MendKind {
    /// An end is moved onto another, from which it was off by rounding.
    Snap,
    /// A straight line continues both curves.
    Line,
    /// Straight edges are extended until they meet.
    Corner,
    /// What runs past the meeting point is cut off.
    Trim,
    /// The Lagrangian's curve fills it.
    Curve,
}

impl MendKind {
    pub(crate) const ALL: [Self; 5] = [Self::Snap, Self::Line, Self::Corner, Self::Trim, Self::Curve];

    /// As in the JSON of `heal`.
    pub fn name(self) -> &'static str {
        ["snap", "line", "corner", "trim", "curve"][self as usize]
    }
}

/// A change, as it is reported.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mend {
    /// What was done.
    pub kind: MendKind,
    /// From the one end, as it was, to the other. For a corner or a trim it goes by the point where they now meet.
    pub curve: Curve,
    /// The DXF handles or SVG ids of the two curves, or empty.
    pub names: [String; 2],
    /// Why it is not what the two ends alone would call for.
    pub remark: Option<String>,
}

/// A change, as it is reported and as it is made.
pub(super) struct Repair {
    pub mend: Mend,
    pub splice: Splice,
}

pub(super) fn dim_of(points: &[Point]) -> Dim {
    if points.iter().all(|point| point.z == 0.0) { Dim::Two } else { Dim::Three }
}

/// The polyline through these points. `None` if they are out of range.
pub(super) fn polyline(points: &[Point]) -> Option<Curve> {
    let dim = dim_of(points);
    Curve::from_points(
        dim,
        points.iter().map(|&point| point.into()).collect(),
        Shape { degree: Some(1), ..Shape::default() },
    )
    .ok()
}

impl Repair {
    fn new(items: &[Item], kind: MendKind, curve: Curve, splice: Splice) -> Self {
        let names = splice.ends.map(|end| items[end.item].about.name.clone());
        Self { mend: Mend { kind, curve, names, remark: None }, splice }
    }

    /// A curve is added between the ends, which stay.
    pub fn bridging(items: &[Item], kind: MendKind, ends: [ItemEnd; 2], curve: Curve) -> Self {
        let primitive = if kind == MendKind::Curve { Primitive::Spline } else { Primitive::Segments };
        let bridge = Some(Trace::new(curve.clone(), primitive, ""));
        Self::new(items, kind, curve, Splice { ends, moves: [None; 2], bridge })
    }

    /// The ends go to a point. Each is cut at its parameter, if it has one, and else moved. One that cannot
    /// be edited gets a line to there.
    pub fn meeting(
        items: &[Item],
        kind: MendKind,
        ends: [ItemEnd; 2],
        point: Point,
        cuts: [Option<f64>; 2],
    ) -> Option<Self> {
        let places = ends.map(|end| items[end.item].tip(end.tip));
        let moves = [0, 1].map(|k| {
            (places[k] != point && items[ends[k].item].is_editable()).then_some(EndMove { to: point, cut: cuts[k] })
        });
        let [from, to] = [0, 1].map(|k| moves[k].map_or(places[k], |moved| moved.to));
        let route = |from: Point, to: Point| {
            let mut points = vec![from, point, to];
            points.dedup();
            polyline(&points)
        };
        let bridge = route(from, to).map(|curve| Trace::new(curve, Primitive::Segments, ""));
        Some(Self::new(items, kind, route(places[0], places[1])?, Splice { ends, moves, bridge }))
    }
}

/// Where several apply, the later says more.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum OpenReason {
    #[default]
    Alone,
    Implausible,
    /// It runs past another curve's end, but cannot be edited.
    Fixed,
    Crossing,
    /// With the solver's status or error.
    Unsolved(String),
    Crowded,
    /// It could be closed, but the passes have run out.
    Unsettled,
}

impl std::fmt::Display for OpenReason {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Alone => f.write_str("no other end is within reach"),
            Self::Implausible => f.write_str("what is near does not look like a gap, but --max-gap closes it"),
            Self::Fixed => f.write_str("it overshoots, but is in a block or a clone"),
            Self::Crossing => f.write_str("a fill would cross another curve"),
            Self::Unsolved(why) => write!(f, "the Lagrangian gives no curve ({why})"),
            Self::Crowded => write!(f, "over the limit of {} curves crowd around it", limits::CROWD),
            Self::Unsettled => write!(f, "the limit of {} passes was reached", limits::HEALING_PASSES),
        }
    }
}

/// An end that healing has left open.
#[derive(Clone, Debug)]
pub struct OpenEnd {
    pub(crate) point: Point,
    pub(crate) name: String,
    pub(crate) reason: OpenReason,
}

impl OpenEnd {
    /// Where it is. In 2D, z is zero.
    pub fn point(&self) -> [f64; 3] {
        self.point.into()
    }

    /// Why it is open, in words.
    pub fn reason(&self) -> String {
        self.reason.to_string()
    }
}
