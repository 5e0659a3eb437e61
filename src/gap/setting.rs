//! What a gap's formulation leaves out, since it knows nothing of gaps.

use crate::error::{Error, ErrorKind, Span};
use crate::geometry::Layout;
use crate::language::{Continuity, FrameKind, Reach, Scheme};

/// How the curve is tied to its neighbours, and where to point if they do not suffice.
#[derive(Clone, Debug)]
pub(crate) struct Setting {
    pub space: Layout,
    pub continuity: [Continuity; 2],
    pub coordinates: FrameKind,
    pub scheme: Scheme,
    pub has_constraints: bool,
    pub reach: Reach,
    /// Where the control points of each curve were written.
    pub curve_spans: [Option<Span>; 2],
}

impl Setting {
    /// The n of p_1..p_n.
    pub fn n(&self) -> i32 {
        self.space.points() as i32
    }
}

pub(crate) fn no_curves() -> Error {
    Error::new(ErrorKind::Curve, "there are no curves to join")
        .with_hint("add `left = ...` and `right = ...`, or pass --left and --right, or --curves FILE")
}
