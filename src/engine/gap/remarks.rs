//! What a user must be told about a gap's curve, and about the frame that the problem was read in.

use super::figure::Figure;
use super::filler::{Filler, Gap};
use crate::engine::verdict::Candidate;

const AT_REST: &str = "The curve comes to rest or turns back, and has no curvature there. L and the joins allow that.";
const WHICH_FRAME: &str = "the normalised frame, with the left end at the origin and the right end on the x axis. \
    Write `frame = world` for your own coordinates, or `frame = normalised` to keep these.";

pub(crate) fn curve_remarks(filler: &Filler, gap: &Gap, best: Option<&Candidate>) -> impl Iterator<Item = String> {
    let is_at_rest = best.map(Figure::of).is_some_and(|figure| figure.measures.comes_to_rest && !figure.has_cusp());
    [is_at_rest.then(|| AT_REST.into()), unasked_frame(filler, gap)].into_iter().flatten()
}

/// The default frame changes a problem that speaks of places or of axes.
fn unasked_frame(filler: &Filler, gap: &Gap) -> Option<String> {
    let frame_use = filler.setting.unasked_frame.as_ref().filter(|_| !gap.ends.frame.is_identity())?;
    if frame_use.in_objective && !filler.is_invariant(gap) {
        return Some(format!("L is not invariant under rigid motions, and sees {WHICH_FRAME}"));
    }
    frame_use.constraint.as_ref().map(|text| format!("`{text}` sees {WHICH_FRAME}"))
}
