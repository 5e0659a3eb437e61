//! Carrying a curve over to other pieces or other numbers, as a start.

use super::figure::Figure;
use super::filler::{Filler, Gap};
use super::start::Closeness;
use crate::base::geometry::{Layout, Side, Vec3};
use crate::calculus::formulation::Instance;
use crate::engine::verdict::Candidate;

/// The instance that starts from an answer for other numbers or other pieces.
pub(crate) fn continued(filler: &Filler, gap: &Gap, last: &Candidate) -> Instance {
    let figure = Figure::of(last);
    let points = figure.ring.as_ref().unwrap_or(&figure.curve.spline().points);
    let polygon: Vec<Vec3> = points.iter().map(|&point| gap.ends.frame.local_point(point.into())).collect();
    let degree = figure.curve.degree();
    let space = Layout { degree, pieces: polygon.len() - degree, is_closed: figure.ring.is_some() };
    let passages = last.compliance.as_ref().map_or(&[][..], |compliance| &compliance.passages);
    carried(filler, gap, space, &polygon, passages)
}

/// The instance that starts from a polygon of another layout, in the frame. Its ends move to those of the gap.
pub(super) fn carried(filler: &Filler, gap: &Gap, space: Layout, polygon: &[Vec3], passages: &[f64]) -> Instance {
    let own = filler.setting.space;
    let mut polygon = if space == own { polygon.to_vec() } else { space.subdivided(polygon, own.pieces) };
    let last = polygon.len() - 1;
    let miss = |side: Side, end: usize| {
        let fixed = filler.embedding(&gap.ends).fixed_end(side);
        fixed.map_or(Vec3::zeros(), |point| gap.ends.frame.local_point(point.into()) - polygon[end])
    };
    let misses = [miss(Side::Left, 0), miss(Side::Right, last)];
    for (k, point) in polygon.iter_mut().enumerate() {
        *point += misses[0].lerp(&misses[1], own.greville(k));
    }
    filler.instance_at(&gap.ends, &polygon, passages, Closeness::Exact)
}
