//! From a pair and its fill to the change that they come to.

use super::chains::rough_length;
use super::cost::Facing;
use super::doubt::Doubt;
use super::fills::Fill;
use super::joining::{Joiner, Joining};
use super::judge::{Course, Proposal};
use super::loose::LooseEnd;
use super::pairs::Pair;
use super::repair::{Approach, Repair};
use super::survey::Survey;
use crate::base::geometry::{Curve, Point};
use crate::formats::hermite_cubics;

/// In radians: an end that heads further past the other does not lead to it.
const WIDEST_TURN: f64 = 0.8;
/// Relative to its length: how closely the cubics of the report follow an arc.
const ARC_TOLERANCE: f64 = 1e-6;

/// Where a fill comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Joining,
    Pattern,
    /// The fill of the joining had no room, or was not to be had.
    StandIn,
}

pub(super) fn proposal(
    survey: &Survey,
    ends: [&LooseEnd; 2],
    pair: &Pair,
    fill: Fill,
    origin: Origin,
) -> Option<Proposal> {
    let repair = repair(survey, ends, if origin == Origin::Joining { pair.joining } else { Joining::Curve }, fill)?;
    let facing = Facing::new(ends[0], ends[1]);
    let course = match pair.joining {
        _ if origin == Origin::StandIn => Course::Astray,
        _ if origin == Origin::Pattern => Course::Patterned,
        Joining::Overlap(..) => Course::Doubled,
        Joining::Corner(point) if ends.iter().any(|end| end.point == point) => Course::Onward,
        Joining::Corner(_) | Joining::Trim(..) | Joining::Overrun(_) => Course::Cornered,
        Joining::Chord => Course::Astray,
        Joining::Arc(..) | Joining::Curve if facing.widest_turn() > WIDEST_TURN => Course::Astray,
        Joining::Line | Joining::Arc(..) | Joining::Curve => Course::Onward,
    };
    let may_be_meant = matches!(pair.joining, Joining::Overrun(_));
    let differ_in_height = Joiner { survey, ends, width: facing.width, is_narrow: pair.is_narrow }.differ_in_height();
    let doubt = may_be_meant.then_some(Doubt::Overrun).or(differ_in_height.then_some(Doubt::Heights));
    Some(Proposal { repair, ends: Some(ends.map(|end| end.end)), course, doubt, may_be_meant, round: 0 })
}

fn repair(
    survey: &Survey,
    ends: [&LooseEnd; 2],
    joining: Joining,
    Fill { kind, curve, remark }: Fill,
) -> Option<Repair> {
    let meeting =
        |point: Point, approach: &dyn Fn(usize) -> Approach| Repair::meeting(survey, kind, [0, 1].map(approach), point);
    let near = |k: usize, cut: Option<f64>| Approach::near(ends[k].end, cut);
    let mut repair = match joining {
        Joining::Corner(point) => meeting(point, &|k| ends[k].going_on())?,
        Joining::Trim(point, cuts) => {
            meeting(point, &|k| if cuts[k].is_some() { near(k, cuts[k]) } else { ends[k].going_on() })?
        }
        Joining::Overlap(point, cuts) => meeting(point, &|k| near(k, cuts[k]))?,
        Joining::Overrun(k) => meeting(ends[1 - k].point, &|k| near(k, None))?,
        Joining::Arc(arc, point) => {
            let mut repair = meeting(point, &|k| if k == arc { ends[k].going_on() } else { near(k, None) })?;
            (repair.length, repair.mend.curve) = (rough_length(&curve), curve);
            repair
        }
        Joining::Line | Joining::Chord | Joining::Curve => {
            Repair::bridging(survey, kind, ends.map(|end| end.end), curve)
        }
    };
    if repair.mend.curve.weights().is_some() {
        repair.mend.curve = in_cubics(&repair.mend.curve, survey.network.tolerance)?;
    }
    repair.mend.remark = remark.or(repair.mend.remark);
    Some(repair)
}

/// A fill with arcs as the report has it, which is without weights.
fn in_cubics(curve: &Curve, rounding: f64) -> Option<Curve> {
    let tolerance = (ARC_TOLERANCE * rough_length(curve)).max(rounding);
    let cubics = curve.pieces().map(|(from, to)| hermite_cubics(curve, [from, to], tolerance).ok());
    Curve::of_pieces(cubics.collect::<Option<Vec<_>>>()?.concat()).ok()
}
