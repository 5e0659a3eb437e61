//! What a user must be told about a gap's curve, and about the frame that the problem was read in.

use super::figure::Figure;
use super::filler::{Filler, Gap};
use super::frame_use::{constraint_using_frame, objective_uses_frame};
use crate::engine::roots::is_invariant;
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
    if !filler.setting.is_frame_unasked || gap.ends.frame.is_identity() {
        return None;
    }
    let formulation = &filler.model.formulation;
    let note = || match objective_uses_frame(formulation) && !filler.with_case(gap, is_invariant) {
        true => Some(format!("L is not invariant under rigid motions, and sees {WHICH_FRAME}")),
        false => constraint_using_frame(formulation).map(|text| format!("`{text}` sees {WHICH_FRAME}")),
    };
    filler.frame_note.get_or_init(note).clone()
}
