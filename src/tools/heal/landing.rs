//! An end that stops short of the middle of a curve, as the stem of a T may.

use super::doubt::Doubt;
use super::joining::LEAST_ANGLE;
use super::judge::{Course, Proposal};
use super::lead::{Lead, crossing};
use super::loose::LooseEnd;
use super::mend::MendKind;
use super::repair::Repair;
use super::survey::Survey;
use crate::base::geometry::Bounds;

/// It stops short by at most this share of the length of its chain.
const SHORTFALL: f64 = 0.1;

/// The extension of the end to the first curve in its way.
pub(super) fn landing(survey: &Survey, end: &LooseEnd) -> Option<Proposal> {
    if !end.rests_on.is_empty() || survey.is_closed_by_fill(end.end.item) {
        return None;
    }
    let reach = survey.distances.max_gap.min(SHORTFALL * survey.chain_length(end.end));
    let lead = Lead::of(survey, end, reach)?;
    let tolerance = survey.network.tolerance;
    let window = Bounds::of(lead.curve.points()).grown(tolerance);
    let near = survey.pieces.chords(&window, survey.distances.snap.min(0.01 * reach)).ok()?;

    let meetings = near.iter().filter_map(|near| {
        let curve = &survey.items[near.item].curve;
        let [ahead, theirs] = crossing([&lead.curve, curve], [&lead.chords, &[near.chord]], tolerance)?;
        let [ours, theirs] = [lead.curve.jet(ahead), curve.jet(theirs)];
        let is_across = ours.velocity.normalize().cross(&theirs.velocity.normalize()).norm() > LEAST_ANGLE;
        ((ours.point - end.point).norm() > survey.contact()).then_some((ahead, ours.point, near.item, is_across))
    });
    let (_, point, item, is_across) = meetings.min_by(|a, b| a.0.total_cmp(&b.0))?;
    let repair =
        Repair::reaching(survey, MendKind::Line, end.going_on(), survey.tidied(point), item).filter(|_| is_across)?;
    Some(Proposal {
        repair,
        ends: None,
        course: Course::Cornered,
        doubt: Some(Doubt::Junction),
        may_be_meant: false,
        round: 0,
    })
}
