//! What a picture shows of the constraints: the points to pass through, and the regions that the curve must keep out of.

use super::filler::{Filler, Gap};
use super::keep_out::KeepOut;
use crate::base::geometry::{Curve, Point, Side};

/// More obstacles than this are not drawn.
const MOST_OBSTACLES: usize = 64;

#[derive(Clone, Debug, Default)]
pub(crate) struct Scenery {
    pub waypoints: Vec<Point>,
    pub obstacles: Vec<KeepOut>,
}

impl Scenery {
    pub fn of(filler: &Filler, gap: &Gap) -> Self {
        let embedding = filler.embedding(&gap.ends);
        let waypoints = filler.setting.waypoints.as_ref();
        // An end that follows no curve is one of the points too.
        let bare_sides =
            Side::BOTH.into_iter().filter(|&side| waypoints.is_some() && embedding.heading(side).is_none());
        let ends = bare_sides.filter_map(|side| embedding.fixed_end(side)).map(Point::from);
        let obstacles = filler.with_case(gap, |case| KeepOut::all(case, embedding).take(MOST_OBSTACLES).collect());
        Self { waypoints: waypoints.into_iter().flat_map(Curve::points).chain(ends).collect(), obstacles }
    }
}
