//! Which minimum fills a gap under constraints or a gauge. `docs/constraints.md` says what users may rely on.
//!
//! A [`Level`] searches on one number of pieces. Where the user left that open, it is doubled: until the pieces can follow the
//! shortest route, a little while nothing is found, and further while there is a curve that only lacks pieces.
//! If that ends with no sound minimum, Newton's method looks for a saddle.

use super::builder::Growth;
use super::filled::Filling;
use super::filler::{Filler, Gap};
use super::level::{Level, Prior};
use super::rules;
use crate::algebra::syntax::Relation;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::limits;
use crate::base::monitor::{Progress, Stage};
use crate::calculus::formulation::Condition;
use crate::engine::roots::{Choice, Depth, stationary_point};
use crate::engine::status::Status;

/// Pieces grow to at most so many times their first number while no curve comes near the constraints, and while an answer
/// gains by it. One that a bound or the gauge has shaped may need far more than a free curve.
const BLIND_GROWTH: usize = 4;
const GROWTH_OF_AN_ANSWER: usize = 8;
/// Twice the pieces are kept if they lower L by this share.
const WORTHWHILE: f64 = 1e-3;
/// So many pieces show whether a bound on curvature binds.
const TRIAL_PIECES: usize = 200;

pub(super) fn fill_constrained<'a>(
    mut filler: &'a Filler,
    gap: &Gap,
    prior: Prior,
    progress: Progress,
) -> Result<Filling<'a>> {
    require_few_pieces(filler, gap, progress)?;
    let growth = filler.growth;
    let most_pieces = if growth != Growth::Never {
        limits::CHOSEN_PIECES.max(4 * filler.setting.waypoint_count() as usize)
    } else {
        0
    };

    let mut first_pieces = filler.setting.space.pieces;
    let mut own_gap = None;
    let mut last = None;
    let mut answer: Option<Filling> = None;
    loop {
        let gap = own_gap.as_ref().unwrap_or(gap);
        let pieces = filler.setting.space.pieces;
        let Some(mut level) = Level::new(filler, gap, Depth::Full, progress) else {
            return Ok(Filling::of(filler, Choice::no_root()));
        };

        let more = || (2 * pieces <= most_pieces).then(|| filler.more()).flatten();
        let is_too_coarse = most_pieces > 0 && filler.setting.waypoints.is_none() && level.lacks_pieces();
        let more = if let Some(more) = is_too_coarse.then(more).flatten() {
            first_pieces *= 2;
            more
        } else {
            level.search(Prior { last: last.as_ref().or(prior.last), has_grown: pieces > first_pieces, ..prior });
            let is_hopeless = level.is_hopeless();
            let filling = level.filling()?;

            let gain = answer.as_ref().map(|fewer| gain(&fewer.choice, &filling.choice));
            let is_gaining = gain.is_none_or(|gain| gain > WORTHWHILE);
            let is_cramped = is_gaining && is_cramped(&filling, is_hopeless, growth, pieces / first_pieces);
            let Some(more) = is_cramped.then(more).flatten() else {
                return Ok(answer.filter(|_| !is_gaining).unwrap_or_else(|| or_stationary(filling, gap, progress)));
            };
            last = filling.choice.best.clone().filter(|root| root.shape.flaw().is_none() && !root.is_held_by_gauge());
            answer = Some(filling).filter(|filling| filling.choice.answer().is_some());
            more
        };

        progress(Stage { name: "pieces", done: 2 * pieces, total: 0 });
        own_gap = Some(more.gap(gap.ends.clone())?);
        filler = more;
    }
}

/// Whether more pieces may do what these cannot, if they have already grown by this factor.
fn is_cramped(Filling { choice, filler, .. }: &Filling, is_hopeless: bool, growth: Growth, factor: usize) -> bool {
    match (choice.status, &choice.best) {
        (Status::Infeasible | Status::Unresolved, Some(_)) => true,
        (Status::Infeasible | Status::NoRoot, _) => !is_hopeless && factor < BLIND_GROWTH,
        (Status::Solved, Some(root)) if growth == Growth::Freely && factor < GROWTH_OF_AN_ANSWER => {
            let binds =
                |own: &Condition| root.compliance.as_ref().is_some_and(|all| all.constraints[own.stated].is_active);
            let mut conditions = filler.model.formulation.conditions.imposed.iter();
            root.feels_gauge() || conditions.any(|own| own.relation != Relation::Equal && binds(own))
        }
        _ => false,
    }
}

/// The share by which the answer on more pieces has the lower L. It is zero if there is none.
fn gain(fewer: &Choice, more: &Choice) -> f64 {
    fewer.answer().zip(more.answer()).map_or(0.0, |(fewer, more)| (fewer.value - more.value) / fewer.value.abs())
}

/// On very short pieces the rows of a bound on curvature cannot be told apart. That matters only if it binds.
fn require_few_pieces(filler: &Filler, gap: &Gap, progress: Progress) -> Result<()> {
    let conditions = filler.model.formulation.conditions.imposed.iter().enumerate();
    let mut on_curvature = conditions.filter(|&(k, own)| own.adapts() && filler.model.is_on_curvature(k)).peekable();
    let is_at_risk = filler.setting.space.pieces > limits::PIECES_UNDER_CURVATURE && on_curvature.peek().is_some();
    let Some(trial) = is_at_risk.then(|| filler.on_pieces(TRIAL_PIECES)).flatten() else { return Ok(()) };

    let choice = fill_constrained(&trial, &trial.gap(gap.ends.clone())?, Prior::default(), progress)?.choice;
    let states = choice.answer().and_then(|root| root.compliance.as_ref()).map(|own| &own.constraints);
    match on_curvature.find(|(_, own)| states.is_none_or(|states| states[own.stated].is_active)) {
        None => Ok(()),
        Some((_, binding)) => {
            Err(Error::new(ErrorKind::Limit, "there are too many pieces for a bound on curvature that binds")
                .with_hint(format!("the limit is {}", limits::PIECES_UNDER_CURVATURE))
                .at(filler.model.formulation.conditions.stated[binding.stated].span.as_ref()))
        }
    }
}

/// Where no descent has found a sound minimum, a saddle is reported as it is between two fixed ends.
fn or_stationary<'a>(filling: Filling<'a>, gap: &Gap, progress: Progress) -> Filling<'a> {
    if !matches!(filling.choice.status, Status::NoRoot | Status::Cusp) {
        return filling;
    }
    match filling.filler.with_case(gap, |case| stationary_point(case.by(filling.model), rules::EFFORT, progress)) {
        Some(choice) => Filling { choice, instance: Some(gap.instance.clone()), ..filling },
        None => filling,
    }
}
