//! Which minimum fills a gap under constraints or a gauge. `docs/constraints.md` says what users may rely on.
//!
//! A [`Level`] searches on one number of pieces. Where the user left that open, it is doubled: until the pieces can follow the
//! shortest route, a little while nothing is found, and further while there is a curve that only lacks pieces.
//! If that ends with no sound minimum, Newton's method looks for a saddle.

use super::figure::Figure;
use super::filled::Filling;
use super::filler::{Filler, Gap};
use super::level::{Level, Prior, TURN_OF_A_PIECE};
use super::rules;
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::limits;
use crate::base::monitor::{Progress, Stage};
use crate::engine::roots::{Choice, Depth, stationary_point};
use crate::engine::status::Status;
use crate::engine::verdict::Candidate;

/// Pieces grow to at most so many times their first number while no curve comes near the constraints, and while the answer is
/// coarse, as it always is at a corner.
const BLIND_GROWTH: usize = 4;
const GROWTH_OF_AN_ANSWER: usize = 8;
/// So many pieces show whether a bound on curvature binds.
const TRIAL_PIECES: usize = 200;

pub(super) fn fill_constrained<'a>(
    mut filler: &'a Filler,
    gap: &Gap,
    prior: Prior,
    progress: Progress,
) -> Result<Filling<'a>> {
    require_few_pieces(filler, gap, progress)?;
    let most_pieces =
        if filler.may_grow { limits::CHOSEN_PIECES.max(4 * filler.setting.waypoint_count() as usize) } else { 0 };
    let mut first_pieces = filler.setting.space.pieces;
    let mut own_gap = None;
    let mut last = None;
    let mut answer = None;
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
            let Some(more) = is_cramped(&filling.choice, is_hopeless, pieces / first_pieces).then(more).flatten()
            else {
                let fewer = answer.filter(|_| filling.choice.answer().is_none());
                return Ok(fewer.unwrap_or_else(|| or_stationary(filling, gap, progress)));
            };
            last = filling.choice.best.clone().filter(|root| root.shape.flaw().is_none() && !root.is_held_by_gauge());
            answer = Some(filling).filter(|filling| filling.choice.answer().is_some()).or(answer);
            more
        };
        progress(Stage { name: "pieces", done: 2 * pieces, total: 0 });
        own_gap = Some(more.gap(gap.ends.clone())?);
        filler = more;
    }
}

/// Whether more pieces may do what these cannot, if they have already grown by this factor.
fn is_cramped(choice: &Choice, is_hopeless: bool, growth: usize) -> bool {
    match choice.status {
        Status::Infeasible | Status::Unresolved if choice.best.is_some() => true,
        Status::Infeasible | Status::NoRoot => !is_hopeless && growth < BLIND_GROWTH,
        Status::Solved => growth < GROWTH_OF_AN_ANSWER && choice.best.as_ref().is_some_and(is_coarse),
        _ => false,
    }
}

/// Whether the gauge has had a say in it, or its pieces turn too far to keep close to a bound. By the Cauchy-Schwarz inequality,
/// the root of its unfairness is at least its turning.
fn is_coarse(root: &Candidate) -> bool {
    let pieces = Figure::of(root).curve.points().len() - Figure::of(root).curve.degree();
    let touches = root.compliance.as_ref().is_some_and(|own| !own.contacts.is_empty());
    root.feels_gauge() || (touches && root.shape.unfairness().sqrt() > TURN_OF_A_PIECE * pieces as f64)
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
