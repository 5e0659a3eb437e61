//! What healing does at a gap, or why it leaves an end open.

use rustc_hash::FxHashMap;

use super::doubt::Doubt;
use crate::base::error::{Result, usage};
use crate::base::geometry::{Curve, Dim, Point, Shape};
use crate::base::limits;
use crate::formats::ItemEnd;

/// The way in which a gap is closed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MendKind {
    /// An end is moved onto another, from which it was off by rounding.
    Snap,
    /// A straight line continues both curves.
    Line,
    /// Edges are extended until they meet.
    Corner,
    /// What runs past the meeting point is cut off.
    Trim,
    /// The Lagrangian's curve fills it, or an arc or a pattern goes on.
    Curve,
}

impl MendKind {
    pub(crate) const ALL: [Self; 5] = [Self::Snap, Self::Line, Self::Corner, Self::Trim, Self::Curve];

    /// The kind with this [name](Self::name).
    pub fn named(name: &str) -> Result<Self> {
        let found = Self::ALL.into_iter().find(|kind| kind.name().eq_ignore_ascii_case(name.trim()));
        found.ok_or_else(|| {
            usage(format!("there is no kind of change `{name}`"), "the kinds are snap, line, corner, trim and curve")
        })
    }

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

impl Mend {
    /// The distance between the two ends, as they were.
    pub(crate) fn width(&self) -> f64 {
        (self.curve.end() - self.curve.start()).norm()
    }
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

/// Why each end is open, as far as anything is known.
pub(super) type Reasons = FxHashMap<ItemEnd, OpenReason>;

/// Where several apply, the later says more.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum OpenReason {
    #[default]
    Alone,
    Implausible,
    Filled,
    Crossing,
    /// From here on, an end is open even if it lies on a curve. This one would have to move, and cannot be edited.
    Fixed,
    /// It lies only on curves that are not closed either, and have no other end to report.
    Stranded,
    /// With the solver's status or error.
    Unsolved(String),
    Crowded,
    /// A change is suggested there.
    Doubtful(Doubt),
    /// It could be closed, but the passes have run out.
    Unsettled,
}

impl std::fmt::Display for OpenReason {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Alone => f.write_str("no other end is within reach"),
            Self::Implausible => f.write_str("what is near does not look like a gap, but --max-gap closes it"),
            Self::Fixed => {
                f.write_str("it would have to move, but cannot be edited, as in a block, a clone or a filled shape")
            }
            Self::Filled => f.write_str("its shape is filled, and the fill closes it"),
            Self::Stranded => f.write_str("it lies on a curve, but no contour is closed there"),
            Self::Doubtful(doubt) => write!(f, "a change is only suggested, since {doubt}"),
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
    pub(super) end: ItemEnd,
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
